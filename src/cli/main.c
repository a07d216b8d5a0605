#include "base/inputs.h"
#include "base/memory.h"
#include "cli/arguments.h"
#include "language/source.h"
#include "language/starter.h"
#include "tui/explorer.h"
#include "tui/terminal.h"

#include <errno.h>
#include <langinfo.h>
#include <locale.h>
#include <signal.h>
#include <string.h>
#include <sys/ioctl.h>
#include <unistd.h>

static bool is_set(const char *variable)
{
    const char *value = getenv(variable);
    return value && *value;
}

static struct context context_for(const struct arguments *arguments)
{
    struct context context = {
        .json = arguments->json, .width = 80, .output_path = arguments->output};
    const char *terminal = getenv("TERM");
    struct winsize size;
    context.display.charset = arguments->ascii || !string_is(nl_langinfo(CODESET), "UTF-8")
                                  ? CHARSET_ASCII
                                  : CHARSET_UNICODE;
    if (isatty(STDOUT_FILENO) && !is_set("NO_COLOR") && terminal && !string_is(terminal, "dumb") &&
        !terminal_is_dec(terminal))
        context.display.palette = strstr(terminal, "256") ? PALETTE_RICH : PALETTE_BASIC;
    if (ioctl(STDOUT_FILENO, TIOCGWINSZ, &size) == 0 && size.ws_col > 0)
        context.width = int_clamp(size.ws_col, 40, 100);
    return context;
}

static bool add_statement(struct problem *problem, const char *word, struct error *error)
{
    char *text = file_decode(word, strlen(word), "an argument", error);
    const bool good =
        text && problem_add_lines(problem, text, (struct origin){.source = SOURCE_ARGUMENT}, error);
    free(text);
    return good;
}

/* For a file of measurements: a problem that reads it, which show prints as it is. */
static struct model *start_model(struct context *context, const struct arguments *arguments,
                                 struct error *error)
{
    struct text stated = {0};
    for (int i = 0; i < arguments->statement_count; i++)
        text_format(&stated, "%s\n", arguments->statements[i]);
    context->starter = starter_write(arguments->operand, text_string(&stated), error);
    text_free(&stated);
    struct problem problem = {0};
    struct model_error fault;
    struct model *model = NULL;
    if (context->starter && add_statement(&problem, context->starter, error) &&
        !(model = model_new(&problem, NULL, &fault)))
        *error = fault.error;
    problem_free(&problem);
    return model;
}

/* A command may do without a PROBLEM if its statements make one. */
static struct model *load_model(const char *name, const struct arguments *arguments,
                                struct error *error)
{
    struct problem problem = {0};
    bool good = !name || source_load(&problem, name, error);
    for (int i = 0; good && i < arguments->statement_count; i++)
        good = add_statement(&problem, arguments->statements[i], error);
    if (good && !name && !problem_setting(&problem, SETTING_EQUATION))
        good = error_set(
            error,
            "%s needs a problem, as in pdewalk %s fisher; pdewalk list shows the built-in ones",
            arguments->command->name, arguments->command->name);
    struct model_error fault;
    struct model *model = good ? model_new(&problem, NULL, &fault) : NULL;
    if (good && !model && name && string_starts(fault.error.text, "the problem "))
        error_set(error, "%s: %s", name, fault.error.text);
    else if (good && !model)
        *error = fault.error;
    problem_free(&problem);
    return model;
}

static bool load_rivals(struct context *context, const struct arguments *arguments,
                        struct error *error)
{
    context->rivals = NEW(struct rival, arguments->rival_count);
    for (int i = 0; i < arguments->rival_count; i++) {
        const struct model *model = load_model(arguments->rivals[i], arguments, error);
        if (!model)
            return false;
        context->rivals[context->rival_count++] = (struct rival){arguments->rivals[i], model};
    }
    return true;
}

static int explore(struct context *context, const struct arguments *arguments)
{
    const bool teaching = arguments->command != NULL;
    const bool interactive = isatty(STDIN_FILENO) && isatty(STDOUT_FILENO) && !arguments->json;
    if (teaching && !arguments->operand && !interactive)
        return (int)command_list(context);
    struct error error;
    struct explorer_options options = {.model = context->model,
                                       .ascii = context->display.charset == CHARSET_ASCII,
                                       .choose_lesson = teaching && !arguments->operand};
    if (teaching && arguments->operand &&
        !(options.lesson = lesson_load(arguments->operand, &error)))
        return (int)report_error(context, EXIT_BAD_INPUT, error.text);
    if (!interactive) {
        lesson_free(options.lesson);
        return (int)report_error(context, EXIT_BAD_INPUT,
                                 "the explorer needs a terminal; without one, use the commands "
                                 "solve, converge, sample or compare, as in pdewalk solve fisher");
    }
    const int code = explorer_run(&options, &error);
    return code == EXIT_BAD_INPUT ? (int)report_error(context, EXIT_BAD_INPUT, error.text) : code;
}

/* The file is opened first, so that a bad path is found before the work and not after it. */
static int run_batch(struct context *context, const struct command *command)
{
    struct error error;
    const bool piped = context->output_path && string_is(context->output_path, STANDARD_STREAM);
    const char *path = piped ? "/dev/stdout" : context->output_path;
    if (path && !inputs_spared(path, false, &error))
        return (int)report_error(context, EXIT_BAD_INPUT, error.text);
    if (path && !output_open(&context->output, path, &error))
        return (int)report_error(context, EXIT_FAILED, error.text);
    if (piped)
        output_take_standard(&context->output);
    context->output.cancel = &context->interrupt.cancel;
    if (context->model)
        notes_merge(&context->warnings, &context->model->warnings);
    interrupt_start(&context->interrupt);
    const enum exit_code code = command->run(context);
    interrupt_stop(&context->interrupt);
    output_discard(&context->output);
    notes_free(&context->warnings);
    return (int)(cancel_requested(&context->interrupt.cancel) ? EXIT_INTERRUPTED : code);
}

static int inform(const struct arguments *arguments)
{
    struct text text = {0};
    if (arguments->complete)
        arguments_complete(&text, arguments);
    else if (arguments->help)
        arguments_help(&text);
    else
        text_add(&text, "pdewalk " PDEWALK_VERSION "\n");
    fputs(text_string(&text), stdout);
    text_free(&text);
    return EXIT_DONE;
}

static int dispatch(struct context *context, const struct arguments *arguments)
{
    const struct command *command = arguments->command;
    struct error error;
    if (arguments->help || arguments->version || arguments->complete)
        return inform(arguments);
    if (command && command->operand == OPERAND_PROBLEMS) {
        if (!load_rivals(context, arguments, &error))
            return (int)report_error(context, EXIT_BAD_INPUT, error.text);
    } else if (!command || command->operand != OPERAND_NONE) {
        if (command && command->operand == OPERAND_LESSON)
            context->model = source_builtin("fisher", "");
        else if (command && command->run == command_show && arguments->operand &&
                 starter_suits(arguments->operand))
            context->model = start_model(context, arguments, &error);
        else
            context->model = load_model(
                arguments->operand || command ? arguments->operand : "fisher", arguments, &error);
        if (!context->model)
            return (int)report_error(context, EXIT_BAD_INPUT, error.text);
    }
    return command && command->run ? run_batch(context, command) : explore(context, arguments);
}

int main(int count, char **words)
{
    setlocale(LC_CTYPE, ""); /* and nothing else: numbers keep their decimal point */
    memory_guard_gsl();
    /* A write that fails is reported like any other. */
    signal(SIGPIPE, SIG_IGN);
    signal(SIGXFSZ, SIG_IGN);
    struct arguments arguments;
    struct error error;
    const bool understood = arguments_parse(&arguments, count, words, &error);
    struct context context = context_for(&arguments);
    int code = understood ? dispatch(&context, &arguments)
                          : (int)report_error(&context, EXIT_BAD_INPUT, error.text);
    if ((fflush(stdout) != 0 || ferror(stdout)) && code == EXIT_DONE) {
        code = EXIT_FAILED;
        if (errno != EPIPE)
            fprintf(stderr, "pdewalk: cannot write the results: %s\n", strerror(errno));
    }
    model_release(context.model);
    for (int i = 0; i < context.rival_count; i++)
        model_release(context.rivals[i].model);
    free(context.rivals);
    free(context.starter);
    free(arguments.rivals);
    free(arguments.statements);
    return code;
}
