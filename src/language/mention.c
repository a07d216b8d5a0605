#include "language/mention.h"

#include "base/memory.h"
#include "expr/parse.h"
#include "problem/head.h"

bool mention_in(const struct statement *statement, const char *name)
{
    if (statement->kind == STATEMENT_SETTING && settings[statement->setting].kind != KIND_FORMULA)
        return false;
    const bool both_sides = statement->setting == SETTING_EQUATION && !head_is_bare(statement);
    struct expr_name found;
    for (const char *at = both_sides ? statement->line : statement->value;
         expr_next_name(&at, &found);)
        if (string_is(found.text, name))
            return true;
    return false;
}

bool mention_anywhere(const struct problem *problem, const char *name)
{
    for (int i = 0; i < problem->count; i++)
        if (mention_in(&problem->statements[i], name))
            return true;
    return false;
}

/* `visited` has a flag for each statement. */
static void list_names(struct text *out, const struct problem *problem, const char *formula,
                       bool *visited)
{
    for (struct expr_name name; expr_next_name(&formula, &name);) {
        const struct statement *value = problem_find(problem, STATEMENT_VALUE, name.text);
        if (value && !visited[value - problem->statements]) {
            visited[value - problem->statements] = true;
            list_names(out, problem, value->value, visited);
        }
        if (!value && !problem_find(problem, STATEMENT_PRIOR, name.text))
            text_format(out, "%s ", name.text);
    }
}

char *mention_list(const struct problem *problem, const char *formula)
{
    struct text names = {0};
    bool *visited = NEW(bool, problem->count);
    list_names(&names, problem, formula, visited);
    free(visited);
    return text_take(&names);
}
