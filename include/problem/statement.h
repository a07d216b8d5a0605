/* Statements as text: what a file, the prompt and the command line have in common. */
#pragma once

#include "base/limits.h"
#include "base/text.h"
#include "problem/setting.h"

/* In the order in which they can replace each other's statements. */
enum source { SOURCE_BUILTIN, SOURCE_FILE, SOURCE_ARGUMENT, SOURCE_PROMPT };

struct origin {
    enum source source;
    const char *file; /* NULL unless from a file */
    int line;
};

enum statement_kind { STATEMENT_SETTING, STATEMENT_VALUE, STATEMENT_PRIOR };

struct statement {
    enum statement_kind kind;
    enum setting_id setting;          /* SETTING_COUNT for the other kinds */
    char *name;                       /* of an equation, NAME_t, whatever else is on its left */
    char field[LIMIT_NAME_BYTES + 1]; /* in `initial NAME` and `exact NAME`; otherwise "" */
    char *subject;     /* what follows measure, column or series, without blanks; otherwise NULL */
    char *path;        /* of the file that a series is in; NULL for the data file */
    char *line;        /* without its comment, and with look-alike characters made plain */
    size_t sign, body; /* where the =, ~ or : stands in `line`, and the right-hand side starts */
    char *value;       /* the right-hand side; unquoted for text, and an absolute path for data */
    char *file;
    int line_number;
    enum source source;
    bool fresh;  /* not yet part of a model */
    bool unused; /* in a model: no formula uses this name, or no field this condition */
};

/* The statements in force, in the order first given. Zero-initialise to start empty. */
struct problem {
    struct statement *statements;
    int count;
    /* The formulas that later statements replaced. A name that only they used is no slip. */
    struct text replaced;
};

/* Takes one statement. A blank or comment line is none; `NAME = none` withdraws one. Those that are
 * stated for each field pile up, until a model is built and their fields are known. */
bool problem_add(struct problem *problem, const char *line, struct origin origin,
                 struct error *error);
/* Takes each line of `lines`, the first being `origin.line`. */
bool problem_add_lines(struct problem *problem, const char *lines, struct origin origin,
                       struct error *error);

/* Takes out a statement that another has replaced. */
void problem_remove(struct problem *problem, int index);

struct problem problem_copy(const struct problem *problem);
void problem_free(struct problem *problem);

/* The name to which it gives a value or a meaning in formulas, or NULL. */
const char *statement_declares(const struct statement *statement);

/* The first there is, or NULL. */
const struct statement *problem_find(const struct problem *problem, enum statement_kind kind,
                                     const char *name);
const struct statement *problem_setting(const struct problem *problem, enum setting_id id);

/* Sets a message with the statement's file and line, and a caret under `at`, which points into
 * its value or its line (NULL: under its name). Returns false. */
bool statement_error(const struct statement *statement, const char *at, struct error *error,
                     const char *format, ...) PRINTF_LIKE(4, 5);

/* Writes a line that problem_add reads back as the same statement. A data path is written relative
 * to `folder`, or in full if that is NULL. */
void statement_write(struct text *out, const struct statement *statement, const char *folder);
