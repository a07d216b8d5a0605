#include "solve/level.h"

struct level *level_new(const struct model *model, int cells, struct solver_paths paths)
{
    struct level *level = NEW(struct level, 1);
    *level = (struct level){
        .cells = cells, .isa = paths.isa, .fuse = paths.fuse, .along = vector_new(cells + 1)};
    system_init(&level->systems[GRID_FINE], model, cells, paths.isa, paths.fuse);
    return level;
}

void level_free(struct level *level)
{
    if (!level)
        return;
    for (enum grid grid = GRID_FINE; grid <= GRID_COARSE; grid++)
        for (int kind = 0; kind < 2; kind++)
            if (level->steppers[grid][kind])
                level->steppers[grid][kind]->method->destroy(level->steppers[grid][kind]);
    if (level->estimates) {
        transport_free(&level->transport);
        system_free(&level->systems[GRID_COARSE]);
    }
    system_free(&level->systems[GRID_FINE]);
    vector_free(level->along);
    free(level);
}

void level_prepare_estimate(struct level *level, struct features features)
{
    if (level->estimates)
        return;
    struct system *fine = &level->systems[GRID_FINE], *coarse = &level->systems[GRID_COARSE];
    system_init(coarse, fine->model, level->cells / 2, level->isa, level->fuse);
    transport_init(&level->transport, fine, coarse, features, level->isa);
    level->estimates = true;
}

struct time_stepper *level_stepper(struct level *level, enum grid grid, enum stepper kind)
{
    const bool implicit = kind == STEPPER_IMPLICIT;
    struct time_stepper **stepper = &level->steppers[grid][implicit];
    if (!*stepper)
        *stepper = (implicit ? &implicit_method : &cash_karp_method)->create(&level->systems[grid]);
    return *stepper;
}
