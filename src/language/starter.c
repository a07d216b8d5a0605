#include "language/starter.h"

#include "base/file.h"
#include "base/memory.h"
#include "expr/parse.h"
#include "language/build.h"
#include "problem/builtin.h"
#include "problem/head.h"
#include "problem/quote.h"
#include "table/excerpt.h"
#include "table/frame.h"
#include "table/guess.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* From here on, the paper's bound would ask for a needlessly fine mesh. */
enum { MANY_ROWS = 50 };

struct seen {
    double low, high;
};

struct starter {
    char *path;
    const char *stated;
    struct guess *guess;
    char measure[LIMIT_NAME_BYTES + 1]; /* "" unless the values have no x */
    bool order_made_up, ends_measured, has_times, has_start;
    struct seen x, t, u;
    double first_mean;
    int rows;
};

bool starter_suits(const char *path)
{
    struct text bytes = {0};
    struct error ignored;
    struct layout *layout = NEW(struct layout, 1);
    struct problem problem = {0};
    const bool read = !builtin_find("", path, PROBLEM_ENDING) &&
                      !string_ends(path, PROBLEM_ENDING) &&
                      file_read_start(path, LIMIT_PROBLEM_BYTES, &bytes, &ignored);
    char *text = read ? file_decode(text_string(&bytes), bytes.length, path, &ignored) : NULL;
    const bool suits =
        text && frame_find(layout, text) && !strstr(text, "\n.chain,") &&
        !problem_add_lines(&problem, text, (struct origin){SOURCE_FILE, path, 1}, &ignored) &&
        !problem_setting(&problem, SETTING_EQUATION);
    problem_free(&problem);
    free(layout);
    free(text);
    text_free(&bytes);
    return suits;
}

static void name_measure(struct starter *self)
{
    const char *heading = self->guess->values[0].heading;
    char *name = string_slice(heading, expr_name_length(heading));
    const bool usable = strlen(name) > 1 && strlen(name) <= LIMIT_NAME_BYTES &&
                        !strchr(name, '_') && !head_reserved_meaning(name) &&
                        setting_find(name) == SETTING_COUNT;
    snprintf(self->measure, sizeof self->measure, "%s", usable ? name : "signal");
    self->guess->name = self->measure;
    self->guess->name_has_x = false;
    free(name);
}

static void write_values(struct text *out, const struct starter *self)
{
    const struct guess *guess = self->guess;
    const bool wide = guess->shape == GUESS_BY_X || guess->shape == GUESS_BY_T;
    if (guess->places_made_up)
        text_add(out,
                 "# The headings give no positions. Put the true ones here, and in the domain.\n");
    for (int n = 0; n < guess->value_count; n++) {
        const double place = guess->values[n].place;
        if (self->ends_measured && (place == self->x.low || place == self->x.high)) {
            text_format(out, "series %s_end = %s\n", place == self->x.low ? "left" : "right",
                        guess->values[n].entries);
        } else if (!wide && n > 0) {
            text_format(out, "# Not read: %s\n", guess->values[n].entries);
        } else if (!guess->self_evident) {
            guess_write_value(out, guess, n);
            text_add(out, "\n");
        }
    }
    if (guess->spread)
        text_format(out, "column sd(%s) = %s\n", guess->name, guess->spread);
}

static void write_reading(struct text *out, const struct starter *self)
{
    text_add(out, "data = ");
    quote_write(out, self->path);
    text_add(out, "\n");
    for (int i = 0; i < self->guess->coordinates.count; i++)
        text_format(out, "%s\n", self->guess->coordinates.items[i]);
    if (self->order_made_up)
        text_add(out, "# No date shows whether the day comes first. If the month does, write mdy.\n"
                      "dates = dmy\n");
    if (*self->measure)
        text_format(out, "measure %s = at(u, 1)\n", self->measure);
    write_values(out, self);
}

static struct model *build(const char *text, const char *more, struct error *error)
{
    struct problem problem = {0};
    struct model_error fault;
    const struct origin origin = {.source = SOURCE_PROMPT};
    struct model *model = problem_add_lines(&problem, text, origin, &fault.error) &&
                                  problem_add_lines(&problem, more, origin, &fault.error)
                              ? model_new(&problem, NULL, &fault)
                              : NULL;
    if (!model)
        *error = fault.error;
    problem_free(&problem);
    return model;
}

/* A model that only reads the file, whatever its range. */
static struct model *build_reader(const struct starter *self, struct error *error)
{
    struct text text = {0};
    text_add(&text, "u_t = u_xx\ninitial = 0\nleft: no flux\nright: no flux\ndomain = -1e30, 1e30\n"
                    "time = 1\nwindow = 0, 1e300\n");
    write_reading(&text, self);
    struct model *model = build(text.data, self->stated, error);
    text_free(&text);
    return model;
}

static struct seen widened(struct seen seen, double value)
{
    return (struct seen){real_min(seen.low, value), real_max(seen.high, value)};
}

static void take_ranges(struct starter *self, const struct table *table)
{
    int first = 0;
    self->x = self->t = self->u = (struct seen){INFINITY, -INFINITY};
    for (const struct row *row = table->rows; row < table->rows + table->count; row++) {
        self->x = widened(self->x, row->x);
        self->t = widened(self->t, row->t);
        self->u = widened(self->u, row->u);
        if (row->t == table->rows[0].t)
            self->first_mean += (row->u - self->first_mean) / ++first;
    }
    if (*self->measure || self->x.low == self->x.high)
        self->x =
            *self->measure ? (struct seen){0, 1} : (struct seen){self->x.low - 1, self->x.high + 1};
    self->rows = table->count;
    self->has_times = table->has_times;
    self->has_start = table->has_times && self->t.low == 0 && !*self->measure;
    self->t = table->has_times ? self->t : (struct seen){1, 1};
    self->ends_measured =
        self->guess->shape == GUESS_BY_X && self->guess->value_count > 2 && self->has_start;
}

/* Without a start, heat enters from the left. */
static void write_conditions(struct text *out, const struct starter *self)
{
    const bool falls = self->first_mean > (self->u.low + self->u.high) / 2;
    if (self->has_start)
        text_add(out, "initial = data\n");
    else
        text_format(out, "initial = %s\n",
                    number_digits(falls && *self->measure ? self->u.high : self->u.low, 3).text);
    if (self->ends_measured)
        text_add(out, "left:  u = left_end\nright: u = right_end\n");
    else if (self->has_start)
        text_add(out, "left:  no flux\nright: no flux\n");
    else
        text_format(out, "left:  u = %s\nright: no flux\n",
                    number_digits(falls && *self->measure ? self->u.low : self->u.high, 3).text);
}

static char *write_problem(const struct starter *self)
{
    const double length = self->x.high - self->x.low, range = self->u.high - self->u.low;
    /* Diffusion then reaches about a third of the way across by the last time. */
    const double diffusion = pow(10, round(log10(length * length / self->t.high / 10)));
    struct text out = {0};
    text_add(&out, "title = ");
    quote_write(&out, excerpt_of(file_base_name(self->path)).text);
    text_format(&out, "\n\n# The model: change it to yours.\nu_t = D*u_xx\ndomain = %s, %s\n",
                number_exact(self->x.low).text, number_exact(self->x.high).text);
    write_conditions(&out, self);
    text_add(&out, "\n# The measurements.\n");
    write_reading(&out, self);
    if (self->has_times)
        text_format(&out, "window = 0, %s\n", number_exact(self->t.high).text);
    else
        text_add(&out, "# The file has no times. Say when it was measured.\ntime = 1\n");
    text_format(&out, "\n# The unknowns.\nD ~ loguniform(%s, %s)\n",
                number_short(diffusion / 1000).text, number_short(diffusion * 1000).text);
    if (!self->guess->spread)
        text_format(&out, "sigma ~ halfnormal(%s)\n",
                    number_digits(range > 0 ? range / 5 : 1, 1).text);
    text_add(&out, self->rows > MANY_ROWS ? "rule = sharp\n" : "");
    text_add(&out, self->stated);
    return text_take(&out);
}

static char *propose(struct starter *self, struct error *error)
{
    if (self->guess->shape == GUESS_PLACELESS)
        name_measure(self);
    struct model *reader = build_reader(self, error);
    self->order_made_up = !reader && strstr(error->text, "write dates = dmy");
    reader = self->order_made_up ? build_reader(self, error) : reader;
    if (!reader)
        return NULL;
    take_ranges(self, reader->table);
    model_release(reader);
    char *text = write_problem(self);
    struct model *model = build(text, "", error);
    if (!model && self->ends_measured) { /* an outer sensor starts late, or stops early */
        self->ends_measured = false;
        free(text);
        text = write_problem(self);
        model = build(text, "", error);
    }
    if (!model)
        free(text);
    model_release(model);
    return model ? text : NULL;
}

char *starter_write(const char *path, const char *stated, struct error *error)
{
    char *text = file_read(path, LIMIT_DATA_BYTES, error), *problem = NULL;
    if (!text)
        return NULL;
    struct starter self = {.path = file_resolve(path, NULL),
                           .stated = stated,
                           .guess = guess_new(text, &(struct table_query){.name = path})};
    if (self.guess->shape == GUESS_NOTHING)
        error_set(
            error,
            "%s: no column seems to hold measured values; give the file a header, such as x,t,u",
            path);
    else
        problem = propose(&self, error);
    guess_free(self.guess);
    free(self.path);
    free(text);
    return problem;
}
