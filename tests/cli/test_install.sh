#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

test_the_archive_and_the_package_run_with_their_sources_gone() {
    [ -z "${SANITIZE:-}" ] || skip 'the plain build covers it'
    local release
    release=$("$PDEWALK" --version | tr ' ' -)
    tar -xzf "$ROOT/$(make -s --no-print-directory -C "$ROOT" dist)"
    make -C "$release" -j2 CFLAGS=-O0 install DESTDIR="$PWD/stage" PREFIX=/opt/x >log 2>&1 || fail "$(cat log)"
    if command -v dpkg-shlibdeps >/dev/null; then
        make -C "$release" CFLAGS=-O0 deb >log 2>&1 || fail "$(cat log)"
        dpkg-deb --field "$release"/build/*.deb Depends >depends
        for library in libc6 libgsl libncursesw libreadline; do has depends $library; done
        dpkg-deb --extract "$release"/build/*.deb package
    fi
    rm -rf "$release"
    for PDEWALK in "$PWD/stage/opt/x/bin/pdewalk" "$PWD/package/usr/bin/pdewalk"; do
        [[ $PDEWALK == */stage/* ]] || [ -e package ] || continue
        expect 0 sample fisher --json
        holds .trusted
        expect 0 solve soil-temperature --json # whose data are built in
        holds '.solved and .observations > 200'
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
