#include "table/wide.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "table/excerpt.h"
#include "table/hint.h"
#include "table/numeral.h"

#include <math.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

/* The longest start of the text that is a number. */
static struct numeral leading_number(const char *text, size_t *length)
{
    struct numeral numeral = {.kind = NUMERAL_INVALID};
    for (*length = strnlen(text, 32); *length > 0; --*length) {
        char *start = string_slice(text, *length);
        numeral = numeral_read(start);
        free(start);
        if (numeral.kind == NUMERAL_NUMBER)
            break;
    }
    return numeral;
}

struct wide_heading wide_read_heading(const char *heading, enum role role)
{
    const char *sign = strchr(heading, '=');
    char *name = sign ? string_slice(heading, (size_t)(sign - heading)) : NULL;
    if (name && heading_has_role(string_trim(name), role))
        heading = string_skip_blanks(sign + 1);
    free(name);
    size_t length = 0;
    const struct numeral numeral = leading_number(heading, &length);
    const char *unit = heading + length + strspn(heading + length, " _([");
    const size_t letters = strcspn(unit, ")] 0123456789.,:/-");
    struct wide_heading read = {length > 0 && !unit[letters + strspn(unit + letters, ")]")],
                                numeral.value, "", (char)(numeral.doubtful ? numeral.mark : 0)};
    read.found &= letters < sizeof read.unit;
    snprintf(read.unit, sizeof read.unit, "%.*s", read.found ? (int)letters : 0, unit);
    return read;
}

static enum topic topic_of_unit(const char *unit)
{
    char *heading = string_format("one (%s)", unit);
    const enum topic topic = hint_of_unit(heading);
    free(heading);
    return topic;
}

/* Why a heading cannot be taken as it stands, or NULL. `unit` is that of the ones before. */
static const char *find_fault(const struct wide_heading *read, const char *unit, enum role role,
                              char delimiter)
{
    const enum topic topic = topic_of_unit(read->unit);
    if (*read->unit && *unit && !ascii_is(read->unit, unit))
        return "its unit differs from the others', and units are not converted";
    if (*read->unit && topic != (enum topic)role)
        return role == ROLE_T ? "its unit is not one of time" : "its unit is not one of length";
    if (read->doubtful_mark == ',' || (read->doubtful_mark && delimiter == ';'))
        return "it could be a decimal or a number of thousands";
    return NULL;
}

void wide_take(struct layout *layout, const struct record *header, const struct table_query *query,
               struct error *objection)
{
    const enum role role = layout->column[ROLE_X] == -1 ? ROLE_X : ROLE_T;
    struct wide_heading last = {0};
    int count = layout->take_count, faulty = -1;
    const char *fault = NULL;
    for (int column = 0; column < record_width(header) && count < LIMIT_COLUMNS; column++) {
        if (layout_role(layout, column) != ROLE_COUNT)
            continue;
        const struct wide_heading read = wide_read_heading(record_field(header, column), role);
        if (!read.found || layout->column[role] != -1 ||
            layout->column[role == ROLE_X ? ROLE_T : ROLE_X] < 0)
            return;
        if (!fault && (fault = find_fault(&read, last.unit, role, layout->delimiter)))
            faulty = column;
        last = *read.unit ? read : last;
        const struct column_rule rule = {.kind = COLUMN_VALUE,
                                         .quantity = query->usual,
                                         .x = role == ROLE_X ? read.value : NAN,
                                         .t = role == ROLE_T ? read.value : NAN};
        layout->takes[count++] = (struct take){rule, column, -1};
    }
    if (fault) {
        error_set(
            objection,
            "%s:%d: the heading '%s' cannot be taken as %s: %s; say what each column holds, as "
            "in column %s(%s=NUMBER) = %d",
            query->name, layout->header_line, excerpt_of(record_field(header, faulty)).text,
            role_names[role], fault, query_quantity(query, query->usual).name, role_names[role],
            faulty + 1);
    } else if (count > layout->take_count) {
        layout->column[ROLE_U] = layout->takes[layout->take_count].column;
        layout->take_count = count;
    }
}

/* R and pandas rename a second column 12 to 12.1. */
static bool is_renamed(double before, double value)
{
    return before == floor(before) && fabs(value - before - 0.1) < 1e-9;
}

void wide_doubt(const struct layout *layout, struct notes *doubts)
{
    int count = 0, counting = 0, renamed = 0;
    bool of_time = false, halves = false;
    double before = NAN;
    struct record header = {0};
    record_read(&header, layout->header ? layout->header : "", layout->delimiter);
    for (const struct take *own = layout->takes; own < layout->takes + layout->take_count; own++) {
        if (own->rule.role || (isnan(own->rule.x) && isnan(own->rule.t)))
            continue;
        of_time = isnan(own->rule.x);
        const double value = of_time ? own->rule.t : own->rule.x;
        count++;
        counting += string_is(record_field(&header, own->column), number_short(count).text);
        renamed += is_renamed(before, value);
        halves |= value - floor(value) > 0.45;
        before = value;
    }
    record_free(&header);
    if ((count > 1 && counting == count) || (renamed > 1 && !halves))
        notes_add(
            doubts,
            "the headings are taken as %s, but %s may number replicates or sensors; if they are "
            "right, give them a unit, or write column u(%s=NUMBER) = COLUMN for each",
            of_time ? "times" : "positions", counting == count ? "1, 2, …" : "those that end in .1",
            of_time ? "t" : "x");
}
