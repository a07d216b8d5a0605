#include "scheme/schedule.h"

#include "base/memory.h"
#include "expr/sharp.h"
#include "scheme/partition.h"

#include <float.h>

/* At four steps each, more pieces would pass the implicit stepper's limit. */
enum { MOST_PARTS = 32768, STEPS_PER_PIECE = 4 };

/* A restart costs the implicit stepper about as many steps as this many pieces do, twice over. So
 * a stretch takes on pieces until its shortest one wastes that much, or three steps in four. */
enum { PIECES_PER_RESTART = 64, MOST_WASTE = 4 };

/* What a piece may hide, as a share of its term's area: no more than rounding does. */
static const double negligible = 1e-14;

/* A piece this much shorter than its own time is an instant: its steps would drown in the rounding
 * of t. Instants are leapt, unless they hold more than a share of the term's area. A jump's place
 * is known to rounding, which the estimate counts, so its share is only there to catch a pulse. */
static const double instant = 1e-11;
static const double instants_share = 1e-9, jumps_share = 1e-3;

/* A part of a formula that can switch or pulse in time, whatever u is. */
struct forcing {
    struct probe probe;
    expr_id id;
    struct encloser *encloser;
    struct enclosure x;
    bool along_x;
};

struct stretches {
    struct stretch *items;
    int count, capacity;
};

/* A whole formula that uses t, and what of a field it gives. */
struct driver {
    struct forcing formula;
    int field;
    enum { DRIVES_VALUE, DRIVES_SLOPE, DRIVES_RATE } drives;
};

struct schedule {
    const struct model *model;
    struct forcing *terms;
    int term_count;
    struct driver drivers[3 * LIMIT_FIELDS];
    int driver_count;
    symbol_set uses;
    struct partition partition;
    struct stretches all, own, merged;
    struct timetable timetable;
    struct theta theta; /* of the timetable */
    double end;
};

static struct enclosure enclose_at(const struct forcing *term, double from, double to)
{
    /* Only the forcing's height is asked of a formula in u, and it matters only from rest. */
    const struct enclosure variables[SYMBOL_PARAMETER] = {
        [SYMBOL_X] = term->x, [SYMBOL_T] = enclosure_between(from, to)};
    return encloser_run(term->encloser, variables);
}

/* A feature that only moves along x is always somewhere, and the nodes meet it as they step (see
 * crossing.h). What counts here is one that comes or goes: the range over x then changes. */
static struct enclosure enclose_term(struct probe *probe, double from, double to)
{
    const struct forcing *term = (struct forcing *)probe;
    struct enclosure value = enclose_at(term, from, to);
    if (!term->along_x || value.rough == 0)
        return value;
    const double before = enclosure_width(enclose_at(term, from, from));
    const double after = enclosure_width(enclose_at(term, to, to));
    const double change = enclosure_width(value) - exp(1) * real_min(before, after);
    value.rough = change > 0 ? real_min(value.rough, change) : 0;
    value.switches &= value.rough > 0;
    return value;
}

static struct forcing term_new(const struct expr_pool *pool, expr_id id, struct enclosure x)
{
    return (struct forcing){{enclose_term},
                            id,
                            encloser_new(pool, id),
                            x,
                            x.low < x.high && expr_uses(pool, id, SYMBOL_X)};
}

static void collect(struct schedule *self, expr_id root, struct enclosure x)
{
    const struct expr_pool *pool = &self->model->equation.pool;
    const symbol_set place = SYMBOL_BIT(SYMBOL_X);
    const struct expr_parts parts =
        expr_sharp_parts(pool, root, SYMBOL_BIT(SYMBOL_T), place, x.low < x.high ? 0 : place);
    self->terms = RESIZE(struct forcing, self->terms, self->term_count + parts.count + 1);
    for (int i = 0; i < parts.count; i++)
        self->terms[self->term_count++] = term_new(pool, parts.ids[i], x);
    free(parts.ids);
}

static void add_formula(struct schedule *self, expr_id root, struct enclosure x,
                        const struct driver *driver)
{
    const struct expr_pool *pool = &self->model->equation.pool;
    if (root == EXPR_NONE || !expr_uses(pool, root, SYMBOL_T))
        return;
    self->uses |= pool->nodes[root].uses;
    collect(self, root, x);
    if (!driver)
        return;
    self->drivers[self->driver_count] = *driver;
    self->drivers[self->driver_count++].formula = term_new(pool, root, x);
}

struct schedule *schedule_new(const struct model *model)
{
    const struct equation *equation = &model->equation;
    const struct enclosure domain = enclosure_over(model->left, model->right, 0);
    struct schedule *self = NEW(struct schedule, 1);
    self->model = model;
    self->end = NAN;
    for (int k = 0; k < equation->field_count; k++) {
        const struct derived_field *field = &model->derived.fields[k];
        for (enum side side = SIDE_LEFT; side <= SIDE_RIGHT; side++) {
            const bool value = equation->fields[k].ends[side].kind == END_VALUE;
            add_formula(
                self, field->end_gives[side],
                enclosure_at(side == SIDE_LEFT ? model->left : model->right),
                &(struct driver){.field = k, .drives = value ? DRIVES_VALUE : DRIVES_SLOPE});
        }
        add_formula(self, field->rate, domain, &(struct driver){.field = k, .drives = DRIVES_RATE});
    }
    for (int j = 0; j < equation->term_count; j++)
        add_formula(self, model->derived.fluxes[j], domain, NULL);
    return self;
}

void schedule_free(struct schedule *schedule)
{
    for (int i = 0; i < schedule->term_count; i++)
        encloser_free(schedule->terms[i].encloser);
    for (int i = 0; i < schedule->driver_count; i++)
        encloser_free(schedule->drivers[i].formula.encloser);
    partition_free(&schedule->partition);
    free(schedule->terms);
    free(schedule->all.items);
    free(schedule->own.items);
    free(schedule->merged.items);
    free(schedule);
}

/* One that ends within rounding of the one before only moves that end. */
static void append(struct stretches *list, double until, double longest)
{
    if (list->count > 0 && until - list->items[list->count - 1].until <= 8 * DBL_EPSILON * until) {
        list->items[list->count - 1].until = until;
        return;
    }
    if (list->count == list->capacity) {
        list->capacity = int_max(8, 2 * list->capacity);
        list->items = RESIZE(struct stretch, list->items, list->capacity);
    }
    list->items[list->count++] = (struct stretch){until, longest};
}

static bool is_instant(const struct piece *piece, const struct partition_goal *goal)
{
    return piece->to - piece->from < instant * piece->to || piece_is_least(piece, goal);
}

static void note_unresolved(struct schedule *self, const struct forcing *term,
                            const struct partition_goal *goal)
{
    const struct partition *partition = &self->partition;
    double worst = 0, when = 0;
    for (const struct piece *piece = partition->pieces;
         piece < partition->pieces + partition->count; piece++) {
        /* At a pole the enclosure is unbounded, and the pieces beside it tell what it holds. */
        const double leapt = is_instant(piece, goal)
                                 ? enclosure_width(piece->value) * (piece->to - piece->from)
                             : partition->exhausted ? piece_hidden(piece) * MOST_PARTS
                                                    : 0;
        const bool jump = piece->value.switches && piece_is_least(piece, goal);
        const double excess = leapt / (jump ? jumps_share : instants_share);
        if (excess > worst && (isfinite(excess) || partition->exhausted)) {
            worst = excess;
            when = piece->from;
        }
    }
    if (worst > partition->area && self->timetable.unresolved.term == EXPR_NONE)
        self->timetable.unresolved = (struct failure){when, NAN, NAN, term->id, 0};
}

static void group_pieces(const struct partition *partition, const struct partition_goal *goal,
                         struct stretches *list)
{
    double from = 0, shortest = INFINITY;
    int count = 0;
    list->count = 0;
    for (const struct piece *piece = partition->pieces;
         piece < partition->pieces + partition->count; piece++) {
        const bool leapt = is_instant(piece, goal);
        const double own = piece->value.swing > 0 && !leapt ? piece->to - piece->from : INFINITY;
        const bool wasteful =
            (piece->to - from) / real_min(shortest, own) > MOST_WASTE * count + PIECES_PER_RESTART;
        const bool breaks = leapt && piece_is_least(piece, goal);
        if (count > 0 && (breaks || wasteful)) {
            from = breaks ? piece->to : piece->from;
            append(list, from, shortest / STEPS_PER_PIECE);
            shortest = INFINITY;
            count = 0;
        }
        shortest = real_min(shortest, own);
        count += !leapt;
    }
    append(list, goal->to, shortest / STEPS_PER_PIECE);
}

/* Lays a term's stretches over those of the terms before. */
static void overlay(struct schedule *self)
{
    const struct stretch *a = self->all.items, *b = self->own.items;
    self->merged.count = 0;
    for (double until = 0; until < self->end;) {
        until = real_min(a->until, b->until);
        append(&self->merged, until, real_min(a->longest, b->longest));
        a += a->until == until;
        b += b->until == until;
    }
    const struct stretches old = self->all;
    self->all = self->merged;
    self->merged = old;
}

static void plan_term(struct schedule *self, struct forcing *term)
{
    const struct partition_goal goal = {.to = self->end,
                                        .tolerance = negligible,
                                        .most_pieces = MOST_PARTS,
                                        .locate_switches = true};
    encloser_bind(term->encloser, self->theta.value);
    partition_make(&self->partition, &term->probe, &goal);
    if (!self->partition.exhausted)
        partition_join(&self->partition, &term->probe, &goal);
    note_unresolved(self, term, &goal);
    if (self->partition.exhausted) /* no steps would do, so none are spent on it */
        return;
    group_pieces(&self->partition, &goal, &self->own);
    overlay(self);
}

/* How far a formula differs between the start, the middle and the end of a stretch. Samples can
 * only understate it, which is the harmless way to err. */
static double sampled_change(const struct forcing *formula, double from, double to)
{
    static const double shares[] = {0.5, 0.13, 0.91};
    const int places = formula->along_x ? COUNT_OF(shares) : 1;
    double change = 0;
    for (int i = 0; i < places; i++) {
        struct forcing there = *formula;
        there.x = enclosure_at(formula->x.low + shares[i] * enclosure_width(formula->x));
        const double middle = from + shares[0] * (to - from);
        const double first = enclose_at(&there, middle, middle).low;
        for (int j = 1; j < COUNT_OF(shares); j++) {
            const double t = from + shares[j] * (to - from);
            change = real_max(change, fabs(enclose_at(&there, t, t).low - first));
        }
    }
    return isfinite(change) ? change : 0;
}

static double forced_height(const struct schedule *self, const struct driver *driver)
{
    double height = 0;
    encloser_bind(driver->formula.encloser, self->theta.value);
    for (int n = 0; n < self->all.count; n++) {
        const struct stretch *stretch = &self->all.items[n];
        const double from = n ? stretch[-1].until : 0;
        const double reach = driver->drives == DRIVES_RATE
                                 ? real_min(stretch->longest, stretch->until - from)
                             : driver->drives == DRIVES_SLOPE ? model_h(self->model, LIMIT_CELLS)
                                                              : 1;
        height = real_max(height, reach * sampled_change(&driver->formula, from, stretch->until));
    }
    return height;
}

const struct timetable *schedule_plan(struct schedule *schedule, const struct theta *theta,
                                      double end)
{
    struct timetable *timetable = &schedule->timetable;
    if (end == schedule->end && theta_agrees(theta, &schedule->theta, schedule->uses))
        return timetable;
    schedule->theta = *theta;
    schedule->end = end;
    schedule->all.count = 0;
    append(&schedule->all, end, end / 2);
    *timetable = (struct timetable){.unresolved.term = EXPR_NONE};
    for (int i = 0; i < schedule->term_count && end > 0; i++)
        plan_term(schedule, &schedule->terms[i]);
    const struct stretch *stretches = timetable->stretches = schedule->all.items;
    for (int n = 0; n < schedule->all.count && end > 0; n++)
        timetable->steps +=
            1 + (stretches[n].until - (n ? stretches[n - 1].until : 0)) / stretches[n].longest;
    for (int i = 0; i < schedule->driver_count; i++) {
        double *height = &timetable->forced_heights[schedule->drivers[i].field];
        *height = real_max(*height, forced_height(schedule, &schedule->drivers[i]));
    }
    return timetable;
}
