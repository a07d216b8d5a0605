# shellcheck shell=bash
# Drives the real program in tmux, on a socket of the test's own.
# shellcheck source=tests/lib.sh
. "$(dirname "${BASH_SOURCE[0]}")/../lib.sh"

pane() { tmux -u -L "pdewalk-test-$$-${PWD##*.}" -f /dev/null "$@"; }
keys() { pane send-keys -- "$@"; }
enter() { pane send-keys -l -- "$1" && keys Enter; }
statement() { keys : && enter "$1"; }
resize() { pane resize-window -x "$1" -y "$2"; }
state() { pane display -p "$1"; }

clean_up() {
    local socket
    socket=$(state '#{socket_path}' 2>/dev/null) && pane kill-server && rm -f "$socket"
    :
}

# eventually COMMAND...: the limit is only there to end a test that has failed.
eventually() {
    local until=$((SECONDS + ${PATIENCE:-60}))
    until "$@"; do
        [ $SECONDS -lt $until ] || fail "never true: $*"$'\n'"$(pane capture-pane -p)"
        sleep 0.03
    done
}

shows() { pane capture-pane -p >screen && grep -qE -- "$1" screen; }
hides() { pane capture-pane -p >screen && ! grep -qE -- "$1" screen; }
see() { eventually shows "$1"; }
see_no() { eventually hides "$1"; }

open_shell() {
    pane new-session -d -x "${1:-80}" -y "${2:-24}" -c "$PWD" \
        "env -u LINES -u COLUMNS HOME=$PWD XDG_STATE_HOME=$PWD/state HISTFILE= TERM=xterm-256color PS1='$ ' bash --norc --noprofile -i"
    [ "${1:-80}" = 1 ] || see '^\$'
}

# start 'ENVIRONMENT' ARGUMENT...: runs pdewalk from a shell, which notes the terminal's modes.
start() {
    local environment=$1
    shift
    open_shell "${WIDTH:-80}" "${HEIGHT:-24}"
    printf 'echo $$ >pid; exec env %s %q %s\n' "$environment" "$PDEWALK" "${*@Q}" >launch
    enter 'clear; stty -g >before; bash launch; echo $? >status; stty -g >after'
}

explore() {
    start '' "$@"
    see 'bound B'
}

# ends_with STATUS: the program has ended so, and left the terminal as it found it.
ends_with() {
    eventually test -s after
    [ "$(cat status)" = "$1" ] || fail "status $(cat status), not $1: $(pane capture-pane -p)"
    cmp before after
    eventually is_restored
}

is_restored() { [ "$(state '#{alternate_on} #{cursor_flag} #{mouse_any_flag} #{keypad_cursor_flag}')" = '0 1 0 0' ]; }

quits() {
    keys q
    ends_with 0
}

# agrees STATEMENT...: the screen shows the numbers that a batch solve gives for fisher.
agrees() {
    "$PDEWALK" solve fisher "$@" >solved
    see "estimate +$(awk '/^estimate/ { print $2 }' solved) "
    see "exact +$(awk '/^exact error/ { print $3 }' solved) "
    see "bound B +$(awk '/^bound B/ { print $3 }' solved) "
}

paste_text() {
    printf '%s' "$1" | pane load-buffer -
    pane paste-buffer -p
}
