#!/usr/bin/env bash
# What the commands report of fields, uneven meshes and the rule.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

pair=('p_t = D*p_xx' 'q_t = q_xx/2' 'exact p = exp(-D*pi^2*t)*sin(pi*x)'
    'exact q = 2*exp(-2*pi^2*t)*sin(2*pi*x)' D=1 'D ~ uniform(0.5, 2)' time=0.05 'observe = 0.25, 0.5')

test_solve_gives_each_field_and_each_point() {
    expect 0 solve "${pair[@]}" sigma=1e-9 --json
    holds '.rule == "sharp" and (.fields | keys) == ["p", "q"] and .u == .fields.p'
    holds '(.fields.q | length) == (.x | length) and (.fields.q[5] | near(0.7454; 0.01))'
    holds '[.points[].prediction] == .predictions and (.points | length) == 4'
    holds '.points[] | select(.of == "q" and .x == 0.25) | .t == 0.05 and (.value | near(0.745416; 1e-6))'
    holds '.points[] | (.prediction - .value | fabs) <= .estimate + 1e-8'
    holds '([.points[].estimate | . * .] | add / 4 | sqrt) / .estimate | near(1; 1e-6)'
    expect 0 solve "${pair[@]}"
    has out 'p_t = D*p_xx' && has out 'q_t = q_xx/2' && has out 'root mean squares'
    expect 0 solve "${pair[@]}" --ascii
    has out '** p' && has out '++ q'
}

test_points_hold_the_measured_rows_in_their_order() {
    printf 'x,t,u\n0.7,0.4,0.45\n0.2,0.1,0.3\n0.7,0.4,0.46\n' >rows.csv
    expect 0 solve fisher data=rows.csv --json
    holds '[.points[] | [.of, .x, .t, .value]] == [["u", 0.7, 0.4, 0.45], ["u", 0.2, 0.1, 0.3], ["u", 0.7, 0.4, 0.46]]'
    holds '.rule == "paper" and ([.points[].estimate] | min > 0) and ([.points[].estimate] | max) <= .estimate'
}

test_an_uneven_mesh_reports_its_nodes_and_its_widest_cell() {
    expect 0 solve 'T_t = (if(x < 0.37, 1, 0.1)*T_x)_x' initial=0 'left: T = 1' 'right: T = 0' time=0.5 --json
    holds '(.x | length) == .cells + 1 and any(.x[]; near(0.37; 1e-12)) and .fields.T == .u'
    holds '([.x[1:], .x[:-1]] | transpose | map(.[0] - .[1]) | max) - .h | near(0; 1e-12)'
}

test_every_command_names_the_rule() {
    local command
    for command in converge sample compare; do
        expect 0 $command "${pair[@]}" iterations=400 --json --output plots.svg
        holds '.rule == "sharp"'
        expect 0 $command fisher iterations=400
        grep -q '^rule  *paper' out
    done
}

test_the_sharp_rule_is_advised_only_where_it_saves_much() {
    local problem
    expect 0 solve cell-invasion
    [ "$(grep -c 'rule = sharp would keep the same b on a mesh about 3.4 times coarser' out)" = 1 ]
    expect 0 sample cell-invasion iterations=400
    has out 'rule = sharp would'
    for problem in fisher fitzhugh-nagumo burgers-fisher 'cell-invasion rule=paper' \
        'cell-invasion rule=sharp' 'cell-invasion sigma=0.01'; do
        # shellcheck disable=SC2086
        expect 0 solve $problem
        lacks out 'would keep'
    done
}

run_tests
