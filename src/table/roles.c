/* Doubts about the columns that are read. Declared in table/inquiry.h. */
#include "base/memory.h"
#include "table/advice.h"
#include "table/inquiry.h"

/* What a check has against the column of one role. */
struct finding {
    enum suspicion suspicion;
    int instead; /* the column that may be meant, or -1 */
    const char *reason;
};

static const struct finding nothing = {SUSPICION_NONE, -1, NULL};

static struct finding finding_of(bool strong, int instead, const char *reason)
{
    return (struct finding){strong ? SUSPICION_STRONG : SUSPICION_SOME, instead, reason};
}

static const struct column *column_of(const struct inquiry *inquiry, enum role role)
{
    return &inquiry->survey->columns[inquiry->layout->column[role]];
}

/* A column that never varies is more likely a condition of the experiment than a rival, and is
 * looked at only once there is something else against the one that is read. */
enum reach { VARYING, STEADY_TOO };

static bool is_candidate(const struct inquiry *inquiry, int index, enum reach reach)
{
    const struct column *column = &inquiry->survey->columns[index];
    return inquiry_is_unread(inquiry, index) && column_is_numeric(column) &&
           (column->level_count > 1 || reach == STEADY_TOO) &&
           !(inquiry->hints[index].topic == TOPIC_UNKNOWN && inquiry_counts_rows(inquiry, index));
}

/* An unread column of numbers on this topic, or -1. It is a sure one if there is one. */
static int find_rival(const struct inquiry *inquiry, enum topic topic, enum reach reach)
{
    int found = -1;
    for (int i = 0; i < inquiry->survey->width; i++)
        if (inquiry->hints[i].topic == topic && is_candidate(inquiry, i, reach) &&
            (found < 0 || (inquiry->hints[i].sure && !inquiry->hints[found].sure)))
            found = i;
    return found;
}

/* A column that suits the role, or else a varying one whose heading says nothing. */
static int find_any_rival(const struct inquiry *inquiry, enum role role, enum reach reach)
{
    int rival = find_rival(inquiry, (enum topic)role, VARYING);
    if (rival < 0)
        rival = find_rival(inquiry, TOPIC_UNKNOWN, VARYING);
    return rival < 0 && reach == STEADY_TOO ? find_rival(inquiry, (enum topic)role, reach) : rival;
}

static bool is_sure(const struct inquiry *inquiry, int index)
{
    return index >= 0 && inquiry->hints[index].sure;
}

/* concentration (sd), T (°C) for t, x (h). */
static struct finding check_heading(const struct inquiry *inquiry, enum role role)
{
    const char *label = column_of(inquiry, role)->label;
    const enum topic unit = hint_of_unit(label);
    const int rival = find_any_rival(inquiry, role, STEADY_TOO);
    if (inquiry->hints[inquiry->layout->column[role]].topic == TOPIC_SPREAD)
        return finding_of(rival >= 0, rival, "it seems to be a spread or an error");
    if (role == ROLE_T && unit == TOPIC_VALUE)
        return finding_of(true, find_rival(inquiry, TOPIC_TIME, STEADY_TOO),
                          "it has the unit of a temperature");
    if (role == ROLE_T && unit == TOPIC_POSITION && !heading_is(label, "time"))
        return finding_of(false, rival, "it has the unit of a length");
    if (role == ROLE_X && unit == TOPIC_TIME)
        return finding_of(false, rival, "it has the unit of a time");
    return nothing;
}

/* Obs from SAS, X from R. Times may well be 1, 2, 3, and so may the positions at one time. */
static struct finding check_row_numbers(const struct inquiry *inquiry, enum role role)
{
    static const char reason[] = "it seems to number the rows";
    const struct table *table = inquiry->table;
    const struct column *column = column_of(inquiry, role);
    if (role == ROLE_T || !inquiry_counts_rows(inquiry, inquiry->layout->column[role]))
        return nothing;
    const bool plausible = role == ROLE_X ? table->rows[0].t == table->rows[table->count - 1].t
                                          : heading_is(column->heading, "u");
    const int rival = find_any_rival(inquiry, role, plausible ? VARYING : STEADY_TOO);
    if (hint_is_counter(column->heading) && rival >= 0)
        return finding_of(!plausible || inquiry->hints[rival].topic == (enum topic)role, rival,
                          reason);
    /* Two whole numbers are too little to go on. */
    if (plausible || column->numbers < 3 || (rival < 0 && !hint_is_counter(column->heading)))
        return nothing;
    return finding_of(role == ROLE_X && is_sure(inquiry, rival), rival, reason);
}

/* The T of x,T,u may be a temperature; that of X,T,U is only in capitals like the rest. */
static struct finding check_capital_t(const struct inquiry *inquiry, enum role role)
{
    if (role != ROLE_T || inquiry->hints[inquiry->layout->column[role]].topic != TOPIC_VALUE)
        return nothing;
    const int rival = find_rival(inquiry, TOPIC_TIME, VARYING);
    if (rival < 0 && inquiry->layout->column[ROLE_X] >= 0 &&
        *column_of(inquiry, ROLE_X)->heading == 'X')
        return nothing;
    return finding_of(is_sure(inquiry, rival), rival, "it may be a temperature");
}

/* y is the value in x,y and the second coordinate in x,y,t,temp. */
static struct finding check_y(const struct inquiry *inquiry, enum role role)
{
    const struct column *column = column_of(inquiry, role);
    const int *read = inquiry->layout->column;
    const int rival =
        find_any_rival(inquiry, role, inquiry->survey->rows > 1 ? VARYING : STEADY_TOO);
    if (role != ROLE_U || !heading_is(column->heading, "y") || rival < 0)
        return nothing;
    const bool follows_x = read[ROLE_U] == read[ROLE_X] + 1;
    const bool on_a_grid = column->repeats && column->level_count < MOST_LEVELS;
    const bool steady = on_a_grid && column->level_count == 1;
    const bool between = read[ROLE_U] < read[ROLE_T] && read[ROLE_T] < rival;
    const bool telling = steady || (between && inquiry->hints[rival].topic == TOPIC_VALUE) ||
                         (on_a_grid && is_sure(inquiry, rival));
    return finding_of(follows_x && telling, rival, "it may be a coordinate");
}

/* Another heading suits the role as well. A faint hint is enough only against a column that never
 * varies or is not headed by the role's own name, and any column is a rival to whole Obs. */
static struct finding check_rivals(const struct inquiry *inquiry, enum role role)
{
    const struct column *column = column_of(inquiry, role);
    const bool counter = hint_is_counter(column->heading) && role == ROLE_U && !column->fractional;
    const bool named = role == ROLE_T || heading_is(column->heading, inquiry_role(inquiry, role)) ||
                       heading_is(column->heading, role_names[role]);
    const int rival = counter ? find_any_rival(inquiry, role, VARYING)
                              : find_rival(inquiry, (enum topic)role, VARYING);
    if (rival < 0 || (named && role == ROLE_U) ||
        hint_kinship(inquiry->survey->columns[rival].heading, column->heading) != KIN_NONE)
        return nothing;
    return is_sure(inquiry, rival) || !named || column->level_count == 1
               ? finding_of(false, rival, "another column could be meant")
               : nothing;
}

/* The most serious finding, and of equals the first. */
static struct finding examine(const struct inquiry *inquiry, enum role role)
{
    static struct finding (*const checks[])(const struct inquiry *, enum role) = {
        check_heading, check_row_numbers, check_capital_t, check_y, check_rivals};
    struct finding worst = nothing;
    for (int i = 0; i < COUNT_OF(checks); i++) {
        const struct finding finding = checks[i](inquiry, role);
        if (finding.suspicion > worst.suspicion)
            worst = finding;
    }
    return worst;
}

/* Without a column t, all rows get one time. A heading in another language may hide the times. */
static struct finding examine_absent_time(const struct inquiry *inquiry)
{
    const int rival = find_any_rival(inquiry, ROLE_T, VARYING);
    if (rival < 0)
        return nothing;
    const struct column *column = &inquiry->survey->columns[rival];
    if (inquiry->hints[rival].topic == TOPIC_TIME)
        return finding_of(is_sure(inquiry, rival), rival, "seems to hold times");
    return *column->heading && column->low >= 0 ? finding_of(false, rival, "could hold times")
                                                : nothing;
}

static void state(struct text *out, const struct inquiry *inquiry, enum role role,
                  struct finding finding)
{
    const int read = inquiry->layout->column[role];
    if (read >= 0)
        text_format(out, "%s is taken as %s, but %s", inquiry_name(inquiry, read).text,
                    inquiry_role(inquiry, role), finding.reason);
    else
        text_format(out, "no column is taken as t, but %s %s",
                    inquiry_name(inquiry, finding.instead).text, finding.reason);
}

/* Adds the statements for the other reading, if it is one, and for this one. */
static void advise(struct text *out, const struct inquiry *inquiry, const int other[ROLE_COUNT])
{
    const int *read = inquiry->layout->column;
    enum role role = ROLE_X;
    while (role < ROLE_U && other[role] == read[role])
        role++;
    text_add(out, "; write ");
    if (inquiry->layout->plain
            ? other[ROLE_X] >= 0 && other[ROLE_U] >= 0 && other[ROLE_X] != other[ROLE_U]
            : other[role] >= 0) {
        inquiry_advise(out, inquiry, other, role);
        text_add(out, other[ROLE_T] < 0 && read[ROLE_T] >= 0 ? " and give a time, or " : ", or ");
    }
    inquiry_advise(out, inquiry, read, role);
    text_add(out, " if it is right");
}

static struct finding examine_role(const struct inquiry *inquiry, enum role role)
{
    const struct layout *layout = inquiry->layout;
    if (layout->column[role] >= 0)
        return layout->chosen[role] == CHOSEN_BY_SYNONYM ? examine(inquiry, role) : nothing;
    return role == ROLE_T && !inquiry->table->has_times ? examine_absent_time(inquiry) : nothing;
}

/* A refusal's advice mends all that is strongly suspected; a warning's, its own role alone. */
void roles_weigh(struct inquiry *inquiry)
{
    struct text *refusal = &inquiry->refusal;
    const int *read = inquiry->layout->column;
    int mended[ROLE_COUNT] = {read[ROLE_X], read[ROLE_T], read[ROLE_U]};
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        const struct finding finding = examine_role(inquiry, role);
        if (finding.suspicion == SUSPICION_STRONG) {
            text_add(refusal, refusal->length ? "; " : "");
            state(refusal, inquiry, role, finding);
            mended[role] = finding.instead;
        } else if (finding.suspicion == SUSPICION_SOME) {
            int other[ROLE_COUNT] = {read[ROLE_X], read[ROLE_T], read[ROLE_U]};
            struct text doubt = {0};
            other[role] = finding.instead;
            state(&doubt, inquiry, role, finding);
            advise(&doubt, inquiry, other);
            notes_add(&inquiry->table->doubts, "%s", doubt.data);
            text_free(&doubt);
            if (finding.instead >= 0)
                inquiry->mentioned[finding.instead] = true;
        }
    }
    if (refusal->length)
        advise(refusal, inquiry, mended);
}

static bool is_named_for(const struct inquiry *inquiry, enum role read_as, enum role role)
{
    const struct layout *layout = inquiry->layout;
    return layout->column[read_as] >= 0 && layout->chosen[read_as] != CHOSEN_BY_NUMBER &&
           heading_has_role(column_of(inquiry, read_as)->heading, role);
}

static bool lists_files_order(const struct inquiry *inquiry)
{
    return (is_named_for(inquiry, ROLE_X, ROLE_T) || is_named_for(inquiry, ROLE_X, ROLE_U)) &&
           (is_named_for(inquiry, ROLE_T, ROLE_X) || is_named_for(inquiry, ROLE_U, ROLE_X));
}

/* A statement settles all but its own slips: an entry that only resembles a heading, as t does
 * T (°C), and the roles listed in the file's order, which is for files without a header. */
void roles_weigh_stated(const struct inquiry *inquiry)
{
    for (enum role role = 0; role < ROLE_COUNT; role++) {
        const int read = inquiry->layout->column[role];
        if (read < 0)
            continue;
        struct finding finding = nothing;
        if (inquiry->layout->chosen[role] == CHOSEN_BY_LIKENESS)
            finding = check_heading(inquiry, role);
        if (role == ROLE_X && inquiry->query->columns && lists_files_order(inquiry))
            finding = finding_of(false, -1, "columns gives x first, whatever the file's order");
        if (finding.suspicion != SUSPICION_NONE)
            notes_add(&inquiry->table->doubts,
                      "%s is taken as %s, but %s; give its number, %d, if it is right",
                      inquiry_name(inquiry, read).text, role_names[role], finding.reason, read + 1);
    }
}
