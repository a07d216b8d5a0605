#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_random_keys_and_resizes() {
    local count=20000
    [ -z "${SANITIZE:-}" ] || count=5000
    [ "${SANITIZE:-}" != thread ] || count=1500
    HOME=$PWD XDG_STATE_HOME=$PWD "${MONKEY:-$ROOT/build/tests/terminal/monkey}" "$PDEWALK" "${SEED:-1}" $count 2>err || fail "$(cat err)"
    [ ! -s err ] || fail "$(cat err)"
}

run_tests
