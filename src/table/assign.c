#include "table/assign.h"

#include "base/memory.h"
#include "table/advice.h"
#include "table/excerpt.h"
#include "table/hint.h"
#include "table/wide.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* One line under trial. */
struct trial {
    struct assigner *assigner;
    const struct table_query *query;
    const struct record *line;
    bool headed;
    struct layout *layout;
    enum role doubled;   /* that several columns could have; ROLE_COUNT if there is none */
    const char *subject; /* its name */
};

bool assigner_init(struct assigner *assigner, struct error *error)
{
    const char *columns = assigner->query->columns;
    if (!columns)
        return true;
    record_read(&assigner->wanted, columns,
                *(strpbrk(columns, ",;") ? strpbrk(columns, ",;") : " "));
    return assigner->wanted.count == 2 || assigner->wanted.count == 3 ||
           error_set(error, "columns names those for x, t and u, or for x and u, as in columns = "
                            "depth, hour, density; for replicates, write column u = rep1, rep2");
}

int assign_number(const char *entry)
{
    const size_t length = strlen(entry);
    return length > 0 && length < 5 && strspn(entry, "0123456789") == length
               ? (int)strtol(entry, NULL, 10) - 1
               : -1;
}

/* The one column that passes the test: -1 if none does. */
static int find_heading(const struct record *header, const char *entry,
                        bool (*test)(const char *heading, const char *entry))
{
    int found = -1;
    for (int column = 0; column < header->count; column++)
        if (test(record_field(header, column), entry))
            found = found == -1 ? column : COLUMN_AMBIGUOUS;
    return found;
}

int assign_find(const struct record *header, const char *entry)
{
    const int exact = find_heading(header, entry, string_is);
    if (exact != -1)
        return exact;
    const int number = assign_number(entry);
    if (number >= 0)
        return number < header->count ? number : -1;
    const int named = find_heading(header, entry, heading_names);
    return named != -1 ? named : find_heading(header, entry, heading_is);
}

/* The quantity that a heading names, or -1. Letter case may differ, if that leaves no doubt. */
static int quantity_of(const struct table_query *query, const char *heading)
{
    const bool of_time = heading_is(heading, "t") && hint_of_unit(heading) == TOPIC_TIME;
    /* A lone u is one of the usual headings, and no better than the others. */
    const bool lone = query->quantity_count == 1 && string_is(query->quantities[0].name, "u");
    int alike = -1;
    for (int q = 0; q < query->quantity_count && !of_time && !lone; q++) {
        if (heading_names(heading, query->quantities[q].name))
            return q;
        if (heading_is(heading, query->quantities[q].name))
            alike = alike == -1 ? q : COLUMN_AMBIGUOUS;
    }
    return heading_is(heading, "x") || heading_is(heading, "t") ? -1 : int_max(alike, -1);
}

/* A quantity's own name takes its column out of the usual words' reach. */
static int find_usual(const struct trial *trial, const struct record *header, enum role role)
{
    int found = -1;
    for (int column = 0; column < header->count; column++) {
        const char *heading = record_field(header, column);
        if (heading_has_role(heading, role) && quantity_of(trial->query, heading) < 0 &&
            layout_role(trial->layout, column) == ROLE_COUNT)
            found = found == -1 ? column : COLUMN_AMBIGUOUS;
    }
    return found;
}

static enum chosen chosen_by(const char *entry, const char *heading)
{
    if (string_is(entry, heading))
        return CHOSEN_BY_HEADING;
    return assign_number(entry) >= 0 ? CHOSEN_BY_NUMBER : CHOSEN_BY_LIKENESS;
}

static void take(struct layout *layout, struct column_rule rule, int column)
{
    if (layout->take_count < LIMIT_COLUMNS)
        layout->takes[layout->take_count++] = (struct take){rule, column, -1};
    if (rule.kind == COLUMN_VALUE && layout->column[ROLE_U] < 0)
        layout->column[ROLE_U] = column;
}

static struct column_rule values_of(int quantity)
{
    return (struct column_rule){COLUMN_VALUE, NULL, NULL, quantity, NAN, NAN};
}

static bool object_to_rule(const struct trial *trial, const struct column_rule *rule,
                           const char *why)
{
    return error_set(&trial->assigner->objection, "%s:%d: '%s' cannot be read as %s: %s",
                     trial->query->name, trial->layout->header_line, excerpt_of(rule->entry).text,
                     rule->role, why);
}

static bool follow_rule(struct trial *trial, const struct column_rule *rule)
{
    struct layout *layout = trial->layout;
    const int number = assign_number(rule->entry);
    const int column = trial->headed                 ? assign_find(trial->line, rule->entry)
                       : number < trial->line->count ? number
                                                     : -1;
    const bool coordinate = column_is_coordinate(rule->kind);
    /* A column's number is the data file's, and says nothing of a series' own file. */
    if (coordinate && trial->query->apart && (column < 0 || number >= 0))
        return true;
    if (column == -1 && trial->headed &&
        (!trial->assigner->missed || rule > trial->assigner->missed))
        trial->assigner->missed = rule;
    if (column == COLUMN_AMBIGUOUS)
        return object_to_rule(trial, rule, "several columns have that heading; give one's number");
    if (column < 0)
        return false;
    if (column_has_role(rule->kind) && layout_role(layout, column) != ROLE_COUNT)
        return object_to_rule(trial, rule, "that column is read already; name each only once");
    if (column_has_role(rule->kind) && layout->column[rule->kind] < 0)
        layout->chosen[rule->kind] = chosen_by(rule->entry, record_field(trial->line, column));
    if (rule->kind == COLUMN_T) /* of two, the first is the date */
        layout->date = layout->column[ROLE_T];
    if (coordinate)
        layout->column[rule->kind] = column;
    else
        take(layout, *rule, column);
    return true;
}

/* Standard deviations and series go last, since they may share a column. */
static bool follow_rules(struct trial *trial)
{
    const struct column_rule *rules = trial->query->rules;
    for (int i = 0; i < trial->query->rule_count; i++)
        if (column_has_role(rules[i].kind) && !follow_rule(trial, &rules[i]))
            return false;
    for (int i = 0; i < trial->query->rule_count; i++)
        if (!column_has_role(rules[i].kind) && !follow_rule(trial, &rules[i]))
            return false;
    return true;
}

/* Without a header, `columns` gives numbers, or lists the file's columns in order: t, x, u. */
static int find_in_row(const struct trial *trial, const char *entry, enum role role)
{
    const struct record *wanted = &trial->assigner->wanted;
    const int number = assign_number(entry);
    if (number >= 0 || record_width(trial->line) != wanted->count)
        return number < trial->line->count ? number : -1;
    for (int column = 0; role == ROLE_U && column < wanted->count; column++)
        if (quantity_of(trial->query, record_field(wanted, column)) >= 0)
            return column;
    return find_usual(trial, wanted, role);
}

static bool follow_columns(struct trial *trial, enum role role)
{
    const struct record *wanted = &trial->assigner->wanted;
    struct layout *layout = trial->layout;
    if (layout->column[role] >= 0 || (role == ROLE_T && wanted->count < ROLE_COUNT))
        return true;
    const char *entry = record_field(wanted, role == ROLE_U ? wanted->count - 1 : (int)role);
    const int column =
        trial->headed ? assign_find(trial->line, entry) : find_in_row(trial, entry, role);
    if (column == COLUMN_AMBIGUOUS)
        trial->doubled = role;
    if (column < 0 || (layout_role(layout, column) != ROLE_COUNT && !trial->query->series))
        return column == COLUMN_AMBIGUOUS;
    layout->chosen[role] = chosen_by(entry, record_field(trial->line, column));
    const int quantity =
        quantity_of(trial->query, record_field(trial->headed ? trial->line : wanted, column));
    if (role != ROLE_U)
        layout->column[role] = column;
    else
        take(layout, values_of(quantity < 0 ? trial->query->usual : quantity), column);
    layout->unnamed = role == ROLE_U && quantity < 0;
    return true;
}

static bool has_values(const struct layout *layout, int quantity)
{
    for (int i = 0; i < layout->take_count; i++)
        if (layout->takes[i].rule.kind == COLUMN_VALUE &&
            layout->takes[i].rule.quantity == quantity)
            return true;
    return false;
}

/* Each quantity that no rule is about has the column of its name. */
static void take_named(struct trial *trial)
{
    struct layout *layout = trial->layout;
    unsigned stated = 0;
    for (int q = 0; q < trial->query->quantity_count; q++)
        stated |= (unsigned)has_values(layout, q) << q;
    for (int column = 0; column < trial->line->count; column++) {
        const int q = quantity_of(trial->query, record_field(trial->line, column));
        if (q < 0 || stated & 1U << q || layout_role(layout, column) != ROLE_COUNT)
            continue;
        if (has_values(layout, q)) {
            trial->doubled = ROLE_U;
            trial->subject = trial->query->quantities[q].name;
        }
        take(layout, values_of(q), column);
    }
}

/* A series has no other way to name its time, so a heading such as hours will do. */
static int find_hinted(const struct trial *trial, enum role role)
{
    for (int column = 0; column < trial->line->count; column++) {
        const struct hint hint = hint_of(record_field(trial->line, column));
        if (hint.sure && hint.topic == (enum topic)role &&
            layout_role(trial->layout, column) == ROLE_COUNT)
            return column;
    }
    return -1;
}

static void find_coordinate(struct trial *trial, enum role role)
{
    int *column = &trial->layout->column[role];
    if (*column < 0)
        *column = find_usual(trial, trial->line, role);
    if (*column == -1 && trial->query->apart)
        *column = find_hinted(trial, role);
    if (*column == COLUMN_AMBIGUOUS)
        trial->doubled = role;
}

static void take_unnamed(struct trial *trial)
{
    const struct table_query *query = trial->query;
    struct layout *layout = trial->layout;
    const int column = find_usual(trial, trial->line, ROLE_U);
    const bool placeless =
        layout->column[ROLE_X] == -1 && !query_quantity(query, query->usual_without_x).has_x;
    if (column == COLUMN_AMBIGUOUS)
        trial->doubled = ROLE_U;
    if (column != -1)
        take(layout, values_of(placeless ? query->usual_without_x : query->usual),
             int_max(0, column));
    else
        wide_take(layout, trial->line, query, &trial->assigner->objection);
    layout->unnamed = true;
}

static bool follow_headings(struct trial *trial)
{
    if (!trial->query->series)
        take_named(trial);
    find_coordinate(trial, ROLE_X);
    find_coordinate(trial, ROLE_T);
    if (trial->layout->column[ROLE_U] < 0)
        take_unnamed(trial);
    return trial->layout->column[ROLE_U] >= 0;
}

static bool goes_with(const struct column_rule *sd, const struct column_rule *value)
{
    return sd->kind == COLUMN_SD && value->kind == COLUMN_VALUE &&
           sd->quantity == value->quantity && (isnan(sd->x) || sd->x == value->x) &&
           (isnan(sd->t) || sd->t == value->t);
}

/* A statement's one column serves all its quantity's values; several go with them in turn. */
static bool pair_spreads(const struct trial *trial)
{
    struct take *takes = trial->layout->takes, *end = takes + trial->layout->take_count;
    for (const struct take *first = takes, *next = first; first < end; first = next) {
        while (next < end && next->rule.role == first->rule.role)
            next++;
        int values = 0;
        for (struct take *value = takes; value < end; value++)
            if (goes_with(&first->rule, &value->rule))
                value->sd = first[values++ % (next - first)].column;
        if (first->rule.kind == COLUMN_SD &&
            (values == 0 || (next - first > 1 && values != next - first)))
            return object_to_rule(trial, &first->rule,
                                  "give one column of standard deviations for all the values that "
                                  "are read, or one for each");
    }
    return true;
}

/* Drops a coordinate that no value needs. False if x is needed and absent. */
static bool settle(const struct trial *trial)
{
    struct layout *layout = trial->layout;
    bool needs_x = false, needs_t = false;
    for (const struct take *own = layout->takes; own < layout->takes + layout->take_count; own++)
        if (own->rule.kind == COLUMN_VALUE) {
            needs_x |= query_quantity(trial->query, own->rule.quantity).has_x && isnan(own->rule.x);
            needs_t |= isnan(own->rule.t);
        }
    layout->names_x = layout->column[ROLE_X] >= 0;
    if (!needs_x && !(trial->query->series && layout->column[ROLE_T] < 0))
        layout->column[ROLE_X] = -1;
    if (!needs_t)
        layout->column[ROLE_T] = layout->date = -1;
    layout->plain = needs_x && needs_t && layout->take_count == 1 && !trial->query->rule_count;
    return layout->column[ROLE_U] >= 0 && (!needs_x || layout->column[ROLE_X] != -1);
}

static bool object_to_doubling(const struct trial *trial)
{
    struct text advice = {0};
    if (trial->subject)
        text_format(&advice, "column %s = NUMBER, or list them all there if they are replicates",
                    trial->subject);
    else
        advice_propose(&advice, trial->line);
    error_set(&trial->assigner->objection,
              "%s:%d: more than one column could be %s; choose with %s", trial->query->name,
              trial->layout->header_line,
              trial->subject ? trial->subject : role_names[trial->doubled], advice.data);
    text_free(&advice);
    return false;
}

static bool assign(struct assigner *assigner, const struct record *line, bool headed,
                   struct layout *layout)
{
    struct trial trial = {assigner, assigner->query, line, headed, layout, ROLE_COUNT, NULL};
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        layout->column[role] = -1;
        layout->chosen[role] = CHOSEN_BY_SYNONYM;
    }
    layout->date = -1;
    layout->take_count = 0;
    layout->unnamed = false;
    bool fits = follow_rules(&trial);
    for (enum role role = 0; role < ROLE_COUNT && assigner->wanted.count; role++)
        fits = fits && follow_columns(&trial, role);
    if (fits && headed && !assigner->wanted.count)
        fits = follow_headings(&trial);
    if (fits && trial.doubled != ROLE_COUNT && (assigner->wanted.count || settle(&trial)))
        return headed && object_to_doubling(&trial);
    return fits && settle(&trial) && pair_spreads(&trial);
}

bool assign_header(struct assigner *assigner, const struct record *header, struct layout *layout)
{
    return assign(assigner, header, true, layout);
}

bool assign_row(struct assigner *assigner, const struct record *row, struct layout *layout)
{
    return assign(assigner, row, false, layout);
}

static bool is_date(struct moment moment)
{
    return moment_orders(&moment) != 0;
}

static bool is_day(struct moment moment)
{
    return is_date(moment) && !moment.has_time;
}

static bool is_time_of_day(struct moment moment)
{
    return moment.kind == MOMENT_DURATION || moment.kind == MOMENT_CLOCK;
}

static int find_moment(const struct record *row, const struct layout *layout,
                       bool (*test)(struct moment moment))
{
    for (int column = 0; column < row->count; column++)
        if (test(moment_read(record_field(row, column))) &&
            layout_role(layout, column) == ROLE_COUNT)
            return column;
    return -1;
}

void assign_clock(const struct table_query *query, const struct record *row, struct layout *layout)
{
    int *t = &layout->column[ROLE_T];
    /* Dates may only tell when each replicate was made, so it takes time_unit to ask for them. */
    if (!layout_has_times(layout) && (query->time_unit > 0 || !layout->names_x)) {
        *t = find_moment(row, layout, is_date);
        *t = *t < 0 ? find_moment(row, layout, is_time_of_day) : *t;
        layout->column[ROLE_X] = query->series && *t >= 0 ? -1 : layout->column[ROLE_X];
    }
    const struct moment moment = moment_read(record_field(row, *t));
    const int time_of_day = find_moment(row, layout, is_time_of_day);
    if (layout->date < 0 && is_time_of_day(moment)) {
        const int day = find_moment(row, layout, is_day);
        layout->date = abs(day - *t) == 1 ? day : -1;
    } else if (layout->date < 0 && is_day(moment) && abs(time_of_day - *t) == 1 &&
               time_of_day >= 0) {
        layout->date = *t;
        *t = time_of_day;
    }
}
