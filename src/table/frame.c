#include "table/frame.h"

#include "base/memory.h"
#include "table/numeral.h"

#include <stdlib.h>
#include <string.h>

/* The lines that are neither blank nor comments, and two records to read them into. */
struct lines {
    const char *start[LAYOUT_LINES_SEARCHED];
    int number[LAYOUT_LINES_SEARCHED];
    int count;
    struct record typical, other;
};

static int count_values(const struct record *record)
{
    int values = 0;
    for (int i = 0; i < record->count; i++)
        values += layout_is_time(record_field(record, i));
    return values;
}

/* The last line with the most values, if that is two or more; it is left in `typical`. */
static int find_typical(struct lines *lines, char delimiter)
{
    int typical = -1;
    for (int i = 0, most = 2; i < lines->count; i++) {
        record_read_line(&lines->other, lines->start[i], delimiter);
        if (count_values(&lines->other) >= most) {
            most = count_values(&lines->other);
            typical = i;
        }
    }
    if (typical >= 0)
        record_read_line(&lines->typical, lines->start[typical], delimiter);
    return typical;
}

/* A row has a value, or nothing, in the first column where the typical one has a value. */
static bool is_row(struct lines *lines, int index, char delimiter)
{
    record_read_line(&lines->other, lines->start[index], delimiter);
    int column = 0;
    while (!layout_is_time(record_field(&lines->typical, column)))
        column++;
    const char *field = record_field(&lines->other, column);
    return count_values(&lines->other) > 0 &&
           (layout_is_time(field) || (*field && numeral_read(field).kind == NUMERAL_MISSING));
}

static bool is_as_wide(struct lines *lines, int index, char delimiter)
{
    if (index < 0)
        return false;
    record_read_line(&lines->other, lines->start[index], delimiter);
    return lines->other.count >= record_width(&lines->typical) &&
           2 * record_width(&lines->other) > record_width(&lines->typical);
}

/* Of the lines of text just above the rows, the header is the first that is as wide as they are. */
static void place_header(struct lines *lines, int first, struct layout *layout)
{
    enum { MOST_UNDER_HEADER = 2 };
    int header = first - 1;
    while (first - header <= MOST_UNDER_HEADER && is_as_wide(lines, header - 1, layout->delimiter))
        header--;
    layout->rows = lines->start[first];
    layout->first_line = lines->number[first];
    layout->width = lines->typical.count;
    layout->header = header >= 0 ? lines->start[header] : NULL;
    layout->header_line = header >= 0 ? lines->number[header] : 0;
    layout->units = header + 1 < first ? lines->start[header + 1] : NULL;
}

static void collect(struct lines *lines, const char *text, struct layout *layout)
{
    for (int number = 1; *text && lines->count < LAYOUT_LINES_SEARCHED;
         number++, text = record_next_line(text)) {
        if (layout_is_comment(text) || strchr("\n", text[strspn(text, " \t,;")]))
            continue;
        layout->header = lines->start[lines->count] = text;
        layout->header_line = lines->number[lines->count++] = number;
    }
}

/* numpy writes its header as a comment, and some loggers head their first column with a #. */
static void find_commented_header(struct lines *lines, const char *text, struct layout *layout)
{
    for (int number = 1; text < layout->rows; number++, text = record_next_line(text)) {
        record_read_line(&lines->other, layout_uncommented(text), layout->delimiter);
        if (layout_is_comment(text) && number > layout->header_line &&
            lines->other.count >= lines->typical.count && count_values(&lines->other) == 0 &&
            (layout->delimiter != ' ' || lines->other.count == lines->typical.count)) {
            layout->header = layout_uncommented(text);
            layout->header_line = number;
            layout->units = NULL;
        }
    }
}

bool frame_find(struct layout *layout, const char *text)
{
    struct lines *lines = NEW(struct lines, 1);
    *layout = (struct layout){.delimiter = ',', .column = {-1, -1, -1}, .date = -1};
    collect(lines, text, layout);
    int first = -1;
    for (const char *delimiter = LAYOUT_DELIMITERS; *delimiter && first < 0; delimiter++)
        if ((first = find_typical(lines, *delimiter)) >= 0)
            layout->delimiter = *delimiter;
    for (int i = first - 1; i >= 0; i--)
        if (is_row(lines, i, layout->delimiter) && is_as_wide(lines, i, layout->delimiter))
            first = i;
    if (first >= 0) {
        place_header(lines, first, layout);
        find_commented_header(lines, text, layout);
    }
    record_free(&lines->typical);
    record_free(&lines->other);
    free(lines);
    return first >= 0;
}
