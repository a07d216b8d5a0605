/* The command rank. */
#include "base/memory.h"
#include "cli/command.h"
#include "infer/run.h"

#include <math.h>

struct entry {
    const struct rival *rival;
    struct evidence evidence;
    double probability; /* if all were equally likely beforehand */
    bool trusted;
};

static bool are_comparable(const struct context *context, struct error *error)
{
    const struct rival *first = context->rivals;
    for (const struct rival *rival = first; rival < first + context->rival_count; rival++) {
        const struct observations *own = &rival->model->observations,
                                  *others = &first->model->observations;
        struct error cause;
        if (!own->values)
            return error_set(
                error,
                "%s has no measured data, and each model would make up its own; add data = FILE",
                rival->name);
        if (own->count != others->count)
            return error_set(error,
                             "%s observes %s values and %s %s, but evidence compares models of the "
                             "same data only; give them the same data, filter and window, and "
                             "initial = data in all or none",
                             first->name, number_count(others->count).text, rival->name,
                             number_count(own->count).text);
        if (!observations_same_values(own, others))
            return error_set(error,
                             "%s and %s observe different values, but evidence compares models of "
                             "the same data only; give them the same data, columns and filter",
                             first->name, rival->name);
        if (!run_possible(rival->model, &cause))
            return error_set(error, "%s: %s", rival->name, cause.text);
    }
    return true;
}

static struct entry weigh(struct context *context, const struct rival *rival)
{
    struct entry entry = {rival, {NAN, NAN}, NAN, false};
    struct error error;
    struct run *run = run_new(rival->model, false, &error);
    for (int i = 0; i < rival->model->warnings.count; i++)
        notes_add(&context->warnings, "%s: %s", rival->name, rival->model->warnings.items[i]);
    if (!run) {
        notes_add(&context->warnings, "%s: %s", rival->name, error.text);
        return entry;
    }
    progress_follow(&context->interrupt.progress, run);
    run_execute(run, &context->interrupt.cancel);
    interrupt_hide_progress(&context->interrupt);
    entry.evidence = run->evidence;
    entry.trusted = run->trusted;
    if (!run->trusted)
        notes_add(&context->warnings, "%s: %s", rival->name, run->verdict);
    run_free(run);
    return entry;
}

/* Those without evidence go last, and equals stay in the order given. */
static int by_evidence(const void *one, const void *other)
{
    const struct entry *a = one, *b = other;
    const double own = fmax(a->evidence.log, -INFINITY), theirs = fmax(b->evidence.log, -INFINITY);
    return own != theirs ? (own < theirs) - (own > theirs)
                         : (a->rival > b->rival) - (a->rival < b->rival);
}

static void share_out(struct entry *entries, int count)
{
    double sum = 0;
    qsort(entries, (size_t)count, sizeof *entries, by_evidence);
    for (int i = 0; i < count; i++)
        sum += entries[i].probability = exp(entries[i].evidence.log - entries->evidence.log);
    for (int i = 0; i < count; i++)
        entries[i].probability /= sum;
}

static void print_json(const struct context *context, const struct entry *entries,
                       const char *verdict)
{
    struct json json = report_json(context);
    json_open(&json, "models", '[');
    for (const struct entry *entry = entries; entry < entries + context->rival_count; entry++) {
        json_open(&json, NULL, '{');
        json_string(&json, "problem", entry->rival->name);
        json_string(&json, "title", entry->rival->model->title);
        json_number(&json, "log_evidence", entry->evidence.log);
        json_number(&json, "log_evidence_se", entry->evidence.se);
        json_number(&json, "probability", entry->probability);
        json_bool(&json, "trusted", entry->trusted);
        json_close(&json, '}');
    }
    json_close(&json, ']');
    json_string(&json, "verdict", verdict);
    json_notes(&json, "warnings", &context->warnings);
    json_print(&json);
}

/* A tab or a line break would be taken for the end of a field. */
static void add_field(struct text *fields, const char *string, const char *after)
{
    for (; *string; string++)
        text_add_bytes(fields, *string == '\t' || *string == '\n' ? " " : string, 1);
    text_add(fields, after);
}

static void print_text(const struct context *context, const struct entry *entries,
                       const char *verdict)
{
    struct text fields = {0};
    text_add(&fields, "problem\tlog Z\t±\tprobability\ttrusted\ttitle\n");
    for (const struct entry *entry = entries; entry < entries + context->rival_count; entry++) {
        add_field(&fields, entry->rival->name, "\t");
        if (isnan(entry->evidence.log))
            text_add(&fields, "-\t-\t");
        else
            text_format(&fields, "%.2f\t%.2f\t", entry->evidence.log,
                        fmax(0.01, entry->evidence.se));
        text_format(&fields, "%s\t%s\t",
                    isnan(entry->probability) ? "-" : number_digits(entry->probability, 3).text,
                    entry->trusted ? "yes" : "no");
        add_field(&fields, entry->rival->model->title, "\n");
    }
    report_table(context, &fields);
    report(context, "\n");
    report_paragraph(context, verdict);
}

static char *word_verdict(const struct entry *entries, int count)
{
    struct text verdict = {0};
    bool trusted = true;
    for (int i = 0; i < count; i++)
        trusted &= entries[i].trusted;
    if (isnan(entries[count - 1].evidence.log))
        return string_format(
            "The models cannot be ranked: %s has no evidence, since its run did not finish.",
            entries[count - 1].rival->name);
    evidence_compare(&verdict, entries[0].evidence, entries[1].evidence, entries[0].rival->name,
                     entries[1].rival->name);
    text_add(&verdict, " Evidence depends on the priors: a wider one lowers it.");
    if (!trusted)
        text_add(&verdict, entries->trusted
                               ? " Not every run is trusted: see the warnings."
                               : " Even the best run is not trusted: see the warnings.");
    return text_take(&verdict);
}

enum exit_code command_rank(struct context *context)
{
    const int count = context->rival_count;
    struct error error;
    if (!are_comparable(context, &error))
        return report_error(context, EXIT_BAD_INPUT, error.text);
    struct entry *entries = NEW(struct entry, count);
    for (int i = 0; i < count; i++)
        entries[i] = weigh(context, &context->rivals[i]);
    share_out(entries, count);
    char *verdict = word_verdict(entries, count);
    (context->json ? print_json : print_text)(context, entries, verdict);
    report_warnings(context);
    const enum exit_code code = isnan(entries[count - 1].evidence.log) ? EXIT_FAILED : EXIT_DONE;
    free(verdict);
    free(entries);
    return code;
}
