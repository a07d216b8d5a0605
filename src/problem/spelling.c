#include "problem/spelling.h"

#include "base/memory.h"
#include "expr/function.h"
#include "expr/parse.h"

#include <string.h>

/* A stretch of the formula. */
struct snippet {
    const char *at;
    int length;
};

/* What is differentiated, by which variable, and how often. */
struct derivative {
    struct snippet of;
    char by;
    int order;
};

/* Each take_ moves `at` past what it reads and the blanks after it, or else returns false. */
static bool take(const char **at, const char *word)
{
    if (!string_starts(*at, word))
        return false;
    *at = string_skip_blanks(*at + strlen(word));
    return true;
}

static bool take_snippet(const char **at, size_t length, struct snippet *snippet)
{
    *snippet = (struct snippet){*at, (int)length};
    *at = string_skip_blanks(*at + length);
    return length > 0;
}

static bool take_name(const char **at, struct snippet *name)
{
    return take_snippet(at, expr_name_length(*at), name);
}

/* Up to the next comma or closing parenthesis on this level. */
static bool take_argument(const char **at, struct snippet *argument)
{
    size_t length = 0;
    for (int depth = 0; (*at)[length] && (depth || !strchr(",)", (*at)[length])); length++)
        depth += ((*at)[length] == '(') - ((*at)[length] == ')');
    return take_snippet(at, length, argument);
}

static bool take_operand(const char **at, struct snippet *operand)
{
    return take(at, "(") ? take_argument(at, operand) && take(at, ")") : take_name(at, operand);
}

static bool take_variable(const char **at, char *variable)
{
    *variable = **at;
    return take(at, "x") || take(at, "t");
}

/* 1 if none is written. */
static int take_order(const char **at)
{
    const char *digit = *at + (**at == '^');
    if (*digit < '2' || *digit > '9')
        return 1;
    *at = string_skip_blanks(digit + 1);
    return *digit - '0';
}

/* d2u/dx2, d(f)/dx and d/dx(f). */
static bool take_quotient(const char **at, struct derivative *found)
{
    const char *mark = **at == 'd' ? "d" : "∂";
    if (!take(at, mark))
        return false;
    found->order = take_order(at);
    const bool operand_first = **at != '/';
    if ((operand_first && !take_operand(at, &found->of)) || !take(at, "/") || !take(at, mark) ||
        !take_variable(at, &found->by) || (found->order > 1 && take_order(at) != found->order))
        return false;
    const bool word_goes_on =
        (*at)[-1] != ' ' && (expr_name_length(*at) || (**at >= '0' && **at <= '9'));
    return operand_first ? !word_goes_on : !word_goes_on && take_operand(at, &found->of);
}

/* diff(f, x), diff(f, x, 2) and diff(f, x, x). */
static bool take_call(const char **at, struct derivative *found)
{
    if (!take(at, "diff") || !take(at, "(") || !take_argument(at, &found->of) || !take(at, ",") ||
        !take_variable(at, &found->by))
        return false;
    found->order = 1;
    if (take(at, ",") && !take(at, "1"))
        found->order = take(at, found->by == 'x' ? "x" : "t") ? 2 : take_order(at);
    return take(at, ")");
}

static bool take_place_and_time(const char **at)
{
    return take(at, "(") && take(at, "x") && take(at, ",") && take(at, "t") && take(at, ")");
}

static bool is_parameter(const struct problem *problem, const char *at)
{
    char *name = string_slice(at, expr_name_length(at));
    const bool found = problem && (problem_find(problem, STATEMENT_VALUE, name) ||
                                   problem_find(problem, STATEMENT_PRIOR, name));
    free(name);
    return found;
}

static bool is_function(struct snippet name)
{
    char *text = string_slice(name.at, (size_t)name.length);
    const bool found = expr_function_find(text) != NULL;
    free(text);
    return found;
}

struct speller {
    const struct problem *problem;
    int depth;
};

static char *respell(const char *formula, struct speller speller);

static void add_derivative(struct text *out, struct derivative derivative, struct speller speller)
{
    char *written = string_slice(derivative.of.at, (size_t)derivative.of.length);
    speller.depth++;
    char *of = respell(string_trim(written), speller);
    const bool plain = expr_name_length(of) == strlen(of) && !strchr(of, '_');
    text_format(out, plain ? "%s_" : "(%s)_", of);
    for (int i = 0; i < derivative.order; i++)
        text_add_bytes(out, &derivative.by, 1);
    free(of);
    free(written);
}

/* Adds the first word or sign of the formula, and returns where it ends. */
static const char *respell_first(struct text *out, const char *start, struct speller speller)
{
    const char *quotient = start, *call = start, *nabla = start, *value = start;
    struct derivative derivative;
    struct snippet name;
    if (take_quotient(&quotient, &derivative) && !is_parameter(speller.problem, start) &&
        !(*start == 'd' && is_parameter(speller.problem, derivative.by == 'x' ? "dx" : "dt"))) {
        add_derivative(out, derivative, speller);
        return quotient;
    }
    if (take_call(&call, &derivative)) {
        add_derivative(out, derivative, speller);
        return call;
    }
    if (take(&nabla, "∇^2") && take_operand(&nabla, &name)) {
        text_format(out, "laplacian(%.*s)", name.length, name.at);
        return nabla;
    }
    const size_t length = take_name(&value, &name) ? (size_t)name.length : 1;
    text_add_bytes(out, start, length);
    return name.length && take_place_and_time(&value) && !is_function(name) ? value
                                                                            : start + length;
}

static char *respell(const char *formula, struct speller speller)
{
    /* The parser refuses these, and the search for closing parentheses would be slow. */
    enum { LONGEST = 16 * LIMIT_TOKENS };
    if (speller.depth > LIMIT_NESTING || strlen(formula) > LONGEST)
        return string_copy(formula);
    struct text out = {0};
    for (const char *at = formula; *at;) {
        const char *start = at;
        at = respell_first(&out, start, speller);
        while (at > start + 1 && at[-1] == ' ')
            at--;
    }
    return text_take(&out);
}

char *spelling_plain(const char *formula, const struct problem *problem)
{
    return respell(formula, (struct speller){problem, 0});
}

/* (POSITION, TIME), either of which may be named, as in (x, t = 0). */
static bool take_point(const char **at, struct snippet *position, bool *at_start)
{
    if (!take(at, "("))
        return false;
    const char *named = *at;
    if (take(&named, "x") && take(&named, "="))
        *at = named;
    if (!take_argument(at, position) || !take(at, ","))
        return false;
    *at_start = !take(at, "t") || take(at, "=");
    return (!*at_start || take(at, "0")) && take(at, ")");
}

static bool is_left_end(const struct problem *problem, struct snippet position)
{
    const struct statement *domain = problem_setting(problem, SETTING_DOMAIN);
    const char *left = domain ? domain->value : "0,";
    return (!domain && *position.at == '-') ||
           (strncmp(left, position.at, (size_t)position.length) == 0 &&
            *string_skip_blanks(left + position.length) == ',');
}

/* `bracket` opens the first point in the line, and `length` covers that point. */
static bool advise_condition(const struct statement *statement, const struct problem *problem,
                             const char *bracket, size_t length, struct snippet position,
                             struct error *error)
{
    const char *line = statement->line, *colon = strchr(line, ':');
    struct text bare = {0};
    for (const char *at = colon ? string_skip_blanks(colon + 1) : line; *at;)
        if (strncmp(at, bracket, length) == 0)
            at += length;
        else
            text_add_bytes(&bare, at++, 1);
    char *condition = spelling_plain(text_string(&bare), NULL);
    const bool left = colon ? *line == 'l' : is_left_end(problem, position);
    statement_error(statement, bracket, error,
                    "a condition names its end, not a position; if x = %.*s is the %s end, write "
                    "%s: %s",
                    position.length, position.at, left ? "left" : "right", left ? "left" : "right",
                    condition);
    free(condition);
    text_free(&bare);
    return false;
}

static void replace_line(struct statement *statement, char *line)
{
    free(statement->line);
    statement->line = line;
}

bool spelling_read_left(struct statement *statement, const struct problem *problem,
                        struct error *error)
{
    const char *line = statement->line, *bracket = line + strcspn(line, "(=~"), *end = bracket;
    struct snippet position, name = {line, (int)expr_name_length(line)};
    bool at_start = false;
    const char *callee = bracket;
    while (callee > line && !strchr(" *+-/:^", callee[-1]))
        callee--;
    if (callee < bracket && !string_starts(callee, "diff(") &&
        !is_function((struct snippet){callee, (int)(bracket - callee)}) &&
        take_point(&end, &position, &at_start)) {
        const bool everywhere = *position.at == 'x' && expr_name_length(position.at) == 1;
        const bool alone = line + name.length == bracket && *end == '=';
        if (!everywhere && !at_start)
            return advise_condition(
                statement, problem, bracket,
                (size_t)(strchr(position.at + position.length, ')') + 1 - bracket), position,
                error);
        if (everywhere && alone && !memchr(line, '_', (size_t)name.length)) {
            replace_line(statement, string_format("%s %.*s %s", at_start ? "initial" : "exact",
                                                  name.length, line, end));
            return true;
        }
    }
    const size_t length = strcspn(line, "=~:");
    char *written = string_slice(line, length), *left = spelling_plain(written, NULL);
    replace_line(statement, string_format("%s%s", left, line + length));
    free(left);
    free(written);
    return true;
}
