#include "../unit/known.h"
#include "../unit/support.h"

TEST(the_estimate_covers_the_error_of_ten_thousand_problems)
{
    known_require_cover(known_problem, 10000, "");
}

RUN_TESTS(T(the_estimate_covers_the_error_of_ten_thousand_problems))
