#!/usr/bin/env bash
# shellcheck source=tests/terminal/lib.sh
. "$(dirname "$0")/lib.sh"

test_the_papers_experiment_end_to_end() {
    explore
    see 'exact +7.03e-05'
    see 'within the bound'
    keys Right Right && agrees h=0.1 && see 'exact +2.82e-04'
    see '3.8× the bound: press a for h = 0.05'
    keys Down Right && agrees h=0.1 r=4.2
    keys j h && agrees h=0.1 r=4.2 sigma=0.005
    keys Down Enter && enter 1/10 && agrees h=0.1 r=4.2 sigma=0.005 b=0.1
    keys u && agrees h=0.1 r=4.2 sigma=0.005
    statement 'iterations = 2000000' && statement 'surrogate = off' && statement 'burn_in = 100'
    keys r
    see 'h 0.1 → 0.05: estimate'
    see 'iteration +[0-9]+,[0-9]{3} ' && see '███'
    keys Space && see 'Run: paused'
    resize 160 48 && see 'predicted'
    keys Space && see 'Run: running'
    resize 100 30 && see_no 'predicted'
    keys Escape && see 'Run: stopped' && see 'partial'
    keys Up Right && see 'Run: out of date' && see '███'
    quits
}

test_every_view_and_plot() {
    explore burgers-fisher
    keys v && see 'u over time'
    keys v && see 'u over x and t'
    keys v && see '\(data − u\) / σ'
    keys 2 && see 'error against h: order 2.0'
    keys Tab && see 'Press r to run'
    keys r && see 'Run: done' && see 's = 5\.[12]' && see 'walk [0-9]+% +traverse'
    keys e && see 'Run: done' && see '█ exact' && see '⠒⠒ numerical'
    keys v && see 's against r' && see '░ 90%'
    keys v && see 'R-hat +ESS'
    keys 4 && see 'Bayes factor +0.969' && see '50%, 95%'
    see 'the ABF is under b, but its bound is not: press a for h = 0.05'
    keys a && see 'Bayes factor +0.992' && see 'can be trusted' && see '✓ the ABF and its bound'
    keys 1 v p Left && see 'pinned'
    keys P && see_no '⠂⠐ pinned'
    quits
}

test_the_columns_and_the_skipped_rows_are_shown() {
    printf 'Position,Time (h),Density,plate\n0.5,1,0.3,1\n0.6,1,NA,1\n0.5,1,0.4,2\n' >rows.csv
    explore fisher data=rows.csv filter=plate=1
    see 'Data: 2 skipped' && see 'x from Position' && see 't from Time \(h\)' && see 'u from Density'
    quits
}

test_a_slow_solve_is_marked_stale_and_gives_way() {
    explore fisher stepper=cash-karp
    statement 'h = 0.00025' && see ' stale '
    statement 'h = 0.1' && agrees h=0.1 && see_no ' stale '
    statement 'alpha = 9' && see 'unstable'
    quits
}

test_replay() {
    explore fisher h=0.1
    keys r && see 'Run: done'
    keys ']' && see 'Refinement 1 of 8' && see 'above the' && see '0.1 → 0.05'
    keys '[' && see 'Refinement 8 of 8' && see '0.025'
    keys g . . && see 'Iteration 2 of chain [1-4]: (walk|traverse|blow|hop)' && see '(Accepted|Rejected):' && see '● mover'
    keys , && see 'Iteration 1 of'
    keys + + + Space && see 'Run: done'
    quits
}

test_the_prompt_edits_completes_and_remembers() {
    explore
    keys : s c h Tab && see ':scheme'
    keys '= ' b Tab Enter && see 'scheme +backward'
    keys : s Tab && see 'save +scheme +seed +series +sigma'
    keys C-u 'h = 0.x1' Left Left DC Home End Enter && agrees h=0.1 scheme=backward
    statement 'σ = 0.002' && see 'σ 0.002'
    statement 'sigam = 1' && see "did you mean 'sigma'" && see 'σ 0.002'
    keys Escape && see_no 'did you mean'
    touch 'my-file.pde'
    keys : 'load my' Tab && see ':load my-file.pde'
    keys Escape && see 'q quit'
    statement 'help alpha' && see 'Default: 3/4'
    quits
    has state/pdewalk/history 'scheme = backward'
    clean_up
    rm after
    explore
    keys : C-r σ && see 'reverse-i-search.*σ = 0.002'
    keys Enter && see 'σ 0.002'
    keys : Up Up && see ':help alpha'
    keys C-c && see 'q quit'
    quits
}

test_plots_move_while_the_prompt_is_open() {
    explore fisher iterations=500000
    keys r : h && see 'Run: done' && see '^ :h'
    keys Escape && see 'q quit'
    quits
}

test_a_new_equation_asks_for_its_parameter() {
    explore
    statement 'u_t = u_xx + k*u' && see 'k is a new parameter'
    enter 2.5 && see 'k 2.5 ' && see 'u_t = u_xx \+ k u'
    see 'exact does not satisfy the equation'
    see 'finer mesh +[0-9]'
    see_no '⠂⠒ exact'
    quits
}

test_save_load_and_export() {
    explore cell-invasion iterations=2000
    see 't=48'
    keys Left && statement 'save my state.pde' && see 'Saved my state.pde'
    cp 'my state.pde' first
    keys Left && statement 'save my state.pde' && see 'Overwrite it'
    keys n && see 'Nothing was written' && cmp first 'my state.pde'
    statement 'save my state.pde' && see 'Overwrite it' && enter yes && see 'Saved'
    has 'my state.pde' 'h = 6.25'
    keys m Enter && see 'Fisher equation'
    statement 'load first' && see 'Cell invasion' && see 'h 10 ' && see_no ' stale '
    statement 'export view.svg' && see 'Exported' && has view.svg 'Cell invasion'
    statement 'export view.txt' && see 'view.txt' && has view.txt 'bound B'
    statement 'export missing/view.csv' && see 'cannot write'
    statement run && see 'Run: done' && statement 'export draws.csv' && see 'Exported the draws'
    expect 0 sample first --output again.csv
    cmp draws.csv again.csv
    quits
}

refuses_to() { statement "$1" && see "${1##* } is an input" && keys Escape && see_no 'is an input'; }

test_inputs_are_not_written_over_and_saved_files_can_move() {
    mkdir -p study/out
    printf 'x,t,u\n0.3,0.4,0.56\n0.7,0.4,0.46\n' >study/m.csv
    { "$PDEWALK" show fisher && printf 'data = m.csv\niterations = 400\n'; } >study/p.txt
    printf 'load study/p.txt\n> A caption.\n' >lesson.txt
    ln study/m.csv hard.csv
    cat study/m.csv lesson.txt >inputs
    explore study/p.txt
    keys r && see 'Run: done'
    refuses_to 'export study/m.csv'
    refuses_to 'export view hard.csv'
    refuses_to 'save study/m.csv'
    refuses_to 'export study/p.txt'
    statement 'export study/out/draws.csv' && see 'Exported the draws'
    statement 'save study/out/state.pde' && see 'Saved study/out'
    statement 'h = 0.1' && statement 'save study/p.txt' && see 'Overwrite it' && keys y && see 'Saved study/p'
    has study/p.txt 'h = 0.1'
    statement 'lesson lesson.txt' && see 'A caption'
    refuses_to 'save lesson.txt'
    statement 'load study/out/draws.csv' && see_no 'A caption'
    refuses_to 'save study/out/draws.csv'
    quits
    cat study/m.csv lesson.txt | cmp - inputs
    mv study moved
    expect 0 solve moved/out/state.pde
    expect 0 solve moved/out/draws.csv
}

test_help_and_settings_need_no_names() {
    explore
    keys '?' && see 'Pin the curves' && keys End && see 'datasets +Data sets'
    keys Escape && see_no 'Help:'
    keys s && see 'Settings:' && keys PageDown PageDown Down Down Down Down Down && see 'How F is discretised'
    keys Enter && see 'scheme +backward'
    keys Up Enter && see ':alpha ='
    keys Escape && see 'q quit'
    quits
}

mouse() { pane send-keys -l -- $'\e[<'"$1;$2;$3M"; }

test_the_mouse() {
    explore
    mouse 0 51 1 && see '\[2 Error\]'
    mouse 64 5 5 && see '▸ r 4.2 '
    mouse 0 15 7 && see '▸ b 0.001 '
    mouse 32 70 9 && see '▸ b 1 '
    quits
}

test_each_lesson_plays_to_its_end() {
    open_shell
    for name in $("$PDEWALK" list --json | jq -r '.lessons[].name'); do
        local file=$ROOT/data/lessons/$name.lesson steps
        steps=$(($(grep -c '^---' "$file") + 1))
        # A caption's numbers are all computed: it has no digits of its own.
        grep '^>' "$file" | sed 's/{[^}]*}//g; s/ρ(0)//' >captions
        lacks captions '[0-9]'
        enter "clear; $PDEWALK lesson $name; echo ended \$?"
        for ((step = 1; step <= steps; step++)); do
            see " · $step/$steps "
            eventually caption_is_whole
            keys n
        done
        see 'End of the lesson'
        keys q && see 'ended 0'
    done
}

# Nothing in it is pending, cut short or undefined.
caption_is_whole() {
    pane capture-pane -p | sed -n '/ · [0-9]*\/[0-9]* /,/╰/p' >caption
    [ -s caption ] && ! grep -qE '…|[{}]|n/a' caption
}

test_a_teacher_can_write_a_lesson() {
    printf 'lesson Mine\nload fisher\nr = 6\n> At r = {r} the bound is {bound}.\n' >my.lesson
    start '' lesson my.lesson
    see 'At r = 6 the bound is 1.10e-04\.'
    keys Down Right && see 'At r = 6.2 '
    quits
    echo '> {estimat}' >>my.lesson
    expect 2 lesson my.lesson
    has err '{estimat}'
}

test_zsh_completion() {
    mkdir functions bin
    cp "$ROOT/data/completion/pdewalk.zsh" functions/_pdewalk
    ln -s "$PDEWALK" bin/pdewalk
    open_shell
    enter "PATH=$PWD/bin:\$PATH PS1='z> ' zsh -f"
    see '^z>'
    enter "fpath=($PWD/functions \$fpath); autoload compinit; compinit -u -D; echo rea''dy"
    see '^ready'
    keys 'pdewalk conv' Tab fitz Tab sche Tab q Tab
    see 'pdewalk converge fitzhugh-nagumo scheme=quasilinear'
}

run_tests
