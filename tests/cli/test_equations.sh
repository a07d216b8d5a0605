#!/usr/bin/env bash
# General equations, against closed forms and an independent solver.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

SEALED=('left: no flux' 'right: no flux')

# error VALUES: the root mean square of the predictions' errors, as a jq expression.
error() { echo "([.predictions, [$1]] | transpose | map(pow(.[0] - .[1]; 2)) | add / length | sqrt)"; }

# meets VALUES H STATEMENT...: the estimate covers the error, with h = H and with half of it.
# The two errors are left in COARSE and FINE.
meets() {
    local values=$1 h=$2 mesh
    shift 2
    for mesh in "$h" "$h/2"; do
        expect 0 solve "$@" "h = $mesh" --json
        holds ".rule == \"sharp\" and $(error "$values") <= .estimate and .estimate < 0.05"
        COARSE=${FINE:-}
        FINE=$(jq "$(error "$values")" out)
    done
}

meets_at_order_2() {
    meets "$@"
    holds "$COARSE / $FINE | near(4; 0.6)"
}

test_two_layers() {
    meets_at_order_2 '0.9417624, 0.3653051, 0.1129628' 1/32 'u_t = (if(x < 0.37, 1, 0.1)*u_x)_x' \
        'initial = 0' 'left: u = 1' 'right: u = 0' 'time = 0.5' 'observe = 0.2, 0.6, 0.8'
}

test_a_sphere() {
    meets_at_order_2 '0.2928997, 0.5255125' 1/20 'u_t = laplacian(u)' 'geometry = sphere' \
        'initial = 0' 'right: u = 1' 'time = 0.1' 'observe = 0, 0.5'
}

test_the_uptake_of_a_sphere_and_the_flux_into_it() {
    local sphere=('u_t = laplacian(u)' 'geometry = sphere' 'initial = 0' 'right: u = 1' 'time = 0.1')
    meets_at_order_2 0.7704787 1/20 "${sphere[@]}" 'measure uptake = mean(u)'
    holds '.points == [{of: "uptake", x: null, t: 0.1, value: .points[0].value, prediction: .predictions[0], estimate: .estimate}]'
    meets_at_order_2 0.7704787/3 1/20 "${sphere[@]}" 'measure total = integral(u)'
    meets_at_order_2 0.7842861 1/40 "${sphere[@]}" 'measure flux = at(u_x, 1)'
}

test_chemotaxis() {
    meets_at_order_2 '1.5924837, 0.8041480, 0.6547550, 1.0955022, 0.9578639, 0.8744374' 1/20 \
        chemotaxis 'observe = 0, 1, 2'
}

test_a_breakthrough_curve() {
    meets_at_order_2 '0.157784, 0.606219, 0.825617' 1/100 \
        'beta*R*c_t = D/(v*L)*c_xx - c_x - omega*(c - s)' '(1 - beta)*R*s_t = omega*(c - s)' \
        'domain = 0, 2' 'initial c = 0' 'initial s = 0' 'left: c = t < 3.102' 'right: c_x = 0' \
        v=37.5 L=30 R=1 D=15.5 beta=0.82 omega=0.87 \
        'time = 0.73, 0.992, 3.842' 'measure effluent = at(c, 1)'
}

test_barenblatt() {
    meets '(0.5, 1.5, 2.5, 3, 3.5 | [0, (1 - . * . / 6 / pow(2; 2/3)) / pow(2; 1/3)] | max)' 1/10 \
        'u_t = (u*u_x)_x' 'domain = 0, 6' 'initial = max(0, 1 - x^2/6)' "${SEALED[@]}" \
        'time = 1' 'observe = 0.5, 1.5, 2.5, 3, 3.5'
}

test_a_sharp_front() {
    meets '(1, 3, 4, 4.3, 5 | [0, 1 - ((. - 3) / (2 | sqrt) - 1 | exp)] | max)' 1/20 \
        'u_t = (u*u_x)_x + u*(1 - u)' 'domain = 0, 10' \
        'exact = max(0, 1 - exp((x - 3)/sqrt(2) - t/2))' 'time = 2' 'observe = 1, 3, 4, 4.3, 5'
}

test_a_drift_in_flux_form_gives_its_posterior() {
    expect 0 sample "$ROOT/tests/cases/drift-walls-fit.pde" 'u_t = (u_x - V*u)_x' "${SEALED[@]}" \
        iterations=10000 --json
    holds '.trusted and (.parameters.V | (.mean | near(20.07; 0.03)) and (.sd | near(0.20; 0.02)))'
}

test_a_system_reads_back_from_what_is_shown_and_exported() {
    expect 0 solve chemotaxis 'left: c = 1' 'observed = c' --json
    jq -c .predictions out >wanted
    expect 0 show chemotaxis 'left: c = 1' 'observed = c'
    mv out shown.pde
    expect 0 sample shown.pde iterations=4000 --output draws.csv
    for file in shown.pde draws.csv; do
        expect 0 solve $file --json
        holds ".predictions == $(cat wanted)"
    done
}

run_tests
