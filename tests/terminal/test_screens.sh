#!/usr/bin/env bash
# What the explorer shows of many unknowns, of measurements in time, and of rival models.
# shellcheck source=tests/terminal/lib.sh
. "$(dirname "$0")/lib.sh"

test_every_unknown_is_shown_paged_and_paired() {
    WIDTH=80 HEIGHT=24 explore "$ROOT/tests/cases/eight-modes.pde" iterations=1000 rule=sharp chains=2
    keys r && see 'Run: done'
    for k in 1 2 3 4 5 6 7 8; do see "a$k = -?[0-9.]+ ± [0-9.]+"; done
    see '╭ a1 = ' && see_no '╭ a8 = '
    keys '>' '>' '>' && see '╭ a8 = ' && see_no '╭ a1 = '
    keys v v v && see 'pairs' && see 'a8'
    keys v v v && see 'Diagnostics'
    resize 60 18 && see_no 'Controls' && see 'Diagnostics' && see_no '▼|▲'
    quits
}

# At the controls' values the solution is zero, and so is its error.
test_view_4_judges_the_posterior_and_not_the_controls() {
    HEIGHT=36 WIDTH=100 explore "$ROOT/tests/cases/eight-modes.pde" iterations=2000 rule=sharp chains=2
    see '✓ within the bound' && see '✓ estimate is 0× the bound' && see '5.1e-4┤┄'
    keys 4 && see '✗ the ABF is above b: make h smaller' && see_no '✓|v plots'
    resize 160 48 && see 'p\(a8\)' && see 'Problem' && see_no '✓|Error: '
    quits
}

test_a_slow_comparison_shows_its_progress() {
    explore "$ROOT/tests/cases/eight-modes.pde" iterations=1000000 h=0.005
    keys 4 && see '^ Sampling.*: [0-9]+%'
    keys 1 && see 'the bound' && see_no 'Sampling'
    quits
}

test_compare_shows_its_progress_on_a_terminal() {
    start '' compare fisher datasets=100000
    see '^Comparing on data sets from the prior: [0-9]+%'
    keys C-c && see 'Bayes factor' && see_no 'Comparing on'
    ends_with 130
}

test_a_good_run_does_not_show_the_miss_of_its_first_mesh() {
    HEIGHT=48 WIDTH=160 explore burgers-fisher
    see 'misses the bound' && see '0.00063┤┄'
    see '• left: u = exact +│'
    keys r && see 'every draw meets the bound' && see_no 'misses the bound'
    lacks screen '╰─* [^ ]'
    quits
}

test_a_new_run_on_the_same_data_is_weighed_against_the_last() {
    WIDTH=120 HEIGHT=36 explore cell-invasion rule=sharp iterations=4000 sigma~none sigma=5e-5
    keys r && see 'Run: done' && see_no 'prefer'
    statement 'u_t = D*u_xx + λ*u*(1 - u/K) - 20*u_x' && see 'out of date'
    keys r && see 'very strongly prefer the last'
    quits
}

test_a_logger_is_drawn_against_time_with_its_headings() {
    WIDTH=100 HEIGHT=30 explore soil-temperature
    see 'T over time · Soil \(°C\)' && see 't \(h\)' && see 'x=0.05' && see 'T\(x=0.15\): column 4'
    keys v v && see '\(data − T\) / σ'
    statement 'save state.pde' && see 'Saved'
    quits
    expect 0 solve soil-temperature --json
    jq .predictions out >built-in
    expect 0 solve state.pde --json
    jq .predictions out | cmp - built-in
}

test_a_low_window_lists_columns_by_number_when_their_headings_are_long() {
    explore soil-temperature
    see '│ columns 1, 3, 4, 2, 5 +│'
    quits
}

test_the_menu_has_groups_and_is_searched_by_typing() {
    explore
    keys m && see "The paper's examples" && see 'Systems'
    keys b l e a && see 'Search: blea' && see_no 'fisher'
    keys Enter && see 'Recovery after photobleaching +\[1 Solution\]' && see 'spot over time'
    quits
}

run_tests
