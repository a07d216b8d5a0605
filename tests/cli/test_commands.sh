#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_solve_has_its_fields() {
    expect 0 --json solve fisher h=1/10
    holds '.h == 0.1 and .time == 0.4 and (.bound | near(1.0966e-4; 1e-8)) and (.error | near(2.82e-4; 1e-6))'
    holds '.estimate > .error and .within_bound == false and .warnings == [] and .seconds > 0'
    holds '(.x | length) == 11 and (.u[5] | near(0.5130479; 1e-7)) and .predictions[4] == .u[5]'
    expect 0 solve fisher h=0.1
    has out 'exact error  2.82e-04'
    has out 'h = 0.05 meets it'
    expect 0 solve allen-cahn --json
    holds '.error == null and .finer_error > 0 and .finer_error < .estimate'
}

test_converge_has_its_fields() {
    expect 0 converge fisher h=0.1 --json
    holds '[.rows[].h] == [0.1, 0.05, 0.025, 0.0125, 0.00625] and .rows[0].order == null'
    holds 'all(.rows[1:][]; (.order | near(2; 0.02)) and .estimate > .error)'
}

test_sample_has_its_fields() {
    expect 0 sample fisher h=0.1 --json
    holds '.observations == 8 and .h == 0.025 and .worst_ratio <= 1 and .solves > 0 and .failed_solves == 0'
    holds '.refinements[0] | .chain == 1 and .theta.r > 3 and .estimate > .bound and .h_before == 0.1 and .h_after == 0.05'
    holds '.parameters.r | .q05 < .q50 and .q50 < .q95 and .mcse < .sd and .ess_bulk > 400 and .ess_tail > 400 and .rhat < 1.01'
    expect 0 sample fisher h=0.1 sigma=0.0005 refine=off
    has out '3.9967'
    has out '█'
    has err 'the bound was missed'
}

test_compare_has_its_fields() {
    expect 0 compare fisher h=0.1 datasets=10 --json
    holds '(.bayes_factor | near(0.988; 0.002)) and .abf < .eabf_bound and .reference == "exact" and .h == 0.1'
    holds '(.exact.r.mean | near(3.99164; 3e-4)) and .numeric.r.sd > 0 and .eabf > 0 and .eabf_se > 0'
    expect 0 compare allen-cahn
    has out 'against a finer mesh'
}

test_what_a_prior_gives_to_a_negative_sigma_changes_no_evidence() {
    expect 0 compare fisher 'sigma ~ uniform(0, 0.03)' --json
    local positive
    positive=$(jq .log_z_numeric out)
    expect 0 compare fisher 'sigma ~ uniform(-0.02, 0.03)' --json
    holds ".log_z_numeric | near($positive; 1e-9)"
    expect 2 compare fisher 'sigma ~ uniform(-0.03, 0.02)'
    has err 'sigma is positive'
}

test_reproduce_agrees_with_the_paper() {
    expect 0 reproduce --json
    holds '.ok and (.table1 | length) == 12 and (.table2 | length) == 8 and (.figure | length) == 12'
}

test_every_listed_problem_runs_and_shows() {
    expect 0 list --json
    holds '(.problems | length) >= 7 and all(.problems[]; .about != "") and (.lessons | length) == 8'
    for name in $(jq -r '.problems[].name' out); do
        "$PDEWALK" show "$name" >shown.pde
        expect 0 show shown.pde
        cmp out shown.pde
        expect 0 sample shown.pde --json
        holds '.trusted and .warnings == []'
    done
}

test_ascii_output_is_ascii() {
    for command in solve converge sample compare; do
        expect 0 "$command" cell-invasion iterations=2000 --ascii
        LC_ALL=C lacks out '[^ -~]|\?'
        LC_ALL=C expect 0 "$command" burgers-fisher iterations=2000
        LC_ALL=C lacks out '[^ -~]|\?'
    done
}

test_help_and_version() {
    expect 0 --help
    has out 'reproduce'
    expect 0 solve --version
    has out 'pdewalk 1.'
}

test_bad_usage_exits_2_with_advice() {
    while IFS='|' read -r words advice; do
        # shellcheck disable=SC2086 # the words are split on purpose
        expect 2 $words
        has err "$advice"
        [ ! -s out ]
    done <<'CASES'
solve|needs a problem
slove fisher|did you mean 'solve'?
solve fishr|did you mean 'fisher'?
solve fisher sigam=1|unknown name 'sigam'; did you mean 'sigma'?
solve fisher k=1|no formula uses it
solve fisher --jsno|did you mean '--json'?
solve fisher --seed=2|without dashes
sample fisher --output|needs a file name
sample fisher r~none|nothing is unknown
sample allen-cahn forward=exact|needs an exact solution
list fisher|takes no arguments
lesson none|no lesson or file
fisher|use the commands solve, converge, sample or compare
CASES
}

test_a_failed_solve_exits_1_without_nan() {
    local problem=('u_t = u_xx - a*sqrt(u) - 1' a=4 initial=1 time=1 left:u_x=0 right:u_x=0)
    expect 1 solve "${problem[@]}" --json
    holds '.estimate == null and .within_bound == false and .u == []'
    has err 'sqrt(u) is undefined at x = '
    for command in solve converge sample compare; do
        expect 1 "$command" "${problem[@]}" 'a ~ uniform(3, 5)'
        cat out err >both
        lacks both '[Nn]a[Nn]'
    done
}

test_control_characters_never_reach_the_terminal() {
    expect 0 solve fisher $'title=a\e]0;b\a\xc2\x9b'
    lacks out $'\e|\a|\xc2\x9b'
    expect 2 solve $'no\e[2Jfile'
    lacks err $'\e'
}

run_tests
