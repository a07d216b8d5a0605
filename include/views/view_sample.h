/* View 3: a run, as it happens or replayed. */
#pragma once

#include "views/stage.h"

void view_sample(struct stage *stage);
