#include "cli/arguments.h"

#include "base/memory.h"
#include "plot/export.h"
#include "problem/builtin.h"

#include <string.h>

static const struct command commands[] = {
    {"solve", OPERAND_PROBLEM, true, command_solve,
     "one solve: estimate, exact error, bound, verdict"},
    {"converge", OPERAND_PROBLEM, true, command_converge,
     "error, estimate and order as h is halved"},
    {"sample", OPERAND_PROBLEM, true, command_sample,
     "a t-walk run: refinements, histograms, summary"},
    {"compare", OPERAND_PROBLEM, true, command_compare,
     "numerical against exact posterior; Bayes factor"},
    {"rank", OPERAND_PROBLEMS, false, command_rank,
     "rival models of the same data, by their evidence"},
    {"reproduce", OPERAND_NONE, true, command_reproduce,
     "the paper's tables and error figure, computed now"},
    {"list", OPERAND_NONE, false, command_list, "the built-in problems and lessons"},
    {"show", OPERAND_PROBLEM, false, command_show,
     "a problem to copy and change; or one for DATA.csv"},
    {"lesson", OPERAND_LESSON, false, NULL, "a guided tour in the explorer"},
};

enum option {
    OPTION_JSON,
    OPTION_ASCII,
    OPTION_OUTPUT,
    OPTION_HELP,
    OPTION_VERSION,
    OPTION_COMPLETE,
    OPTION_COUNT
};

static const struct {
    const char *name, *letter, *help;
} options[OPTION_COUNT] = {
    {"--json", "", "print one JSON object"},
    {"--ascii", "", "draw with ASCII only"},
    {"--output", "-o", "FILE or -: the draws (sample), or the plots as .svg, .txt or .csv"},
    {"--help", "-h", "print this help"},
    {"--version", "-V", "print the version"},
    {"--complete", "", "list the words that may follow, for shell completion"},
};

static const struct command *find_command(const char *name)
{
    for (int i = 0; i < COUNT_OF(commands); i++)
        if (string_is(name, commands[i].name))
            return &commands[i];
    return NULL;
}

/* Moves `at` past the option's value, if it has one. */
static bool take_option(struct arguments *arguments, int count, char *const *words, int *at,
                        struct error *error)
{
    bool *const flags[OPTION_COUNT] = {&arguments->json, &arguments->ascii,   NULL,
                                       &arguments->help, &arguments->version, &arguments->complete};
    const char *word = words[*at];
    struct suggestion near = {.typed = word};
    if (string_starts(word, "--output=") || string_is(word, "--output") || string_is(word, "-o")) {
        arguments->output = strchr(word, '=') ? strchr(word, '=') + 1
                            : ++*at < count   ? words[*at]
                                              : "";
        return (*arguments->output && !string_starts(arguments->output, "--")) ||
               error_set(error, "--output needs a file name");
    }
    for (enum option option = 0; option < OPTION_COUNT; option++) {
        if (flags[option] &&
            (string_is(word, options[option].name) || string_is(word, options[option].letter)))
            return *flags[option] = true;
        suggestion_offer(&near, options[option].name);
    }
    const char *bare = word + strspn(word, "-");
    if (near.best)
        return error_set(error, "unknown option '%s'; did you mean '%s'?", word, near.best);
    if (strchr(bare, '=') || setting_find(bare) != SETTING_COUNT)
        return error_set(
            error,
            "unknown option '%s'; settings are statements, written without dashes, as in seed=2",
            word);
    return error_set(error, "unknown option '%s'; pdewalk --help lists them", word);
}

/* A slash makes it a path, unless it is a derivative as a textbook writes it: dT/dt = ... */
static bool is_statement(const char *word)
{
    const char *mark = word + strcspn(word, "=~:/");
    const bool equation =
        strchr(mark, '=') && !string_ends(word, ".pde") && !string_ends(word, ".csv");
    return mark > word && *mark && (*mark != '/' || equation) && !file_exists(word);
}

static bool take_word(struct arguments *arguments, const char *word, struct error *error)
{
    const bool first = !arguments->command && !arguments->operand && !arguments->statement_count;
    if (first && string_is(word, "help"))
        return arguments->help = true;
    if (first && (arguments->command = find_command(word)))
        return true;
    const enum operand operand = arguments->command ? arguments->command->operand : OPERAND_PROBLEM;
    if (operand == OPERAND_NONE || (operand == OPERAND_LESSON && arguments->operand))
        return error_set(error, "%s takes no %sarguments, but was given '%s'",
                         arguments->command->name, arguments->operand ? "more " : "", word);
    if (operand == OPERAND_PROBLEMS && !is_statement(word)) {
        arguments->rivals[arguments->rival_count++] = word;
        return true;
    }
    if (arguments->operand || (operand != OPERAND_LESSON && is_statement(word))) {
        arguments->statements[arguments->statement_count++] = word;
        return true;
    }
    arguments->operand = word;
    struct suggestion near = {.typed = word};
    for (int i = 0; first && !file_exists(word) && !builtin_find("", word, PROBLEM_ENDING) &&
                    i < COUNT_OF(commands);
         i++)
        suggestion_offer(&near, commands[i].name);
    return !near.best ||
           error_set(error, "unknown command '%s'; did you mean '%s'?", word, near.best);
}

static bool check_options(const struct arguments *arguments, struct error *error)
{
    const struct command *command = arguments->command;
    if (arguments->output && !(command && command->exports))
        return error_set(error,
                         "--output goes with solve, converge, sample, compare and reproduce");
    if (arguments->output && command->run != command_sample &&
        export_format_of(arguments->output) == EXPORT_UNKNOWN)
        return error_set(
            error, "%s writes its plots as .svg, .txt or .csv; give the file one of these endings",
            command->name);
    if (arguments->json && arguments->output && string_is(arguments->output, STANDARD_STREAM))
        return error_set(error, "--json and --output - would share standard output; choose one");
    if (command && command->operand == OPERAND_PROBLEMS && arguments->rival_count < 2)
        return error_set(error,
                         "%s needs two problems or more, as in pdewalk %s linear.pde porous.pde",
                         command->name, command->name);
    if (arguments->json && !command)
        return error_set(error, "--json goes with a command, as in pdewalk solve fisher --json");
    return true;
}

bool arguments_parse(struct arguments *arguments, int count, char *const *words,
                     struct error *error)
{
    *arguments = (struct arguments){.rivals = NEW(const char *, count),
                                    .statements = NEW(const char *, count)};
    bool options_end = false;
    for (int at = 1; at < count; at++) {
        const bool option = !options_end && words[at][0] == '-' && words[at][1];
        if (option && string_is(words[at], "--"))
            options_end = true;
        else if (!(option ? take_option(arguments, count, words, &at, error)
                          : take_word(arguments, words[at], error)))
            return false;
    }
    return arguments->help || arguments->version || arguments->complete ||
           check_options(arguments, error);
}

void arguments_help(struct text *out)
{
    static const char *const operands[] = {"", "PROBLEM", "[NAME]", "PROBLEMS"};
    text_add(out, "Explore Bayesian inverse problems for parabolic equations in one "
                  "dimension,\nwith the numerical error under control.\n\n"
                  "usage: pdewalk [PROBLEM] [STATEMENT...]          open the explorer\n"
                  "       pdewalk COMMAND [PROBLEM] [STATEMENT...]\n\ncommands:\n");
    for (int i = 0; i < COUNT_OF(commands); i++)
        text_format(out, "  %-9s %-8s %s\n", commands[i].name, operands[commands[i].operand],
                    commands[i].help);
    text_add(out, "\noptions:\n");
    for (enum option option = 0; option < OPTION_COMPLETE; option++)
        text_format(out, "  %-10s %s\n", options[option].name, options[option].help);
    text_add(out, "\nPROBLEM is a built-in name or a file. Statements change it:\n"
                  "  pdewalk solve fisher h=1/80 r=6\n"
                  "  pdewalk sample fisher h=0.1 'sigma ~ halfnormal(0.02)' --output "
                  "draws.csv\n\nsettings:\n");
    struct text names = {0};
    for (enum setting_id id = 0; id < SETTING_COUNT; id++)
        text_format(&names, "%s ", settings[id].name);
    unicode_wrap(out, string_trim(names.data), 78, CHARSET_ASCII);
    text_free(&names);
    text_add(out,
             "\nSee pdewalk(1), pdewalk-problem(5), pdewalk-examples(7) and pdewalk-method(7).\n");
}

static void complete_statements(struct text *out)
{
    for (enum setting_id id = 0; id < SETTING_COUNT; id++) {
        text_format(out, "%s%c\n", settings[id].name,
                    id == SETTING_LEFT || id == SETTING_RIGHT ? ':' : '=');
        for (const char *const *choice = settings[id].choices; *choice; choice++)
            if (!strchr(*choice, '('))
                text_format(out, "%s=%s\n", settings[id].name, *choice);
    }
}

void arguments_complete(struct text *out, const struct arguments *arguments)
{
    const enum operand operand = arguments->command ? arguments->command->operand : OPERAND_PROBLEM;
    struct notes names = {0};
    for (int i = 0; !arguments->command && !arguments->operand && i < COUNT_OF(commands); i++)
        notes_add(&names, "%s", commands[i].name);
    if (!arguments->operand && operand != OPERAND_NONE)
        builtin_names(&names, operand == OPERAND_LESSON ? LESSON_ENDING : PROBLEM_ENDING);
    for (enum option option = 0; option < OPTION_COMPLETE; option++)
        notes_add(&names, "%s", options[option].name);
    for (int i = 0; i < names.count; i++)
        text_format(out, "%s\n", names.items[i]);
    if ((arguments->operand && operand == OPERAND_PROBLEM) || arguments->rival_count > 1)
        complete_statements(out);
    notes_free(&names);
}
