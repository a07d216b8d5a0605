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
    transport_free(&level->transport);
    for (enum grid grid = 0; grid < GRID_COUNT; grid++) {
        for (int kind = 0; kind < 2; kind++)
            if (level->steppers[grid][kind])
                level->steppers[grid][kind]->method->destroy(level->steppers[grid][kind]);
        system_free(&level->systems[grid]);
    }
    vector_free(level->along);
    free(level);
}

static struct system *system_of(struct level *level, enum grid grid)
{
    struct system *system = &level->systems[grid];
    if (!system->model)
        system_init(system, level->systems[GRID_FINE].model,
                    grid == GRID_COARSE ? level->cells / 2 : 2 * level->cells, level->isa,
                    level->fuse);
    return system;
}

void level_prepare_estimate(struct level *level)
{
    if (!level->transport.fine)
        transport_init(&level->transport, &level->systems[GRID_FINE], system_of(level, GRID_COARSE),
                       level->isa);
}

struct time_stepper *level_stepper(struct level *level, enum grid grid, enum stepper kind)
{
    const bool implicit = kind == STEPPER_IMPLICIT;
    struct time_stepper **stepper = &level->steppers[grid][implicit];
    if (!*stepper)
        *stepper =
            (implicit ? &implicit_method : &cash_karp_method)->create(system_of(level, grid));
    return *stepper;
}
