#!/usr/bin/env bash
# Many unknowns, ridges, peaks and evidence.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

CASES=$ROOT/tests/cases
FAILED='[.checks[] | select(.passed | not) | .name]'
SEEDS=$(seq "${SEED_COUNT:-2}") # make test-slow tries twenty

# trusts PROBLEM STATEMENT...
trusts() {
    expect 0 sample "$@" --json
    holds '.trusted and .worst_ratio <= 1 and .draws == 150000'
}

test_five_unknowns_of_a_nonlinear_equation() {
    trusts "$CASES/burgers-five.pde"
    gives D 0.1055 0.0100 A 0.6120 0.0210 c 0.5003 0.0106 p 0.3980 0.0109 k 0.999 0.047
    holds '.solves <= 20 * ([.parameters[].ess_bulk] | min)'
}

test_eight_unknowns() {
    [ -z "${SANITIZE:-}" ] || skip 'five unknowns cover the same code'
    trusts "$CASES/eight-modes.pde"
    gives a1 1.0003 0.0059 a2 0.2452 0.0064 a4 0.0712 0.0084 a8 0.0163 0.0150
    holds '.solves <= 20 * ([.parameters[].ess_bulk] | min)'
}

test_a_ridge_is_travelled_and_named() {
    trusts "$CASES/ridge.pde"
    gives a 1.288 1.037 c 1.288 1.037
    holds "$FAILED == [\"ridge\"] and (.verdict | test(\"a[*]c = 1[.]0[01]. ± 0[.]00\"))"
}

# With a c = 1.006, the density of a is 1/a between 1.006/5 and 5.
test_so_is_a_ridge_that_its_priors_bend() {
    trusts "$CASES/ridge.pde" 'a ~ uniform(0.1, 5)' 'c ~ uniform(0.1, 5)'
    gives a 1.493 1.286 c 1.493 1.286
    holds '(.peaks | length) == 1 and (.checks[] | select(.name == "ridge") | .message | contains("a*c = 1.0"))'
}

# Under seeds 1 and 12 the pilot's first few cells each look round, and cover only the middle.
test_a_ridge_is_followed_to_the_limits_of_its_priors() {
    for seed in $SEEDS 12; do
        trusts "$CASES/cable.pde" "seed=$seed"
        gives D 0.0500 0.0231 k 0.491 0.228
    done
}

test_two_peaks_are_weighed_whatever_the_seed() {
    for seed in $SEEDS; do
        trusts "$CASES/two-peaks.pde" "seed=$seed"
        gives a 0.600 0.800
        holds "$FAILED == [\"peaks\"] and [.peaks[].theta.a | round] == [1, -1] and (.peaks[0].weight | near(0.8; 0.05))"
        lacks out 'iterations ='
    done
}

test_false_peaks_are_passed_over_whatever_the_seed() {
    for seed in $SEEDS; do
        trusts "$CASES/frequency.pde" "seed=$seed"
        gives w 36.999 0.012
    done
}

test_the_examples_have_their_evidence() {
    for example in fisher=25.4311 fitzhugh-nagumo=26.5040 burgers-fisher=12.685; do
        trusts "${example%=*}"
        holds "(.log_evidence | near(${example#*=}; 0.05)) and .log_evidence_se > 0 and .log_evidence_se < 0.02"
    done
}

write_rivals() {
    printf 'u_t = D*u_xx\nD ~ uniform(0.5, 1.5)\ninitial = sin(pi*x)\nleft: u = 0\nright: u = 0\n' >plain.pde
    { cat plain.pde && echo 'D ~ uniform(0.5, 4.5)'; } >vague.pde
    cp "$CASES/ridge.csv" rows.csv
}

test_a_prior_four_times_as_wide_has_a_quarter_of_the_evidence() {
    write_rivals
    expect 0 rank vague.pde plain.pde data=rows.csv --json
    holds '[.models[].problem] == ["plain.pde", "vague.pde"] and (.models[0].probability | near(0.8; 0.01))'
    expect 0 rank vague.pde plain.pde data=rows.csv
    tr '\n' ' ' <out >joined
    has joined 'Evidence depends on the priors'
    expect 0 rank plain.pde plain.pde data=rows.csv --json
    holds '.verdict | contains("within the sampling error")'
}

test_only_models_of_the_same_measurements_are_ranked() {
    write_rivals
    expect 2 rank plain.pde vague.pde time=1
    has err 'no measured data'
    echo 'data = rows.csv' >>plain.pde
    echo 'data = other.csv' >>vague.pde
    sed '$d' rows.csv >other.csv
    expect 2 rank plain.pde vague.pde
    has err 'observes 27 values and vague.pde 26'
    sed '$s/,[^,]*$/,7/' rows.csv >other.csv
    expect 2 rank plain.pde vague.pde
    has err 'observe different values'
    expect 2 rank plain.pde
}

test_chains_travel_from_a_start_and_refine_on_the_way() {
    trusts fisher h=0.1 sigma=0.0005 start=0.5
    holds '[.refinements[] | select(.iteration > 0)] | length >= 4'
    gives r 3.9994 0.00215
    expect 0 sample burgers-fisher 'start = 1, 9' iterations=100 burn_in=0 chains=1 --output draws.csv
    expect 2 sample burgers-fisher 'start = 1, 2, 3'
    expect 2 sample fisher start=-1
    has err 'prior'
}

test_many_rows_at_distinct_times() {
    [ -z "${SANITIZE:-}" ] || skip 'the plain build covers it'
    write_rivals
    awk 'BEGIN { print "x,t,u"; pi = atan2(0, -1)
        for (i = 1; i <= 20000; i++) { x = (i * 37 % 997 + 1) / 999; t = i / 1e5
            print x "," t "," exp(-pi * pi * t) * sin(pi * x) + (i % 2 ? 0.01 : -0.01) } }' >rows.csv
    trusts plain.pde data=rows.csv rule=sharp
    holds '.parameters.D | (.mean - 1 | fabs) < 0.5 * .sd and .sd < 1e-3'
}

run_tests
