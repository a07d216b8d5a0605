#!/usr/bin/env bash
# Tables as people save them.
# shellcheck source=tests/lib.sh
. "$(dirname "$0")/../lib.sh"

ROD=('u_t = D*u_xx' 'initial = 1 + x + sin(pi*x)' 'left: u = 1' 'right: u = 2' 'D = 1' data=rows.csv)

# reads ROWS STATEMENT...: leaves in the file points what was observed and predicted, in one order.
reads() {
    printf '%b' "$1" >rows.csv
    shift
    expect 0 solve "${ROD[@]}" "$@" --json
    holds '.warnings == []'
    jq -c '[.points[] | [.t, .x, .value, .prediction]] | sort' out >points
}

# refuses ROWS MESSAGE STATEMENT...
refuses() {
    local message=$2
    printf '%b' "$1" >rows.csv
    shift 2
    expect 2 solve "${ROD[@]}" "$@"
    has err "$message"
}

test_every_layout_gives_the_same_predictions() {
    reads 'x,t,u\n0.2,0.5,1\n0.2,0.5,2\n0.7,0.5,3\n0.7,0.5,4\n0.2,1.5,5\n0.2,1.5,6\n0.7,1.5,7\n'
    holds '.observations == 7'
    mv points long
    reads 'x,t,a,b\n0.2,0.5,1,2\n0.7,0.5,3,4\n0.2,1.5,5,6\n0.7,1.5,7,\n' 'column u = a, b' && cmp long points
    reads 't,0.2,0.7\n0.5,1,3\n0.5,2,4\n1.5,5,7\n1.5,6,NA\n' && cmp long points
    reads 'x (m);0,5 h;1,5 h\n0,2;1;5\n0,2;2;6\n0,7;3;7\n0,7;4;\n' && cmp long points
    reads 'hour,a,a,b,b\n0.5,1,2,3,4\n1.5,5,6,7,\n' 'column t = hour' 'column u(x=0.2) = 2, 3' \
        'column u(x=0.7) = 4, 5' && cmp long points
    reads 'x,early,again,late,later\n0.2,1,2,5,6\n0.7,3,4,7,\n' 'column u(t=0.5) = early, again' \
        'column u(t=1.5) = late, later' && cmp long points
    reads 't,0.2,0.7\n0:30:00,1,3\n0:30:00,2,4\n1:30:00,5,7\n1:30:00,6,\n' time_unit=h && cmp long points
    reads 't,0.2,0.7\n28.02.2024 23:00,9,9\n28.02.2024 23:30,1,3\n28.02.2024 23:30,2,4\n29.02.2024 00:30,5,7\n29.02.2024 00:30,6,\n29.02.2024 02:00,9,9\n' \
        time_unit=h 'window = 0.25, 2' && cmp long points
}

test_a_bad_cell_gets_its_file_its_line_and_a_remedy() {
    refuses 'x,t,u\n0.5,2024-01-30 10:00,1\n0.5,2024-02-30 10:00,1\n' \
        "rows.csv:3: t is '2024-02-30 10:00', but there is no such day; correct it" time_unit=d
    refuses 'x,t,u\n0.5,01/02/2024,1\n0.5,01/03/2024,1\n' 'write dates = dmy or dates = mdy' time_unit=d
    refuses 'x,t,u\n0.5,2024-01-30,1\n' 'write time_unit = s, min, h or d'
    refuses 'x,t,u,top\n0.5,0,1,1\n0.5,1,1,1\n0.5,2,1,\n' \
        'rows.csv:3: the series top ends here, at t = 1, but is needed until 2; add a row, or end the fit sooner, with window = 0, 1' \
        'series top = top' 'left: u = top'
    refuses 'x,t,u,sd\n0.5,1,1,0.1\n0.5,2,1,-0.1\n' \
        'rows.csv:3: the standard deviation of u is -0.1, but must be above 0; correct it' 'column sd(u) = sd'
    refuses 'x,t,u\n0.5,1,1\n0.5,2,0\n' \
        'rows.csv:3: u is 0, but lognormal noise needs values above 0; write NA' noise=lognormal
    refuses 'PK\003\004\024\0\0\0[Content_Types].xml' 'save it as CSV'
}

# follows_advice ROWS: the statements that the refusal prints read the file.
follows_advice() {
    local advice
    refuses "$1" 'Its columns are 1 '
    mapfile -t advice < <(sed -n 's/^  //p' err)
    expect 0 solve "${ROD[@]}" "${advice[@]}" --json
}

test_a_doubtful_layout_gets_the_statements_that_read_it() {
    follows_advice 'x,day,T\n0.5,1,7\n0.5,2,8\n'
    holds '.columns == {x: "x", t: "day", u: "T"} and [.points[].value] == [7, 8]'
    follows_advice 'gel,depth,t,temp\n1,0.5,1,7\n1,0.6,2,8\n'
    holds '.columns == {x: "depth", t: "t", u: "temp"}'
    follows_advice 'Position,Dens1,Dens2,AvgDens,DensSD,Time\n0.5,1,3,2,1.4,1\n0.6,4,6,5,1.4,2\n'
    holds '[.points[].value] == [1, 3, 4, 6]'
}

test_the_advice_for_a_system_leaves_no_column_unmentioned() {
    printf '%s\n' x,t,Cells,Food 0.2,1,1.1,0.9 0.7,1,1.3,1.2 >rows.csv
    expect 2 solve chemotaxis data=rows.csv
    has err 'column n = Cells' && has err 'is a guess' && has err 'as in column c = Food'
    expect 0 solve chemotaxis data=rows.csv 'column n = Cells' 'column c = Food' --json
    holds '.observations == 4'
    expect 2 solve "${ROD[@]}"
    has err 'column u = Cells' && lacks err 'is a guess'
    printf '%s\n' x,t,Cells 0.2,1,1.1 0.7,1,1.3 >rows.csv
    expect 2 solve chemotaxis data=rows.csv
    has err 'column n = Cells' && lacks err 'is a guess'
}

test_data_come_from_standard_input_and_draws_go_to_standard_output() {
    printf 'x,t,u\n0.5,0.1,1.87\n' | expect 0 sample "${ROD[@]}" data=- 'D ~ uniform(0.5, 2)' \
        iterations=400 chains=1 --output -
    [ "$(grep -cv '^#' out)" = 301 ]
    has out '.chain,.iteration,lp__,D,h,estimate'
    has err 'Columns: '
}

test_headings_stay_text() {
    printf '%s\n' $'=cmd()<b>&\e[31m (mm),t,"<script>""a"" (°C)"' 0.2,0.1,1 0.7,0.1,2 >rows.csv
    local picture
    for picture in plot.svg plot.csv plot.txt; do
        expect 0 solve "${ROD[@]}" 'column x = 1' 'column u = 3' --output $picture
        lacks out $'\e'
        lacks $picture $'\e'
    done
    has out '=cmd()<b>&'
    has plot.svg '&lt;script&gt;'
    lacks plot.svg '<script|<b>'
    lacks plot.csv '(^|,)"?=cmd'
}

test_draws_carry_the_statements_that_read_their_data() {
    printf 'when,top,near,far,total,spread\n0:00:00,1,,,,\n0:06:00,1.1,1.5,2,1.75,0.1\n0:12:00,1,1.3,1.9,1.6,0.2\n' >rows.csv
    local statements=("${ROD[@]}" 'column t = when' time_unit=h 'column u(x=0.2) = near' 'column u(x=0.7) = far'
        'series top = top' 'left: u = top' 'measure total = mean(u)' 'column sd(total) = spread'
        sigma_u=0.05 'window = 0, 1' 'D ~ uniform(0.5, 2)' iterations=400)
    expect 0 sample "${statements[@]}" --output first.csv
    expect 0 sample first.csv --output second.csv
    cmp first.csv second.csv
    has out 'Rows: 6 values observed'
}

test_a_file_of_measurements_gives_a_first_problem() {
    expect 0 show "$ROOT/data/cell-invasion.csv"
    mv out long.pde
    expect 0 solve long.pde --json
    holds '.observations == 126 and .columns.x == "x (µm)"'
    expect 0 show "$ROOT/data/soil-temperature.csv"
    has out 'time_unit = h'
    mv out logger.pde
    expect 0 solve logger.pde --json
    holds '.observations == 288 and .time == 72'
}

run_tests
