/* Places all along a ridge. A swarm that crept out from the peak could stop short of its ends
 * unnoticed; one that starts from these cannot. Internal to search/. */
#pragma once

#include "search/crew.h"
#include "search/peak.h"
#include "standin/mixture.h"

enum { POSTS_MOST = 96 };

/* Writes up to POSTS_MOST bells, and returns their count. `known` follows a part of the ridge. */
int posts_find(struct crew *crew, const struct peaks *peaks, const struct mixture *known,
               const gsl_rng *rng, struct bell *posts);
