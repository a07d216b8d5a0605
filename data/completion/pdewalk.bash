# shellcheck shell=bash
# Completion for pdewalk. The program itself lists the words that may follow.

_pdewalk() {
    # Read from the line, because bash splits its own words at = and :.
    local line=${COMP_LINE:0:COMP_POINT} words word
    local current=${line##*[[:space:]]}
    read -ra words <<<"${line%"$current"}"
    COMPREPLY=()
    if [[ $current != data=* && ${words[-1]} != --output && ${words[-1]} != -o ]]; then
        while IFS= read -r word; do
            [[ $word == "$current"* && ($word != *=?* || $current == *=*) ]] || continue
            if [[ $current == *=* ]]; then word=${word#*=}; fi
            if [[ -n $word ]]; then COMPREPLY+=("$word"); fi
        done < <("$1" --complete "${words[@]:1}" 2>/dev/null)
    fi
    if [[ ${#COMPREPLY[@]} == 1 && ${COMPREPLY[0]} == *[=:] ]]; then
        compopt -o nospace 2>/dev/null || true
    elif [[ $current == data=* || $current != *=* ]]; then
        compopt -o filenames 2>/dev/null || true
        mapfile -t -O "${#COMPREPLY[@]}" COMPREPLY < <(compgen -f -- "${current#data=}")
    fi
}

complete -F _pdewalk pdewalk
