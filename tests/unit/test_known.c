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

RUN_TESTS(T(the_estimate_covers_the_error_of_generated_problems),
          T(and_their_root_mean_square_under_the_sharp_rule), T(and_that_of_general_problems))
