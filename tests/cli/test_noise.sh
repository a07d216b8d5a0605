#!/usr/bin/env bash
# Each kind of noise, on a model whose posterior is known: u stays at a, and v at 10 a.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

LEVEL=('u_t = u_xx' 'initial = a' 'left: no flux' 'right: no flux' 'measure v = 10*mean(u)' data=rows.csv)

# finds MEAN SD LOG_Z
finds() {
    holds ".trusted and (.parameters.a | (.mean | near($1; 0.05 * $2)) and (.sd | near($2; 0.04 * $2)))"
    holds ".log_evidence | near($3; 0.05)"
}

# The precisions are 1/0.1^2 and 10^2/0.5^2, and 2 - 2.1 has variance 0.1^2 + 0.05^2.
test_each_quantity_has_its_own_sigma() {
    printf 'x,t,u,v\n0.5,1,2,21\n' >rows.csv
    expect 0 sample "${LEVEL[@]}" 'a ~ uniform(0, 4)' sigma=0.1 sigma_v=0.5 --json
    finds 2.08 0.04472 -2.8168
}

test_a_column_of_standard_deviations_weighs_the_rows() {
    printf 'x,t,u,sd\n0.5,1,2,0.1\n0.5,2,2.1,0.05\n' >rows.csv
    expect 0 sample "${LEVEL[@]}" 'a ~ uniform(0, 4)' 'column sd(u) = sd' --json
    finds 2.08 0.04472 -0.5142
    expect 0 sample "${LEVEL[@]}" 'a ~ uniform(0, 4)' 'column sd(u) = sd' sigma=2 --json
    finds 2.08 0.08944 -0.9074
}

# log a is normal about log 2, with sd 0.5/sqrt(2). The density of the data has their Jacobian, 1/4.
test_lognormal_noise_is_gaussian_on_the_logarithm() {
    printf 'x,t,u\n0.5,1,1\n0.5,2,4\n' >rows.csv
    expect 0 sample "${LEVEL[@]}" 'a ~ loguniform(0.01, 100)' noise=lognormal sigma=0.5 --json
    finds 2.1290 0.7769 -6.1008
}

test_a_misfit_of_one_quantity_names_its_sigma() {
    printf 'x,t,u,v\n0.5,1,2.05,17\n0.5,2,1.95,23\n0.5,3,2.1,24\n0.5,4,1.9,16\n' >rows.csv
    expect 0 sample "${LEVEL[@]}" 'a ~ uniform(0, 4)' sigma=0.1 sigma_v=0.5 --json
    holds '(.trusted | not) and (.verdict | contains("sigma_v = 3.5"))'
}

test_the_bound_weighs_each_error_by_its_own_noise() {
    local rod=('u_t = u_xx' 'exact = exp(-pi^2*t)*sin(pi*x)' 'measure v = 10*u' 'observed = u, v' time=0.1 rule=sharp)
    expect 0 solve "${rod[@]}" sigma=0.01 sigma_v=0.1 --json
    local alike
    alike=$(jq '.estimate / .bound' out)
    expect 0 solve "${rod[@]}" sigma=0.01 sigma_v=0.01 --json
    holds ".estimate / .bound / $alike | near((101 / 2) | sqrt; 0.2)"
}

run_tests
