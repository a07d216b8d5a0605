#!/usr/bin/env bash
# The assertions of lib.sh must fail where there is nothing to assert about.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

refuses() { if ("$@") 2>/dev/null; then fail "accepted: $*"; fi; }

test_holds_accepts_what_is_true() {
    echo '{"a": 2, "gone": null, "text": "a < \"b\" != 1", "list": [1, 3]}' >out
    holds '.a > 1 and .a >= 2 and -.a < -1 and .a + 1 <= 2 * .a - 1 and .a != 3 and .text != ""'
    holds '.gone == null and .a != null and (.gone == null or .gone > 1) and (.gone // 0) < 1'
    holds '.text == "a < \"b\" != 1" and (.a | near(2.1; 0.2))'
    holds '.list | length == 2 and min == 1 and max == 3 and add == 4'
    holds '.list[] > 0'
}

test_holds_refuses_null_and_what_is_false() {
    echo '{"a": 2, "gone": null, "list": [1, 3], "holed": [1, null], "none": []}' >out
    while read -r filter; do
        refuses holds "$filter"
    done <<'CASES'
.a < 1
.gone
.gone < 1
.missing<=1
.a > .gone
.a >= .gone
.gone != 0
.gone != ""
.gone | near(0; 1)
.a | near(null; 3)
.a | near(2; null) | not
-.a | sqrt | near(0; 1)
(.gone | length) == 0
(.holed | max) == 1
(.holed | add) == 1
all(.holed[]; . < 2)
.list[] > 2
.none[] > 2
.a <
CASES
}

test_holds_refuses_anything_but_one_value() {
    refuses holds true
    for contents in '' 'not JSON' '{} {}'; do
        printf '%s' "$contents" >out
        refuses holds true
    done
}

test_has_and_lacks_need_their_file() {
    refuses has missing word
    refuses lacks missing word
    echo word >file
    has file word
    lacks file other
    refuses has file other
    refuses lacks file word
    refuses lacks file '('
}

run_tests
