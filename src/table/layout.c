#include "table/layout.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/unicode.h"
#include "table/assign.h"
#include "table/excerpt.h"
#include "table/guess.h"
#include "table/hint.h"
#include "table/numeral.h"

#include <math.h>
#include <string.h>

struct search {
    const struct table_query *query;
    struct assigner assigner;
    struct record record;
    struct record row;
    struct layout tried, found;
};

bool layout_is_comment(const char *line)
{
    line = string_skip_blanks(line);
    /* A spreadsheet's error value, such as #DIV/0!, is a cell and not a comment. */
    static const char *const errors[] = {"#N/A",   "#DIV/0!", "#VALUE!", "#REF!",
                                         "#NAME?", "#NUM!",   "#NULL!"};
    for (int i = 0; *line == '#' && i < COUNT_OF(errors); i++)
        if (ascii_starts(line, errors[i]))
            return false;
    return *line == '#' || *line == '%' || string_starts(line, "//");
}

const char *layout_uncommented(const char *line)
{
    line = string_skip_blanks(line);
    return line + strspn(line, "#%/ ");
}

bool layout_is_time(const char *field)
{
    return numeral_read(field).kind == NUMERAL_NUMBER || moment_read(field).kind != MOMENT_NONE;
}

/* A row is known by its x, or else by its t, or else by its value. */
static bool holds_numbers(const struct record *row, const struct layout *layout)
{
    const int *column = layout->column;
    const enum numeral_kind value = numeral_read(record_field(row, column[ROLE_U])).kind;
    if (column[ROLE_X] < 0 && column[ROLE_T] >= 0)
        return value != NUMERAL_INVALID && layout_is_time(record_field(row, column[ROLE_T]));
    if (column[ROLE_X] < 0)
        return value == NUMERAL_NUMBER;
    return value != NUMERAL_INVALID &&
           numeral_read(record_field(row, column[ROLE_X])).kind == NUMERAL_NUMBER;
}

static bool holds_only_words(const struct record *row)
{
    for (int i = 0; i < row->count; i++)
        if (numeral_read(record_field(row, i)).kind == NUMERAL_NUMBER)
            return false;
    return true;
}

/* A row with gaps where the numbers should be is counted as skipped. Dashes under the header are
 * a rule, or say that there are no units. */
static bool holds_gaps(const struct record *row, const struct layout *layout)
{
    bool dashes = true;
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        const char *field = record_field(row, layout->column[role]);
        if (numeral_read(field).kind == NUMERAL_INVALID)
            return false;
        dashes &= !field[strspn(field, "-")];
    }
    return !dashes;
}

/* Under the units, a logger may say how each column was sampled: "Avg", "Smp". */
static bool is_remark(const char *line, const char *end)
{
    return line + strcspn(line, "0123456789") >= end && *line == '"';
}

/* Do numbers follow the header? Moves `rows` past a row of units or a rule, if there is one. */
static bool confirm(struct search *search, struct layout *layout)
{
    const char *at = layout->rows;
    for (int line = layout->first_line, seen = 0; *at && seen < LAYOUT_LINES_SEARCHED; seen++) {
        const char *start = at;
        const bool comment = layout_is_comment(at);
        at = comment ? record_next_line(at) : record_read(&search->row, at, layout->delimiter);
        line += comment ? 1 : search->row.lines;
        if (comment || record_width(&search->row) == 0)
            continue;
        if (holds_numbers(&search->row, layout))
            return true;
        if (holds_gaps(&search->row, layout) && !(layout->units && is_remark(start, at)))
            continue;
        if (layout->units ? !is_remark(start, at) : !holds_only_words(&search->row))
            return false;
        layout->units = layout->units ? layout->units : start;
        layout->rows = at;
        layout->first_line = line;
    }
    return false;
}

static bool starts_with_numbers(struct search *search, const char *line)
{
    for (const char *delimiter = LAYOUT_DELIMITERS; *delimiter; delimiter++) {
        record_read(&search->row, line, *delimiter);
        if (numeral_read(record_field(&search->row, 0)).kind == NUMERAL_NUMBER &&
            numeral_read(record_field(&search->row, 1)).kind == NUMERAL_NUMBER)
            return true;
    }
    return false;
}

/* For files whose rows start with a label. */
static bool is_row_of(struct search *search, const struct layout *layout, const char *line)
{
    record_read(&search->row, line, layout->delimiter);
    return holds_numbers(&search->row, layout) &&
           numeral_read(record_field(&search->row, layout->column[ROLE_U])).kind == NUMERAL_NUMBER;
}

enum match { MATCH_NONE, MATCH_UNCONFIRMED, MATCH_FOUND };

/* The layout is left in `found`. */
static enum match try_line(struct search *search, const char *line, int number)
{
    enum match match = MATCH_NONE;
    struct layout *layout = &search->tried;
    const struct record *record = &search->record;
    const bool comment = layout_is_comment(line);
    if (comment) /* numpy writes its header as a comment */
        line = layout_uncommented(line);
    for (const char *delimiter = LAYOUT_DELIMITERS; *delimiter; delimiter++) {
        const char *next = record_read(&search->record, line, *delimiter);
        layout->delimiter = *delimiter;
        layout->width = record->count;
        layout->header = layout->units = NULL;
        layout->header_line = 0;
        layout->rows = line;
        layout->first_line = number;
        if (!comment && assign_row(&search->assigner, record, layout) &&
            holds_numbers(record, layout)) {
            search->found = *layout;
            return MATCH_FOUND;
        }
        layout->header = line;
        layout->header_line = number;
        layout->rows = next;
        layout->first_line = number + record->lines;
        if (record->unclosed || !assign_header(&search->assigner, record, layout) ||
            holds_numbers(record, layout))
            continue;
        if (match == MATCH_NONE && !comment) {
            search->found = *layout;
            match = MATCH_UNCONFIRMED;
        }
        if (confirm(search, layout)) {
            search->found = *layout;
            return MATCH_FOUND;
        }
    }
    return match;
}

static void state_cause(struct text *out, const struct search *search, const struct guess *guess)
{
    const struct table_query *query = search->query;
    const struct column_rule *missed = search->assigner.missed;
    const struct excerpt header = excerpt_of_line(guess->header ? guess->header : "");
    text_format(out, "%s:%d: ", query->name, guess->line);
    if (!guess->header && !missed)
        text_add(out,
                 "there is no header; add one (x,t,u), or number the columns for x, t and u, as "
                 "in columns = 1, 2, 3");
    else if (missed)
        text_format(out, "there is no column '%s' for %s", excerpt_of(missed->entry).text,
                    missed->role);
    else if (query->columns)
        text_format(out,
                    "the columns statement does not match the header '%s'; give one distinct "
                    "column each for x, t and u",
                    header.text);
    else
        text_format(out, "the header '%s' does not name both %s%s", header.text,
                    query_quantity(query, query->usual_without_x).has_x ? "x and " : "t and ",
                    query_quantity(query, query->usual_without_x).name);
}

static bool report_no_header(const struct search *search, const char *text, struct error *error)
{
    const struct table_query *query = search->query;
    struct guess *guess = guess_new(text, query);
    struct text message = {0};
    if (*search->assigner.objection.text)
        text_add(&message, search->assigner.objection.text);
    else if (guess->line)
        state_cause(&message, search, guess);
    else
        text_format(&message, "%s: no usable row: the file is empty", query->name);
    guess_advise(&message, guess, query,
                 !query->series && !query->columns && !search->assigner.missed);
    error_set(error, "%s", message.data);
    text_free(&message);
    guess_free(guess);
    return false;
}

/* The layout has been found; its first row may show more. */
static void look_at_first_row(struct search *search, struct layout *layout)
{
    for (const char *at = layout->rows; *at;) {
        const bool comment = layout_is_comment(at);
        at = comment ? record_next_line(at) : record_read(&search->row, at, layout->delimiter);
        if (!comment && record_width(&search->row) > 0) {
            assign_clock(search->query, &search->row, layout);
            return;
        }
    }
}

/* The header is the last fitting line before the numbers start: a title may fit as well. */
static bool search_lines(struct search *search, struct layout *layout, const char *line)
{
    enum match best = MATCH_NONE;
    bool numbers = false;
    for (int number = 1; *line && !numbers && number <= LAYOUT_LINES_SEARCHED;
         number++, line = record_next_line(line)) {
        numbers =
            !layout_is_comment(line) && (starts_with_numbers(search, line) ||
                                         (best == MATCH_FOUND && is_row_of(search, layout, line)));
        const enum match match =
            numbers && best != MATCH_NONE ? MATCH_NONE : try_line(search, line, number);
        if (match != MATCH_NONE && match >= best) {
            *layout = search->found;
            best = match;
        }
    }
    return best == MATCH_FOUND || (best == MATCH_UNCONFIRMED && !*search->assigner.objection.text);
}

bool layout_find(struct layout *layout, const char *text, const struct table_query *query,
                 struct error *error)
{
    struct search *search = NEW(struct search, 1);
    search->query = search->assigner.query = query;
    const bool found =
        assigner_init(&search->assigner, error) &&
        (search_lines(search, layout, text) || report_no_header(search, text, error));
    if (found)
        look_at_first_row(search, layout);
    record_free(&search->assigner.wanted);
    record_free(&search->record);
    record_free(&search->row);
    free(search);
    return found;
}

int layout_column(const struct layout *layout, const char *wanted)
{
    struct record header = {0};
    record_read(&header, layout->header ? layout->header : layout->rows, layout->delimiter);
    const int column = assign_find(&header, wanted);
    record_free(&header);
    return int_max(column, -1);
}

enum role layout_role(const struct layout *layout, int column)
{
    if (column == layout->column[ROLE_X])
        return ROLE_X;
    if (column == layout->column[ROLE_T] || column == layout->date)
        return ROLE_T;
    for (int i = 0; i < layout->take_count; i++)
        if (layout->takes[i].column == column)
            return ROLE_U;
    return ROLE_COUNT;
}

bool layout_has_times(const struct layout *layout)
{
    bool fixed = true;
    for (int i = 0; i < layout->take_count; i++)
        fixed &= layout->takes[i].rule.kind != COLUMN_VALUE || !isnan(layout->takes[i].rule.t);
    return fixed || layout->column[ROLE_T] >= 0;
}
