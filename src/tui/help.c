#include "tui/help.h"

#include "base/memory.h"
#include "expr/function.h"
#include "tui/commands.h"
#include "tui/keys.h"

/* What equations can say that is no setting. */
static const struct {
    const char *name, *written, *help;
} idioms[] = {
    {"field", "NAME_t = ...",
     "Declares a field. A factor may stand on the left, as in rho*T_t. The prompt then asks for "
     "its start and its ends."},
    {"flux", "(f)_x",
     "The derivative of a flux f in the fields, their _x, x and t. It is conserved."},
    {"div", "div(f)", "(x^m*f)_x / x^m, with m = 0, 1, 2 in a slab, a cylinder and a sphere."},
    {"laplacian", "laplacian(u)", "div(u_x)."},
    {"at", "at(f, x0)", "In a measure: f at a place. f may use the fields, their _x, x and t."},
    {"integral", "integral(f)",
     "In a measure: over the domain, or integral(f, a, b). It has the weight x^m."},
    {"mean", "mean(f)", "In a measure: the integral divided by the volume, or mean(f, a, b)."},
    {"no flux", "left: no flux", "What stands in ( )_x or div( ) is zero there, for every field."},
};

static void open_page(struct app *app)
{
    struct text page = {0};
    keys_describe(&page);
    text_add(&page, "\nAt the : prompt\n");
    commands_describe(&page);
    text_add(&page, "NAME = VALUE\tGive a parameter or setting a value; none withdraws it.\nNAME ~ "
                    "PRIOR\tMake a parameter unknown.\n\nIn equations\n");
    for (int i = 0; i < COUNT_OF(idioms); i++)
        text_format(&page, "%s\t%s\n", idioms[i].written, idioms[i].help);
    text_add(&page, "\nSettings (s lists their values)\n");
    for (enum setting_id id = 0; id < SETTING_COUNT; id++)
        text_format(&page, "%s\t%s\n", settings[id].name, settings[id].help);
    free(app->help);
    app->help = text_take(&page);
    app->help_scroll = 0;
}

static void explain_setting(struct text *out, enum setting_id id)
{
    text_format(out, "%s: %s\nDefault: %s. Example: %s", settings[id].name, settings[id].help,
                settings[id].fallback, settings[id].example);
    for (int i = 0; settings[id].choices[i]; i++)
        text_format(out, "%s%s", i ? ", " : "\nChoices: ", settings[id].choices[i]);
}

static void explain_field(struct text *out, const struct model *model, const char *topic)
{
    for (int i = 0, k = 0; i < model->problem.count; i++) {
        const struct statement *statement = &model->problem.statements[i];
        if (statement->setting != SETTING_EQUATION)
            continue;
        if (string_is(topic, field_name(model, k)) || string_is(topic, statement->name))
            text_format(out, "%s is a field: %.600s", field_name(model, k), statement->line);
        k++;
    }
}

/* An idiom, a function, or a setting's choice. */
static bool explain_word(struct text *out, const char *topic)
{
    const struct expr_function *function = expr_function_find(topic);
    if (function)
        text_format(out, "%s: a function of %d argument%s, for formulas.", topic, function->arity,
                    function->arity > 1 ? "s" : "");
    for (int i = 0; i < COUNT_OF(idioms); i++)
        if (string_is(topic, idioms[i].name))
            text_format(out, "%s: %s", idioms[i].written, idioms[i].help);
    for (enum setting_id id = 0; id < SETTING_COUNT && !out->length; id++)
        for (const char *const *choice = settings[id].choices; *choice; choice++)
            if (string_is(topic, *choice))
                explain_setting(out, id);
    return out->length > 0;
}

static bool explain(struct text *out, const struct app *app, const char *topic)
{
    const enum setting_id id = setting_find(string_is(topic, "σ") ? "sigma" : topic);
    if (id != SETTING_COUNT)
        explain_setting(out, id);
    commands_explain(out, topic);
    for (const struct prior_family *family = prior_families; family->name; family++)
        if (string_is(topic, family->name))
            text_format(out, "A prior: NAME ~ %s.", family->usage);
    for (int i = 0; i < app->controls.count && !out->length; i++)
        if (string_is(topic, app->controls.items[i].label))
            control_explain(out, &app->controls.items[i], app->model);
    if (out->length > 0 || explain_word(out, topic))
        return true;
    /* A letter may be both a field and a key. */
    struct text key = {0};
    explain_field(out, app->model, topic);
    if (keys_explain(&key, topic))
        text_format(out, "%s%s", out->length ? "\n" : "", key.data);
    text_free(&key);
    return out->length > 0;
}

void help_answer(struct app *app)
{
    char *topic = app->help_topic;
    if (!topic)
        return;
    app->help_topic = NULL;
    struct text answer = {0};
    if (!*topic)
        open_page(app);
    else if (explain(&answer, app, topic))
        app_say(app, INK_PLAIN, "%s", answer.data);
    else
        commands_say_unknown(app, "there is no help on", topic);
    text_free(&answer);
    free(topic);
}
