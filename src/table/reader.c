#include "table/reader.h"

#include "base/ascii.h"
#include "base/file.h"
#include "base/memory.h"
#include "table/inquiry.h"
#include "table/marks.h"
#include "table/stray.h"

#include <string.h>

struct reader {
    const char *name;
    struct layout layout;
    struct record record;
    struct strays strays;
    struct survey survey;
    struct table *table;

    int line;
    int filter_column; /* -1 without a filter */
    const char *filter_value;
    int fewest_fields, fewest_line; /* of any row */
    int most_fields, most_line;     /* of any row that ends in a number */
    struct error *error;
};

static bool passes_filter(const struct reader *reader)
{
    if (reader->filter_column < 0)
        return true;
    const char *field = record_field(&reader->record, reader->filter_column);
    const struct numeral found = numeral_read(field);
    const struct numeral wanted = numeral_read(reader->filter_value);
    if (found.kind == NUMERAL_NUMBER && wanted.kind == NUMERAL_NUMBER)
        return found.value == wanted.value;
    return ascii_is(field, reader->filter_value);
}

static bool check_shape(const struct reader *reader)
{
    const struct record *record = &reader->record;
    const struct layout *layout = &reader->layout;
    if (record->unclosed)
        return error_set(reader->error, "%s:%d: a quote opens here and is never closed",
                         reader->name, reader->line);
    if (record->overfull)
        return error_set(reader->error, "%s:%d: more columns than the limit of %d", reader->name,
                         reader->line, LIMIT_COLUMNS);
    /* Between blanks, an empty field leaves no trace: the others would shift. */
    if (record_width(record) > layout->width ||
        (layout->delimiter == ' ' && record->count < layout->width))
        return error_set(reader->error, "%s:%d: this row has %d fields where %d are expected; %s",
                         reader->name, reader->line, record_width(record), layout->width,
                         layout->delimiter == ','
                             ? "with decimal commas, separate the fields by semicolons"
                             : "give every column a heading, and write NA for a missing value");
    return true;
}

static bool append(struct reader *reader, const double *values)
{
    struct table *table = reader->table;
    if (table->count == LIMIT_ROWS)
        return error_set(reader->error, "%s:%d: more rows than the limit of %s", reader->name,
                         reader->line, number_count(LIMIT_ROWS).text);
    table_add(table, (struct row){.x = values[ROLE_X],
                                  .t = values[ROLE_T],
                                  .u = values[ROLE_U],
                                  .line = reader->line});
    return true;
}

static void note_length(struct reader *reader)
{
    const int count = reader->record.count;
    if (!reader->fewest_line || count < reader->fewest_fields) {
        reader->fewest_fields = count;
        reader->fewest_line = reader->line;
    }
    if (count > reader->most_fields && count <= reader->survey.width &&
        reader->survey.columns[count - 1].last.kind == NUMERAL_NUMBER) {
        reader->most_fields = count;
        reader->most_line = reader->line;
    }
}

/* A spare column hides a lost cell or a comma in a number. A remark on some rows is no sign. */
static void warn_of_lengths(const struct reader *reader)
{
    if (reader->fewest_fields < reader->most_fields)
        notes_add(&reader->table->doubts,
                  "line %d has %d fields and line %d has %d, so cells may have shifted; give every "
                  "row all its fields, and put no separator inside a number",
                  reader->fewest_line, reader->fewest_fields, reader->most_line,
                  reader->most_fields);
}

static bool read_row(struct reader *reader)
{
    double values[ROLE_COUNT] = {0};
    bool missing = false;
    survey_add(&reader->survey, &reader->record, reader->line);
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        if (reader->layout.column[role] < 0)
            continue;
        const char *field = record_field(&reader->record, reader->layout.column[role]);
        const struct numeral numeral = reader->survey.columns[reader->layout.column[role]].last;
        if (numeral.kind == NUMERAL_INVALID)
            return error_set(reader->error,
                             "%s:%d: %s is '%.40s', which is not a finite number; write NA for a "
                             "missing value, or start the line with # to skip it",
                             reader->name, reader->line, role_names[role], field);
        missing |= numeral.kind == NUMERAL_MISSING;
        values[role] = numeral.value;
    }
    reader->table->skipped[SKIP_MISSING] += missing;
    if (!missing)
        note_length(reader);
    return missing || append(reader, values);
}

/* Files joined end to end repeat their header. */
static bool repeats_header(const char *line, const char *header)
{
    if (!header || *line != *header)
        return false;
    const size_t length = strcspn(header, "\n");
    return strncmp(line, header, length) == 0 && strchr("\n", line[length]);
}

static bool take_record(struct reader *reader)
{
    if (record_width(&reader->record) == 0)
        return true;
    if (!check_shape(reader))
        return false;
    if (passes_filter(reader))
        return read_row(reader);
    reader->table->skipped[SKIP_FILTER]++;
    return true;
}

static bool read_rows(struct reader *reader)
{
    reader->line = reader->layout.first_line;
    for (const char *at = reader->layout.rows; *at;) {
        const char *start = at;
        const bool comment = layout_is_comment(at);
        if (comment && !strays_read_comment(&reader->strays, at, reader->line))
            return false;
        if (comment || repeats_header(at, reader->layout.header)) {
            at = record_next_line(at);
            reader->line++;
            continue;
        }
        at = record_read(&reader->record, at, reader->layout.delimiter);
        if (!take_record(reader))
            return false;
        strays_read_quoted(&reader->strays, start, reader->line, reader->record.lines);
        reader->line += reader->record.lines;
    }
    warn_of_lengths(reader);
    strays_report(&reader->strays, reader->table);
    return true;
}

static bool check_count(const struct reader *reader)
{
    const int *skipped = reader->table->skipped;
    return reader->table->count > 0 ||
           error_set(reader->error, "%s: no usable row: %s", reader->name,
                     skipped[SKIP_MISSING]  ? "every row has an empty or NA value"
                     : skipped[SKIP_FILTER] ? "none passes the filter"
                     : skipped[SKIP_COMMENT]
                         ? "all start with #, % or //, as comments do; if that is part of a "
                           "label, put the label in double quotes"
                         : "there is nothing under the header");
}

static void name_columns(struct reader *reader)
{
    const struct layout *layout = &reader->layout;
    struct table *table = reader->table;
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        const char *heading =
            layout->column[role] < 0 ? "" : reader->survey.columns[layout->column[role]].heading;
        table->columns[role] = layout->column[role] + 1;
        table->headings[role] = *heading ? string_copy(heading) : NULL;
    }
    table->field = layout->field;
    table->has_times = layout->column[ROLE_T] >= 0;
}

/* Splits `filter`, in place, into its column and value. */
static bool read_filter(struct reader *reader, char *filter)
{
    char *sign = strchr(filter, '=');
    if (!sign)
        return error_set(reader->error,
                         "a filter is a column and its value, as in filter = plate = 2");
    *sign = '\0';
    reader->filter_value = string_trim(sign + 1 + (sign[1] == '='));
    const char *column = string_trim(filter);
    reader->filter_column = layout_column(&reader->layout, column);
    return reader->filter_column >= 0 ||
           error_set(reader->error, "%s: there is not exactly one column '%s' to filter on",
                     reader->name, column);
}

static bool read_table(struct reader *reader, const char *text)
{
    reader->strays =
        (struct strays){.name = reader->name, .layout = &reader->layout, .error = reader->error};
    reader->survey = survey_new(&reader->layout);
    name_columns(reader);
    const bool good = strays_read_head(&reader->strays, text) && read_rows(reader) &&
                      check_count(reader) &&
                      inquiry_hold(table_sorted(reader->table), &reader->survey, &reader->layout,
                                   reader->name, reader->error) &&
                      marks_check(&reader->survey, &reader->layout, reader->name,
                                  &reader->table->doubts, reader->error);
    strays_free(&reader->strays);
    survey_free(&reader->survey);
    record_free(&reader->record);
    return good;
}

struct table *table_parse(const char *text, const struct table_query *query, struct error *error)
{
    struct reader reader = {
        .name = query->name, .table = table_new(), .filter_column = -1, .error = error};
    char *filter = query->filter ? string_copy(query->filter) : NULL;
    const bool good = layout_find(&reader.layout, text, query, error) &&
                      (!filter || read_filter(&reader, filter)) && read_table(&reader, text);
    free(filter);
    if (!good) {
        table_release(reader.table);
        return NULL;
    }
    if (query->fields)
        reader.table->quantity = string_copy(query->fields[int_max(0, reader.table->field)]);
    return reader.table;
}

struct table *table_read(const struct table_query *query, struct error *error)
{
    char *text = file_read(query->name, LIMIT_DATA_BYTES, error);
    struct table *table = text ? table_parse(text, query, error) : NULL;
    free(text);
    return table;
}
