#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

FAILED='[.checks[] | select(.passed | not) | .name]'

test_a_misfit_is_not_trusted_in_any_report() {
    expect 0 sample "$ROOT/tests/cases/misfit.pde" --json
    holds '[.checks[].name] == ["chains", "bound", "audit", "fit", "pattern", "edge", "learned", "ridge", "peaks"]'
    holds "(.trusted | not) and $FAILED == [\"fit\"] and .verdict == .checks[3].message"
    has out 'it needs sigma = 1.75, not 0.01. The worst is line 3 (x = 0.75, t = 0.1)'
    has err 'The model does not fit'
    expect 0 sample "$ROOT/tests/cases/misfit.pde"
    has out '✗ fit '
    lacks out 'can be used'
}

test_a_warning_keeps_the_trust_but_is_the_verdict() {
    expect 0 sample fisher 'r ~ uniform(4, 9)' --json
    holds ".trusted and $FAILED == [\"edge\"] and (.verdict | startswith(\"Warning: \"))"
    lacks out 'can be used'
}

test_an_estimate_that_is_too_small_is_found_out() {
    local problem=$ROOT/tests/cases/large-units.pde core
    expect 0 sample "$problem" --json --output many.csv
    holds "(.trusted | not) and $FAILED == [\"audit\"]"
    holds '[.refinements[] | select(.cause == "audit" and .error > .estimate) | .h_after] == [1/80, 1/320]'
    core=$(taskset -cp $$ | sed 's/.*: \([0-9]*\).*/\1/')
    taskset -c "$core" "$PDEWALK" sample "$problem" --output one.csv >out 2>err
    has out 'began again'
    cmp many.csv one.csv
    expect 0 compare "$problem" --json
    holds '.eabf_bound == null and (.verdict | contains("nothing vouches"))'
}

# Its smooth residuals are real: the model lacks something, but is no misfit.
test_the_scratch_assay_is_trusted_and_warned_of_its_pattern() {
    [ -r "${SCRATCH_ASSAY:-}" ] || skip 'the measurements are not here; set SCRATCH_ASSAY'
    expect 0 sample "$ROOT/tests/scratch-assay.pde" "data=$SCRATCH_ASSAY" 'sigma ~ uniform(0, 1e-3)' --json
    holds ".trusted and $FAILED == [\"pattern\"]"
}

run_tests
