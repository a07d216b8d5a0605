#!/usr/bin/env bash
# What real terminals do. Each case ends with the terminal restored, or with a clear message.
# shellcheck source=tests/terminal/lib.sh
. "$(dirname "$0")/lib.sh"

long_run=(fisher iterations=2000000 surrogate=off)

test_any_size_and_resizing_in_mid_run() {
    explore "${long_run[@]}"
    keys r && see 'Run: running'
    for size in '1 1' '300 100' '2 60' '200 2' '60 18'; do
        # shellcheck disable=SC2086 # a width and a height
        resize $size
        sleep 0.1
    done
    see 'Controls'
    resize 50 10 && see 'Too small'
    resize 1 1
    quits
}

test_q_works_from_the_start_at_1_by_1() {
    WIDTH=1 HEIGHT=1 start ''
    eventually is_on_alternate_screen
    quits
}

is_on_alternate_screen() { [ "$(state '#{alternate_on}')" = 1 ]; }

test_ctrl_z_and_fg() {
    open_shell
    enter "stty -g >before; $PDEWALK" && see 'bound B'
    keys C-z && see 'Stopped'
    eventually is_restored
    resize 160 48
    enter 'stty -g >stopped; fg; echo $? >status; stty -g >after' && see 'u over time'
    cmp before stopped
    keys Right Right && agrees h=0.1
    quits
}

test_ctrl_c_clears_the_prompt_then_stops_the_run_then_quits() {
    explore "${long_run[@]}"
    keys r : abc && see ':abc'
    keys C-c && see_no ':abc' && see 'Run: running'
    keys C-c && see 'Run: stopped'
    keys C-c && ends_with 130
}

test_sigterm_in_mid_run() {
    explore "${long_run[@]}"
    keys r && see 'Run: running'
    keys Space && see 'Run: paused'
    kill -TERM "$(cat pid)"
    ends_with 143
}

test_a_crash_restores_the_terminal() {
    [ -z "${SANITIZE:-}" ] || skip 'the sanitizers handle crashes themselves'
    ulimit -c 0
    explore
    kill -ABRT "$(cat pid)"
    ends_with 134
}

has_ended() { ! grep -qs '^State:.[RSD]' "/proc/$1/status"; }

test_a_hang_up_ends_it_even_without_the_signal() {
    local ignoring
    for ignoring in '' 'setsid -w'; do
        rm -f pid
        pane new-session -d "$ignoring sh -c 'echo \$\$ >pid; exec $PDEWALK ${long_run[*]}'"
        see 'bound B'
        keys r && see 'Run: running'
        clean_up
        eventually has_ended "$(cat pid)"
    done
}

test_pasted_text_is_never_taken_for_keys() {
    explore
    paste_text "$("$PDEWALK" show burgers-fisher && yes '# quit' | head -n 2000)"
    see 'Burgers-Fisher equation'
    paste_text $'h = 0.025\nquit\nq\n' && see "expected '='" && see 'h 0.1 '
    paste_text 'quit' && see ':quit'
    keys Escape && see 'q quit'
    quits
}

test_a_terminal_without_a_mouse_still_brackets_a_paste() {
    start TERM=vt100
    see 'bound B'
    [ "$(state '#{mouse_any_flag}')" = 0 ]
    paste_text 'quit' && see ':quit'
    keys C-c && see 'q quit'
    quits
}

test_vte_is_no_vt100() {
    printf 'vte-256color|by its name alone, use=xterm-256color,\n' | tic -o terminfo -
    start "TERMINFO=$PWD/terminfo TERM=vte-256color"
    see '╭ Controls'
    quits
    enter "clear; TERM=vte-256color $PDEWALK solve fisher" && see 'Within the bound'
    pane capture-pane -p -e >coloured
    has coloured $'\e[38;5;'
}

test_a_very_sharp_prior_does_not_hang_it() {
    explore
    statement 'r = none' && statement 'r ~ beta(1e6, 1e6)' && see ' r 0.5 '
    keys C-c && ends_with 130
}

# The finest mesh takes hundreds of times as long as the one in use.
test_a_slow_error_plot_grows_mesh_by_mesh() {
    explore fisher exact=none stepper=cash-karp initial=x 'left: u = 0' 'right: u = 1' time=200
    keys 2 && see 'Solving finer meshes' && see '│ 0.05 +[0-9.]+e-03 '
    statement 'export plot.csv' && see 'still being computed'
    [ ! -e plot.csv ] || fail 'a part of the plot was exported'
    statement 'time = 0.1' && see '╭ Convergence ─'
    quits
}

test_a_held_key() {
    explore
    pane send-keys -N 400 Left
    see 'h 1.56e-05' && see 'Solving|stepper +implicit'
    pane send-keys -N 400 Right
    agrees h=1/8
    quits
}

test_an_inherited_size_is_ignored() {
    start 'COLUMNS=1 LINES=1'
    see 'q quit'
    quits
}

test_the_c_locale_gets_plain_ascii() {
    start LC_ALL=C cell-invasion
    see 'lambda +0.05' && see 'sigma +5e-05' && see '\*\*\*'
    for key in v v v 2 4 r; do
        keys $key && see_no 'Solving|Computing|Sampling|Finding|stale'
        LC_ALL=C lacks screen '[^ -~]|\?[^ ]'
    done
    statement 'λ = 0.06' && see 'lambda +0.06'
    quits
}

test_a_decimal_comma_locale_changes_no_number() {
    localedef -i de_DE -f UTF-8 ./de_DE.UTF-8
    [ "$(env LOCPATH="$PWD" LC_ALL=de_DE.UTF-8 locale decimal_point)" = , ]
    start "LOCPATH=$PWD LC_ALL=de_DE.UTF-8"
    see '╭ Controls'
    statement 'h = 0.1' && agrees h=0.1
    quits
}

test_each_kind_of_terminal() {
    for type in xterm-256color screen linux vt100; do
        rm -f after
        start "TERM=$type"
        see 'bound B' && keys Right Right && agrees h=0.1
        keys r && see 'Run: done'
        quits
        clean_up
    done
}

test_an_unusable_terminal_gets_advice() {
    for environment in TERM=dumb '-u TERM' TERM=no-such-type; do
        rm -f after
        start "$environment"
        ends_with 2
        see 'cannot draw on this terminal'
        clean_up
    done
}

test_no_color_is_honoured() {
    start NO_COLOR=1
    see 'within the bound'
    pane capture-pane -p -e >coloured
    lacks coloured $'\e''\[(3[0-8]|4[0-8])'
    quits
}

test_it_needs_no_home() {
    for environment in '-u HOME -u XDG_STATE_HOME' '-u XDG_STATE_HOME HOME=/proc'; do
        rm -f after
        start "$environment"
        see 'bound B' && statement 'h = 0.1' && agrees h=0.1
        keys : Up && see ':h = 0.1'
        keys C-c && see 'q quit'
        quits
        clean_up
    done
}

test_control_characters_in_titles_and_names_stay_harmless() {
    printf 'title = a\033]2;hacked\007b\n' >$'x\e]2;hacked\a.pde'
    explore fisher $'title=a\e]2;hacked\ab'
    see 'a\?\]2;hacked\?b'
    keys : 'load x' Tab && see ':load x\?\]2;hacked'
    keys Enter && see 'no problem or file|no equation'
    [ "$(state '#{pane_title}')" != hacked ]
    quits
}

test_plots_cope_with_infinite_and_constant_values() {
    explore fisher 'u_t = u_xx + 0*r' 'exact = 1'
    for problem in 'exact = 1 + 2e-16*x' 'exact = 1e140' 'exact = 0' 'exact = 1/(x - 0.5)' 'exact = log(-1)'; do
        statement "$problem"
        for key in v v v v 2 1; do
            keys $key && see_no 'Solving|stale'
            lacks screen '[^a-z]nan'
        done
    done
    see 'No solution'
    quits
}

test_only_changed_cells_are_sent() {
    explore
    see 'within the bound'
    pane pipe-pane "cat >$PWD/sent"
    keys Down && see '▸ r'
    eventually test -s sent
    [ "$(wc -c <sent)" -lt 1000 ]
    lacks sent $'\e''\[(2J|H.\[J)'
    quits
}

run_tests
