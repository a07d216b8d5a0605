#!/usr/bin/env bash
# Other people's measurements, against the posteriors of independent solvers.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

MEASURED=${SCRATCH_ASSAY:-}
MEASURED=${MEASURED%/*}

# fits PROBLEM DATA STATEMENT...
fits() {
    [ -r "$MEASURED/$2" ] || skip 'the measurements are not here; set SCRATCH_ASSAY'
    [ -z "${SANITIZE:-}" ] || skip 'the plain build covers it'
    expect 0 sample "$ROOT/tests/$1" "data=$MEASURED/$2" "${@:3}" --json
    holds .trusted
}

test_the_tritium_curve() {
    fits cases/tritium.pde glendale-tritium.csv
    gives D 16.03 3.07 beta 0.8237 0.0227 omega 0.877 0.198
    holds '.log_evidence | near(91.6; 0.15)'
}

test_the_streambed_record_with_its_pattern() {
    fits cases/streambed.pde streambed.csv
    gives kappa 2.738e-3 1.6e-5 v 2.387e-3 6.9e-5
    holds '.observations == 2674 and (.parameters.sigma.mean | near(0.0340; 1e-4))'
    holds '[.checks[] | select(.passed | not) | .name] == ["pattern"]'
}

test_a_scratch_assay_with_replicates_side_by_side() {
    fits scratch-assay.pde CellDensity_20.csv filter=none 'column u = Dens1, Dens2, Dens3' 'sigma ~ uniform(0, 1e-3)'
    gives D 1041 52 lam 0.0641 0.0014
}

test_two_colours_with_a_sigma_each() {
    fits cases/two-colours.pde fucci.csv
    holds '.parameters | (.sigma_red.mean | near(0.0142; 0.001)) and (.sigma_green.mean | near(0.0092; 0.001))'
}

test_three_models_of_a_scratch_assay_are_ranked() {
    [ -r "${SCRATCH_ASSAY:-}" ] || skip 'the measurements are not here; set SCRATCH_ASSAY'
    [ -z "${SANITIZE:-}" ] || skip 'the plain build covers it'
    expect 0 rank "$ROOT"/tests/{porous-,,power-}scratch-assay.pde "data=$SCRATCH_ASSAY" \
        'D ~ uniform(10, 10000)' 'sigma ~ uniform(0, 1e-3)' --json
    holds '[.models[].problem | split("/")[-1]] == ["power-scratch-assay.pde", "scratch-assay.pde", "porous-scratch-assay.pde"]'
    holds '[[.models[].log_evidence], [3331.9, 3325.8, 3315.2]] | transpose[] | .[0] - .[1] | near(0; 0.15)'
    holds '.models[].trusted'
}

run_tests
