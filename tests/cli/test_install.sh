#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_it_runs_installed_with_its_sources_gone() {
    [ -z "${SANITIZE:-}" ] || skip 'the plain build covers it'
    mkdir clone
    (cd "$ROOT" && cp -R Makefile .ci src include data man tests "$OLDPWD/clone")
    make -C clone -j2 CFLAGS=-O0 install DESTDIR="$PWD/stage" PREFIX=/opt/x >log 2>&1 || fail "$(cat log)"
    rm -rf clone
    PDEWALK=$PWD/stage/opt/x/bin/pdewalk
    for example in fisher fitzhugh-nagumo burgers-fisher cell-invasion; do
        expect 0 sample $example iterations=1000 --json
        holds '.worst_ratio <= 1'
    done
    ls stage/opt/x/share/{man/man{1,5,7}/pdewalk*,bash-completion/completions/pdewalk,zsh/site-functions/_pdewalk}
}

test_a_missing_library_is_named() {
    printf '#!/bin/sh\n! grep -q gsl\n' >cc-without-gsl
    chmod +x cc-without-gsl
    if CC=$PWD/cc-without-gsl sh "$ROOT/.ci/packages" check build 2>err </dev/null; then fail 'it passed'; fi
    has err gsl
}

bash_offers() {
    COMP_LINE=$1 COMP_POINT=${#1}
    _pdewalk "$PDEWALK"
    printf '%s\n' "${COMPREPLY[@]}" >out
}

test_bash_completion() {
    # shellcheck source=data/completion/pdewalk.bash
    . "$ROOT/data/completion/pdewalk.bash"
    touch rows.csv
    bash_offers 'pdewalk sa' && has out sample
    bash_offers 'pdewalk solve fit' && has out fitzhugh-nagumo
    bash_offers 'pdewalk lesson ref' && has out refinement
    bash_offers 'pdewalk solve fisher scheme=q' && [ "$(cat out)" = quasilinear ]
    bash_offers 'pdewalk solve fisher data=ro' && [ "$(cat out)" = rows.csv ]
    bash_offers 'pdewalk sample fisher --output ro' && [ "$(cat out)" = rows.csv ]
}

test_the_manual_names_every_setting_command_and_option() {
    "$PDEWALK" --complete solve fisher | sed -n 's/^\([a-z_]*\)[=:]$/\1/p' >settings
    [ "$(wc -l <settings)" -ge 30 ]
    while read -r setting; do has "$ROOT/man/pdewalk-problem.5" "It Ic $setting"; done <settings
    "$PDEWALK" --complete | sed 's/^--/-/' >words
    while read -r word; do has "$ROOT/man/pdewalk.1" "$word"; done <words
}

run_tests
