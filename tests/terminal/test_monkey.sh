#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

# monkey COUNT [SYSTEM]
monkey() {
    local count=$1
    shift
    [ -z "${SANITIZE:-}" ] || count=$((count / 4))
    [ "${SANITIZE:-}" != thread ] || count=$((count * 3 / 10))
    HOME=$PWD XDG_STATE_HOME=$PWD "${MONKEY:-$ROOT/build/tests/terminal/monkey}" "$PDEWALK" "${SEED:-1}" "$count" "$@" 2>err || fail "$(cat err)"
    [ ! -s err ] || fail "$(cat err)"
}

test_random_keys_and_resizes() { monkey 20000; }
test_random_keys_on_a_system() { monkey "${SYSTEM_KEYS:-5000}" chemotaxis; }

run_tests
