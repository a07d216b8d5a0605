#!/usr/bin/env bash
# shellcheck source=tests/terminal/lib.sh
. "$(dirname "$0")/lib.sh"

# code_block N: the README's Nth fenced block.
code_block() { awk -v wanted="$1" '/^```/ { fences++; next } fences == 2 * wanted - 1' "$ROOT/README.md"; }

screen_is() { pane capture-pane -p | cmp -s - "$1"; }

test_the_capture_is_the_opening_screen() {
    code_block 1 >capture
    explore fisher
    eventually screen_is capture
    keys r && see 'Run: done'
    keys ']' && see 'so h was halved'
    quits
}

test_its_commands_and_its_problem_run() {
    mkdir build
    ln -s "$PDEWALK" build/pdewalk
    code_block 3 >mine.pde
    cp "$ROOT/data/cell-invasion.csv" measured.csv
    code_block 4 | bash -e >out
    has out 'The data very strongly prefer mine.pde to rival.pde'
    has out 'Every value is within its tolerance'
    expect 0 sample draws.csv --json
    holds '.trusted and (.parameters.r.mean | near(0.05; 0.005))'
}

run_tests
