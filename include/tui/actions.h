/* The changes that keys, commands and the mouse share: they may ask a question, or keep a plot. */
#pragma once

#include "language/build.h"
#include "state/app.h"

/* Applies statements, or says what is wrong with them, or asks for a value that they need. */
void app_apply(struct app *app, const char *statements);
/* The same, given what model_with made of them. Takes the model over. */
void app_accept(struct app *app, const char *statements, const struct model *model,
                const struct model_error *fault);
void app_set_control(struct app *app, double value);
void app_pin(struct app *app);

/* Takes the lesson over; NULL ends the one in progress. */
void app_teach(struct app *app, struct lesson *lesson);
void app_go_to_step(struct app *app, int step);

/* Asks the workers for what is on screen, and takes in what is ready. True if anything changed. */
bool app_synchronise(struct app *app);
