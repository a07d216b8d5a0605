/* A run's kept draws as CSV, in the form that R's posterior package reads. */
#pragma once

#include "base/file.h"
#include "infer/run.h"

/* The run must be over. The caller commits the output. */
void draws_write(struct output *output, const struct run *run);
