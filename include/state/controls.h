/* The sliders: h, each parameter, sigma, b and t. */
#pragma once

#include "problem/model.h"

enum control_kind { CONTROL_H, CONTROL_PARAMETER, CONTROL_B, CONTROL_TIME, CONTROL_SHOWN_TIME };

struct control {
    enum control_kind kind;
    const char *name;          /* in statements */
    const char *label;         /* on screen */
    const struct prior *prior; /* NULL if there is none */
    double value, low, high;   /* the slider's ends; keys may go beyond them */
    bool by_ratio;
};

enum { MOST_CONTROLS = PARAMETER_SLOTS + 3 }; /* h, b and t are no parameters */

struct controls {
    struct control items[MOST_CONTROLS];
    int count;
};

/* With several observation times, t chooses the one shown, and `shown_time` is its value. The
 * sliders' ends come from `home`, the problem as it was loaded, so that they stay put. */
struct controls controls_of(const struct model *model, const struct model *home, int shown_time);

/* The next round value up (1) or down (-1). */
double control_step(const struct control *control, const struct model *model, int direction);
/* From 0 to 1 along the slider, and back to a round value. */
double control_place(const struct control *control);
double control_value_at(const struct control *control, double place);

/* The statement that sets it; free it. */
char *control_statement(const struct control *control, const struct model *model, double value);
void control_explain(struct text *out, const struct control *control, const struct model *model);
