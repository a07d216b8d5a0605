/* The command line, and the one table of commands that also yields help and shell completion. */
#pragma once

#include "cli/command.h"

#define PDEWALK_VERSION "1.1.0"

enum operand { OPERAND_NONE, OPERAND_PROBLEM, OPERAND_LESSON, OPERAND_PROBLEMS };

struct command {
    const char *name;
    enum operand operand;
    bool exports;          /* takes --output */
    command_function *run; /* NULL: it opens the explorer */
    const char *help;
};

struct arguments {
    const struct command *command; /* NULL for the explorer */
    const char *operand;           /* NULL if none is given */
    const char **rivals; /* all the operands of a command that takes several; free the array */
    int rival_count;
    const char **statements; /* free the array */
    int statement_count;
    const char *output;
    bool json, ascii, help, version, complete;
};

bool arguments_parse(struct arguments *arguments, int count, char *const *words,
                     struct error *error);

void arguments_help(struct text *out);
/* For shell completion: what may follow these words, one per line. */
void arguments_complete(struct text *out, const struct arguments *arguments);
