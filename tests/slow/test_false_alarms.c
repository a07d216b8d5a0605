#include "../unit/false_alarms.h"

TEST(right_runs_are_seldom_doubted)
{
    const struct false_alarms alarms = count_false_alarms(1500);
    assert_true(alarms.untrusted < 0.01 * alarms.runs && alarms.patterns < 0.05 * alarms.runs);
    assert_true(alarms.restarts < 0.01 * alarms.runs);
}

RUN_TESTS(T(right_runs_are_seldom_doubted))
