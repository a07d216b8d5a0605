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

lacks() {
    local status=0
    grep -qE -- "$2" "$1" || status=$?
    [ $status != 0 ] || fail "'$2' is in $1: $(head -c 3000 "$1")"
    [ $status = 1 ] || fail "cannot look for '$2' in $1"
}

# jq sorts null below every number, so null < 1 is true. Multiplying null is an error, so this
# writes A < B as A * 1 < 1 * B, and likewise where A is said to differ from a literal.
refusing_null() {
    local rest=$1 token='^("([^"\\]|\\.)*"|[<>]=?|!= *["0-9-]|[^"<>!]+|.)' piece
    while [[ $rest =~ $token ]]; do
        piece=${BASH_REMATCH[1]}
        case $piece in
        [\<\>]*) printf '* 1 %s 1 *' "$piece" ;;
        !=*) piece='!=' && printf '* 1 !=' ;;
        *) printf '%s' "$piece" ;;
        esac
        rest=${rest:${#piece}}
    done
}

# holds FILTER: out is one JSON value, and a jq condition is true of it each time it yields, which
# is at least once. It may use near(VALUE; TOLERANCE). To accept a null, it must say == null.
holds() {
    jq -es "def given: if . == null then error(\"null\") else . end;
        def lax_length: length; def length: given | lax_length;
        def lax_min: min; def min: map(given) | lax_min | given;
        def lax_max: max; def max: map(given) | lax_max | given;
        def lax_add: add; def add: map(given) | lax_add | given;
        def near(v; t): . - v | (isnan | not) and fabs <= 1 * t;
        length == 1 and ([.[0] | $(refusing_null "$1")] | length > 0 and all)" out >/dev/null ||
        fail "not true: $1, of $(head -c 1500 out)"
}

# gives NAME MEAN SD...: out is a run whose means are within 0.15 sd, and whose sd within a tenth.
gives() {
    while [ $# -gt 0 ]; do
        holds ".parameters[\"$1\"] | (.mean | near($2; 0.15 * $3)) and (.sd | near($3; 0.1 * $3))"
        shift 3
    done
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
