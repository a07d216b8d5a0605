/* The help, put together from the tables of keys, commands and settings. */
#pragma once

#include "state/app.h"

/* Opens the page or explains the topic, if app_ask_help has asked for either. */
void help_answer(struct app *app);
