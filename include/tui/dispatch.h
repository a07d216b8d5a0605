/* Sends each input to what has the user's attention: the prompt, a menu, the help or the keys. */
#pragma once

#include "tui/input.h"
#include "tui/screen.h"

/* `spots` is from the last drawing. */
void dispatch_input(struct app *app, const struct input *input, const struct hotspots *spots);
