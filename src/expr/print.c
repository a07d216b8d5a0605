/* Expressions as text for messages, declared in expr/expr.h. */
#include "expr/expr.h"

enum { LONGEST = 120, DEEPEST = 30 };

enum binding { BIND_COMPARE, BIND_SUM, BIND_PRODUCT, BIND_SIGN, BIND_POWER, BIND_ATOM };

struct printer {
    struct text *out;
    size_t limit;
    const struct expr_pool *pool;
    const char *const *names;
};

static enum binding binding_of(const struct expr_node *node)
{
    switch (node->op) {
    case OP_NUMBER: return node->value < 0 ? BIND_SIGN : BIND_ATOM;
    case OP_NEGATE: return BIND_SIGN;
    case OP_ADD:
    case OP_SUBTRACT: return BIND_SUM;
    case OP_MULTIPLY:
    case OP_DIVIDE: return BIND_PRODUCT;
    case OP_POWER: return BIND_POWER;
    default: return node->op >= OP_LESS && node->op <= OP_NOT_EQUAL ? BIND_COMPARE : BIND_ATOM;
    }
}

static void print_node(const struct printer *printer, expr_id id, enum binding needed, int depth);

static void print_bare(const struct printer *printer, const struct expr_node *node, int depth)
{
    const enum binding own = binding_of(node);
    const char *name = expr_op_name(node->op);
    if (node->op == OP_NUMBER) {
        text_add(printer->out, number_digits(node->value, 6).text);
    } else if (node->op == OP_SYMBOL) {
        text_add(printer->out, printer->names[(int)node->value]);
    } else if (node->op == OP_NEGATE) {
        text_add(printer->out, name);
        print_node(printer, node->operand[0], BIND_POWER, depth);
    } else if (expr_node_profile(printer->pool, node)) {
        text_format(printer->out, "%s%s", expr_node_profile(printer->pool, node)->name, name);
    } else if (node->op == OP_BESSEL) {
        text_format(printer->out, "%s%.0f(", name, printer->pool->nodes[node->operand[0]].value);
        print_node(printer, node->operand[1], BIND_COMPARE, depth);
        text_add(printer->out, ")");
    } else if (own == BIND_ATOM) {
        text_add(printer->out, name);
        for (int i = 0; i < expr_arity(node->op); i++) {
            text_add(printer->out, i ? ", " : "(");
            print_node(printer, node->operand[i], BIND_COMPARE, depth);
        }
        text_add(printer->out, ")");
    } else {
        print_node(printer, node->operand[0], own == BIND_POWER ? BIND_ATOM : own, depth);
        text_format(printer->out, own <= BIND_SUM ? " %s " : "%s", name);
        print_node(printer, node->operand[1], own + 1, depth);
    }
}

static void print_node(const struct printer *printer, expr_id id, enum binding needed, int depth)
{
    if (printer->out->length > printer->limit || depth > DEEPEST) {
        text_add(printer->out, "…");
        return;
    }
    const struct expr_node *node = &printer->pool->nodes[id];
    const bool bracket = binding_of(node) < needed;
    text_add(printer->out, bracket ? "(" : "");
    print_bare(printer, node, depth + 1);
    text_add(printer->out, bracket ? ")" : "");
}

void expr_print(struct text *out, const struct expr_pool *pool, expr_id root,
                const char *const *names)
{
    const struct printer printer = {out, out->length + LONGEST, pool, names};
    print_node(&printer, root, BIND_COMPARE, 0);
}
