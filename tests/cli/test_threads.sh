#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_a_seed_gives_the_same_draws_on_any_number_of_cores() {
    local core
    core=$(taskset -cp $$ | sed 's/.*: \([0-9]*\).*/\1/')
    for problem in burgers-fisher "$ROOT"/tests/cases/{burgers-five,two-peaks}.pde cell-invasion; do
        expect 0 sample "$problem" iterations=4000 --output many.csv
        taskset -c "$core" "$PDEWALK" sample "$problem" iterations=4000 --output one.csv >out 2>err
        cmp many.csv one.csv
    done
    expect 0 sample cell-invasion iterations=4000 seed=0 --output other.csv
    [ "$(tail -n 1 other.csv)" != "$(tail -n 1 one.csv)" ]
}

run_tests
