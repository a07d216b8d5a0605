# shellcheck shell=bash
# For the test scripts. Each function named test_* runs in an empty folder, and fails at its first
# failing command. A script ends with run_tests.

ROOT=$(cd "$(dirname "${BASH_SOURCE[0]}")/.." && pwd)
PDEWALK=${PDEWALK:-$ROOT/build/pdewalk}
export LC_ALL=C.UTF-8

fail() {
    echo "$*" >&2
    exit 1
}

skip() {
    echo "$*"
    exit 77
}

# expect STATUS ARGUMENT...: runs pdewalk, leaving its output in the files out and err.
expect() {
    local wanted=$1 status=0
    shift
    "$PDEWALK" "$@" >out 2>err || status=$?
    [ "$status" = "$wanted" ] || fail "pdewalk $*: status $status, not $wanted: $(cat err)"
}

has() { grep -qF -- "$2" "$1" || fail "'$2' is not in $1: $(head -c 3000 "$1")"; }
lacks() { ! grep -qE -- "$2" "$1" || fail "'$2' is in $1: $(head -c 3000 "$1")"; }

# holds FILTER: the JSON in out satisfies a jq condition, which may use near(VALUE; TOLERANCE).
holds() {
    jq -e "def near(v; t): . - v | fabs <= t; $1" out >/dev/null || fail "not true: $1, of $(head -c 1500 out)"
}

clean_up() { :; }

run_tests() {
    local name folder status
    for name in $(compgen -A function test_ | grep -e "${ONLY:-}"); do
        folder=$(mktemp -d)
        (
            cd "$folder" || exit 1
            trap clean_up EXIT
            set -e
            "$name"
        ) >"$folder.log" 2>&1
        status=$?
        case $status in
        0) echo "ok - $name" ;;
        77) echo "skipped - $name: $(cat "$folder.log")" ;;
        *) echo "not ok - $name" && sed 's/^/    /' "$folder.log" ;;
        esac
        chmod -R u+w "$folder"
        rm -rf "$folder" "$folder.log"
    done
}
