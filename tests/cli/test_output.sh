#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_the_head_of_an_export_repeats_the_run() {
    expect 0 sample cell-invasion iterations=2000 seed=7 'title = a "b", =c # d' --output first.csv
    has first.csv '.chain,.iteration,lp__,D,λ,sigma,h,estimate'
    [ "$(grep -vc '^#' first.csv)" = 6001 ]
    lacks first.csv ', *='
    sed -n 's/^# //p' first.csv >head.pde
    expect 0 sample head.pde --output second.csv
    cmp first.csv second.csv
    expect 0 sample first.csv --output third.csv --json
    cmp first.csv third.csv
    holds '.title == "a \"b\", =c # d"'
}

test_plots_are_exported_by_their_ending() {
    expect 0 compare burgers-fisher 'title=<b>&' --output plot.svg
    has plot.svg '&lt;b&gt;&amp;'
    expect 0 converge fisher --output plot.csv
    has plot.csv '"error against h","estimated",0.05,'
    expect 0 sample fisher iterations=2000 --output plot.txt
    has plot.txt '█'
}

test_a_failed_write_is_reported_and_harms_nothing() {
    expect 1 sample fisher --output missing/draws.csv
    has err 'cannot write missing/draws.csv'
    echo precious >draws.csv
    (ulimit -f 16 && expect 1 sample fisher iterations=4000 --output draws.csv)
    has err 'cannot write'
    [ "$(cat draws.csv)" = precious ]
    [ "$(find . -type f | wc -l)" = 3 ]
    if "$PDEWALK" solve fisher >/dev/full 2>err; then fail 'a full disk went unnoticed'; fi
    has err 'cannot write the results'
}

# How soon a run has draws depends on the machine, so the wait grows until it has some.
test_an_interrupted_run_keeps_its_draws() {
    local wait status
    for wait in 0.5 2 8; do
        "$PDEWALK" sample fisher iterations=2000000 burn_in=10 surrogate=off --output draws.csv --json >out 2>err &
        sleep $wait
        kill -INT $!
        status=0
        wait $! || status=$?
        [ ! -e draws.csv ] || break
    done
    [ $status = 130 ]
    holds ".partial and .draws == $(grep -vc '^#' draws.csv) - 1"
    has draws.csv '# # partial'
    has err 'the run is partial'
}

run_tests
