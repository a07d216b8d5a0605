#include "table/layout.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/unicode.h"
#include "table/advice.h"
#include "table/excerpt.h"
#include "table/hint.h"
#include "table/numeral.h"

#include <string.h>

enum { LINES_SEARCHED = 500, AMBIGUOUS = -2 };

static const char delimiters[] = "\t;,| ";

struct search {
    const char *name;
    const char *const *fields;
    struct record wanted; /* the entries of `columns`; none if it is not given */
    struct record record;
    struct record row;
    struct error ambiguity; /* empty unless a header was ambiguous */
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

static int column_number(const char *entry)
{
    const size_t length = strlen(entry);
    return length > 0 && length < 5 && strspn(entry, "0123456789") == length
               ? (int)strtol(entry, NULL, 10) - 1
               : -1;
}

static bool has_role(const char *heading, enum role role)
{
    for (const char *const *word = heading_synonyms(role); *word; word++)
        if (heading_is(heading, *word))
            return true;
    return false;
}

/* The field that a heading names, or -1. Letter case may differ, if that leaves no doubt. */
static int field_of(const struct search *search, const char *heading)
{
    const bool of_time = heading_is(heading, "t") && hint_of_unit(heading) == TOPIC_TIME;
    int alike = -1;
    for (int k = 0; search->fields && search->fields[k] && !of_time; k++) {
        if (heading_names(heading, search->fields[k]))
            return k;
        if (heading_is(heading, search->fields[k]))
            alike = alike == -1 ? k : AMBIGUOUS;
    }
    return heading_is(heading, "x") || heading_is(heading, "t") ? -1 : int_max(alike, -1);
}

/* A field's own name wins over the usual words, and takes its column out of their reach. */
static int find_role(const struct search *search, const struct record *header, enum role role)
{
    int usual = -1, named = -1;
    for (int column = 0; column < header->count; column++) {
        const char *heading = record_field(header, column);
        if (field_of(search, heading) >= 0)
            named = named == -1 ? column : AMBIGUOUS;
        else if (has_role(heading, role))
            usual = usual == -1 ? column : AMBIGUOUS;
    }
    return role == ROLE_U && named != -1 ? named : usual;
}

/* The one column that passes the test: -1 if none does, AMBIGUOUS if several do. */
static int find_heading(const struct record *header, const char *entry,
                        bool (*test)(const char *heading, const char *entry))
{
    int found = -1;
    for (int column = 0; column < header->count; column++)
        if (test(record_field(header, column), entry))
            found = found == -1 ? column : AMBIGUOUS;
    return found;
}

static int find_named(const struct record *header, const char *entry)
{
    const int exact = find_heading(header, entry, string_is);
    if (exact != -1)
        return exact;
    const int number = column_number(entry);
    if (number >= 0)
        return number < header->count ? number : -1;
    const int named = find_heading(header, entry, heading_names);
    return named != -1 ? named : find_heading(header, entry, heading_is);
}

static const char *entry_for(const struct record *wanted, enum role role)
{
    if (wanted->count == ROLE_COUNT)
        return record_field(wanted, (int)role);
    return role == ROLE_T ? NULL : record_field(wanted, role == ROLE_U);
}

static bool has_columns(const struct layout *layout)
{
    const int *column = layout->column;
    return column[ROLE_X] >= 0 && column[ROLE_U] >= 0 && column[ROLE_X] != column[ROLE_U] &&
           column[ROLE_T] != column[ROLE_X] && column[ROLE_T] != column[ROLE_U];
}

static bool holds_numbers(const struct record *row, const struct layout *layout)
{
    return numeral_read(record_field(row, layout->column[ROLE_X])).kind == NUMERAL_NUMBER &&
           numeral_read(record_field(row, layout->column[ROLE_U])).kind != NUMERAL_INVALID;
}

static enum chosen chosen_by(const char *entry, const char *heading)
{
    if (!entry)
        return CHOSEN_BY_SYNONYM;
    if (string_is(entry, heading))
        return CHOSEN_BY_HEADING;
    return column_number(entry) >= 0 ? CHOSEN_BY_NUMBER : CHOSEN_BY_LIKENESS;
}

/* False unless the columns of several fields are the cause. */
static bool note_several_fields(struct search *search, const struct layout *layout)
{
    const struct record *header = &search->record;
    struct text advice = {0};
    int choice[ROLE_COUNT] = {layout->column[ROLE_X], layout->column[ROLE_T], -1}, first = -1;
    bool several = false;
    for (int column = 0; column < header->count && !several; column++) {
        const int field = field_of(search, record_field(header, column));
        if (field < 0 || field == first)
            continue;
        several = first >= 0;
        first = field;
        choice[ROLE_U] = column;
        text_add(&advice, several ? ", or " : "");
        advice_write(&advice, choice, header);
    }
    if (several)
        error_set(&search->ambiguity,
                  "%s:%d: several fields have a column, but only one column of values can be "
                  "read; choose with %s",
                  search->name, layout->header_line, advice.data);
    text_free(&advice);
    return several;
}

static void note_ambiguity(struct search *search, const struct layout *layout, enum role role)
{
    if (role == ROLE_U && layout->column[ROLE_X] >= 0 && note_several_fields(search, layout))
        return;
    struct text advice = {0};
    advice_propose(&advice, &search->record);
    error_set(&search->ambiguity, "%s:%d: more than one column could be %s; choose with %s",
              search->name, layout->header_line, role_names[role], advice.data);
    text_free(&advice);
}

static bool match_header(struct search *search, struct layout *layout)
{
    enum role doubled = ROLE_COUNT;
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        const char *entry = search->wanted.count ? entry_for(&search->wanted, role) : NULL;
        int *column = &layout->column[role];
        if (search->wanted.count)
            *column = entry ? find_named(&search->record, entry) : -1;
        else
            *column = find_role(search, &search->record, role);
        if (*column == -1 && (role != ROLE_T || entry))
            return false;
        if (*column == AMBIGUOUS)
            doubled = role;
        layout->chosen[role] = chosen_by(entry, record_field(&search->record, *column));
    }
    if (doubled != ROLE_COUNT)
        note_ambiguity(search, layout, doubled);
    layout->field = field_of(search, record_field(&search->record, layout->column[ROLE_U]));
    return doubled == ROLE_COUNT && has_columns(layout) && !holds_numbers(&search->record, layout);
}

/* Without a header, `columns` gives numbers, or lists the file's columns in order: t, x, u. */
static bool match_row(const struct search *search, struct layout *layout)
{
    for (enum role role = 0; role < ROLE_COUNT && search->wanted.count; role++) {
        const char *entry = entry_for(&search->wanted, role);
        const int number = entry ? column_number(entry) : -1;
        if (number >= search->record.count)
            return false;
        layout->column[role] = number >= 0 ? number : find_role(search, &search->wanted, role);
        if (number < 0 && entry && record_width(&search->record) != search->wanted.count)
            return false;
    }
    layout->field = field_of(search, record_field(&search->wanted, layout->column[ROLE_U]));
    return search->wanted.count && has_columns(layout) && holds_numbers(&search->record, layout);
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

/* Do numbers follow the header? Moves `rows` past a row of units or a rule, if there is one. */
static bool confirm(struct search *search, struct layout *layout)
{
    const char *at = layout->rows;
    for (int line = layout->first_line, seen = 0; *at && seen < LINES_SEARCHED; seen++) {
        const char *start = at;
        const bool comment = layout_is_comment(at);
        at = comment ? record_next_line(at) : record_read(&search->row, at, layout->delimiter);
        line += comment ? 1 : search->row.lines;
        if (comment || record_width(&search->row) == 0)
            continue;
        if (holds_numbers(&search->row, layout))
            return true;
        if (holds_gaps(&search->row, layout))
            continue;
        if (layout->units || !holds_only_words(&search->row))
            return false;
        layout->units = start;
        layout->rows = at;
        layout->first_line = line;
    }
    return false;
}

static bool starts_with_numbers(struct search *search, const char *line)
{
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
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

static enum match try_line(struct search *search, const char *line, int number, struct layout *best)
{
    enum match match = MATCH_NONE;
    const bool comment = layout_is_comment(line);
    if (comment) /* numpy writes its header as a comment */
        line = layout_uncommented(line);
    for (const char *delimiter = delimiters; *delimiter; delimiter++) {
        struct layout layout = {.delimiter = *delimiter, .header = line, .header_line = number};
        layout.rows = record_read(&search->record, line, *delimiter);
        layout.first_line = number + search->record.lines;
        layout.width = search->record.count;
        if (!comment && match_row(search, &layout)) {
            layout.header = NULL;
            layout.header_line = 0;
            layout.rows = line;
            layout.first_line = number;
            *best = layout;
            return MATCH_FOUND;
        }
        struct layout confirmed = layout;
        if (search->record.unclosed || !match_header(search, &confirmed))
            continue;
        layout = confirmed;
        if (confirm(search, &confirmed)) {
            *best = confirmed;
            return MATCH_FOUND;
        }
        if (match == MATCH_NONE && !comment) {
            *best = layout;
            match = MATCH_UNCONFIRMED;
        }
    }
    return match;
}

/* Reads a line with the likeliest delimiter that it has, and counts its numbers. */
static int read_loosely(struct record *record, const char *line)
{
    const char *delimiter = delimiters;
    while (delimiter[1] && !memchr(line, *delimiter, strcspn(line, "\n")))
        delimiter++;
    record_read_line(record, line, *delimiter);
    int numbers = 0;
    for (int i = 0; i < record->count; i++)
        numbers += numeral_read(record_field(record, i)).kind == NUMERAL_NUMBER;
    return numbers;
}

/* Should a message show this line as the header, and not the `earlier` (may be NULL)? Not if it
 * is blank, a row that starts with a label, or the units under a header that makes sense. */
static bool is_better_heading(struct search *search, const char *line, const char *earlier)
{
    int column[ROLE_COUNT];
    if (line[strspn(line, " \t,;")] == '\n')
        return false;
    if (!earlier)
        return true;
    const int numbers = read_loosely(&search->row, line);
    read_loosely(&search->record, earlier);
    return search->row.count != search->record.count ||
           (numbers < 2 && !advice_guess(column, &search->record));
}

static bool report_no_header(struct search *search, const char *heading, int line,
                             struct error *error)
{
    if (*search->ambiguity.text)
        return error_set(error, "%s", search->ambiguity.text);
    if (!line)
        return error_set(error, "%s: no usable row: the file is empty", search->name);
    if (!heading)
        return error_set(error,
                         "%s:%d: there is no header; add one (x,t,u), or number the columns for x, "
                         "t and u, as in columns = 1, 2, 3",
                         search->name, line);
    if (search->wanted.count)
        return error_set(error,
                         "%s:%d: the columns statement does not match the header '%s'; give one "
                         "distinct column each for x, t and u",
                         search->name, line, excerpt_of_line(heading).text);
    struct text advice = {0};
    read_loosely(&search->record, heading);
    advice_propose(&advice, &search->record);
    error_set(error, "%s:%d: the header '%s' does not name the columns x and u; name them with %s",
              search->name, line, excerpt_of_line(heading).text, advice.data);
    text_free(&advice);
    return false;
}

/* The header is the last fitting line before the numbers start: a title may fit as well. */
static bool search_lines(struct search *search, struct layout *layout, const char *line,
                         struct error *error)
{
    enum match best = MATCH_NONE;
    const char *heading = NULL;
    int heading_line = 0;
    for (int number = 1; *line && number <= LINES_SEARCHED;
         number++, line = record_next_line(line)) {
        const bool comment = layout_is_comment(line);
        const bool numbers = !comment && (starts_with_numbers(search, line) ||
                                          (best == MATCH_FOUND && is_row_of(search, layout, line)));
        struct layout found;
        const enum match match =
            numbers && best != MATCH_NONE ? MATCH_NONE : try_line(search, line, number, &found);
        if (match != MATCH_NONE && match >= best) {
            *layout = found;
            best = match;
        }
        if (numbers) {
            heading_line = heading ? heading_line : number;
            break;
        }
        if (!comment && is_better_heading(search, line, heading)) {
            heading = line;
            heading_line = number;
        }
    }
    const bool doubted = *search->ambiguity.text && best != MATCH_FOUND;
    return (best != MATCH_NONE && !doubted) ||
           report_no_header(search, heading, heading_line, error);
}

bool layout_find(struct layout *layout, const char *text, const struct table_query *query,
                 struct error *error)
{
    const char *columns = query->columns;
    struct search *search = NEW(struct search, 1);
    search->name = query->name;
    search->fields = query->fields;
    if (columns)
        record_read(&search->wanted, columns,
                    *(strpbrk(columns, ",;") ? strpbrk(columns, ",;") : " "));
    bool found = !columns || search->wanted.count == 2 || search->wanted.count == 3 ||
                 error_set(error, "columns names those for x, t and u, or for x and u, as in "
                                  "columns = depth, hour, density");
    found = found && search_lines(search, layout, text, error);
    record_free(&search->wanted);
    record_free(&search->record);
    record_free(&search->row);
    free(search);
    return found;
}

int layout_column(const struct layout *layout, const char *wanted)
{
    struct record header = {0};
    record_read(&header, layout->header ? layout->header : layout->rows, layout->delimiter);
    const int column = find_named(&header, wanted);
    record_free(&header);
    return int_max(column, -1);
}

enum role layout_role(const struct layout *layout, int column)
{
    enum role role = 0;
    while (role < ROLE_COUNT && layout->column[role] != column)
        role++;
    return role;
}
