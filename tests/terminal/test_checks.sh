#!/usr/bin/env bash
# shellcheck source=tests/terminal/lib.sh
. "$(dirname "$0")/lib.sh"

test_the_checks_are_shown_with_the_diagnostics() {
    explore "$ROOT/tests/cases/misfit.pde"
    keys r && see 'Run: done' && see '✗ The model does not fit'
    keys v v && see '✓ chains +✓ bound +✓ audit +✗ fit' && see 'fit: The model does not fit'
    quits
}

test_a_run_that_begins_again_is_watched_and_replayed() {
    explore "$ROOT/tests/cases/large-units.pde"
    keys r && see 'Run: done' && see '✗ At h = 0.003125' && see 'began again'
    keys ']' && see 'Refinement 1 of 2' && see 'the audit found'
    keys g . . && see 'Iteration 2 of chain'
    keys 4 && see 'nothing vouches' && see '✗ the error is above its estimate'
    quits
}

run_tests
