#include "table/stray.h"

#include "table/excerpt.h"
#include "table/numeral.h"

#include <string.h>

/* What a line has in the columns that are read. */
struct cells {
    int count, quantities, missing, with_digits;
    bool placed; /* it has x, or t where there is no x */
};

static struct cells count_cells(struct strays *strays, const char *line)
{
    struct cells cells = {0};
    record_read_line(&strays->record, line, strays->layout->delimiter);
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        const int column = strays->layout->column[role];
        if (column >= strays->record.count)
            return (struct cells){.count = ROLE_COUNT};
        if (column < 0)
            continue;
        const char *field = record_field(&strays->record, column);
        const bool quantity =
            numeral_is_quantity(field) || (role == ROLE_T && layout_is_time(field));
        cells.count++;
        cells.quantities += quantity;
        cells.missing += numeral_read(field).kind == NUMERAL_MISSING;
        cells.with_digits += strpbrk(field, "0123456789") != NULL;
        cells.placed |=
            (int)role == (strays->layout->column[ROLE_X] < 0 ? ROLE_T : ROLE_X) && quantity;
    }
    return cells;
}

static bool is_surely_a_row(struct cells cells)
{
    return cells.placed && cells.quantities > 1;
}

static bool is_like_a_row(struct cells cells)
{
    return is_surely_a_row(cells) ||
           (cells.quantities > 0 && cells.quantities + cells.missing == cells.count);
}

static void note_other(struct strays *strays, int number)
{
    if (strays->other++ == 0)
        strays->other_line = number;
}

/* The mark may stand before the first cell, or be all of it. */
static void note_comment(struct strays *strays, const char *line, int number)
{
    const bool like_a_row =
        is_like_a_row(count_cells(strays, layout_uncommented(line))) ||
        (is_like_a_row(count_cells(strays, line)) && strays->record.count == strays->layout->width);
    if (like_a_row && strays->commented++ == 0)
        strays->commented_line = number;
}

/* Headings may have digits, as in x,12,24, and so may one of the units, as in 1000 cells. */
static bool check_labels(struct strays *strays, const char *line, int number)
{
    const bool header = number == strays->layout->header_line;
    const struct cells cells = count_cells(strays, line);
    if (is_surely_a_row(cells))
        return error_set(strays->error,
                         "%s:%d: '%s' looks like a row of data, but not all are plain numbers; "
                         "put units in the header, as in x (mm), write NA for a missing value, "
                         "or start the line with # to skip it",
                         strays->name, number, excerpt_of_line(line).text);
    if (is_like_a_row(cells) || cells.placed ||
        (!header && (cells.quantities > 0 || cells.with_digits == cells.count)))
        note_other(strays, number);
    return true;
}

bool strays_read_head(struct strays *strays, const char *text)
{
    const struct layout *layout = strays->layout;
    int number = 1;
    for (const char *line = text; line < layout->rows; line = record_next_line(line), number++) {
        if (layout_is_comment(line))
            note_comment(strays, line, number);
        else if (number == layout->header_line || line == layout->units) {
            if (!check_labels(strays, line, number))
                return false;
        } else if (is_like_a_row(count_cells(strays, line)) &&
                   strays->record.count == layout->width)
            note_other(strays, number);
    }
    return true;
}

static bool has_field(const struct record *record, const char *field)
{
    for (int i = 0; i < record->count; i++)
        if (string_is(record_field(record, i), field))
            return true;
    return false;
}

/* Files joined end to end may each have a header in a comment, as numpy writes it. */
static bool reorders_header(struct strays *strays, const char *line)
{
    const struct layout *layout = strays->layout;
    record_read_line(&strays->record, layout_uncommented(line), layout->delimiter);
    if (!layout->header || strays->record.count != layout->width)
        return false;
    struct record header = {0};
    bool same_names = true, moved = false;
    record_read(&header, layout->header, layout->delimiter);
    for (int i = 0; i < header.count && same_names; i++)
        same_names = has_field(&strays->record, record_field(&header, i));
    for (int i = 0; i < header.count; i++)
        moved |= layout_role(layout, i) != ROLE_COUNT &&
                 !string_is(record_field(&header, i), record_field(&strays->record, i));
    record_free(&header);
    return same_names && moved;
}

bool strays_read_comment(struct strays *strays, const char *line, int number)
{
    note_comment(strays, line, number);
    return !reorders_header(strays, line) ||
           error_set(strays->error,
                     "%s:%d: the header comes again with its columns in another order; give all "
                     "rows the order of line %d",
                     strays->name, number, strays->layout->header_line);
}

void strays_read_quoted(struct strays *strays, const char *line, int number, int lines)
{
    for (int i = 1; i < lines; i++) {
        line = record_next_line(line);
        if (is_surely_a_row(count_cells(strays, line)))
            note_other(strays, number + i);
    }
}

void strays_report(const struct strays *strays, struct table *table)
{
    table->skipped[SKIP_COMMENT] = strays->commented;
    table->skipped[SKIP_TEXT] = strays->other;
    /* Before a number the mark is surely meant; before a label it may be part of it, as in #3. */
    if (strays->commented && layout_role(strays->layout, 0) == ROLE_COUNT)
        notes_add(&table->doubts,
                  "line %d: skipped %d row%s as a comment; if the #, %% or // is part of a label, "
                  "put the label in double quotes",
                  strays->commented_line, strays->commented, strays->commented == 1 ? "" : "s");
    if (strays->other)
        notes_add(&table->doubts, "line %d: skipped %d line%s that may be data as %s",
                  strays->other_line, strays->other, strays->other == 1 ? "" : "s",
                  strays->other_line < strays->layout->first_line
                      ? "part of the header; rows go under the header, in plain numbers"
                      : "part of a quoted cell; close the quote on the line where it opens");
}

void strays_free(struct strays *strays)
{
    record_free(&strays->record);
}
