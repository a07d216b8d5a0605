#include "tui/vocabulary.h"

#include "base/memory.h"
#include "expr/function.h"

#include <string.h>

static void add_fields(const struct model *model, const char *suffix, struct notes *words)
{
    for (int k = 0; k < model->equation.field_count; k++)
        notes_add(words, "%s%s", model->equation.fields[k].name, suffix);
}

static void add_quantities(const struct model *model, const char *prefix, struct notes *words)
{
    for (int q = 0; q < model->quantity_count; q++)
        notes_add(words, "%s%s", prefix, model->quantities[q].name);
}

static void add_parameters(const struct model *model, struct notes *words)
{
    for (int i = 1; i < model->parameter_count; i++)
        notes_add(words, "%s", model->parameters[i].name);
}

void vocabulary_of_heads(const struct model *model, struct notes *words)
{
    for (enum setting_id id = 0; id < SETTING_COUNT; id++)
        if (id != SETTING_EQUATION)
            notes_add(words, "%s%s", settings[id].name,
                      id == SETTING_LEFT || id == SETTING_RIGHT ? ":" : "");
    add_fields(model, "_t", words);
    if (model->quantity_count > 1)
        add_quantities(model, "sigma_", words);
    add_parameters(model, words);
}

static void add_formula_words(const struct model *model, struct notes *words)
{
    add_parameters(model, words);
    add_fields(model, "", words);
    add_fields(model, "_x", words);
    add_fields(model, "_xx", words);
    for (const struct expr_function *function = expr_functions; function->name; function++)
        notes_add(words, "%s", function->name);
    for (int i = 0; i < model->series_count; i++)
        notes_add(words, "%s", model->series[i].profile.name);
    notes_add(words, "div");
    notes_add(words, "laplacian");
    notes_add(words, "exact");
}

void vocabulary_after(const struct model *model, enum setting_id id, const char *before,
                      struct notes *words)
{
    const bool at_end = id == SETTING_LEFT || id == SETTING_RIGHT;
    if (strchr(before, '~')) {
        for (const struct prior_family *family = prior_families; family->name; family++)
            notes_add(words, "%s", family->name);
    } else if (id != SETTING_COUNT && settings[id].choices[0]) {
        for (const char *const *choice = settings[id].choices; *choice; choice++)
            notes_add(words, "%s", *choice);
    } else if (at_end && string_ends(before, " no ")) {
        notes_add(words, "flux");
    } else if (id == SETTING_OBSERVED || (id == SETTING_COLUMN && !strchr(before, '='))) {
        add_quantities(model, "", words);
    } else if ((id == SETTING_INITIAL || id == SETTING_EXACT) && !strchr(before, '=')) {
        add_fields(model, "", words);
    } else {
        add_formula_words(model, words);
        static const char *const reductions[] = {"at", "integral", "mean"};
        for (int i = 0; id == SETTING_MEASURE && i < COUNT_OF(reductions); i++)
            notes_add(words, "%s", reductions[i]);
        if (at_end && !strchr(before, '='))
            notes_add(words, "no flux");
    }
}
