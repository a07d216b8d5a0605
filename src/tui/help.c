#include "tui/help.h"

#include "base/memory.h"
#include "tui/commands.h"
#include "tui/keys.h"

static void open_page(struct app *app)
{
    struct text page = {0};
    keys_describe(&page);
    text_add(&page, "\nAt the : prompt\n");
    commands_describe(&page);
    text_add(&page, "NAME = VALUE\tGive a parameter or setting a value; none withdraws it.\nNAME ~ "
                    "PRIOR\tMake a parameter unknown.\n\nSettings (s lists their values)\n");
    for (enum setting_id id = 0; id < SETTING_COUNT; id++)
        text_format(&page, "%s\t%s\n", settings[id].name, settings[id].help);
    free(app->help);
    app->help = text_take(&page);
    app->help_scroll = 0;
}

static bool explain(struct text *out, const struct app *app, const char *topic)
{
    const enum setting_id id = setting_find(string_is(topic, "σ") ? "sigma" : topic);
    if (id != SETTING_COUNT)
        text_format(out, "%s: %s\nDefault: %s. Example: %s", topic, settings[id].help,
                    settings[id].fallback, settings[id].example);
    for (int i = 0; id != SETTING_COUNT && settings[id].choices[i]; i++)
        text_format(out, "%s%s", i ? ", " : "\nChoices: ", settings[id].choices[i]);
    commands_explain(out, topic);
    for (const struct prior_family *family = prior_families; family->name; family++)
        if (string_is(topic, family->name))
            text_format(out, "A prior: NAME ~ %s.", family->usage);
    for (int i = 0; i < app->controls.count && !out->length; i++)
        if (string_is(topic, app->controls.items[i].label))
            control_explain(out, &app->controls.items[i], app->model);
    return out->length > 0 || keys_explain(out, topic);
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
