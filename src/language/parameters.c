/* Parameters, their priors, and names defined by a formula of other parameters. */
#include "base/memory.h"
#include "expr/parse.h"
#include "language/builder.h"
#include "language/mention.h"

#include <math.h>
#include <string.h>

static const struct prior_family *find_family(struct builder *builder,
                                              const struct statement *statement)
{
    char *name = string_slice(statement->value, expr_name_length(statement->value));
    struct suggestion near = {.typed = name};
    const struct prior_family *family = prior_families;
    for (; family->name && !string_is(name, family->name); family++)
        suggestion_offer(&near, family->name);
    if (!family->name && near.best)
        BUILDER_FAIL(builder, statement, statement->value, "unknown prior '%s'; did you mean '%s'?",
                     name, near.best);
    else if (!family->name)
        BUILDER_FAIL(builder, statement, statement->value,
                     "unknown prior '%s'; choose gamma, beta, normal, lognormal, uniform, "
                     "loguniform or halfnormal",
                     name);
    free(name);
    return family->name ? family : NULL;
}

static bool read_prior(struct builder *builder, const struct statement *statement,
                       struct prior *prior)
{
    const struct prior_family *family = find_family(builder, statement);
    if (!family)
        return false;
    struct numbers arguments;
    bool good =
        formula_arguments(builder, statement, statement->value + strlen(family->name), &arguments);
    if (good && arguments.count == family->arity)
        *prior = (struct prior){.family = family,
                                .a = arguments.values[0],
                                .b = family->arity > 1 ? arguments.values[1] : 0};
    if (good && !(prior->family && family->prepare(prior, prior->a, prior->b)))
        good = BUILDER_FAIL(builder, statement, statement->value, "this prior is written %s",
                            family->usage);
    free(arguments.values);
    return good;
}

static bool check_support(struct builder *builder, const struct binding *binding,
                          const struct prior *prior, double value)
{
    if (value >= prior->low && value <= prior->high)
        return true;
    /* Point at the statement that came later: it is the one just typed. */
    const bool prior_is_later =
        binding->prior->fresh &&
        (binding->prior->source > binding->value->source || !binding->value->fresh);
    const struct statement *blamed = prior_is_later ? binding->prior : binding->value;
    return BUILDER_FAIL(builder, blamed, blamed->value,
                        "%s = %s is outside its prior %s, which covers %s to %s; change the value "
                        "or widen the prior",
                        binding->name, number_digits(value, 6).text, binding->prior->value,
                        number_short(prior->low).text,
                        isinf(prior->high) ? "infinity" : number_short(prior->high).text);
}

/* Without a value, a parameter starts at its prior's median. */
static bool fill_parameter(struct builder *builder, const struct binding *binding, int index)
{
    struct model *model = builder->model;
    const int owner = sigmas_owner(model, binding->name);
    struct parameter parameter = {.name = binding->name,
                                  .of_noise = index == PARAMETER_SIGMA || owner >= 0};
    struct prior *prior = &parameter.prior;
    double *value = &model->theta.value[index];
    if (binding->prior && !read_prior(builder, binding->prior, prior))
        return false;
    if (prior->family && parameter.of_noise && !prior_keep_positive(prior))
        return BUILDER_FAIL(
            builder, binding->prior, binding->prior->value,
            "%s is positive, and its prior must be too; halfnormal(sd) is a common choice",
            binding->name);
    if (binding->value && !formula_number(builder, binding->value, value))
        return false;
    if (!binding->value && prior->family)
        *value = prior_quantile(prior, 0.5);
    model->parameters[index] = parameter;
    if (owner >= 0)
        model->quantities[owner].sigma = index;
    if (binding->value && prior->family && !check_support(builder, binding, prior, *value))
        return false;
    return !binding->value || !parameter.of_noise || *value > 0 ||
           BUILDER_FAIL(builder, binding->value, binding->value->value,
                        "%s must be above 0: it is the noise's standard deviation", binding->name);
}

static expr_id define(struct builder *builder, const struct binding *binding)
{
    struct model *model = builder->model;
    const struct statement *first = binding->first;
    if (first->subject)
        return (first->setting == SETTING_MEASURE ? measures_define : series_define)(builder,
                                                                                     first);
    if (!binding->prior && sigmas_owner(model, binding->name) < 0) {
        const expr_id formula =
            formula_read(builder, first, first->value,
                         (struct formula_rules){.variables = ANY_VARIABLE | SYMBOL_REDUCTIONS,
                                                .shorthand = true});
        if (formula == EXPR_NONE || model->equation.pool.nodes[formula].uses)
            return formula;
    }
    if (model->parameter_count == PARAMETER_SLOTS) {
        BUILDER_FAIL(builder, first, NULL, "there are more parameters than the limit of %d",
                     LIMIT_PARAMETERS);
        return EXPR_NONE;
    }
    const int index = model->parameter_count++;
    return fill_parameter(builder, binding, index)
               ? expr_symbol(&model->equation.pool, SYMBOL_PARAMETER + index)
               : EXPR_NONE;
}

expr_id parameters_resolve(struct builder *builder, struct binding *binding)
{
    enum { DEEPEST = 16 };
    if (binding->state == READING_OPEN || builder->depth > DEEPEST) {
        BUILDER_FAIL(
            builder, binding->first, NULL,
            "%s is defined by itself, or through more than %d other names; give it a number",
            binding->name, DEEPEST);
        return EXPR_NONE;
    }
    if (binding->state == READING_NEW) {
        binding->state = READING_OPEN;
        builder->depth++;
        binding->meaning = define(builder, binding);
        builder->depth--;
        binding->state = READING_DONE;
    }
    return binding->meaning;
}

static struct binding binding_for(const struct problem *problem, const char *name,
                                  enum statement_kind kind)
{
    struct binding binding = {.name = name,
                              .value = problem_find(problem, kind, name),
                              .prior = problem_find(problem, STATEMENT_PRIOR, name)};
    binding.first = binding.value ? binding.value : binding.prior;
    return binding;
}

static bool build_sigma(struct builder *builder)
{
    const struct binding sigma = binding_for(&builder->model->problem, "sigma", STATEMENT_SETTING);
    builder->model->theta.value[PARAMETER_SIGMA] = 0.01;
    return fill_parameter(builder, &sigma, PARAMETER_SIGMA);
}

static bool is_bound(const struct builder *builder, const char *name)
{
    for (int i = 0; i < builder->binding_count; i++)
        if (string_is(builder->bindings[i].name, name))
            return true;
    return string_is(name, "sigma");
}

/* A mistyped setting with a word for its value (shceme = central) fails as a parameter. */
static bool blame_name(struct builder *builder, const struct binding *binding)
{
    const char *near = setting_near(binding->name);
    if (near && !string_is(near, binding->name) && binding->value && !binding->value->subject &&
        !binding->prior && !mention_anywhere(&builder->model->problem, binding->name))
        BUILDER_FAIL(builder, binding->value, NULL, "unknown name '%s'; did you mean '%s'?",
                     binding->name, near);
    return false;
}

bool parameters_build(struct builder *builder)
{
    const struct problem *problem = &builder->model->problem;
    builder->bindings = NEW(struct binding, problem->count);
    for (int i = 0; i < problem->count; i++) {
        const struct statement *statement = &problem->statements[i];
        if (statement->subject && statement_declares(statement))
            builder->bindings[builder->binding_count++] =
                (struct binding){.name = statement->subject,
                                 .value = statement,
                                 .first = statement,
                                 .mentioned = statement->setting == SETTING_MEASURE};
        else if (statement->kind != STATEMENT_SETTING && !is_bound(builder, statement->name))
            builder->bindings[builder->binding_count++] =
                binding_for(problem, statement->name, STATEMENT_VALUE);
    }
    builder->model->parameter_count = 1;
    for (int i = 0; i < builder->binding_count; i++)
        if (parameters_resolve(builder, &builder->bindings[i]) == EXPR_NONE)
            return blame_name(builder, &builder->bindings[i]);
    return build_sigma(builder);
}

static bool mentions(const char *text, const char *name)
{
    while (*text) {
        const size_t length = expr_name_length(text);
        if (length == strlen(name) && strncmp(text, name, length) == 0)
            return true;
        text += length ? length : 1;
    }
    return false;
}

/* An unused name is an error where it looks like a slip, and otherwise a warning: it may be left
 * from an equation since replaced, or typed ahead of the one that will use it. */
static bool judge_unused(struct builder *builder, const struct binding *binding)
{
    struct model *model = builder->model;
    const struct statement *statement = binding->first;
    const bool deliberate =
        !statement->fresh || mentions(text_string(&model->problem.replaced), binding->name);
    struct suggestion near = {.typed = binding->name,
                              .best = statement->source == SOURCE_ARGUMENT
                                          ? setting_near(binding->name)
                                          : setting_near_reserved(binding->name)};
    const enum setting_id shared = setting_find(binding->name);
    if (!deliberate && statement->source == SOURCE_ARGUMENT && shared != SETTING_COUNT)
        return BUILDER_FAIL(builder, statement, statement->value,
                            "no formula uses a parameter '%s', and the setting is written like %s",
                            binding->name, settings[shared].example);
    for (int i = 0; i < builder->binding_count && statement->source == SOURCE_ARGUMENT; i++)
        if (builder->bindings[i].mentioned)
            suggestion_offer(&near, builder->bindings[i].name);
    if (!deliberate && near.best)
        return BUILDER_FAIL(builder, statement, NULL, "unknown name '%s'; did you mean '%s'?",
                            binding->name, near.best);
    if (!deliberate && statement->source == SOURCE_ARGUMENT)
        return BUILDER_FAIL(builder, statement, NULL,
                            "unknown name '%s': it is no setting, and no formula uses it",
                            binding->name);
    if (shared != SETTING_COUNT)
        notes_add(&model->warnings,
                  "%s has no effect: no formula uses it, and the setting is written like %s",
                  binding->name, settings[shared].example);
    else
        notes_add(&model->warnings, "%s has no effect: it is no setting, and no formula uses it",
                  binding->name);
    for (int i = 0; i < model->problem.count; i++)
        model->problem.statements[i].unused |= &model->problem.statements[i] == binding->value ||
                                               &model->problem.statements[i] == binding->prior;
    return true;
}

static symbol_set solution_uses(const struct equation *equation)
{
    symbol_set uses = 0;
    for (int j = 0; j < equation->term_count; j++)
        uses |= equation->pool.nodes[equation->terms[j].flux].uses;
    for (int k = 0; k < equation->field_count; k++) {
        const struct field *field = &equation->fields[k];
        const expr_id parts[] = {field->factor, field->right, field->initial,
                                 field->ends[SIDE_LEFT].formula, field->ends[SIDE_RIGHT].formula};
        for (int i = 0; i < COUNT_OF(parts); i++)
            uses |= parts[i] == EXPR_NONE ? 0 : equation->pool.nodes[parts[i]].uses;
    }
    return uses;
}

static bool add_unknown(struct builder *builder, int index)
{
    struct model *model = builder->model;
    const struct parameter *parameter = &model->parameters[index];
    if (model->unknown_count == LIMIT_UNKNOWNS)
        return BUILDER_FAIL(
            builder, problem_find(&model->problem, STATEMENT_PRIOR, parameter->name), NULL,
            "there are more unknowns than the limit of %d; remove a prior", LIMIT_UNKNOWNS);
    model->unknowns[model->unknown_count++] = index;
    model->solved_count += !parameter->of_noise;
    return true;
}

bool parameters_finish(struct builder *builder)
{
    struct model *model = builder->model;
    for (const struct binding *binding = builder->bindings;
         binding < builder->bindings + builder->binding_count; binding++)
        if (!binding->mentioned && sigmas_owner(model, binding->name) < 0 &&
            !judge_unused(builder, binding))
            return false;
    sigmas_finish(builder);
    const symbol_set uses =
        solution_uses(&model->equation) | builder->in_settings | model->measured;
    for (int of_noise = 0; of_noise < 2; of_noise++) /* the sigmas go last */
        for (int i = 0; i < model->parameter_count; i++) {
            struct parameter *parameter = &model->parameters[i];
            parameter->active |= (uses & SYMBOL_BIT(SYMBOL_PARAMETER + i)) != 0;
            if (parameter->active && parameter->prior.family && parameter->of_noise == of_noise &&
                !add_unknown(builder, i))
                return false;
        }
    return true;
}
