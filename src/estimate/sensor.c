#include "estimate/sensor.h"

#include "base/memory.h"

#include <math.h>

/* As for a value without a third mesh. A slope's error is less smooth, so it keeps that margin. */
static const double gap_factor = 1.5, residual_factor = 3;
/* Meshes that differ by this share of the steepest slope are judged by whether they converge. */
static const double telling_gap = 0.01;
/* The nodes on either side at which a bend counts. */
enum { BEND_REACH = 4 };

void sensor_attach(struct sensor *sensor, int field, double everywhere, double time_error)
{
    sensor->fields[field] = (struct sensed_field){everywhere, time_error, -1, 0};
    sensor->unresolved = (struct failure){NAN, NAN, NAN, EXPR_NONE, field};
}

static const double *values_of(const struct time_stepper *stepper, int field)
{
    return stepper->u + system_offset(stepper->system, field);
}

static double inside(const struct mesh *mesh, const struct mesh_piece *piece, double x)
{
    return real_clamp(x, piece->first ? mesh_inside(mesh, piece, SIDE_LEFT) : piece->from,
                      piece->first + piece->cells < mesh->cells
                          ? mesh_inside(mesh, piece, SIDE_RIGHT)
                          : piece->to);
}

double sensor_place(const struct sensor *sensor, double x)
{
    const struct mesh *mesh = &sensor->meshes.fine->system->mesh;
    return inside(mesh, mesh_find(mesh, x).piece, x);
}

static double value_error(const struct sensor *sensor, int field, double x)
{
    const struct system *fine = sensor->meshes.fine->system;
    return real_max(estimate_at(fine, sensor->along + system_offset(fine, field), x,
                                sensor->meshes.third != NULL),
                    sensor->fields[field].everywhere);
}

static double slope_on(const struct time_stepper *stepper, int field, double x)
{
    return mesh_slope(&stepper->system->mesh, values_of(stepper, field), x).value;
}

static double steepest(struct sensor *sensor, int field)
{
    const struct mesh *mesh = &sensor->meshes.fine->system->mesh;
    const double *u = values_of(sensor->meshes.fine, field);
    double *known = &sensor->fields[field].steepest;
    for (int i = 0, unknown = *known < 0; unknown && i < mesh->cells; i++)
        *known = real_max(*known, fabs(u[i + 1] - u[i]) / (mesh->x[i + 1] - mesh->x[i]));
    return *known;
}

/* An error that is known only by its size is taken to vary as fast as the solution does there. */
static double wave_number(struct sensor *sensor, int field, struct mesh_spot spot)
{
    const struct mesh *mesh = &sensor->meshes.fine->system->mesh;
    const struct mesh_piece *piece = spot.piece;
    const double *u = values_of(sensor->meshes.fine, field) + piece->first;
    double bend = 0;
    for (int i = int_max(1, (int)spot.position - BEND_REACH);
         i < int_min(piece->cells, (int)spot.position + BEND_REACH); i++)
        bend = real_max(bend, fabs(u[i - 1] - 2 * u[i] + u[i + 1]));
    const double own = bend > 0 ? bend / piece->h / piece->h / steepest(sensor, field) : 0;
    return real_min(2 / piece->h, real_max(own, M_PI / (mesh->x[mesh->cells] - mesh->x[0])));
}

/* The largest differences between the meshes' slopes about a place. */
struct gaps {
    double near, far, residual;
};

static struct gaps find_gaps(const struct sensor *sensor, int field, const struct mesh_piece *piece,
                             double x)
{
    const struct meshes *meshes = &sensor->meshes;
    const struct system *fine = meshes->fine->system;
    const double gain = 1 << fine->order;
    const double ratio =
        (pow((double)fine->mesh.cells / meshes->third->system->mesh.cells, fine->order) - gain) /
        (gain - 1);
    struct gaps gaps = {0, 0, 0};
    for (int side = -1; side <= 1; side++) {
        const double there = inside(&fine->mesh, piece, x + 2 * side * piece->h);
        const double coarse = slope_on(meshes->coarse, field, there),
                     near = coarse - slope_on(meshes->fine, field, there),
                     far = slope_on(meshes->third, field, there) - coarse;
        gaps = (struct gaps){real_max(gaps.near, fabs(near)), real_max(gaps.far, fabs(far)),
                             real_max(gaps.residual, fabs(far - ratio * near) / gain)};
    }
    return gaps;
}

/* Without three meshes, all that is known is that the neighbouring values may err oppositely. */
static double slope_error(struct sensor *sensor, int field, double x)
{
    const struct system *fine = sensor->meshes.fine->system;
    const struct mesh_spot spot = mesh_find(&fine->mesh, x);
    const double h = spot.piece->h, time = sensor->fields[field].time;
    const double of_values =
        real_max(value_error(sensor, field, inside(&fine->mesh, spot.piece, x - 2 * h)),
                 value_error(sensor, field, inside(&fine->mesh, spot.piece, x + 2 * h)));
    if (!sensor->meshes.third || !sensor->meshes.coarse)
        return 4 * of_values / h;
    const struct gaps gaps = find_gaps(sensor, field, spot.piece, x);
    const double wave = wave_number(sensor, field, spot);
    double error =
        gap_factor * gaps.near / ((1 << fine->order) - 1) + residual_factor * gaps.residual;
    /* In a layer thinner than a cell the slope grows with every halving, and has no known limit. */
    if (gaps.near > telling_gap * steepest(sensor, field) + 4 * time / h)
        error = real_max(error, gaps.far > gaps.near
                                    ? gap_factor * gaps.near * gaps.near / (gaps.far - gaps.near)
                                    : INFINITY);
    if (isinf(error))
        sensor->unresolved = (struct failure){sensor->meshes.fine->time, x, NAN, EXPR_NONE, field};
    return real_max(error, wave * of_values) + wave * time;
}

static struct sensed read_at(struct sensor *sensor, int symbol, double x, bool with_error)
{
    const struct mesh *mesh = &sensor->meshes.fine->system->mesh;
    const int field = symbol_field(symbol);
    const bool slope = symbol == symbol_slope(field);
    const struct interpolated found =
        (slope ? mesh_slope : mesh_interpolate)(mesh, values_of(sensor->meshes.fine, field), x);
    if (!with_error)
        return (struct sensed){found.value, 0};
    const double error =
        found.error + (slope ? slope_error(sensor, field, x) : value_error(sensor, field, x));
    double *largest = &sensor->fields[field].largest_error;
    *largest = real_max(*largest, slope ? error * mesh->widest : error);
    return (struct sensed){found.value, isnan(error) ? INFINITY : error};
}

struct sensed sensor_read(struct sensor *sensor, int symbol, double x)
{
    return read_at(sensor, symbol, x, sensor->along != NULL);
}

/* Two samples to a cell. Between them a curve passes its samples by under its second difference. */
struct enclosure sensor_enclose(struct sensor *sensor, int symbol, double from, double to,
                                bool with_error)
{
    const struct mesh *mesh = &sensor->meshes.fine->system->mesh;
    const struct mesh_piece *piece = mesh_find(mesh, (from + to) / 2).piece;
    const int steps = 2 * (int)ceil((to - from) / piece->h);
    double low = INFINITY, high = -INFINITY, bend = 0, error = 0, before[2] = {NAN, NAN};
    for (int i = 0; i <= steps; i++) {
        const double x = inside(mesh, piece, from + (to - from) * i / int_max(1, steps));
        const struct sensed here = read_at(sensor, symbol, x, with_error);
        low = real_min(low, here.value);
        high = real_max(high, here.value);
        error = real_max(error, here.error);
        bend = real_max(bend, fabs(before[0] - 2 * before[1] + here.value) / 4);
        before[0] = before[1];
        before[1] = here.value;
    }
    return enclosure_over(low - bend - error, high + bend + error, high - low + 2 * bend);
}
