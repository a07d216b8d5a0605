/* The statements that are made once for each field: whose each is, and which replaces which. */
#include "base/ascii.h"
#include "base/memory.h"
#include "expr/parse.h"
#include "language/builder.h"
#include "language/mention.h"
#include "problem/head.h"

#include <string.h>

enum { NO_FIELD = -1, EVERY_FIELD = -2 };

bool claims_is_no_flux(const struct statement *statement)
{
    static const char *const spellings[] = {"no flux", "no-flux", "no_flux", "noflux", "zero flux"};
    for (int i = 0; i < COUNT_OF(spellings); i++)
        if (ascii_is(statement->value, spellings[i]))
            return true;
    return false;
}

bool claims_is_stale(const struct builder *builder, const struct statement *statement)
{
    const struct problem *problem = &builder->model->problem;
    bool stale = !statement->fresh;
    for (int i = 0; i < problem->count; i++) {
        const enum setting_id id = problem->statements[i].setting;
        stale |= (id == SETTING_EQUATION || id == SETTING_GEOMETRY || id == SETTING_ENDS ||
                  id == SETTING_DOMAIN) &&
                 problem->statements[i].source > statement->source;
    }
    return stale;
}

void claims_set_aside(struct builder *builder, const struct statement *statement, const char *why)
{
    struct model *model = builder->model;
    model->problem.statements[statement - model->problem.statements].unused = true;
    notes_add(&model->warnings, "'%.60s' has no effect: %s", statement->line, why);
}

static bool is_condition(const struct statement *statement)
{
    return statement->setting == SETTING_LEFT || statement->setting == SETTING_RIGHT;
}

/* The first field that is among the names with this suffix. */
static int first_field(const struct equation *equation, const char *names, const char *suffix)
{
    for (struct expr_name name; expr_next_name(&names, &name);)
        for (int k = 0; k < equation->field_count; k++)
            if (expr_name_is(name.text, equation->fields[k].name, suffix))
                return k;
    return NO_FIELD;
}

/* A condition belongs to the first field whose slope it names, or else whose value. */
static int owner_of(const struct model *model, const struct statement *statement)
{
    if (!is_condition(statement))
        return *statement->field ? model_field(model, statement->field) : 0;
    if (claims_is_no_flux(statement))
        return EVERY_FIELD;
    char *names = mention_list(&model->problem, statement->value);
    const int by_slope = first_field(&model->equation, names, "_x");
    const int owner = by_slope != NO_FIELD ? by_slope : first_field(&model->equation, names, "");
    free(names);
    return owner;
}

static bool withdraws(const struct statement *statement)
{
    const char *equals = is_condition(statement) ? head_find_equals(statement->value) : NULL;
    return string_is(equals ? string_skip_blanks(equals + 1) : statement->value, "none");
}

/* At the prompt a field is added a line at a time, and its equation has to come last. */
static bool is_typed_ahead(const struct problem *problem, const struct statement *statement)
{
    if (statement->source != SOURCE_PROMPT || !is_condition(statement))
        return statement->source == SOURCE_PROMPT;
    for (int i = 0; i < problem->count; i++) {
        const char *field = problem->statements[i].field;
        char *slope = string_format("%s_x", field);
        const bool named = *field && (mention_in(statement, field) || mention_in(statement, slope));
        free(slope);
        if (named)
            return true;
    }
    return false;
}

/* Is a later statement about the same field, though no equation has that field? */
static bool is_restated(const struct problem *problem, int index)
{
    const struct statement *own = &problem->statements[index];
    const char *subject = is_condition(own) ? own->value : own->field;
    const size_t length = expr_name_length(subject);
    for (int i = index + 1; i < problem->count; i++) {
        const struct statement *later = &problem->statements[i];
        const char *other = is_condition(later) ? later->value : later->field;
        if (later->setting == own->setting && expr_name_length(other) == length &&
            strncmp(subject, other, length) == 0)
            return true;
    }
    return false;
}

/* Goes from the last statement to the first, with the fields that later ones have claimed. */
static void remove_replaced(struct model *model, enum setting_id id)
{
    struct problem *problem = &model->problem;
    const bool several = model->equation.field_count > 1;
    const unsigned all = (1U << model->equation.field_count) - 1;
    unsigned stated = 0, withdrawn = 0;
    unsigned covered = 0; /* by a file's no flux alone */
    for (int i = problem->count - 1; i >= 0; i--) {
        const struct statement *statement = &problem->statements[i];
        if (statement->setting != id)
            continue;
        const int owner = owner_of(model, statement);
        if (owner == NO_FIELD) {
            if (is_restated(problem, i) || (!several && stated && is_condition(statement) &&
                                            !is_typed_ahead(problem, statement)))
                problem_remove(problem, i);
            continue;
        }
        const unsigned own = owner == EVERY_FIELD ? all : 1U << owner;
        const bool replaced = !(own & ~(owner == EVERY_FIELD ? stated : stated | withdrawn));
        if (replaced && covered & own && statement->source == SOURCE_FILE && several &&
            owner != EVERY_FIELD)
            notes_add(&model->warnings,
                      "'%.60s' is replaced by the no flux after it, which is for every field; to "
                      "keep it, state it last",
                      statement->line);
        if (owner == EVERY_FIELD && statement->source == SOURCE_FILE)
            covered |= ~stated;
        if (!replaced && withdraws(statement))
            withdrawn |= own;
        else if (!replaced)
            stated |= own;
        if (replaced || withdraws(statement))
            problem_remove(problem, i);
    }
    for (int i = problem->count - 1; i >= 0; i--)
        if (problem->statements[i].setting == id && withdraws(&problem->statements[i]))
            problem_remove(problem, i);
}

static bool refuse_stray(struct builder *builder, const struct statement *statement)
{
    const char *first = builder->model->equation.fields[0].name;
    if (claims_is_stale(builder, statement) ||
        is_typed_ahead(&builder->model->problem, statement)) {
        claims_set_aside(builder, statement, "no equation has that field");
        return true;
    }
    if (!is_condition(statement))
        return BUILDER_FAIL(builder, statement, NULL,
                            "there is no field '%s'; declare it with an equation, %s_t = ...",
                            statement->field, statement->field);
    return BUILDER_FAIL(builder, statement, statement->value,
                        "a boundary gives a field's value or slope, as in %s = 1 or %s_x = -2*(%s "
                        "- 1), or says no flux",
                        first, first, first);
}

/* One that was stated while there was a single field stays that field's. */
static bool name_field(struct builder *builder, struct statement *statement)
{
    const struct equation *equation = &builder->model->equation;
    if (is_condition(statement) || *statement->field || equation->field_count == 1)
        return true;
    memcpy(statement->field, equation->fields[0].name, sizeof statement->field);
    return claims_is_stale(builder, statement) ||
           BUILDER_FAIL(builder, statement, NULL,
                        "there are several fields; say which this is for, as in %s %s = %.60s",
                        statement->name, statement->field, statement->value);
}

static const struct statement **slot_of(struct stated *stated, enum setting_id id)
{
    return id == SETTING_INITIAL ? &stated->initial
           : id == SETTING_EXACT ? &stated->exact
                                 : &stated->ends[id == SETTING_LEFT ? SIDE_LEFT : SIDE_RIGHT];
}

bool claims_build(struct builder *builder)
{
    struct model *model = builder->model;
    for (enum setting_id id = 0; id < SETTING_COUNT; id++)
        if (setting_is_per_field(id))
            remove_replaced(model, id);
    for (int i = 0, fields = 0; i < model->problem.count; i++) {
        struct statement *statement = &model->problem.statements[i];
        if (statement->setting == SETTING_EQUATION)
            builder->stated[fields++].equation = statement;
        if (!setting_is_per_field(statement->setting))
            continue;
        const int owner = owner_of(model, statement);
        if (!(owner == NO_FIELD ? refuse_stray(builder, statement)
                                : name_field(builder, statement)))
            return false;
        for (int k = 0; k < model->equation.field_count; k++)
            if (owner == k || owner == EVERY_FIELD)
                *slot_of(&builder->stated[k], statement->setting) = statement;
    }
    return true;
}
