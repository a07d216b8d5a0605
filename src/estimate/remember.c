/* Shows each look to the guards that keep the error's history. Declared in transport.h. */
#include "estimate/transport.h"

#include <math.h>

double transport_size(const struct transport *transport, int field)
{
    const struct system *coarse = transport->coarse;
    const int offset = system_offset(coarse, field);
    double *const signed_errors[] = {transport->now[CARRIED_SPACE] + offset,
                                     transport->now[CARRIED_SAMPLING] + offset};
    coarse->kernel->combine(transport->scratch[0] + offset, coarse->mesh.cells + 1,
                            (const double[]){1, 1}, signed_errors, 2);
    return real_max(system_norm(coarse, field, transport->scratch[0]),
                    system_norm(coarse, field, transport->now[CARRIED_SPACE])) +
           transport->ledgers[field].recent_time +
           system_norm(coarse, field, transport->now[CARRIED_BOUNDS]);
}

static void note_mode(struct transport *transport, const struct time_stepper *stepper, int k,
                      double size, bool *linearised)
{
    struct mode *mode = &transport->ledgers[k].mode;
    const struct mode_look look = {
        transport->time,  transport->step,        stepper->options.end, size,
        transport->rates, transport->fine->order, transport->restarted};
    if (mode_is_due(mode, &look) && !transport->fine->shape.periodic) {
        if (!transport->fine_matrix.shape)
            linear_init(&transport->fine_matrix, &transport->fine->shape);
        if (!*linearised) {
            system_linearise(transport->fine, stepper->time, stepper->u);
            system_jacobian(transport->fine, &transport->fine_matrix);
        }
        *linearised = true;
        mode_update(mode, &look, &transport->fine_matrix, &transport->matrix, k);
    }
    mode_note(mode, &look);
}

static void note_margin(struct transport *transport, int k, double size, double end)
{
    const struct system *coarse = transport->coarse;
    struct ledger *ledger = &transport->ledgers[k];
    if (!ledger->margin.block)
        return;
    const struct mesh_spot spot = mesh_find(&coarse->mesh, ledger->worst_wave.x);
    const int node = spot.piece->first + (int)(spot.position + 0.5),
              offset = system_offset(coarse, k);
    /* The linearised equation may kill a spike of the start before the first look. In truth, one
     * that grows by itself lasts until diffusion has spread it. */
    const bool first = transport->time == transport->step && !ledger->wave_of_source;
    const double lasting = real_min(end, 1 / (4 * M_PI * M_PI * coarse->coupling[offset + node]));
    double sizes[LIMIT_FIELDS];
    for (int other = 0; other < coarse->shape.fields; other++)
        sizes[other] = transport->ledgers[other].growth.size;
    margin_note(
        &ledger->margin,
        &(struct margin_look){
            .step = transport->step,
            .error = transport->scratch[0] + offset,
            .size = size,
            .unseen_for = first ? lasting : transport->step,
            .unseen = first ? ledger->worst_wave.height
                            : copysign(transport->unseen[offset + node], ledger->worst_wave.height),
            .unseen_node = node,
            .sizes = sizes,
            .variation = ledger->growth.visited.high - ledger->growth.visited.low});
}

void transport_remember(struct transport *transport, const struct time_stepper *stepper,
                        bool settling)
{
    const struct system *coarse = transport->coarse;
    const struct kernel *kernel = coarse->kernel;
    const int nodes = coarse->mesh.cells + 1;
    bool linearised = false;
    kernel->combine(transport->earlier, coarse->length, (const double[]){1, -1},
                    (double *const[]){transport->earlier, transport->restricted}, 2);
    for (int k = 0; k < coarse->shape.fields; k++) {
        const int offset = system_offset(coarse, k);
        const struct growth_look look = {.time = transport->time,
                                         .size = transport_size(transport, k),
                                         .moved = kernel->norm(transport->earlier + offset, nodes),
                                         .range =
                                             kernel->range(transport->restricted + offset, nodes),
                                         .settling = settling || transport->slid};
        growth_note(&transport->ledgers[k].growth, &look);
        note_margin(transport, k, look.size, stepper->options.end);
        note_mode(transport, stepper, k, settling ? 0 : look.size, &linearised);
    }
    doubles_copy(transport->earlier, transport->restricted, coarse->length);
}
