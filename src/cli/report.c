#include "base/memory.h"
#include "cli/command.h"
#include "plot/export.h"
#include "plot/tables.h"
#include "plot/wording.h"

#include <limits.h>
#include <stdarg.h>

static void show(const struct context *context, FILE *stream, const char *string)
{
    struct text shown = {0};
    unicode_display(&shown, string, context->display.charset);
    fputs(text_string(&shown), stream);
    text_free(&shown);
}

void report(const struct context *context, const char *format, ...)
{
    char *string = NULL;
    va_list values;
    va_start(values, format);
    if (vasprintf(&string, format, values) >= 0) {
        show(context, stdout, string);
        free(string);
    }
    va_end(values);
}

void report_paragraph(const struct context *context, const char *string)
{
    struct text lines = {0};
    unicode_wrap(&lines, string, context->width, context->display.charset);
    fputs(text_string(&lines), stdout);
    text_free(&lines);
}

void report_table(const struct context *context, struct text *fields)
{
    struct text aligned = {0};
    table_align(&aligned, text_string(fields), context->display.charset, INT_MAX);
    show(context, stdout, text_string(&aligned));
    text_free(&aligned);
    text_free(fields);
}

static void report_data(const struct context *context, const struct model *model)
{
    const int starting = model->table->count - model->observations.count;
    struct text lines = {0};
    text_add(&lines, "Columns: ");
    table_describe_columns(&lines, model->table);
    if (!model->table->has_times)
        text_format(&lines, "; all at time = %s", number_short(model_end_time(model)).text);
    text_format(&lines, "\nRows: %s %sobserved, ", number_count(model->observations.count).text,
                table_is_wide(model->table) ? "values " : "");
    if (starting)
        text_format(&lines, "%s for the initial state, ", number_count(starting).text);
    table_describe_skipped(&lines, model->table);
    report_paragraph(context, text_string(&lines));
    text_free(&lines);
}

static void report_series(const struct context *context, const struct recording *series)
{
    struct text line = {0};
    text_add(&line, "Series: ");
    table_describe_columns(&line, series->table);
    text_format(&line, "; %s rows", number_count(series->table->count).text);
    report_paragraph(context, text_string(&line));
    text_free(&line);
}

void report_heading(const struct context *context)
{
    struct text equations = {0};
    model_equations(&equations, context->model);
    if (shape_words(context->model))
        text_format(&equations, "    %s", shape_words(context->model));
    report(context, "%s\n%s\n", context->model->title, text_string(&equations));
    text_free(&equations);
    if (context->model->table)
        report_data(context, context->model);
    for (int i = 0; i < context->model->series_count; i++)
        if (!context->model->table ||
            !table_has_role(context->model->table, context->model->series[i].profile.name))
            report_series(context, &context->model->series[i]);
    report(context, "\n");
}

void report_rule(const struct context *context, int indent)
{
    report(context, "%-*s%s: %s\n", indent, "rule", rule_name(context->model),
           context->model->rule == RULE_SHARP
               ? "estimate, error and bound are root mean squares at the data"
               : "the bound is on the largest error");
}

struct rect report_place(const struct context *context, const struct sheet *sheet, int height)
{
    const struct rect last = sheet->count ? sheet->places[sheet->count - 1] : (struct rect){0};
    return (struct rect){0, last.y + last.height, context->width, height};
}

void report_sheet(const struct context *context, const struct sheet *sheet)
{
    struct canvas canvas =
        canvas_new(context->width, report_place(context, sheet, 0).y, context->display);
    struct text lines = {0};
    sheet_draw(&canvas, sheet);
    canvas_write(&lines, &canvas);
    fputs(text_string(&lines), stdout);
    text_free(&lines);
    canvas_free(&canvas);
}

void report_message(const struct context *context, const char *kind, const char *message)
{
    char *line = string_format("pdewalk: %s%s\n", kind, message);
    show(context, stderr, line);
    free(line);
}

void report_warnings(const struct context *context)
{
    if (context->warnings.count > 0 && !ferror(stdout))
        fflush(stdout); /* so that they follow the results on a terminal */
    for (int i = 0; i < context->warnings.count; i++)
        report_message(context, "warning: ", context->warnings.items[i]);
}

enum exit_code report_error(const struct context *context, enum exit_code code, const char *message)
{
    report_message(context, "", message);
    return code;
}

/* A column without a heading goes by its number, as in the columns statement. */
static void add_data(struct json *json, const struct table *table)
{
    json_open(json, "columns", '{');
    for (int i = 0; i < table->use_count;) {
        struct text headings = {0};
        const char *role = table->uses[i].role;
        i = table_list_headings(&headings, table, i, false);
        json_string(json, role, text_string(&headings));
        text_free(&headings);
    }
    json_close(json, '}');
    json_number(json, "skipped_rows", table_skipped(table));
    json_number(json, "gaps", table->gaps);
    json_open(json, "skipped", '{');
    for (enum skip skip = 0; skip < SKIP_COUNT; skip++)
        json_number(json, skip_names[skip], table->skipped[skip]);
    json_close(json, '}');
}

static void add_series(struct json *json, const struct model *model)
{
    json_open(json, "series", '{');
    for (const struct recording *series = model->series;
         series < model->series + model->series_count; series++) {
        const struct use *use = table_find_use(series->table, COLUMN_VALUE, 0);
        json_open(json, series->profile.name, '{');
        json_string(json, "column", use->heading ? use->heading : number_short(use->column).text);
        json_string(json, "of", series->table->has_times ? "t" : "x");
        json_number(json, "rows", series->table->count);
        json_number(json, "gaps", series->table->skipped[SKIP_MISSING]);
        json_close(json, '}');
    }
    json_close(json, '}');
}

struct json report_json(const struct context *context)
{
    struct json json = {0};
    json_open(&json, NULL, '{');
    if (context->model)
        json_string(&json, "title", context->model->title);
    if (context->model && context->model->table)
        add_data(&json, context->model->table);
    if (context->model && context->model->series_count)
        add_series(&json, context->model);
    return json;
}

void report_json_warnings(struct json *json, const struct context *context, const char *failure)
{
    struct notes all = {0};
    notes_merge(&all, &context->warnings);
    if (failure)
        notes_add(&all, "%s", failure);
    json_notes(json, "warnings", &all);
    notes_free(&all);
}

enum exit_code report_commit(struct context *context)
{
    struct error error;
    return output_commit(&context->output, &error) ? EXIT_DONE
                                                   : report_error(context, EXIT_FAILED, error.text);
}

enum exit_code report_export(struct context *context, const struct sheet *sheet)
{
    if (!context->output.stream)
        return EXIT_DONE;
    struct text contents = {0};
    export_sheet(&contents, export_format_of(context->output_path), sheet,
                 context->model ? context->model->title : "pdewalk", context->display.charset);
    fputs(text_string(&contents), context->output.stream);
    text_free(&contents);
    return report_commit(context);
}
