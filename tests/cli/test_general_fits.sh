#!/usr/bin/env bash
# Posteriors outside the paper's class, and under the sharp rule.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_the_sharp_rule_keeps_the_expected_abf_under_b() {
    expect 0 compare fisher rule=sharp h=1/12 datasets=40 --json
    holds '.datasets == 40 and .eabf > 0 and .eabf < .prior_eabf_bound and .eabf < .b'
    holds '.eabf_bound < .b and (.verdict | contains("the sharp rule keeps"))'
    expect 0 compare "$ROOT/tests/cases/exchange.pde" h=0.05 datasets=40 --json
    holds '.datasets == 40 and .eabf > 0 and .eabf < .b and .prior_eabf_bound < .b'
}

test_drift_between_walls_is_fitted_in_flux_form() {
    expect 0 sample "$ROOT/tests/cases/drift-walls-flux.pde" chains=2 --json
    holds '.trusted and (.parameters.V | (.mean | near(20.07; 0.02)) and (.sd | near(0.20; 0.01)))'
}

test_a_flux_form_keeps_its_mass() {
    local stepper
    for stepper in cash-karp implicit; do
        expect 0 solve "$ROOT/tests/cases/drift-walls-flux.pde" V=20 h=0.025 "stepper=$stepper" --json
        holds '((.u | add) - (.u[0] + .u[-1]) / 2) * .h | near(1; 1e-9)'
    done
}

test_a_jump_that_an_unknown_moves_needs_no_finer_mesh_and_keeps_its_surrogate() {
    expect 0 sample layered-wall stepper=implicit --json
    holds '.trusted and .surrogate and .solves < 2500 and .h > 0.01'
    holds '.parameters.a | (.mean - 0.37 | fabs) < 3 * .sd'
}

test_the_porous_scratch_assay_gives_its_reference_posterior() {
    [ -r "${SCRATCH_ASSAY:-}" ] || skip 'the measurements are not here; set SCRATCH_ASSAY'
    expect 0 sample "$ROOT/tests/porous-scratch-assay.pde" "data=$SCRATCH_ASSAY" --json
    holds '.trusted and .rule == "sharp" and (.parameters.sigma.mean | near(1.642e-4; 5e-7))'
    holds '.parameters | (.D.mean | near(2963; 12.9)) and (.D.sd | near(129; 6)) and (.lam.mean | near(0.0641; 0.00019))'
}

run_tests
