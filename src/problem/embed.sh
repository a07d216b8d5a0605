#!/bin/sh
# Prints the C table that problem/builtin.h declares, for the files that DATA/index lists.
set -eu
data=$1
files=$(grep -v -e '^#' -e '^$' "$data/index")

echo '#include "problem/builtin.h"'
n=0
for file in $files; do
    test -r "$data/$file"
    echo "static const unsigned char file_${n}[] = {"
    od -An -v -tu1 "$data/$file" | sed 's/[0-9][0-9]*/&,/g'
    echo '0};'
    n=$((n + 1))
done

echo 'const struct builtin builtins[] = {'
n=0
for file in $files; do
    echo "{\"$file\", (const char *)file_$n},"
    n=$((n + 1))
done
echo '{0, 0}};'
