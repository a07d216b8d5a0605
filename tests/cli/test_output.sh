#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_the_head_of_an_export_repeats_the_run() {
    expect 0 sample cell-invasion iterations=2000 seed=7 'title = a "b", =c # d' --output first.csv
    has first.csv '.chain,.iteration,lp__,D,λ,sigma,h,estimate'
    [ "$(grep -vc '^#' first.csv)" = 6001 ]
    lacks first.csv ', *='
    sed -n 's/^# //p' first.csv >head.pde
    expect 0 sample head.pde --output second.csv
    cmp first.csv second.csv
    expect 0 sample first.csv --output third.csv --json
    cmp first.csv third.csv
    holds '.title == "a \"b\", =c # d"'
}

test_plots_are_exported_by_their_ending() {
    expect 0 compare burgers-fisher 'title=<b>&' --output plot.svg
    has plot.svg '&lt;b&gt;&amp;'
    expect 0 converge fisher --output plot.csv
    has plot.csv '"error against h","estimated",0.05,'
    expect 0 sample fisher iterations=2000 --output plot.txt
    has plot.txt '█'
}

test_a_failed_write_is_reported_and_harms_nothing() {
    expect 1 sample fisher --output missing/draws.csv
    has err 'cannot write missing/draws.csv'
    echo precious >draws.csv
    (ulimit -f 16 && expect 1 sample fisher iterations=4000 --output draws.csv)
    has err 'cannot write'
    [ "$(cat draws.csv)" = precious ]
    [ "$(find . -type f | wc -l)" = 3 ]
    if "$PDEWALK" solve fisher >/dev/full 2>err; then fail 'a full disk went unnoticed'; fi
    has err 'cannot write the results'
}

# How soon a run has draws depends on the machine, so the wait grows until it has some.
test_an_interrupted_run_keeps_its_draws() {
    local wait status
    for wait in 0.5 2 8; do
        "$PDEWALK" sample fisher iterations=2000000 burn_in=10 surrogate=off --output draws.csv --json >out 2>err &
        sleep $wait
        kill -INT $!
        status=0
        wait $! || status=$?
        [ ! -e draws.csv ] || break
    done
    [ $status = 130 ]
    holds ".partial and .draws == $(grep -vc '^#' draws.csv) - 1"
    has draws.csv '# # partial'
    has err 'the run is partial'
}

write_inputs() {
    mkdir -p study/in study/out
    printf 'x,t,u\n0.3,0.4,0.56\n0.7,0.4,0.46\n' >study/in/m.csv
    { "$PDEWALK" show fisher && printf 'data = in/m.csv\niterations = 400\n'; } >study/p.txt
}

test_no_input_is_written_over_by_any_path() {
    write_inputs
    expect 0 sample study/p.txt -o study/draws.csv
    cp -r study before
    cp study/in/m.csv other.csv
    ln -s study/in/m.csv soft.csv
    ln study/in/m.csv hard.csv
    ln -s study/in folder
    while read -r words; do
        # shellcheck disable=SC2086 # the words are split on purpose
        expect 2 $words
        has err 'is an input, and is never written over; choose another name'
    done <<CASES
sample fisher data=study/in/m.csv -o study/in/m.csv
sample fisher data=soft.csv -o $PWD/study/out/../in/m.csv
solve study/p.txt -o soft.csv
converge study/p.txt -o hard.csv
compare study/p.txt -o folder/m.csv
solve study/p.txt -o ./study/p.txt
solve study/p.txt data=other.csv -o soft.csv
sample study/draws.csv -o study/draws.csv
sample study/draws.csv -o hard.csv
CASES
    expect 2 sample study/p.txt -o /dev/fd/3 3>>hard.csv
    # shellcheck disable=SC2094 # that is the mistake to be caught
    expect 2 sample fisher data=/dev/stdin -o hard.csv <hard.csv
    diff -r before study
    cmp hard.csv other.csv
    expect 0 sample study/p.txt -o other.csv
}

test_output_to_a_descriptor_adds_to_its_file() {
    local run=(sample fisher iterations=400 chains=1) name
    ln -s /dev/fd/3 link.csv
    for name in /dev/stdout /dev/fd/1 /dev/stderr /dev/fd/3 link.csv one two; do
        echo earlier | tee one two >three
        "$PDEWALK" "${run[@]}" -o $name >>one 2>>two 3>>three
        cat one two three >all
        [ "$(grep -c '^earlier$' all) $(grep -cE '^1,[0-9]+(,[-+.e0-9]+){4}$' all)" = '3 300' ]
        has one 'Fisher equation'
    done
    { echo first >&3 && expect 0 "${run[@]}" -o /dev/fd/3 && echo last >&3; } 3>log
    [ "$(sed -n '1p;2p;$p' log)" = $'first\n# title = Fisher equation\nlast' ]
    cp log kept
    expect 1 "${run[@]}" -o /dev/stdin <log
    cmp log kept
}

test_output_goes_through_a_link() {
    ln -s plot.txt link.txt
    expect 0 solve fisher -o link.txt
    expect 0 solve burgers -o link.txt
    [ -L link.txt ]
    has plot.txt Burgers
    ln -s loop.txt loop.txt
    expect 1 solve fisher -o loop.txt
}

is_watching_for_signals() { [ "$(find "/proc/$1/task" -mindepth 1 -maxdepth 1 | wc -l)" -gt 1 ]; }

# interrupt SIGNAL ARGUMENT...: the pause lets the command have a part of its results.
interrupt() {
    local signal=$1 status=0
    shift
    "$PDEWALK" "$@" >out 2>err &
    until is_watching_for_signals $!; do kill -0 $!; done
    sleep 0.2
    kill "-$signal" $!
    wait $! || status=$?
    [ $status = 130 ] || fail "pdewalk $*: status $status: $(cat err)"
}

test_an_interrupted_command_leaves_the_earlier_file() {
    [ -d /proc/self/task ] || skip 'there is no /proc to show when a command has started'
    echo whole >plot.csv
    cp plot.csv plot.svg
    interrupt INT converge fisher h=1/200 stepper=cash-karp -o plot.csv
    interrupt TERM solve fisher h=1/4000 stepper=cash-karp -o plot.csv
    interrupt TERM compare fisher datasets=100000 -o plot.svg
    interrupt INT sample fisher iterations=2000000 burn_in=10 surrogate=off -o plot.svg
    interrupt INT reproduce --json -o plot.svg
    holds '.ok == false'
    has err 'interrupted, so plot.svg was not written'
    [ "$(cat plot.csv plot.svg)" = $'whole\nwhole' ]
    [ "$(find . -type f | wc -l)" = 4 ]
    ln -s /dev/stdout stream.txt
    interrupt INT reproduce -o stream.txt
    has out '# partial: the command was interrupted'
}

test_draws_find_their_data_after_the_folder_moves() {
    write_inputs
    ln -s study/out shortcut
    expect 0 sample study/p.txt -o shortcut/draws.csv
    has study/out/draws.csv '# data = ../in/m.csv'
    ln -s study/in source
    expect 0 sample shortcut/draws.csv data=source/m.csv -o study/out/again.csv
    cmp study/out/draws.csv study/out/again.csv
    mkdir elsewhere in
    mv study elsewhere/moved
    ln -s ../elsewhere/moved/out/draws.csv in/latest.csv
    echo 'other data' >in/m.csv
    expect 0 sample in/latest.csv -o elsewhere/moved/out/again.csv
    cmp elsewhere/moved/out/{draws,again}.csv
    expect 0 sample in/latest.csv -o /dev/stdout
    has out '# data = /'
}

test_a_relative_path_is_never_taken_for_another_kind() {
    write_inputs
    for name in '~' builtin:in 'a, =b # c'; do
        cp -r study/in "./$name"
        expect 0 sample study/p.txt "data=./$name/m.csv" -o draws.csv
        expect 0 solve draws.csv --json
        holds '.observations == 2'
    done
}

test_a_linked_problem_has_its_data_beside_the_link_or_the_file() {
    write_inputs
    ln -s study/p.txt link.pde
    expect 0 solve link.pde --json
    holds '.observations == 2'
    mkdir in
    head -n 2 study/in/m.csv >in/m.csv
    expect 0 solve link.pde --json
    holds '.observations == 1'
}

test_a_huge_table_given_as_the_problem_is_not_read_whole() {
    mkfifo huge.csv
    head -c 100000000 /dev/zero >huge.csv &
    expect 2 solve huge.csv
    has err 'add data=huge.csv'
    if wait $!; then fail 'it was read to its end'; fi
}

run_tests
