#include "../unit/known.h"
#include "../unit/support.h"

TEST(the_estimate_covers_the_error_of_ten_thousand_problems)
{
    known_require_cover(known_problem, 10000, "");
}

TEST(and_their_root_mean_square_under_the_sharp_rule)
{
    known_require_cover(known_problem, 10000, "rule = sharp\n");
}

TEST(and_that_of_general_problems)
{
    known_require_cover(known_general_problem, 10000, "");
}

TEST(and_that_of_measures_and_series)
{
    known_require_measures(0, 2000);
    known_require_series(0, 3000);
}

TEST(the_sharp_estimate_is_close_where_the_solution_is_resolved)
{
    assert_true(known_require_cover(known_general_problem, 2000, "rule = sharp\n") <= 1.4);
}

RUN_TESTS(T(the_estimate_covers_the_error_of_ten_thousand_problems),
          T(and_their_root_mean_square_under_the_sharp_rule), T(and_that_of_general_problems),
          T(and_that_of_measures_and_series),
          T(the_sharp_estimate_is_close_where_the_solution_is_resolved))
