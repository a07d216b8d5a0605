#include "expr/machine.h"

#include "base/memory.h"
#include "expr/instruction.h"

/* When a node is computed. */
enum phase { PHASE_BIND, PHASE_MESH, PHASE_SCALAR, PHASE_ARRAY, PHASE_COUNT };

enum { SCALAR_COPIES = 8 };

struct machine {
    instruction_runner *run;
    symbol_set arrays;
    int mesh_count; /* 0 without a mesh */
    struct slot *slots;
    struct slot *symbols[SYMBOL_COUNT]; /* NULL where unused */
    unsigned char used[SYMBOL_COUNT];   /* the others, variables first */
    int variable_count, used_count;
    int root_count;
    struct slot **results, **outputs; /* of each root: where it is computed, and where it goes */
    struct instruction *list[PHASE_COUNT];
    int length[PHASE_COUNT];
    double *storage;
};

static enum phase phase_of(const struct machine *machine, symbol_set uses)
{
    uses &= SYMBOL_VARIABLES;
    if (!uses)
        return PHASE_BIND;
    if (uses == SYMBOL_BIT(SYMBOL_X) && machine->mesh_count)
        return PHASE_MESH;
    return uses & machine->arrays ? PHASE_ARRAY : PHASE_SCALAR;
}

/* Flags the nodes in x alone that later phases read: only those need a whole array. */
static bool *find_kept(const struct machine *machine, const struct expr_pool *pool,
                       const struct machine_plan *plan, const bool *reached)
{
    bool *kept = NEW(bool, pool->count);
    for (int i = 0; i < plan->root_count; i++)
        kept[plan->roots[i]] = true;
    for (expr_id id = 0; id < pool->count; id++) {
        const struct expr_node *node = &pool->nodes[id];
        if (reached[id] && phase_of(machine, node->uses) == PHASE_ARRAY)
            for (int i = 0; i < expr_arity(node->op); i++)
                kept[node->operand[i]] = true;
    }
    return kept;
}

/* Sets the slot's mask, and returns the doubles it needs. */
static int shape_slot(const struct machine *machine, const struct expr_node *node, bool kept,
                      struct slot *slot)
{
    const enum phase phase = phase_of(machine, node->uses);
    if (phase == PHASE_BIND || phase == PHASE_SCALAR)
        return SCALAR_COPIES;
    slot->mask = -1;
    if (node->op == OP_SYMBOL)
        return 0;
    if (phase == PHASE_MESH && kept)
        return (machine->mesh_count + 7) / 8 * 8;
    slot->mask = INSTRUCTION_BLOCK - 1;
    return INSTRUCTION_BLOCK;
}

static void emit(struct machine *machine, const struct expr_pool *pool,
                 const struct expr_node *node, struct slot *slot, struct slot *const *slot_of)
{
    if (node->op == OP_NUMBER) {
        doubles_fill(slot->data, node->value, SCALAR_COPIES);
    } else if (node->op == OP_SYMBOL) {
        machine->symbols[(int)node->value] = slot;
    } else {
        const struct slot *from[3];
        for (int i = 0; i < 3; i++)
            from[i] = slot_of[node->operand[node->operand[i] == EXPR_NONE ? 0 : i]];
        const enum phase phase = phase_of(machine, node->uses);
        machine->list[phase][machine->length[phase]++] = (struct instruction){
            node->op, slot, from[0], from[1], from[2], expr_node_profile(pool, node)};
    }
}

/* A root that an array instruction computes is written straight into the caller's array. */
static void route_outputs(struct machine *machine, const struct expr_pool *pool,
                          const struct machine_plan *plan, struct slot *spare)
{
    for (int i = 0; i < plan->root_count; i++) {
        const struct expr_node *node = &pool->nodes[plan->roots[i]];
        struct slot *result = machine->results[i];
        const bool direct = phase_of(machine, node->uses) == PHASE_ARRAY && result->mask != -1;
        struct slot *output = machine->outputs[i] = direct ? result : spare++;
        output->mask = -1;
        if (!direct)
            machine->list[PHASE_ARRAY][machine->length[PHASE_ARRAY]++] =
                (struct instruction){OP_COPY, output, result, result, result, NULL};
    }
}

static void compile(struct machine *machine, const struct expr_pool *pool,
                    const struct machine_plan *plan)
{
    bool *reached = expr_reachable(pool, plan->roots, plan->root_count);
    bool *kept = find_kept(machine, pool, plan, reached);
    struct slot **slot_of = NEW(struct slot *, pool->count);
    int *offset = NEW(int, pool->count);
    int used = 0;
    int doubles = 0;
    for (expr_id id = 0; id < pool->count; id++)
        used += reached[id];
    struct slot *next = machine->slots = NEW(struct slot, used + plan->root_count);
    for (expr_id id = 0; id < pool->count; id++)
        if (reached[id]) {
            slot_of[id] = next++;
            offset[id] = doubles;
            doubles += shape_slot(machine, &pool->nodes[id], kept[id], slot_of[id]);
        }
    machine->storage = vector_new(doubles);
    for (enum phase phase = 0; phase < PHASE_COUNT; phase++)
        machine->list[phase] = NEW(struct instruction, used + plan->root_count);
    for (expr_id id = 0; id < pool->count; id++)
        if (slot_of[id]) {
            slot_of[id]->data = machine->storage + offset[id];
            emit(machine, pool, &pool->nodes[id], slot_of[id], slot_of);
        }
    for (int i = 0; i < plan->root_count; i++)
        machine->results[i] = slot_of[plan->roots[i]];
    route_outputs(machine, pool, plan, next);
    free(offset);
    free(slot_of);
    free(kept);
    free(reached);
}

struct machine *machine_new_for_all(const struct expr_pool *pool, const struct machine_plan *plan,
                                    enum isa isa)
{
    const double *mesh = plan->mesh;
    struct machine *machine = NEW(struct machine, 1);
    machine->run = ISA_SELECT(isa, instructions_run);
    machine->arrays = plan->arrays | (mesh ? SYMBOL_BIT(SYMBOL_X) : 0);
    machine->mesh_count = mesh ? plan->count : 0;
    machine->root_count = plan->root_count;
    machine->results = NEW(struct slot *, 2 * plan->root_count);
    machine->outputs = machine->results + plan->root_count;
    compile(machine, pool, plan);
    if (mesh && machine->symbols[SYMBOL_X]) {
        machine->symbols[SYMBOL_X]->data = (double *)mesh;
        machine->symbols[SYMBOL_X] = NULL;
    }
    for (int symbol = 0; symbol < SYMBOL_COUNT; symbol++)
        if (machine->symbols[symbol]) {
            machine->used[machine->used_count++] = (unsigned char)symbol;
            machine->variable_count += symbol < SYMBOL_PARAMETER;
        }
    return machine;
}

struct machine *machine_new_on_mesh(const struct expr_pool *pool, expr_id root, symbol_set arrays,
                                    enum isa isa, const double *mesh, int count)
{
    return machine_new_for_all(pool, &(struct machine_plan){&root, 1, arrays, mesh, count}, isa);
}

struct machine *machine_new(const struct expr_pool *pool, expr_id root, symbol_set arrays,
                            enum isa isa)
{
    return machine_new_on_mesh(pool, root, arrays, isa, NULL, 0);
}

void machine_free(struct machine *machine)
{
    if (!machine)
        return;
    for (enum phase phase = 0; phase < PHASE_COUNT; phase++)
        free(machine->list[phase]);
    vector_free(machine->storage);
    free(machine->slots);
    free(machine->results);
    free(machine);
}

static void run_scalars(const struct machine *machine, enum phase phase)
{
    for (int i = 0; i < machine->length[phase]; i++) {
        const struct instruction *step = &machine->list[phase][i];
        doubles_fill(step->out->data,
                     step->profile
                         ? expr_apply_profile(step->op, step->profile, *step->b->data)
                         : expr_apply(step->op, *step->a->data, *step->b->data, *step->c->data),
                     SCALAR_COPIES);
    }
}

void machine_bind(struct machine *machine, const double *parameters)
{
    for (int i = machine->variable_count; i < machine->used_count; i++)
        doubles_fill(machine->symbols[machine->used[i]]->data,
                     parameters[machine->used[i] - SYMBOL_PARAMETER], SCALAR_COPIES);
    run_scalars(machine, PHASE_BIND);
    machine->run(machine->list[PHASE_MESH], machine->length[PHASE_MESH], machine->mesh_count);
}

static void take_input(struct machine *machine, const struct machine_input *input)
{
    for (int i = 0; i < machine->variable_count; i++) {
        const int symbol = machine->used[i];
        struct slot *slot = machine->symbols[symbol];
        if (slot->mask)
            slot->data = (double *)input->array[symbol];
        else
            doubles_fill(slot->data, input->scalar[symbol], SCALAR_COPIES);
    }
    run_scalars(machine, PHASE_SCALAR);
}

void machine_run_all(struct machine *machine, const struct machine_input *input, int count,
                     double *const *out)
{
    take_input(machine, input);
    for (int i = 0; i < machine->root_count; i++)
        machine->outputs[i]->data = out[i];
    machine->run(machine->list[PHASE_ARRAY], machine->length[PHASE_ARRAY], count);
}

void machine_run(struct machine *machine, const struct machine_input *input, int count, double *out)
{
    take_input(machine, input);
    machine->outputs[0]->data = out;
    machine->run(machine->list[PHASE_ARRAY], machine->length[PHASE_ARRAY], count);
}

void machine_values(struct machine *machine, const struct machine_input *input, double *out)
{
    take_input(machine, input);
    for (int i = 0; i < machine->root_count; i++)
        out[i] = *machine->results[i]->data;
}

double machine_value(struct machine *machine, const struct machine_input *input)
{
    take_input(machine, input);
    return *machine->results[0]->data;
}
