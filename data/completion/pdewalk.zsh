#compdef pdewalk
# Completion for pdewalk. The program itself lists the words that may follow.

if [[ $words[CURRENT-1] == (--output|-o) ]] || compset -P 'data='; then
    _files
    return
fi

local -a offers
offers=(${(f)"$($words[1] --complete ${(Q)words[2,CURRENT-1]} 2>/dev/null)"})
if [[ $PREFIX == *=* ]]; then
    compadd -Q -- ${(M)offers:#*=?*}
else
    compadd -Q -S '' -- ${(M)offers:#*[=:]}
    compadd -- ${offers:#*[=:]*}
    _files
fi
