/* A run's kept draws as CSV, in the form that R's posterior package reads. */
#pragma once

#include "infer/run.h"

#include <stdio.h>

/* The run must be over. The caller checks the stream for errors. */
void draws_write(FILE *stream, const struct run *run);
