/* From a point to the top of its hill. Internal to search/. */
#pragma once

#include "search/crew.h"
#include "search/peak.h"

/* Starts at the centre of the peak's bell, and leaves there the top, its height and its shape. */
void climb(struct scout *scout, struct peak *peak);

/* The same, but only to the nearest place where the data are fitted, with the sigmas as they are.
 * From draws of the priors, such places lie all along a ridge. */
void climb_nearby(struct scout *scout, struct peak *peak);
