#!/usr/bin/env bash
# shellcheck source=tests/terminal/lib.sh
. "$(dirname "$0")/lib.sh"

# Two decoupled modes, the second SCALE times the first.
write_pair() {
    cat >pair.pde <<END
title = Pair
p_t = D*p_xx
q_t = q_xx/2
exact p = exp(-D*pi^2*t)*sin(pi*x)
exact q = $1*exp(-2*pi^2*t)*sin(2*pi*x)
D = 1
D ~ uniform(0.5, 2)
time = 0.05
iterations = 2000
END
}

type_lines() { for line; do enter "$line"; done; }

# shows_estimate_of ARGUMENT...: the screen has the estimate that a batch solve gives.
shows_estimate_of() {
    "$PDEWALK" solve "$@" >solved
    see "estimate +$(awk '/^estimate/ { print $2 }' solved) "
}

test_the_key_steps_through_the_fields_and_the_plots_follow() {
    write_pair 2
    explore pair.pde
    see 'p_t = D p_xx +q_t = q_xx/2' && see 'p, q at t = 0.05' && see 'Error: sharp, rms'
    see 'at data' && see 'B on rms' && see 'f field'
    keys f && see 'p\(x, 0.05\)' && see '▸ p_t' && see '\|error\| of p'
    keys f && see 'q\(x, 0.05\)' && see '\|error\| of q'
    keys v && see 'q over time' && see_no 'p over time'
    keys v && see 'q over x and t'
    keys v && see '\(data − q\) / σ'
    keys f && see '\(data − model\) / σ'
    keys F && see '\(data − q\) / σ'
    keys 2 && see 'rms error against h: order (1.9|2.0)'
    keys r && see 'Run: done'
    keys v && see 'q predicted at t = 0.05' && see_no 'p predicted'
    keys 4 && see 'Bayes factor'
    statement 'load fisher' && keys 1 f && see 'This problem has one field'
    quits
}

test_fields_of_unlike_scales_are_drawn_apart() {
    write_pair 1000
    explore pair.pde
    see 'p\(x, 0.05\).*q\(x, 0.05\)'
    resize 60 18 && see 'p\(x, 0.05\) · 1 more'
    quits
}

test_a_system_is_saved_reloaded_and_exported() {
    write_pair 2
    explore pair.pde
    statement 'right: q_x = exact' && statement 'h = 1/32' && statement 'save state.pde' && see Saved
    shows_estimate_of pair.pde 'right: q_x = exact' h=1/32
    statement 'load fisher' && see Fisher
    statement 'load state.pde' && see Pair && shows_estimate_of state.pde
    see 'q data'
    for ending in svg txt csv; do
        statement "export both.$ending" && see "Exported this view to both.$ending"
        has both.$ending 'p, q at t = 0.05'
    done
    keys f f && statement 'export q.csv' && see 'Exported this view to q.csv'
    # At x = 1/4, q is 2 exp(-pi^2/10).
    awk -F, '$3 == "\"numerical\"" && $4 == 0.25 { found = $5 > 0.74 && $5 < 0.75 } END { exit !found }' q.csv
    lacks q.csv '"p'
    quits
}

test_a_field_is_added_a_line_at_a_time() {
    local lines=('v_t = v_xx + g*u' 'g = 2' 'initial v = 0' 'left: no flux' 'right: v = 0')
    explore heat-robin
    statement "${lines[0]}" && see 'Not yet applied' && see "unknown name 'g'"
    enter 'no statement' && see "expected '='"
    type_lines "${lines[@]:1:2}" && see 'v has no left boundary'
    type_lines "${lines[@]:3}" && see 'v_t = v_xx \+ g u'
    shows_estimate_of heat-robin "${lines[@]}"
    keys u && see_no 'v_t'
    statement 'w_t = u - w' && see 'w has no initial' && keys Escape && see 'q quit' && see_no 'w_t'
    statement 'u_t = u_xx - u*w' && see 'If it is a field'
    type_lines 'w_t = u - w' 'initial w = 0' && see 'u_t = u_xx − u w +w_t = u − w'
    quits
}

test_a_system_of_other_fields_replaces_the_problem() {
    local lines=('n_t = (n_x - n*c_x)_x' 'c_t = c_xx + n - c' 'initial n = 1 + cos(pi*x)/2'
        'initial c = 1' 'left: no flux' 'right: no flux' 'time = 0.1')
    explore
    statement "${lines[0]}" && see 'A new problem'
    type_lines "${lines[@]:1}" && see 'a problem of their own' && see_no 'u_t'
    shows_estimate_of "${lines[@]}"
    keys u && see Fisher
    paste_text "$(printf '%s\n' "${lines[@]}")" && see 'a problem of their own' && see_no 'u_t'
    shows_estimate_of "${lines[@]}"
    statement new && type_lines 'n_t = n_xx' 'initial = x' 'left: n = 0' 'right: no flux' 'time = 1'
    see 'n\(x, 1\)'
    quits
}

test_help_completion_and_the_menu_know_the_fields() {
    write_pair 2
    explore pair.pde
    statement 'help q' && see 'q is a field: q_t = q_xx/2' && see 'The key q: Quit'
    statement 'help laplacian' && see 'div\(u_x\)'
    statement 'help sharp' && see 'Choices: auto, paper, sharp'
    keys : q _ Tab && see ':q_t' && keys '=' Space l a Tab && see ':q_t = laplacian' && keys C-c
    keys : l e f Tab n Tab && see ':left: no flux' && keys C-c
    keys s && see 'q_t +q_xx/2' && see 'exact q +2\*exp' && keys s
    quits
}

test_a_lesson_shows_a_field() {
    write_pair 2
    printf 'load pair.pde\nfield q\n> This is {field}, by the {rule} rule.\n' >pair.lesson
    start '' lesson pair.lesson
    see 'This is q, by the sharp rule' && see 'q\(x, 0.05\)'
    quits
}

test_the_sidebar_keeps_the_solver_beside_the_data() {
    explore cell-invasion
    see 'Data: none skipped' && see 'Solver: cash-karp' && see '160 cells'
    see 'rule = sharp would keep the same b'
    quits
}

run_tests
