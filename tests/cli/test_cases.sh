#!/usr/bin/env bash
# Problems on which a plain estimate vouches for a wrong answer.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

CASES=$ROOT/tests/cases

# right VALUE SLACK: the first prediction is within its estimate, and that within the bound.
right() { holds ".within_bound and (.predictions[0] - $1 | fabs) <= .estimate + $2"; }

advised_h() { sed -n 's/.*(h = \([^ ]*\) meets the bound).*/\1/p' err; }

test_narrow_features_come_out_right() {
    expect 0 solve "$CASES/laser-pulse.pde" --json
    right 398.562 0
    for stepper in auto implicit; do
        expect 0 solve "$CASES/window-in-u.pde" stepper=$stepper --json
        right 0.82 0
    done
    expect 0 solve "$CASES/window-in-u.pde" h=1/20 stepper=cash-karp --json
    right 0.82 0
}

test_meshes_that_are_wrong_alike_are_disowned() {
    expect 0 solve "$CASES/drift-walls.pde" sigma=3 --json
    holds '.estimate == null and .within_bound == false'
    expect 0 solve "$CASES/drift-walls.pde" sigma=3 h="$(advised_h)" --json
    right 2.70671 1e-5
    expect 0 solve "$CASES/wrong-basin.pde"
    has out 'The bound is missed'
    has err 'another path'
    expect 0 solve "$CASES/wrong-basin.pde" h="$(advised_h)" --json
    right -1 0
}

test_a_thin_layer_gets_an_h_that_works() {
    expect 0 solve "$CASES/thin-layer.pde" --json
    has err 'near x = 0 is thinner'
    expect 0 solve "$CASES/thin-layer.pde" h="$(advised_h)" --json
    right 0.0768278 1e-7
    holds '.cells < 1000'
}

test_a_mesh_too_dear_to_try_is_extrapolated() {
    expect 0 solve 'u_t = (u*u_x)_x' domain=0,6 time=4 'left: no flux' 'right: no flux' rule=paper \
        'exact = max(0, 1 - x^2/(6*(t + 1)^(2/3)))/(t + 1)^(1/3)'
    has out 'may meet it'
}

test_a_known_error_voids_the_verdict() {
    local problem=('u_t = u_xx' 'exact = 1e4*sin(pi*x)*exp(-pi^2*t)' time=0.1 sigma=10 estimator=heuristic)
    expect 0 solve "${problem[@]}" --json
    holds '.estimate < .bound and .error > .estimate and .within_bound == false'
    expect 0 solve "${problem[@]}"
    lacks out 'Within the bound'
    expect 0 converge "${problem[@]}" --json
    holds 'all(.rows[]; .within_bound == false)'
    expect 0 converge "${problem[@]}"
    lacks out ' yes '
}

test_a_pulse_that_the_explored_values_hide_is_found() {
    expect 0 sample "$CASES/hidden-pulse.pde" iterations=10000 --json
    holds '.trusted and (.parameters.A | (.mean | near(0.9996; 0.0008)) and (.sd | near(0.0056; 0.0005)))'
}

test_no_draw_is_in_a_band_that_the_data_exclude() {
    local band='abs(a - 1.0131) < 0.002' spike='exp(-((a - 1.0131)/0.002)^8)' seed=0
    for shape in "$band" "$band" "$band" "$spike"; do
        seed=$((seed + 1))
        expect 0 sample "$CASES/band-in-theta.pde" "initial = a + 0.5*($shape)" seed=$seed -o draws.csv --json
        holds '.trusted and .surrogate'
        awk -F, '$4 > 1.0112 && $4 < 1.0150 { exit 1 }' draws.csv || fail "a draw is in the band"
    done
}

test_a_run_that_no_mesh_can_serve_is_not_trusted() {
    expect 1 sample "$CASES/drift-walls-fit.pde" chains=1 b=1e-3 --json
    holds '.trusted == false'
    has err 'finer than the limit'
}

run_tests
