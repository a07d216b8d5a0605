/* Precedence climbing over one table of operators. */
#include "expr/parse.h"

#include "base/limits.h"
#include "base/memory.h"
#include "base/unicode.h"
#include "expr/function.h"

#include <math.h>
#include <string.h>

enum { COMPARISON_PRIORITY = 1 };
enum { SIGN_PRIORITY = 5 }; /* below ^, so that -x^2 is -(x^2) */

/* Longer signs come first. A right priority below the left one associates to the right. */
static const struct infix {
    const char *sign;
    enum expr_op op;
    int left, right;
    bool swapped;
} infixes[] = {
    {"**", OP_POWER, 7, 6, false},      {"^", OP_POWER, 7, 6, false},
    {"*", OP_MULTIPLY, 4, 4, false},    {"/", OP_DIVIDE, 4, 4, false},
    {"+", OP_ADD, 3, 3, false},         {"-", OP_SUBTRACT, 3, 3, false},
    {"<=", OP_LESS_EQUAL, 1, 1, false}, {">=", OP_LESS_EQUAL, 1, 1, true},
    {"==", OP_EQUAL, 1, 1, false},      {"!=", OP_NOT_EQUAL, 1, 1, false},
    {"<", OP_LESS, 1, 1, false},        {">", OP_LESS, 1, 1, true},
};

static const struct {
    const char *name;
    enum expr_derivative kind;
} derivatives[] = {
    {"grad", DERIVATIVE_PLAIN}, {"div", DERIVATIVE_DIV}, {"laplacian", DERIVATIVE_LAPLACIAN}};

static const char *const reductions[] = {"at", "integral", "mean"};

static bool is_digit(uint32_t code)
{
    return code >= '0' && code <= '9';
}

static bool is_letter(uint32_t code)
{
    const bool latin = (code | 0x20) >= 'a' && (code | 0x20) <= 'z';
    const bool greek = (code >= U'Α' && code <= U'ω') || (code >= U'ϑ' && code <= U'ϵ');
    return latin || greek || code == '_';
}

size_t expr_name_length(const char *text)
{
    const char *end = text;
    for (const char *next = text;; end = next) {
        const uint32_t code = unicode_next(&next);
        const bool follower = is_digit(code) || (code >= U'₀' && code <= U'₉');
        if (!is_letter(code) && !(follower && end > text))
            return (size_t)(end - text);
    }
}

bool expr_name_is_function(const char *name)
{
    const struct expr_function *function = expr_function_find(name);
    return function && function->reserved;
}

bool expr_name_is_pi(const char *name)
{
    return string_is(name, "pi") || string_is(name, "π");
}

static const char *skip_number(const char *at)
{
    at += strspn(at, "0123456789.");
    if ((*at | 0x20) != 'e')
        return at;
    const char *exponent = at + 1 + (at[1] == '-' || at[1] == '+');
    return is_digit((uint32_t)*exponent) ? exponent + strspn(exponent, "0123456789") : at;
}

bool expr_next_name(const char **text, struct expr_name *name)
{
    while (**text) {
        const char *at = *text;
        const size_t length = expr_name_length(at);
        if (*at == ')') /* and its _x */
            *text += 1 + expr_name_length(at + 1);
        else if (is_digit((uint32_t)*at))
            *text = skip_number(at);
        else
            *text += length ? length : 1;
        if (length && *string_skip_blanks(*text) != '(') {
            *name = (struct expr_name){.at = at};
            memcpy(name->text, at, length < LIMIT_NAME_BYTES ? length : LIMIT_NAME_BYTES);
            return true;
        }
    }
    return false;
}

bool expr_name_is(const char *name, const char *stem, const char *suffix)
{
    return string_starts(name, stem) && string_is(name + strlen(stem), suffix);
}

static char peek(struct expr_parser *parser)
{
    parser->at = string_skip_blanks(parser->at);
    return *parser->at;
}

static expr_id fail(struct expr_parser *parser, const char *message)
{
    error_set(&parser->error, "%s", message);
    return EXPR_NONE;
}

static expr_id unexpected(struct expr_parser *parser, const char *wanted)
{
    const char *end = parser->at;
    if (!unicode_next(&end))
        error_set(&parser->error, "expected %s, but the line ends", wanted);
    else
        error_set(&parser->error, "expected %s, not '%.*s'", wanted, (int)(end - parser->at),
                  parser->at);
    return EXPR_NONE;
}

static expr_id parse_above(struct expr_parser *parser, int priority);

static expr_id parse_number(struct expr_parser *parser)
{
    const char *start = parser->at;
    char *end = NULL;
    const bool hexadecimal = start[0] == '0' && (start[1] | 0x20) == 'x'; /* strtod would take it */
    const double value = hexadecimal ? 0 : strtod(start, &end);
    if (end == start)
        return unexpected(parser, "a number");
    if (isinf(value))
        return fail(parser, "this number is too large; the largest is 1e308");
    parser->at = hexadecimal ? start + 1 : end;
    return expr_number(parser->pool, value);
}

/* `arity` of them, or else only one if `one_will_do`. */
static bool parse_arguments(struct expr_parser *parser, const char *name, int arity,
                            bool one_will_do, expr_id *operand)
{
    parser->at = strchr(parser->at, '(');
    for (int i = 0; i < arity; i++) {
        parser->at++;
        operand[i] = parse_above(parser, 0);
        if (operand[i] == EXPR_NONE)
            return false;
        const char next = peek(parser);
        if (next != ',' && next != ')') {
            unexpected(parser, i + 1 < arity ? "','" : "')'");
            return false;
        }
        if (next == ')' && i == 0 && one_will_do)
            break;
        if ((next == ')') != (i + 1 == arity))
            return error_set(&parser->error, "%s takes %s%d argument%s", name,
                             one_will_do ? "1 or " : "", arity, arity > 1 ? "s" : "");
    }
    parser->at++;
    return true;
}

/* A failure is blamed on `place`. */
static expr_id derive(struct expr_parser *parser, enum expr_derivative kind, expr_id operand,
                      const char *place)
{
    const expr_id id = parser->scope->derive(parser->scope, kind, operand, &parser->error);
    if (id == EXPR_NONE)
        parser->at = place;
    return id;
}

/* Reads the _x or _xx that may follow a closing parenthesis. */
static expr_id parse_suffix(struct expr_parser *parser, expr_id id)
{
    const char *suffix = parser->at;
    if (id == EXPR_NONE || *suffix != '_' || !parser->scope->derive)
        return id;
    const size_t length = expr_name_length(suffix);
    if (length == 1 || strspn(suffix + 1, "x") != length - 1)
        return fail(parser, "only _x or _xx may follow a parenthesis; write a derivative in time "
                            "of the field itself, as in c*u_t");
    parser->at += length;
    for (size_t order = 1; order < length && id != EXPR_NONE; order++)
        id = derive(parser, DERIVATIVE_PLAIN, id, suffix);
    return id;
}

static expr_id unknown_function(struct expr_parser *parser, const char *name)
{
    const bool integral = string_is(name, "integral") || string_is(name, "int") ||
                          string_is(name, "integrate") || string_is(name, "mean");
    if ((integral || string_is(name, "at")) && !parser->scope->reduce)
        return fail(parser,
                    integral
                        ? "an integral in an equation is outside the class that can be solved; "
                          "for one over time, add a field, as in w_t = u"
                        : "a value at another place is outside the class that can be solved; "
                          "at(...) belongs in a measure");
    struct suggestion near = {.typed = name,
                              .best = string_is(name, "ln") ? "log"
                                      : integral            ? "integral"
                                                            : NULL};
    for (int i = 0; i < COUNT_OF(reductions) && parser->scope->reduce; i++)
        suggestion_offer(&near, reductions[i]);
    for (const struct expr_function *function = expr_functions; function->name; function++)
        suggestion_offer(&near, function->name);
    for (int i = 0; i < COUNT_OF(derivatives); i++)
        suggestion_offer(&near, derivatives[i].name);
    if (near.best)
        error_set(&parser->error, "unknown function '%s'; did you mean '%s'?", name, near.best);
    else
        error_set(&parser->error, "unknown function '%s'; to multiply, write %s*(...)%s", name,
                  name, parser->scope->reduce ? ", and for a value at a place, at(u, 0.5)" : "");
    return EXPR_NONE;
}

static expr_id parse_reduction(struct expr_parser *parser, enum reduction_kind kind)
{
    const char *start = parser->at;
    expr_id operand[3] = {EXPR_NONE, EXPR_NONE, EXPR_NONE};
    if (!parse_arguments(parser, reductions[kind], kind == REDUCE_AT ? 2 : 3, kind != REDUCE_AT,
                         operand))
        return EXPR_NONE;
    const expr_id id = parser->scope->reduce(
        parser->scope, (struct expr_reduction){kind, operand[0], operand[1], operand[2]},
        &parser->error);
    if (id == EXPR_NONE)
        parser->at = start;
    return id;
}

static expr_id parse_call(struct expr_parser *parser, const char *name)
{
    const char *start = parser->at;
    expr_id operand[3] = {EXPR_NONE, EXPR_NONE, EXPR_NONE};
    for (int i = 0; i < COUNT_OF(derivatives) && parser->scope->derive; i++)
        if (string_is(name, derivatives[i].name))
            return parse_arguments(parser, name, 1, false, operand)
                       ? derive(parser, derivatives[i].kind, operand[0], start)
                       : EXPR_NONE;
    for (enum reduction_kind kind = REDUCE_AT; kind <= REDUCE_MEAN && parser->scope->reduce; kind++)
        if (string_is(name, reductions[kind]))
            return parse_reduction(parser, kind);
    const struct expr_function *function = expr_function_find(name);
    if (!function)
        return unknown_function(parser, name);
    return parse_arguments(parser, name, function->arity, false, operand)
               ? expr_call(parser->pool, function, operand)
               : EXPR_NONE;
}

static expr_id parse_name(struct expr_parser *parser, size_t length)
{
    if (length > LIMIT_NAME_BYTES)
        return fail(parser, REFUSAL_LONG_NAME);
    char name[LIMIT_NAME_BYTES + 1] = {0};
    memcpy(name, parser->at, length);
    if (*string_skip_blanks(parser->at + length) == '(')
        return parse_suffix(parser, parse_call(parser, name));
    if (expr_name_is_function(name)) {
        error_set(&parser->error, "%s is a function; write %s(...)", name, name);
        return EXPR_NONE;
    }
    const expr_id id = expr_name_is_pi(name)
                           ? expr_number(parser->pool, M_PI)
                           : parser->scope->resolve(parser->scope, name, &parser->error);
    if (id != EXPR_NONE)
        parser->at += length;
    return id;
}

static expr_id parse_operand(struct expr_parser *parser)
{
    const char first = peek(parser);
    if (first == '-' || first == '+') {
        parser->at++;
        const expr_id id = parse_above(parser, SIGN_PRIORITY);
        return id != EXPR_NONE && first == '-' ? expr_unary(parser->pool, OP_NEGATE, id) : id;
    }
    if (first == '(') {
        parser->at++;
        const expr_id id = parse_above(parser, 0);
        if (id == EXPR_NONE)
            return EXPR_NONE;
        if (peek(parser) != ')')
            return unexpected(parser, "')'");
        parser->at++;
        return parse_suffix(parser, id);
    }
    if (is_digit((uint32_t)first) || first == '.')
        return parse_number(parser);
    const size_t length = expr_name_length(parser->at);
    return length ? parse_name(parser, length) : unexpected(parser, "a number, a name or '('");
}

static const struct infix *next_infix(struct expr_parser *parser)
{
    peek(parser);
    for (int i = 0; i < COUNT_OF(infixes); i++)
        if (string_starts(parser->at, infixes[i].sign))
            return &infixes[i];
    return NULL;
}

static expr_id parse_chain(struct expr_parser *parser, int priority)
{
    expr_id left = parse_operand(parser);
    bool compared = false;
    while (left != EXPR_NONE) {
        const struct infix *infix = next_infix(parser);
        if (!infix &&
            (expr_name_length(parser->at) || *parser->at == '(' || is_digit((uint32_t)*parser->at)))
            return fail(parser, "an operator is missing here; write a product with *, as in 2*u");
        if (!infix || infix->left <= priority)
            break;
        if (infix->left == COMPARISON_PRIORITY && compared)
            return fail(parser, "comparisons do not chain; write (a < x)*(x < c)");
        compared = infix->left == COMPARISON_PRIORITY;
        parser->at += strlen(infix->sign);
        const expr_id right = parse_above(parser, infix->right);
        if (right == EXPR_NONE)
            return EXPR_NONE;
        left = infix->swapped ? expr_binary(parser->pool, infix->op, right, left)
                              : expr_binary(parser->pool, infix->op, left, right);
    }
    return left;
}

static expr_id parse_above(struct expr_parser *parser, int priority)
{
    if (parser->depth > LIMIT_NESTING) {
        error_set(&parser->error, "the expression is nested deeper than the limit of %d",
                  LIMIT_NESTING);
        return EXPR_NONE;
    }
    if (++parser->tokens > LIMIT_TOKENS) {
        error_set(&parser->error, "the expression is longer than the limit of %d terms",
                  LIMIT_TOKENS);
        return EXPR_NONE;
    }
    parser->depth++;
    const expr_id id = parse_chain(parser, priority);
    parser->depth--;
    return id;
}

expr_id expr_parse(struct expr_parser *parser)
{
    parser->tokens = 0;
    return parse_above(parser, 0);
}
