/* The verdict, and what to do about it. */
#pragma once

#include "state/app.h"

enum ink status_line(struct text *out, const struct app *app);
