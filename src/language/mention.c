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

struct search {
    const struct problem *problem;
    mention_test *test;
    void *context;
    bool *visited; /* each statement */
};

static bool search_in(const struct search *search, const char *formula)
{
    const struct problem *problem = search->problem;
    for (struct expr_name name; expr_next_name(&formula, &name);) {
        const struct statement *value = problem_find(problem, STATEMENT_VALUE, name.text);
        if (value && !search->visited[value - problem->statements]) {
            search->visited[value - problem->statements] = true;
            if (search_in(search, value->value))
                return true;
        }
        if (!value && !problem_find(problem, STATEMENT_PRIOR, name.text) &&
            search->test(name.text, search->context))
            return true;
    }
    return false;
}

bool mention_find(const struct problem *problem, const char *formula, mention_test *test,
                  void *context)
{
    const struct search search = {problem, test, context, NEW(bool, problem->count)};
    const bool found = search_in(&search, formula);
    free(search.visited);
    return found;
}
