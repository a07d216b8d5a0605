#!/usr/bin/env bash
# Runs every recipe of pdewalk-examples(7).
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

# Writes the page's files, and its commands into the file commands.
unpack() {
    awk '/^\.Ed/ { file = "" } file { print >file }
        opened && /^# / { file = $2 } /^\$ / { print substr($0, 3) >"commands" }
        { opened = /^\.Bd/ }' "$ROOT/man/pdewalk-examples.7"
}

pdewalk() { "$PDEWALK" "$@"; }

test_every_command_succeeds_and_every_run_is_trusted() {
    unpack
    [ "$(wc -l <commands)" -ge 10 ]
    while read -r command; do
        [[ $command == *'>'* ]] || command+=' --json >out'
        eval "$command" 2>err </dev/null || fail "$command: $(cat err)"
        case $command in
        *sample*) holds '.trusted' ;;
        *rank*) holds '.models[0] | .problem == "gel.pde" and .probability > 0.99' ;;
        *solve*) holds '.finer_error <= .estimate' ;;
        esac
        case $command in
        *sample\ gel*) holds '.parameters.D | (.mean - 0.6 | fabs) < 3 * .sd' ;;
        *sample\ bead*) holds '.parameters.D | (.mean - 0.004 | fabs) < 3 * .sd' ;;
        *sample\ binding*) holds '.parameters.k | (.mean - 0.5 | fabs) < 3 * .sd' ;;
        esac
    done <commands
}

run_tests
