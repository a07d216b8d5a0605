/* No finite estimate is under the error. tests/slow runs many more of the same cases. */
#include "known.h"
#include "support.h"

TEST(the_estimate_covers_the_error_of_generated_problems)
{
    known_require_cover(known_problem, 300, "");
}

RUN_TESTS(T(the_estimate_covers_the_error_of_generated_problems))
