#include "problem/head.h"

#include "base/memory.h"
#include "expr/parse.h"

#include <string.h>

static bool has_suffix(const char *name, const char *suffix)
{
    return strlen(name) > strlen(suffix) && string_is(name + strlen(name) - strlen(suffix), suffix);
}

bool head_is_rate(const char *name)
{
    return has_suffix(name, "_t");
}

bool head_is_bare(const struct statement *statement)
{
    const char *line = statement->line;
    return string_skip_blanks(line + expr_name_length(line)) == line + statement->sign;
}

const char *head_find_equals(const char *text)
{
    for (const char *sign = text; (sign = strchr(sign, '=')); sign += strspn(sign, "="))
        if (sign[1] != '=' && (sign == text || !strchr("<>!", sign[-1])))
            return sign;
    return NULL;
}

const char *head_reserved_meaning(const char *name)
{
    static const char *const meanings[][2] = {
        {"t", "the time variable (to set the time, write time = ...)"},
        {"x", "the position"},
        {"pi", "the constant 3.14159..."},
        {"π", "the constant 3.14159..."},
        {"none", "the word that withdraws a statement"},
        {"estimate", "a column of exported draws"},
        {"lp__", "a column of exported draws"},
    };
    for (int i = 0; i < COUNT_OF(meanings); i++)
        if (string_is(name, meanings[i][0]))
            return meanings[i][1];
    return expr_name_is_function(name) ? "a function" : NULL;
}

static bool check_sign(const struct statement *statement, enum setting_id id, struct error *error)
{
    const char *sign = statement->line + statement->sign;
    const char *name = statement->name;
    if (id == SETTING_LEFT || id == SETTING_RIGHT)
        return *sign == ':' ||
               statement_error(statement, sign, error,
                               "a boundary is written %s: u = ..., %s: u_x = ... or %s: no flux",
                               name, name, name);
    if (*sign == '~' && id != SETTING_COUNT && id != SETTING_SIGMA && !settings[id].shared)
        return statement_error(statement, sign, error,
                               "'%s' is a setting and cannot have a prior; give the parameter "
                               "another name, such as %s1",
                               name, name);
    if (*sign == '=' || *sign == '~')
        return true;
    char *head = string_slice(statement->line, strcspn(statement->line, " =:~"));
    const char *near = id == SETTING_COUNT ? setting_near(head) : name;
    free(head);
    if (near)
        return statement_error(statement, sign, error,
                               "expected '=' after the name; did you mean %s?",
                               settings[setting_find(near)].example);
    return statement_error(
        statement, sign, error,
        "expected '=' or '~' after '%s'; a statement is NAME = VALUE or NAME ~ PRIOR", name);
}

static void take_body(struct statement *statement, enum setting_id id)
{
    const char *sign = statement->line + statement->sign;
    statement->kind = *sign == '~'          ? STATEMENT_PRIOR
                      : id == SETTING_COUNT ? STATEMENT_VALUE
                                            : STATEMENT_SETTING;
    statement->setting = statement->kind == STATEMENT_SETTING ? id : SETTING_COUNT;
    statement->body = (size_t)(string_skip_blanks(sign + 1) - statement->line);
    statement->value = string_copy(statement->line + statement->body);
}

/* Names, with commas between them. */
static bool is_words(const char *text)
{
    for (size_t length; (length = expr_name_length(text = string_skip_blanks(text))); text++) {
        text = string_skip_blanks(text + length);
        if (*text != ',')
            return !*text;
    }
    return false;
}

bool head_is_list(const char *text)
{
    int depth = 0;
    for (; *text && (*text != ',' || depth > 0); text++)
        depth += (*text == '(') - (*text == ')');
    return *text == ',';
}

/* Is this the value of a setting whose name a parameter may have too? */
static bool suits_shared(enum setting_id id, const char *value)
{
    if (id == SETTING_WINDOW)
        return head_is_list(value) || string_is(string_skip_blanks(value), "none");
    if (id == SETTING_START && head_is_list(value)) /* a lone number is for roster.c to decide */
        return true;
    return !setting_has_subject(id) && is_words(value);
}

/* The rate that an equation is for: in k_t*u_t + v_t, the last of the first product. */
static bool find_rate(const char *line, const char *equals, struct expr_name *rate)
{
    bool found = false;
    struct expr_name name;
    for (const char *at = line; expr_next_name(&at, &name);) {
        if (found && (rate->at + strcspn(rate->at, "+-=/") < name.at))
            break;
        if (head_is_rate(name.text) && (name.at < equals || strstr(line, "_x"))) {
            *rate = name;
            found = true;
        }
    }
    return found;
}

/* A line with more than a name on the left of its = is an equation, if it has derivatives. */
static bool is_equation(const char *line, const char *equals)
{
    const char *const marks[] = {"_t", "_x", "/dx", "∂", "diff(", "div(", "laplacian("};
    bool derivatives = false;
    for (int i = 0; i < COUNT_OF(marks); i++)
        derivatives |= strstr(line, marks[i]) != NULL;
    return derivatives && line + strcspn(line, ":~") > equals;
}

static bool read_equation(struct statement *statement, const char *equals, struct error *error)
{
    const char *line = statement->line;
    struct expr_name rate;
    if (strstr(line, ")_t"))
        return statement_error(statement, strstr(line, ")_t") + 1, error,
                               "only a field has a derivative in time; expand this one by the "
                               "chain rule, as in 2*u*u_t for (u^2)_t");
    if (!find_rate(line, equals, &rate))
        return statement_error(statement, NULL, error, "%s",
                               strstr(line, "_tt") ? REFUSAL_SECOND_IN_TIME : REFUSAL_STEADY);
    statement->name = string_copy(rate.text);
    statement->sign = (size_t)(equals - line);
    take_body(statement, SETTING_EQUATION);
    return true;
}

/* Moves past the NAME of `initial NAME =`. */
static void read_field(struct statement *statement)
{
    const char *at = statement->line + statement->sign;
    const size_t length = expr_name_length(at);
    const char *sign = string_skip_blanks(at + length);
    if (*sign != '=' || length > LIMIT_NAME_BYTES)
        return;
    memcpy(statement->field, at, length);
    statement->sign = (size_t)(sign - statement->line);
}

bool head_read(struct statement *statement, struct error *error)
{
    const char *line = statement->line;
    const size_t length = expr_name_length(line);
    const char *sign = string_skip_blanks(line + length), *equals = head_find_equals(line);
    if (equals && sign != equals && !expr_name_length(sign) && is_equation(line, equals))
        return read_equation(statement, equals, error);
    if (length == 0)
        return statement_error(statement, NULL, error,
                               "a statement starts with a name, as in h = 0.05");
    if (length > LIMIT_NAME_BYTES)
        return statement_error(statement, NULL, error, REFUSAL_LONG_NAME);
    const bool sigma = length == strlen("σ") && string_starts(line, "σ");
    const char *name = statement->name = sigma ? string_copy("sigma") : string_slice(line, length);
    if (head_reserved_meaning(name))
        return statement_error(statement, NULL, error,
                               "'%s' is %s; give the parameter another name, such as %s0", name,
                               head_reserved_meaning(name), name);
    enum setting_id id = setting_find(name);
    statement->sign = (size_t)(sign - line);
    if (id == SETTING_INITIAL || id == SETTING_EXACT)
        read_field(statement);
    if (!check_sign(statement, id, error))
        return false;
    if (head_is_rate(name))
        id = SETTING_EQUATION;
    else if (id != SETTING_COUNT && settings[id].shared && !suits_shared(id, sign + 1))
        id = SETTING_COUNT;
    take_body(statement, id);
    return true;
}
