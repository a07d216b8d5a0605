#!/usr/bin/env bash
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

write_problem() {
    mkdir -p sub
    printf 'u_t = u_xx\r\ninitial = x\r\nleft: u = 0\r\nright: u = 1\r\ndata = rows.csv\r\n' >sub/p.pde
}

test_the_scratch_assay_gives_its_reference_posteriors() {
    [ -r "${SCRATCH_ASSAY:-}" ] || skip 'the measurements are not here; set SCRATCH_ASSAY'
    expect 0 sample "$ROOT/tests/scratch-assay.pde" "data=$SCRATCH_ASSAY" sigma=2e-4 --json
    holds '.observations == 456 and .worst_ratio <= 1 and (.bound | near(5.5e-8; 1e-9))'
    holds '.parameters | (.D.mean | near(1042; 6.5)) and (.lam.mean | near(0.06410; 0.000173)) and (.D.sd | near(65; 3))'
    expect 0 sample "$ROOT/tests/scratch-assay.pde" "data=$SCRATCH_ASSAY" 'sigma ~ uniform(0, 1e-3)' --json
    holds '.worst_ratio <= 1 and (.parameters.sigma.mean | near(1.602e-4; 5e-7))'
    holds '.parameters | (.D.mean | near(1041; 5.2)) and (.lam.mean | near(0.06409; 0.000139)) and (.D.sd | near(52; 3))'
}

test_rows_may_lie_anywhere_and_the_path_follows_the_problem() {
    write_problem
    printf 'u;x;t\n1;1;2\n1;0,33;0\nNA;0,5;1\n1;0,123;0,5\n1;0;1\n1;1;2\n' >sub/rows.csv
    expect 0 solve sub/p.pde --json
    holds '.time == 2 and ([.predictions[] * 1000 | round] == [1000, 330, 123, 0, 1000])'
    has err 'skipped 1 row with an empty or NA value'
}

test_every_command_says_which_columns_and_rows_it_used() {
    write_problem
    printf '%s\n' 'plate,"Position (""mm"")",Time,Value' 1,0,0,0 1,1,0,1 1,0.5,1,0.5 1,0.6,1,NA \
        2,0.5,1,9 2,0.6,1,9 '#1,0.7,1,9' >sub/rows.csv
    local command statements=(sub/p.pde 'u_t=D*u_xx' 'D~uniform(1,2)' initial=data filter=plate=1 iterations=4000)
    for command in solve converge sample compare show; do
        expect 0 "$command" "${statements[@]}" --json
        holds '.columns == {x: "Position (\"mm\")", t: "Time", u: "Value"} and .skipped_rows == 4'
        holds '.skipped == {missing: 1, filter: 2, comment: 1, text: 0, window: 0}'
        [ "$command" != show ] || continue
        expect 0 "$command" "${statements[@]}"
        tr '\n' ' ' <out >joined
        has joined "Columns: x from 'Position (\"mm\")', t from 'Time', u from 'Value'"
        has joined 'Rows: 1 observed, 2 for the initial state, 4 skipped (1 with an empty or NA value, 2 by the filter, 1 with a comment mark)'
    done
    printf '7,0.5\n' >sub/rows.csv
    expect 0 solve sub/p.pde columns=2,1 time=3 --json
    holds '.columns == {x: "2", u: "1"} and .skipped_rows == 0'
    expect 0 solve sub/p.pde columns=2,1 time=3
    has out 'x from column 2, u from column 1; all at time = 3'
}

test_time_stands_in_for_a_missing_column() {
    write_problem
    printf 'x,u\n0.5,1\n' >sub/rows.csv
    expect 2 solve sub/p.pde
    has err 'there is no column t'
    expect 0 solve sub/p.pde time=3 --json
    holds '.time == 3'
}

test_time_does_not_hide_a_column_of_times() {
    write_problem
    printf 'x,hours,u\n0.5,1,1\n0.5,2,1\n' >sub/rows.csv
    expect 2 solve sub/p.pde time=2
    has err "'hours' seems to hold times; write columns = x, hours, u"
    expect 0 solve sub/p.pde time=2 filter=hours=2 --json
    holds '.warnings == [] and .skipped_rows == 1'
    expect 0 solve sub/p.pde time=2 filter=hours=1
    has err "rows.csv: all rows are taken at time = 2, but 'hours' is 1"
    expect 0 solve sub/p.pde time=2 columns=x,u --json
    holds '.warnings == [] and .observations == 2'
}

test_a_doubt_is_a_warning_with_the_name_of_the_file() {
    write_problem
    printf 'sample,x,t,u\n1,0.5,1,1\n#3,0.5,2,1\n' >sub/rows.csv
    expect 0 solve sub/p.pde --json
    holds '.skipped_rows == 1 and (.warnings[0] | startswith("rows.csv: line 3: skipped 1 row as a comment"))'
}

test_headings_read_alike_in_a_turkish_locale() {
    localedef -i tr_TR -f UTF-8 "$PWD/tr_TR.UTF-8" 2>/dev/null || skip 'localedef cannot make a Turkish locale'
    write_problem
    printf 'POSITION,TIME,DENSITY,SITE\n0.5,3,1,I\n0.5,4,MISSING,I\n' >sub/rows.csv
    LOCPATH=$PWD LC_ALL=tr_TR.UTF-8 expect 0 solve sub/p.pde time=2 filter=site=i --json
    holds '.time == 3'
}

test_unusable_data_exit_2_with_file_line_and_cause() {
    write_problem
    expect 2 solve sub/p.pde
    has err 'rows.csv: cannot open'
    printf 'x,t,u\n0.5,1,1\n\n1.5,1,1\n' >sub/rows.csv
    expect 2 solve sub/p.pde
    has err 'rows.csv:4: x = 1.5 is outside the domain'
    printf 'x,t,u\n0.5,1,\n' >sub/rows.csv
    expect 2 solve sub/p.pde
    has err 'rows.csv: no usable row'
    expect 2 solve sub/p.pde data=sub
    has err 'sub: this is a directory'
    head -c 5000 "$PDEWALK" >binary
    expect 2 solve sub/p.pde data=binary
    has err 'binary: this is a binary file'
}

test_the_limits_are_stated_and_many_rows_work() {
    write_problem
    awk 'BEGIN { print "x,t,u"; for (i = 1; i <= 50000; i++) print (i * 37 % 1000) / 1000 "," i / 50000 ",0" }' >sub/rows.csv
    expect 0 solve sub/p.pde --json
    holds '(.predictions | length) == 50000 and (.predictions[0] | near(0.037; 1e-12))'
    { echo x,t,u && yes 1,1,1 | head -n 1000001; } >sub/rows.csv
    expect 2 solve sub/p.pde
    has err 'more rows than the limit of 1,000,000'
    truncate -s 1G sub/rows.csv
    expect 2 solve sub/p.pde
    has err 'larger than the limit of 128 MB'
}

run_tests
