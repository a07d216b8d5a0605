#include "state/replay.h"

#include "base/memory.h"

#include <limits.h>
#include <math.h>

static const double rates[] = {1, 4, 20, 100, 1000, 10000, 100000};
enum { USUAL_SPEED = 3, FASTEST_WITH_STEPS = 1 };

int replay_until(const struct replay *replay, const struct run *run)
{
    return replay->active ? int_min((int)replay->position, run_length(run)) : run_length(run);
}

double replay_rate(const struct replay *replay)
{
    return rates[USUAL_SPEED + replay->speed];
}

bool replay_shows_steps(const struct replay *replay)
{
    return replay->active &&
           (!replay->playing || USUAL_SPEED + replay->speed <= FASTEST_WITH_STEPS);
}

void replay_leave(struct replay *replay)
{
    *replay = (struct replay){.speed = replay->speed};
}

void replay_seek(struct replay *replay, const struct run *run, double position)
{
    replay->position = real_clamp(position, 0, run_length(run));
    replay->active = position <= run_length(run);
    replay->playing = false;
    replay->event = 0;
}

void replay_toggle(struct replay *replay, const struct run *run)
{
    const bool plays = !replay->playing;
    replay_seek(replay, run, replay->active ? replay->position : 0);
    replay->playing = plays;
}

void replay_change_speed(struct replay *replay, int by)
{
    replay->speed = int_clamp(replay->speed + by, -USUAL_SPEED, COUNT_OF(rates) - 1 - USUAL_SPEED);
}

void replay_advance(struct replay *replay, const struct run *run, double seconds)
{
    replay_seek(replay, run, replay->position + seconds * replay_rate(replay));
    replay->playing = replay->active;
}

bool replay_jump(struct replay *replay, const struct run *run, int direction)
{
    int count = 0;
    struct event *events = run_events(run, run_length(run), &count);
    int target = replay->event - 1 + direction;
    if (!replay->event) {
        const int until = replay->active ? replay_until(replay, run) : INT_MAX;
        for (target = 0; target < count && events[target].iteration < until;)
            target++;
        target -= direction < 0;
    }
    if (count > 0) {
        target = (target + count) % count;
        replay_seek(replay, run, events[target].iteration);
        replay->event = target + 1;
        replay->chain = events[target].chain;
    }
    free(events);
    return count > 0;
}

static void add_point(struct text *out, const struct model *model, const double *point, bool named)
{
    enum { SHOWN = 3 };
    const int shown = int_min(model->unknown_count, SHOWN);
    text_add(out, shown > 1 ? "(" : "");
    for (int k = 0; k < shown; k++)
        text_format(out, "%s%s%s%s", k ? ", " : "", named ? model_unknown(model, k)->name : "",
                    named ? " = " : "", number_digits(point[k], 5).text);
    text_add(out, model->unknown_count > SHOWN ? ", …)" : shown > 1 ? ")" : "");
}

static void narrate_restart(const struct model *model, const struct event *event,
                            struct text *story)
{
    text_add(story, "At the draw ");
    add_point(story, model, event->point, true);
    if (event->cause == EVENT_SURROGATE)
        text_add(story, " a solve showed that the surrogate was wrong. All chains share it, so the "
                        "run threw its draws away, and began again without it.");
    else
        text_format(story,
                    " the audit found an error of %s, above the estimate %s. So the run threw its "
                    "draws away, and began again: h %s → %s.",
                    number_scientific(event->error).text, number_scientific(event->estimate).text,
                    number_short(model_h(model, event->cells_before)).text,
                    number_short(model_h(model, event->cells_after)).text);
}

static void narrate_event(const struct model *model, const struct event *event, struct text *story)
{
    const struct number before = number_short(model_h(model, event->cells_before)),
                        after = number_short(model_h(model, event->cells_after));
    text_add(story, event->cause == EVENT_PROPOSAL ? "At the proposal " : "At the chain's point ");
    add_point(story, model, event->point, true);
    text_format(story, " the error estimate was %s, %s the bound B = %s. ",
                event_number(event, event->estimate).text,
                event->cause == EVENT_COARSEN ? "far under" : "above",
                event_number(event, event->bound).text);
    if (event->cause == EVENT_COARSEN)
        text_format(story, "During burn-in a chain may then go back to a coarser mesh: h %s → %s.",
                    before.text, after.text);
    else
        text_format(story,
                    "That error could distort the posterior, so h was halved, %s → %s, and both "
                    "points were solved again.",
                    before.text, after.text);
}

static void narrate_outcome(const struct step *step, struct text *story)
{
    static const char *const refusals[] = {[OUTCOME_OUTSIDE] = "it is outside the prior",
                                           [OUTCOME_HOPELESS] =
                                               "no error of the solver could make it likely enough",
                                           [OUTCOME_FAILED] = "the solve failed there",
                                           [OUTCOME_CANCELLED] = "the run was stopped"};
    const struct number ratio = number_digits(exp((double)step->log_ratio), 3),
                        uniform = number_digits(exp((double)step->log_uniform), 3);
    if (step->screened)
        text_add(story, "Rejected by a first, cheap draw: it is far from the peak.");
    else if (step->outcome != OUTCOME_VALUE)
        text_format(story, "Rejected: %s.", refusals[step->outcome]);
    else if (step->log_ratio >= 0)
        text_format(story, "Accepted: the acceptance ratio %s is at least 1.", ratio.text);
    else
        text_format(story, "%s: the acceptance ratio %s is %s the uniform draw %s.",
                    step->accepted ? "Accepted" : "Rejected", ratio.text,
                    step->accepted ? "above" : "below", uniform.text);
}

static void narrate_step(const struct run *run, int chain, int index, struct text *story)
{
    static const char *const verbs[TWALK_MOVES] = {"steps towards or away from", "leaps over",
                                                   "is thrown near",
                                                   "hops, by a third of its distance to"};
    const struct step *step = &run->chains[chain].steps[index];
    text_add(story, step->move == MOVE_CORRECTION ? "From " : "The mover ");
    add_point(story, run->model, run_scene(run, chain, index, step->mover), true);
    if (step->move < TWALK_MOVES) {
        text_format(story, " %s the other point ", verbs[step->move]);
        add_point(story, run->model, run_scene(run, chain, index, !step->mover), false);
    }
    text_add(story, step->move < TWALK_MOVES  ? ", and proposes "
                    : step->move == MOVE_JUMP ? " jumps to a draw of the posterior's fitted shape, "
                    : step->on_tour           ? " the t-walk tours the stand-in, and has reached "
                                              : " a tour on the stand-in has led to ");
    add_point(story, run->model, run_scene(run, chain, index, 2), false);
    text_add(story, ". ");
    if (step->on_tour)
        text_add(story, "The chain waits: a solve will judge where the tour ends.");
    else
        narrate_outcome(step, story);
}

void replay_narrate(const struct replay *replay, const struct run *run, struct text *title,
                    struct text *story)
{
    const int until = replay_until(replay, run);
    int count = 0;
    struct event *events = run_events(run, run_length(run), &count);
    if (replay->event > 0 && replay->event <= count) {
        text_format(title, "Refinement %d of %d: chain %d, iteration %d", replay->event, count,
                    replay->chain + 1, until);
        const struct event *event = &events[replay->event - 1];
        (event_is_restart(event) ? narrate_restart : narrate_event)(run->model, event, story);
    } else if (until > 0) {
        const struct step *step = &run->chains[replay->chain].steps[until - 1];
        text_format(title, "Iteration %s of chain %d: %s", number_count(until).text,
                    replay->chain + 1,
                    step->on_tour ? "on tour" : move_name((enum move)step->move));
        narrate_step(run, replay->chain, until - 1, story);
    } else {
        text_add(title, "The start");
        text_format(story, "Each chain starts with two points, %s. Press . for the first step.",
                    run->model->run.has_start ? "at the start that was set, and travels from there"
                                              : "scattered about the posterior's peak");
    }
    free(events);
}
