#!/bin/sh
# Prints the C table that problem/builtin.h declares, for the files that DATA/index lists.
set -eu
data=$1
group=
table=
n=0

echo '#include "problem/builtin.h"'
while read -r line; do
    case $line in
    '' | '#'*) ;;
    '['*)
        group=${line#?}
        group=${group%?}
        ;;
    *)
        test -r "$data/$line"
        echo "static const unsigned char file_${n}[] = {"
        od -An -v -tu1 "$data/$line" | sed 's/[0-9][0-9]*/&,/g'
        echo '0};'
        table="$table{\"$line\", \"$group\", (const char *)file_$n},"
        n=$((n + 1))
        ;;
    esac
done <"$data/index"
echo "const struct builtin builtins[] = {$table{0, 0, 0}};"
