#include "solve/level.h"

struct level *level_new(const struct model *model, const struct cuts *cuts,
                        struct solver_paths paths)
{
    const struct derived *derived = &model->derived;
    struct level *level = NEW(struct level, 1);
    struct system *fine = &level->systems[GRID_FINE];
    level->paths = paths;
    system_init(fine, model, cuts, 1, paths);
    level->along = vector_new(fine->length);
    if (derived->base_count == 0)
        return level;
    const int nodes = fine->mesh.cells + 1;
    level->bases = machine_new_for_all(&model->equation.pool,
                                       &(struct machine_plan){derived->bases, derived->base_count,
                                                              SYMBOL_STATE, fine->mesh.x, nodes},
                                       paths.isa);
    level->base_block = vector_new(derived->base_count * fine->shape.stride);
    for (int n = 0; n < derived->base_count; n++)
        level->base_values[n] = level->base_block + n * fine->shape.stride;
    return level;
}

void level_free(struct level *level)
{
    if (!level)
        return;
    transport_free(&level->transport);
    for (enum grid grid = 0; grid < GRID_COUNT; grid++) {
        for (int kind = 0; kind < 2; kind++)
            if (level->steppers[grid][kind])
                level->steppers[grid][kind]->method->destroy(level->steppers[grid][kind]);
        system_free(&level->systems[grid]);
    }
    vector_free(level->along);
    machine_free(level->bases);
    vector_free(level->base_block);
    free(level);
}

static struct system *system_of(struct level *level, const struct cuts *cuts, enum grid grid)
{
    static const double scales[GRID_COUNT] = {1, 0.5, 0.25, 2};
    struct system *system = &level->systems[grid];
    if (!system->model)
        system_init(system, level->systems[GRID_FINE].model, cuts, scales[grid], level->paths);
    return system;
}

void level_prepare_estimate(struct level *level, const struct cuts *cuts)
{
    if (!level->transport.fine)
        transport_init(&level->transport, &level->systems[GRID_FINE],
                       system_of(level, cuts, GRID_COARSE), level->paths.isa);
}

struct time_stepper *level_stepper(struct level *level, const struct cuts *cuts, enum grid grid,
                                   enum stepper kind)
{
    const bool implicit = kind == STEPPER_IMPLICIT;
    struct time_stepper **stepper = &level->steppers[grid][implicit];
    if (!*stepper)
        *stepper =
            (implicit ? &implicit_method : &cash_karp_method)->create(system_of(level, cuts, grid));
    return *stepper;
}
