#!/usr/bin/env bash
# The first release's results and stored files, which every later one must keep. To pin another
# command, add it to release/commands and run this with RECORD=1 and that release as PDEWALK.
# shellcheck source=tests/terminal/lib.sh
. "$(dirname "$0")/../terminal/lib.sh"

release=$ROOT/tests/release

# Some of the files name their data by an absolute path.
unpack() {
    local file
    for file in "$release"/stored/*; do
        sed "s|@FOLDER@|$PWD|" "$file" >"${file##*/}"
    done
}

# results PATTERN: one line of JSON for each of the commands that match.
results() {
    local line words status
    unpack
    grep -E "^($1)" "$release/commands" | while read -r line; do
        IFS='|' read -ra words <<<"$line"
        status=0
        "$PDEWALK" "${words[@]}" --json >out 2>err || status=$?
        printf '{"command": "%s", "status": %d, "json": %s}\n' "$line" $status "$(grep . out || echo {})"
    done | jq -c -L "$release" 'include "results"; .json |= digest'
}

# differences COMMAND: how the results on standard input differ from the pinned ones.
differences() {
    jq -rs -L "$release" --arg command "$1" --slurpfile pinned "$release/results.jsonl" '
        include "results";
        INDEX(.command) as $now
        | $pinned[] | select(.command | startswith($command)) | . as $old | $now[.command]
        | if .status != $old.status then "the status is \(.status), and was \($old.status)"
          else .json | differences($command; $old.json) end
        | "\($old.command): \(.)"'
}

is_as_released() {
    results "$1" >now
    [ "$(wc -l <now)" = "$(grep -c "^{\"command\":\"$1" "$release/results.jsonl")" ] ||
        fail "the commands and the pinned results do not match"
    differences "$1" <now >changed
    [ ! -s changed ] || fail "$(cat changed)"
}

test_solve() { is_as_released solve; }
test_converge() { is_as_released converge; }
test_sample() { is_as_released sample; }
test_compare() { is_as_released compare; }
test_reproduce() { is_as_released reproduce; }
test_show() { is_as_released show; }
test_list() { is_as_released list; }

test_a_small_change_is_noticed() {
    while read -r command change; do
        jq -c "$change" "$release/results.jsonl" | differences "$command" >changed
        has changed 'and was'
    done <<'CASES'
solve select(.command == "solve|fisher").json.u[3] += 1e-9
solve select(.command == "solve|fisher|h=1/1000").json.predictions[3] += 1e-8
solve select(.command == "solve|fisher").json.estimate *= 1.12
solve select(.command == "solve|fisher").json.bound = null
solve select(.command == "solve|fisher|sigam=1").status = 1
converge del(.json.rows[0]?.order)
sample (.json.parameters.r // empty) |= (.mean += 0.3 * .sd)
compare select(.json.bayes_factor).json.bayes_factor += 0.002
CASES
}

test_a_stored_lesson_plays() {
    unpack
    start '' lesson two-meshes.lesson
    see 'Coarse: 10 cells, error 2.82e-04, bound 1.10e-04\.'
    keys n && see 'Fine: error 7.03e-05, order 2\.'
    keys n && see 'Bayes factor 0.997\.'
    keys n && see 'With rule = 2 and m = 6\.' && see 'Iteration 10 of'
    quits
}

if [ -n "${RECORD:-}" ]; then
    folder=$(mktemp -d)
    (cd "$folder" && results '[a-z]' >"$release/results.jsonl")
    rm -r "$folder"
else
    run_tests
fi
