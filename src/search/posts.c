#include "search/posts.h"
#include <math.h>

#include "base/memory.h"
#include "problem/free.h"
#include "search/climb.h"

enum { AT_ONCE = 12 };
/* The seconds of solving after which no more are begun, once there is one for each known cell. */
static const double affordable_work = 0.5;
/* The priors' draws are spread this much wider, to reach the ends. */
static const double widening = 1.3;
/* A climb missed the ridge if it ends this far below the best peak, plus one for each unknown. */
static const double missed = 12;

struct posting {
    struct errand errand;
    struct peak climbs[AT_ONCE];
};

static void run_climb(struct errand *errand, struct scout *scout, int index)
{
    climb_nearby(scout, &((struct posting *)errand)->climbs[index]);
}

/* Is an unknown fixed by the data alone? Then a climb is surer if it starts from its value. */
static bool is_pinned(const struct mixture *known, const struct prior *prior, int k)
{
    bool pinned = true;
    for (const struct bell *bell = known->bells; bell < known->bells + known->count; bell++)
        pinned &= bell_sd(bell, k) < 3 * bell_width(bell, k) &&
                  fabs(bell->centre[k] - known->bells->centre[k]) + bell_sd(bell, k) <
                      free_spread(prior) / 5;
    return pinned;
}

static struct peak draw_start(const struct model *model, const struct peak *best,
                              const bool *pinned, const gsl_rng *rng)
{
    struct peak start = *best;
    for (int k = 0; k < model->solved_count; k++) {
        const struct prior *prior = &model_unknown(model, k)->prior;
        const double middle = prior_to_free(prior, prior_quantile(prior, 0.5));
        if (!pinned[k])
            start.bell.centre[k] =
                middle + widening * (prior_to_free(prior, prior_draw(prior, rng)) - middle);
    }
    return start;
}

int posts_find(struct crew *crew, const struct peaks *peaks, const struct mixture *known,
               const gsl_rng *rng, struct bell *posts)
{
    const struct model *model = crew->target->model;
    struct posting *posting = NEW(struct posting, 1);
    const double limit = crew->work + affordable_work;
    bool pinned[LIMIT_UNKNOWNS] = {false};
    int count = 0;
    posting->errand.run = run_climb;
    for (int k = 0; k < model->solved_count; k++)
        pinned[k] = is_pinned(known, &model_unknown(model, k)->prior, k);
    for (int tried = 0; tried < 3 * POSTS_MOST && count < POSTS_MOST &&
                        (crew->work < limit || tried < known->count);
         tried += AT_ONCE) {
        for (int i = 0; i < AT_ONCE; i++)
            posting->climbs[i] = draw_start(model, peaks->all, pinned, rng);
        crew_send(crew, &posting->errand, AT_ONCE, peaks->cells);
        for (int i = 0; i < AT_ONCE && count < POSTS_MOST; i++)
            if (posting->climbs[i].height > peaks->all->height - missed - model->unknown_count)
                posts[count++] = posting->climbs[i].bell;
    }
    free(posting);
    return count;
}
