#include "table/reader.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "table/assign.h"
#include "table/calendar.h"
#include "table/inquiry.h"
#include "table/marks.h"
#include "table/stray.h"
#include "table/wide.h"

#include <math.h>
#include <string.h>

struct reader {
    const struct table_query *query;
    struct layout layout;
    struct calendar calendar;
    struct text cell; /* of t, with its date */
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
                         reader->query->name, reader->line);
    if (record->overfull)
        return error_set(reader->error, "%s:%d: more columns than the limit of %d",
                         reader->query->name, reader->line, LIMIT_COLUMNS);
    /* Between blanks, an empty field leaves no trace: the others would shift. */
    if (record_width(record) > layout->width ||
        (layout->delimiter == ' ' && record->count < layout->width))
        return error_set(reader->error, "%s:%d: this row has %d fields where %d are expected; %s",
                         reader->query->name, reader->line, record_width(record), layout->width,
                         layout->delimiter == ','
                             ? "with decimal commas, separate the fields by semicolons"
                             : "give every column a heading, and write NA for a missing value");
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

static const char *time_cell(struct reader *reader)
{
    const char *time = record_field(&reader->record, reader->layout.column[ROLE_T]),
               *date = record_field(&reader->record, reader->layout.date);
    if (reader->layout.date < 0 || numeral_read(time).kind == NUMERAL_MISSING)
        return time;
    text_clear(&reader->cell);
    text_format(&reader->cell, "%s %s", date, time);
    return text_string(&reader->cell);
}

/* NaN if it is empty or no time at all, and 0 without a column t. */
static double row_time(struct reader *reader)
{
    if (reader->layout.column[ROLE_T] < 0)
        return 0;
    if (reader->calendar.kind != MOMENT_NONE)
        return calendar_time(&reader->calendar, time_cell(reader));
    const struct numeral numeral = numeral_read(time_cell(reader));
    return numeral.kind == NUMERAL_NUMBER ? numeral.value : NAN;
}

/* Times that were computed, or come from dates, may miss a limit by rounding. */
static double window_slack(const struct table_query *query)
{
    return 1e-12 * fabs(query->until);
}

static bool is_late(const struct reader *reader, double t)
{
    const struct table_query *query = reader->query;
    return query->windowed && reader->table->has_times && t > query->until + window_slack(query);
}

static bool is_wanted(const struct reader *reader, double t, int quantity)
{
    const struct table_query *query = reader->query;
    const bool early =
        query->windowed && reader->table->has_times && t < query->from - window_slack(query);
    return !is_late(reader, t) && (!early || (t == 0 && query_quantity(query, quantity).starts));
}

/* NaN for an empty cell. The row has been surveyed. */
static bool read_cell(const struct reader *reader, int column, const char *role, double *value)
{
    const struct numeral numeral = reader->survey.columns[column].last;
    *value = numeral.kind == NUMERAL_NUMBER ? numeral.value : NAN;
    return numeral.kind != NUMERAL_INVALID ||
           error_set(reader->error,
                     "%s:%d: %s is '%.40s', which is not a finite number; write NA for a missing "
                     "value, or start the line with # to skip it",
                     reader->query->name, reader->line, role,
                     record_field(&reader->record, column));
}

/* Completes a row that has its line's x and t. Its value is NaN for a gap. */
static bool read_value(const struct reader *reader, const struct take *take, struct row *row)
{
    const struct table_quantity quantity = query_quantity(reader->query, take->rule.quantity);
    row->x = !isnan(take->rule.x)                      ? take->rule.x
             : quantity.has_x || reader->query->series ? row->x
                                                       : 0;
    row->quantity = take->rule.quantity;
    if (!read_cell(reader, take->column, take->rule.role ? take->rule.role : quantity.name,
                   &row->u) ||
        (take->sd >= 0 && !isnan(row->u) && !read_cell(reader, take->sd, "the sd", &row->sd)))
        return false;
    if (isnan(row->x + row->t + row->sd))
        row->u = NAN;
    return take->sd < 0 || isnan(row->u) || row->sd > 0 ||
           error_set(
               reader->error,
               "%s:%d: the standard deviation of %s is %s, but must be above 0; correct it, or "
               "write NA to leave that value out",
               reader->query->name, reader->line, quantity.name, number_short(row->sd).text);
}

static bool append(struct reader *reader, struct row row)
{
    if (reader->table->count == LIMIT_ROWS)
        return error_set(reader->error, "%s:%d: more rows than the limit of %s",
                         reader->query->name, reader->line, number_count(LIMIT_ROWS).text);
    table_add(reader->table, row);
    return true;
}

static bool read_values(struct reader *reader, struct row shared)
{
    struct table *table = reader->table;
    const struct layout *layout = &reader->layout;
    const int before = table->count;
    int gaps = 0;
    for (const struct take *take = layout->takes; take < layout->takes + layout->take_count;
         take++) {
        struct row row = shared;
        row.t = isnan(take->rule.t) ? shared.t : take->rule.t;
        if (take->rule.kind != COLUMN_VALUE || !is_wanted(reader, row.t, take->rule.quantity))
            continue;
        if (!read_value(reader, take, &row) || (!isnan(row.u) && !append(reader, row)))
            return false;
        gaps += isnan(row.u) != 0;
    }
    if (table->count == before) {
        table->skipped[gaps ? SKIP_MISSING : SKIP_WINDOW]++;
        return true;
    }
    table->gaps += gaps;
    note_length(reader);
    return true;
}

static bool read_row(struct reader *reader, double t)
{
    const int *column = reader->layout.column;
    struct row row = {.t = t, .line = reader->line};
    survey_add(&reader->survey, &reader->record, reader->line);
    const bool plain_time = column[ROLE_T] >= 0 && reader->calendar.kind == MOMENT_NONE;
    return (column[ROLE_X] < 0 || read_cell(reader, column[ROLE_X], "x", &row.x)) &&
           (!plain_time || read_cell(reader, column[ROLE_T], "t", &row.t)) &&
           read_values(reader, row);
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
    const bool passes = passes_filter(reader);
    const double t = passes ? row_time(reader) : NAN;
    if (is_late(reader, t) && reader->layout.column[ROLE_T] >= 0) {
        reader->table->skipped[SKIP_WINDOW]++;
        return true;
    }
    reader->table->skipped[SKIP_FILTER] += !passes;
    return check_shape(reader) && (!passes || read_row(reader, t));
}

/* A first pass over the rows, which ends at once if their times are plain numbers. */
static bool read_calendar(struct reader *reader)
{
    const struct layout *layout = &reader->layout;
    struct calendar *calendar = &reader->calendar;
    int line = layout->first_line;
    for (const char *at = layout->rows; *at && layout->column[ROLE_T] >= 0 &&
                                        (!calendar->first_line || calendar->kind != MOMENT_NONE);) {
        const bool row = !layout_is_comment(at) && !repeats_header(at, layout->header);
        at = row ? record_read(&reader->record, at, layout->delimiter) : record_next_line(at);
        if (row && passes_filter(reader) && !calendar_see(calendar, time_cell(reader), line))
            return false;
        line += row ? reader->record.lines : 1;
    }
    if (!calendar_settle(calendar, !layout->names_x, &reader->table->doubts))
        return false;
    reader->table->origin = calendar->kind == MOMENT_DATE ? calendar->origin : NAN;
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
           error_set(reader->error, "%s: no usable row: %s", reader->query->name,
                     skipped[SKIP_MISSING]  ? "every row has an empty or NA value"
                     : skipped[SKIP_WINDOW] ? "none is inside the window"
                     : skipped[SKIP_FILTER] ? "none passes the filter"
                     : skipped[SKIP_COMMENT]
                         ? "all start with #, % or //, as comments do; if that is part of a "
                           "label, put the label in double quotes"
                         : "there is nothing under the header");
}

/* Takes the role's name over. */
static void add_use(const struct reader *reader, char *role, const struct column_rule *rule,
                    int column)
{
    struct table *table = reader->table;
    const struct column *surveyed = &reader->survey.columns[column];
    const bool headed = *surveyed->heading != '\0';
    int place = table->use_count;
    for (int i = 0; i < table->use_count; i++)
        place = string_is(table->uses[i].role, role) ? i + 1 : place;
    table->uses = RESIZE(struct use, table->uses, table->use_count + 1);
    struct use *use = &table->uses[place];
    memmove(use + 1, use, (size_t)(table->use_count++ - place) * sizeof *use);
    *use = (struct use){role,
                        headed ? string_copy(surveyed->heading) : NULL,
                        headed ? string_copy(surveyed->label) : NULL,
                        column + 1,
                        rule->kind,
                        rule->quantity,
                        !isnan(rule->x) || !isnan(rule->t)};
}

static char *role_of(const struct reader *reader, const struct column_rule *rule)
{
    const char *name = query_quantity(reader->query, rule->quantity).name;
    if (rule->role || (isnan(rule->x) && isnan(rule->t)))
        return string_copy(rule->role ? rule->role : name);
    return string_format("%s(%s=%s)", name, isnan(rule->x) ? "t" : "x",
                         number_exact(isnan(rule->x) ? rule->t : rule->x).text);
}

/* In a wide table a heading may be a number, and so be mistaken for that of a column. */
static void doubt_number(const struct reader *reader, const struct take *take)
{
    const int number = take->rule.entry ? assign_number(take->rule.entry) : -1;
    if (number >= 0 && number < reader->layout.width && number != take->column &&
        take->rule.x != number + 1 && take->rule.t != number + 1)
        notes_add(
            &reader->table->doubts,
            "%s is read from the column that is headed %d, which is column %d; a heading comes "
            "before a column's number",
            take->rule.role, number + 1, take->column + 1);
}

static void name_columns(const struct reader *reader)
{
    const struct layout *layout = &reader->layout;
    const int coordinates[] = {layout->column[ROLE_X], layout->date, layout->column[ROLE_T]};
    for (int i = 0; i < COUNT_OF(coordinates); i++)
        if (coordinates[i] >= 0)
            add_use(reader, string_copy(i ? "t" : "x"),
                    &(struct column_rule){.kind = i ? COLUMN_T : COLUMN_X, .x = NAN, .t = NAN},
                    coordinates[i]);
    for (const struct take *take = layout->takes; take < layout->takes + layout->take_count;
         take++) {
        add_use(reader, role_of(reader, &take->rule), &take->rule, take->column);
        doubt_number(reader, take);
    }
    wide_doubt(layout, &reader->table->doubts);
    reader->table->unnamed = layout->unnamed;
    reader->table->has_times = layout_has_times(layout);
}

static bool check_times(const struct reader *reader)
{
    const struct layout *layout = &reader->layout;
    for (int i = 0; i < layout->take_count && !reader->table->has_times; i++)
        if (!isnan(layout->takes[i].rule.t))
            return error_set(
                reader->error,
                "%s: only some values have a time, and there is no column t; give each "
                "its own, as in column %s = ...",
                reader->query->name, layout->takes[i].rule.role);
    return true;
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
                     reader->query->name, column);
}

static bool read_table(struct reader *reader, const char *text)
{
    reader->strays = (struct strays){
        .name = reader->query->name, .layout = &reader->layout, .error = reader->error};
    reader->survey = survey_new(&reader->layout);
    reader->calendar = (struct calendar){.query = reader->query, .error = reader->error};
    name_columns(reader);
    const bool good = check_times(reader) && strays_read_head(&reader->strays, text) &&
                      read_calendar(reader) && read_rows(reader) && check_count(reader) &&
                      inquiry_hold(table_sorted(reader->table), &reader->survey, &reader->layout,
                                   reader->query, reader->error) &&
                      marks_check(&reader->survey, &reader->layout, reader->query->name,
                                  &reader->table->doubts, reader->error);
    strays_free(&reader->strays);
    survey_free(&reader->survey);
    record_free(&reader->record);
    text_free(&reader->cell);
    return good;
}

struct table *table_parse(const char *text, const struct table_query *query, struct error *error)
{
    struct reader reader = {
        .query = query, .table = table_new(), .filter_column = -1, .error = error};
    char *filter = query->filter ? string_copy(query->filter) : NULL;
    const bool good = layout_find(&reader.layout, text, query, error) &&
                      (!filter || read_filter(&reader, filter)) && read_table(&reader, text);
    free(filter);
    if (!good) {
        table_release(reader.table);
        return NULL;
    }
    if (reader.layout.names_x && !query->series)
        table_drop_echoes(reader.table, query);
    return reader.table;
}
