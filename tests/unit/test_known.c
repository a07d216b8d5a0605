/* No finite estimate is under the error. tests/slow runs many more of the same cases. */
#include "known.h"
#include "support.h"

TEST(the_estimate_covers_the_error_of_generated_problems)
{
    known_require_cover(known_problem, 300, "");
}

TEST(and_their_root_mean_square_under_the_sharp_rule)
{
    known_require_cover(known_problem, 60, "rule = sharp\n");
}

TEST(and_that_of_general_problems)
{
    known_require_cover(known_general_problem, 84, "");
}

TEST(and_that_of_measures)
{
    known_require_measures(0, 60);
}

TEST(and_that_under_a_series)
{
    known_require_series(0, 60);
}

/* Past a peak of capacity, the steps err first one way and then the other. */
TEST(time_errors_of_opposite_sign_are_not_taken_to_cancel)
{
    char *statements = known_general_problem(1, 4743);
    const struct known_result result = known_solve(statements);
    assert_contains(statements, "even melting");
    assert_true(result.error <= result.solution.estimate && result.solution.estimate < 1e-5);
    free(statements);
}

RUN_TESTS(T(the_estimate_covers_the_error_of_generated_problems),
          T(and_their_root_mean_square_under_the_sharp_rule), T(and_that_of_general_problems),
          T(and_that_of_measures), T(and_that_under_a_series),
          T(time_errors_of_opposite_sign_are_not_taken_to_cancel))
