#include "state/controls.h"

#include "base/memory.h"
#include "plot/fields.h"
#include "plot/scale.h"
#include "solve/study.h"

#include <math.h>
#include <string.h>

enum { LINEAR_STEPS = 50, SLIDER_CELLS = 2000 };

/* Round values in each decade, so that a step down undoes a step up. Ended by 10. */
static const double cell_ladder[] = {1, 1.6, 2, 3.2, 4, 5, 6.4, 8, 10};
static const double coarse_ladder[] = {1, 1.5, 2, 3, 5, 7, 10};
static const double fine_ladder[] = {1, 1.2, 1.5, 2, 2.5, 3, 4, 5, 6, 8, 10};

static double rounded(double value, int digits)
{
    return strtod(number_digits(value, digits).text, NULL);
}

static double climb(const double *ladder, double value, int direction)
{
    value *= 1 + direction * 1e-9;
    const double power = pow(10, floor(log10(value)));
    int rung = 0;
    while (ladder[rung + 1] < 10 && ladder[rung + 1] * power < value)
        rung++;
    return rounded(ladder[rung + (direction > 0)] * power, 6);
}

static struct control ratio_control(enum control_kind kind, const char *name, const char *label,
                                    double value, double low, double high)
{
    return (struct control){kind, name, label, NULL, value, low, high, true};
}

static struct control parameter_control(const struct model *model, const struct model *home,
                                        int index)
{
    const struct parameter *parameter = &model->parameters[index];
    const struct prior *prior = parameter->prior.family ? &parameter->prior : NULL;
    const int at_home = model_parameter(home, parameter->name);
    const double value = model->theta.value[index],
                 usual = at_home < 0 ? 1 : home->theta.value[at_home];
    struct control control = {.kind = CONTROL_PARAMETER,
                              .name = parameter->name,
                              .label = index == PARAMETER_SIGMA ? "σ" : parameter->name,
                              .prior = prior,
                              .value = value,
                              .low = usual / 10,
                              .high = usual * 10,
                              .by_ratio = parameter->of_noise || (usual > 0 && value > 0)};
    if (parameter->of_noise) {
        control.low = usual / 100;
        control.high = usual * 20;
    } else if (prior) {
        control.low = prior_quantile(prior, 0.002);
        control.high = prior_quantile(prior, 0.998);
        control.by_ratio = string_starts(prior->family->name, "log") && value > 0;
    } else if (!control.by_ratio) {
        control.high = usual != 0 ? 2 * fabs(usual) : 1;
        control.low = -control.high;
    }
    return control;
}

struct controls controls_of(const struct model *model, const struct model *home, int shown_time)
{
    struct controls controls = {.count = 0};
    controls.items[controls.count++] =
        ratio_control(CONTROL_H, "h", "h", model_h(model, model->cells),
                      model_h(model, SLIDER_CELLS), model_h(model, LIMIT_MIN_CELLS));
    for (int i = 0; i < model->parameter_count; i++)
        if (i != PARAMETER_SIGMA && model->parameters[i].active)
            controls.items[controls.count++] = parameter_control(model, home, i);
    if (model->parameters[PARAMETER_SIGMA].active)
        controls.items[controls.count++] = parameter_control(model, home, PARAMETER_SIGMA);
    controls.items[controls.count++] =
        ratio_control(CONTROL_B, "b", "b", model->tolerance, 1e-3, 1);
    if (model->observations.time_count > 1)
        controls.items[controls.count++] =
            (struct control){.kind = CONTROL_SHOWN_TIME,
                             .name = "time",
                             .label = "t",
                             .value = shown_time,
                             .low = ALL_TIMES,
                             .high = study_snapshot_count(model) - 1};
    else if (!model->table || !model->table->has_times)
        controls.items[controls.count++] =
            ratio_control(CONTROL_TIME, "time", "t", model_end_time(model),
                          model_end_time(home) / 20, model_end_time(home) * 10);
    return controls;
}

static double linear_step(const struct control *control)
{
    return control->kind == CONTROL_SHOWN_TIME
               ? 1
               : round_step(fmax((control->high - control->low) / LINEAR_STEPS, 1e-300));
}

static double within_limits(const struct control *control, double value)
{
    if (control->kind == CONTROL_SHOWN_TIME)
        return real_clamp(value, control->low, control->high);
    const bool inside =
        !control->prior || (value > control->prior->low && value < control->prior->high);
    return inside && fabs(value) < 1e100 && (!control->by_ratio || value > 1e-100) ? value
                                                                                   : control->value;
}

static bool is_sigma(const struct model *model, const char *name)
{
    const int index = model_parameter(model, name);
    return index >= 0 && model->parameters[index].of_noise;
}

double control_step(const struct control *control, const struct model *model, int direction)
{
    if (control->kind == CONTROL_H) {
        const double cells = climb(cell_ladder, model->cells, -direction);
        return cells < LIMIT_MIN_CELLS || cells > LIMIT_CELLS ? control->value
                                                              : model_h(model, (int)cells);
    }
    const bool coarse = control->kind == CONTROL_B || is_sigma(model, control->name);
    if (control->by_ratio)
        return within_limits(
            control, climb(coarse ? coarse_ladder : fine_ladder, control->value, direction));
    const double step = linear_step(control), next = control->value + direction * step;
    return within_limits(control, fabs(next) < 1e-9 * step ? 0 : rounded(next, 12));
}

double control_place(const struct control *control)
{
    const double place =
        control->by_ratio ? log(control->value / control->low) / log(control->high / control->low)
                          : (control->value - control->low) / (control->high - control->low);
    return real_clamp(place, 0, 1);
}

double control_value_at(const struct control *control, double place)
{
    place = real_clamp(place, 0, 1);
    if (control->by_ratio)
        return within_limits(control,
                             rounded(control->low * pow(control->high / control->low, place), 2));
    const double step = linear_step(control);
    return within_limits(
        control,
        rounded(step * round((control->low + place * (control->high - control->low)) / step), 12));
}

char *control_statement(const struct control *control, const struct model *model, double value)
{
    return string_format("%s = %s", control->name,
                         (control->kind == CONTROL_H
                              ? model_h_text(model, model_cells_for(model, value))
                              : number_exact(value))
                             .text);
}

void control_explain(struct text *out, const struct control *control, const struct model *model)
{
    const enum setting_id id = setting_find(control->name);
    const struct statement *prior = problem_find(&model->problem, STATEMENT_PRIOR, control->name);
    text_format(out, "%s: ", control->label);
    if (control->kind == CONTROL_SHOWN_TIME)
        text_add(out, "Which observation time the plots show. The estimate covers them all.");
    else if (id != SETTING_COUNT)
        text_add(out, settings[id].help);
    else if (!prior && is_sigma(model, control->name))
        text_add(out, "The standard deviation of this quantity's noise.");
    else if (prior)
        text_format(out, "%s Its prior is %s.",
                    model->table ? "The value explored." : "The truth behind the data.",
                    prior->value);
    else
        text_format(out, "A constant. To infer it, give it a prior, as in :%s ~ normal(%s, 1)",
                    control->name, number_short(control->value).text);
}
