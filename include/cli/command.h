/* What the batch commands share. */
#pragma once

#include "base/file.h"
#include "cli/interrupt.h"
#include "cli/json.h"
#include "plot/figure.h"
#include "problem/model.h"

enum exit_code { EXIT_DONE = 0, EXIT_FAILED = 1, EXIT_BAD_INPUT = 2, EXIT_INTERRUPTED = 130 };

struct rival {
    const char *name; /* as it was given */
    const struct model *model;
};

struct context {
    const struct model *model; /* NULL for a command that takes no problem */

    struct rival *rivals; /* for a command that takes several */
    int rival_count;
    char *starter; /* its text, if it was made up for a file of measurements; else NULL */
    bool json;
    struct display display;
    int width;
    struct notes warnings;
    struct output output; /* its stream is NULL without --output */
    const char *output_path;
    struct interrupt interrupt;
};

typedef enum exit_code command_function(struct context *context);
command_function command_solve, command_converge, command_sample, command_compare, command_rank,
    command_reproduce, command_list, command_show;

/* report.c: text for standard output, and messages for standard error. */
void report(const struct context *context, const char *format, ...) PRINTF_LIKE(2, 3);
/* Wrapped to the width. */
void report_paragraph(const struct context *context, const char *string);
/* Tab-separated fields; frees them. */
void report_table(const struct context *context, struct text *fields);
void report_heading(const struct context *context);
/* A line whose value starts in column `indent`. */
void report_rule(const struct context *context, int indent);
void report_sheet(const struct context *context, const struct sheet *sheet);
/* A place for a figure under those that the sheet has. */
struct rect report_place(const struct context *context, const struct sheet *sheet, int height);
void report_message(const struct context *context, const char *kind, const char *message);
void report_warnings(const struct context *context);
/* Prints the message and returns the code. */
enum exit_code report_error(const struct context *context, enum exit_code code,
                            const char *message);

/* Opens the object, with the title. */
struct json report_json(const struct context *context);
/* With the reason for a failure, which may be NULL: the object has no other field for it. */
void report_json_warnings(struct json *json, const struct context *context, const char *failure);
/* Writes the figures to the --output file, if there is one. */
enum exit_code report_export(struct context *context, const struct sheet *sheet);
enum exit_code report_commit(struct context *context);
