#include "table/guess.h"

#include "base/memory.h"
#include "table/advice.h"
#include "table/assign.h"
#include "table/excerpt.h"
#include "table/frame.h"
#include "table/hint.h"
#include "table/survey.h"
#include "table/wide.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>

/* A message has room for about this many columns, and this much of each heading. */
enum { MOST_LISTED = 16, LONGEST_LISTED = 28 };

struct evidence {
    struct layout layout;
    struct record header, first, last; /* and the first and last rows */
    struct survey survey;
    bool used[LIMIT_COLUMNS];
};

static void survey_rows(struct evidence *self)
{
    const struct layout *layout = &self->layout;
    self->survey = survey_new(layout);
    record_read(&self->header, layout->header ? layout->header : "", layout->delimiter);
    record_read_line(&self->first, layout->rows, layout->delimiter);
    const char *last = layout->rows;
    for (const char *at = layout->rows; *at; at = record_next_line(at)) {
        record_read_line(&self->last, at, layout->delimiter);
        if (layout_is_comment(at) || record_width(&self->last) == 0)
            continue;
        survey_add(&self->survey, &self->last, 0);
        last = at;
    }
    record_read_line(&self->last, last, layout->delimiter);
}

static char *list_columns(const struct evidence *self)
{
    struct text text = {0};
    const int width = int_max(record_width(&self->header), record_width(&self->first));
    for (int i = 0; i < int_min(width, MOST_LISTED); i++)
        text_format(&text, "%s%d '%s'", i ? ", " : "", i + 1,
                    excerpt_within(record_field(&self->header, i), LONGEST_LISTED).text);
    text_add(&text, width > MOST_LISTED ? ", …" : "");
    return text_take(&text);
}

static bool holds_numbers(const struct evidence *self, int column)
{
    return column >= 0 && column < self->survey.width &&
           column_is_numeric(&self->survey.columns[column]);
}

/* Without a header, two columns are t and a value, and more are x, t and values. */
static void find_coordinates(struct evidence *self, const struct table_query *query)
{
    struct layout *layout = &self->layout;
    int *column = layout->column;
    advice_guess(column, &self->header);
    column[ROLE_U] = -1;
    for (enum role role = ROLE_X; role <= ROLE_T; role++) {
        const bool counts =
            holds_numbers(self, column[role]) &&
            hint_is_counter(record_field(&self->header, column[role])) &&
            column_counts_rows(&self->survey.columns[column[role]], self->survey.rows);
        if (counts || !layout_is_time(record_field(&self->first, column[role])) ||
            (role == ROLE_X && !heading_has_role(record_field(&self->header, column[role]), role) &&
             strpbrk(record_field(&self->header, column[role]), "0123456789")))
            column[role] = -1;
    }
    /* A value in no column yet, and any unit of time, make assign_clock look for dates. */
    layout->takes[layout->take_count++] =
        (struct take){{COLUMN_VALUE, .t = NAN}, COLUMN_AMBIGUOUS, -1};
    struct table_query dated = *query;
    dated.time_unit = 1;
    assign_clock(&dated, &self->first, layout);
    if (column[ROLE_X] < 0 && column[ROLE_T] < 0) {
        const bool has_x = !layout->header && record_width(&self->first) > 2;
        column[ROLE_X] = has_x ? 0 : -1;
        column[ROLE_T] = has_x ? 1 : 0;
    }
    for (int i = 0; i < self->survey.width; i++)
        self->used[i] = layout_role(layout, i) != ROLE_COUNT;
}

/* The longest unit in which the record lasts a few. */
static const char *suitable_unit(const struct evidence *self)
{
    const int t = self->layout.column[ROLE_T], date = self->layout.date;
    double ends[2];
    for (int i = 0; i < 2; i++) {
        const struct record *row = i ? &self->last : &self->first;
        const struct moment time = moment_read(record_field(row, t)),
                            day = moment_read(record_field(row, date));
        const struct moment *dated = date >= 0 ? &day : &time;
        const unsigned orders = moment_orders(dated);
        ends[i] = (orders ? moment_epoch(dated, (enum date_order)__builtin_ctz(orders)) : 0) +
                  (orders && date < 0 ? 0 : time.seconds);
    }
    const double span = fabs(ends[1] - ends[0]);
    return span < 300 ? "s" : span < 3 * 3600 ? "min" : "h";
}

static void state_coordinates(const struct evidence *self, const struct table_query *query,
                              struct guess *guess)
{
    const struct layout *layout = &self->layout;
    for (enum role role = ROLE_X; role <= ROLE_T; role++) {
        if (layout->column[role] < 0)
            continue;
        struct text line = {0};
        text_format(&line, "column %s = ", role_names[role]);
        if (role == ROLE_T && layout->date >= 0) {
            advice_write_entry(&line, &self->header, layout->date);
            text_add(&line, ", ");
        }
        advice_write_entry(&line, &self->header, layout->column[role]);
        notes_add(&guess->coordinates, "%s", line.data);
        text_free(&line);
    }
    const char *time = record_field(&self->first, layout->column[ROLE_T]);
    if (moment_read(time).kind != MOMENT_NONE && !(query->time_unit > 0))
        notes_add(&guess->coordinates, "time_unit = %s", suitable_unit(self));
}

static bool may_hold_values(const struct evidence *self, int index)
{
    const struct column *column = &self->survey.columns[index];
    const enum topic topic = hint_of(column->label).topic;
    const bool labels = topic == TOPIC_LABEL && !column->fractional;
    return !self->used[index] && column_is_numeric(column) && topic != TOPIC_SPREAD && !labels &&
           !(column_counts_rows(column, self->survey.rows) && topic != TOPIC_VALUE && index == 0);
}

/* The last number in a heading such as T_10cm, or NaN. */
static double number_in(const char *heading, enum role role)
{
    const struct wide_heading plain = wide_read_heading(heading, role);
    double number = plain.found ? plain.value : NAN;
    for (char *at = (char *)heading; !plain.found && (at = strpbrk(at, "0123456789"));)
        number = strtod(at, &at);
    return number;
}

static void add_value(const struct evidence *self, struct guess *guess, int column, double place)
{
    struct text entry = {0};
    advice_write_entry(&entry, &self->header, column);
    guess->values = RESIZE(struct guessed, guess->values, guess->value_count + 1);
    guess->values[guess->value_count++] = (struct guessed){
        text_take(&entry), string_copy(record_field(&self->header, column)), place};
}

/* Numbers that differ, and are not just 1, 2, 3, are positions or times. */
static void guess_wide(const struct evidence *self, enum role role, struct guess *guess)
{
    bool counting = true;
    guess->self_evident = true;
    for (int i = 0; i < self->survey.width; i++) {
        if (!may_hold_values(self, i)) {
            guess->self_evident &= self->used[i] || !*record_field(&self->header, i);
            continue;
        }
        const double place = number_in(record_field(&self->header, i), role);
        for (int n = 0; n < guess->value_count; n++)
            guess->places_made_up |= place == guess->values[n].place;
        guess->places_made_up |= !isfinite(place);
        guess->self_evident &= wide_read_heading(record_field(&self->header, i), role).found;
        add_value(self, guess, i, place);
        counting &= place == guess->value_count;
    }
    guess->places_made_up = (guess->places_made_up || counting) && !guess->self_evident;
    for (int n = 0; n < guess->value_count && guess->places_made_up; n++)
        guess->values[n].place = n + 1;
    guess->shape = role == ROLE_X ? GUESS_BY_X : GUESS_BY_T;
}

static void drop_values(struct guess *guess)
{
    for (int n = 0; n < guess->value_count; n++) {
        free(guess->values[n].entries);
        free(guess->values[n].heading);
    }
    guess->value_count = 0;
    guess->places_made_up = guess->self_evident = false;
}

static void add_with_replicates(struct evidence *self, struct guess *guess, int first)
{
    const char *heading = record_field(&self->header, first);
    add_value(self, guess, first, NAN);
    self->used[first] = true;
    struct text entries = {0};
    text_add(&entries, guess->values[guess->value_count - 1].entries);
    for (int i = first + 1; i < self->survey.width; i++) {
        const char *other = record_field(&self->header, i);
        if (may_hold_values(self, i) &&
            (string_is(other, heading) || hint_kinship(other, heading) != KIN_NONE)) {
            text_add(&entries, ", ");
            advice_write_entry(&entries, &self->header, i);
            self->used[i] = true;
        }
    }
    free(guess->values[guess->value_count - 1].entries);
    guess->values[guess->value_count - 1].entries = text_take(&entries);
}

/* Those whose headings speak of values come first. */
static void guess_long(struct evidence *self, struct guess *guess)
{
    drop_values(guess);
    for (int sure = 1; sure >= 0; sure--)
        for (int i = 0; i < self->survey.width; i++) {
            const struct hint hint = hint_of(self->survey.columns[i].label);
            const bool named = heading_is(record_field(&self->header, i), guess->name);
            if (may_hold_values(self, i) &&
                (!sure || named || (hint.sure && hint.topic == TOPIC_VALUE)))
                add_with_replicates(self, guess, i);
        }
    for (int i = 0; i < self->survey.width && guess->value_count && !guess->spread; i++)
        if (hint_of(self->survey.columns[i].label).topic == TOPIC_SPREAD &&
            holds_numbers(self, i) && self->survey.columns[i].low > 0 &&
            !strchr(guess->values[0].entries, ',')) {
            struct text entry = {0};
            advice_write_entry(&entry, &self->header, i);
            guess->spread = text_take(&entry);
        }
    guess->shape = self->layout.column[ROLE_X] < 0 ? GUESS_PLACELESS : GUESS_LONG;
}

static void guess_values(struct evidence *self, const struct table_query *query,
                         struct guess *guess)
{
    const int *column = self->layout.column;
    const struct table_quantity placeless = query_quantity(query, query->usual_without_x);
    guess->name = query_quantity(query, query->usual).name;
    guess->name_has_x = true;
    if (column[ROLE_X] < 0 || column[ROLE_T] < 0)
        guess_wide(self, column[ROLE_X] < 0 ? ROLE_X : ROLE_T, guess);
    const bool sensors = guess->shape == GUESS_BY_X && placeless.has_x && guess->value_count > 1;
    if (guess->value_count &&
        (guess->self_evident || sensors || (guess->value_count > 1 && !guess->places_made_up)))
        return;
    if (column[ROLE_X] < 0 && !placeless.has_x) {
        guess->name = placeless.name;
        guess->name_has_x = false;
    }
    guess_long(self, guess);
    guess->shape = guess->value_count ? guess->shape : GUESS_NOTHING;
}

struct guess *guess_new(const char *text, const struct table_query *query)
{
    struct guess *guess = NEW(struct guess, 1);
    struct evidence *self = NEW(struct evidence, 1);
    const bool framed = frame_find(&self->layout, text);
    guess->header = self->layout.header;
    guess->line = guess->header ? self->layout.header_line : self->layout.first_line;
    if (framed) {
        survey_rows(self);
        guess->listing = guess->header ? list_columns(self) : NULL;
        find_coordinates(self, query);
        state_coordinates(self, query, guess);
        guess_values(self, query, guess);
        survey_free(&self->survey);
    }
    record_free(&self->header);
    record_free(&self->first);
    record_free(&self->last);
    free(self);
    return guess;
}

void guess_free(struct guess *guess)
{
    drop_values(guess);
    notes_free(&guess->coordinates);
    free(guess->values);
    free(guess->listing);
    free(guess->spread);
    free(guess);
}

void guess_write_value(struct text *out, const struct guess *guess, int index)
{
    const struct guessed *value = &guess->values[index];
    text_format(out, "column %s", guess->name);
    if (guess->shape == GUESS_BY_X || guess->shape == GUESS_BY_T)
        text_format(out, "(%s=%s)", guess->shape == GUESS_BY_X ? "x" : "t",
                    number_exact(value->place).text);
    else if (guess->shape == GUESS_PLACELESS && guess->name_has_x)
        text_add(out, "(x=1)");
    text_format(out, " = %s", value->entries);
}

/* The statements read one column of values, and a system's data often hold more. */
static void mention_other_values(struct text *out, const struct guess *guess,
                                 const struct table_query *query)
{
    if (guess->shape != GUESS_LONG || guess->value_count < 2)
        return;
    for (int i = 0; i < query->quantity_count; i++) {
        const struct table_quantity other = query_quantity(query, i);
        if (other.has_x && !string_is(other.name, guess->name)) {
            text_format(out,
                        "\nWhich field each column holds is a guess. Name every one that was "
                        "measured, as in column %s = %s",
                        other.name, guess->values[1].entries);
            return;
        }
    }
}

void guess_advise(struct text *out, const struct guess *guess, const struct table_query *query,
                  bool with_statements)
{
    if (guess->listing)
        text_format(out, "\nIts columns are %s.", guess->listing);
    if (!with_statements || guess->shape == GUESS_NOTHING || guess->self_evident)
        return;
    const bool wide = guess->shape == GUESS_BY_X || guess->shape == GUESS_BY_T;
    const bool made_up =
        guess->places_made_up || (guess->shape == GUESS_PLACELESS && guess->name_has_x);
    text_format(out, "\nThese statements may read it%s:",
                made_up ? ", once each x is the true position" : "");
    for (int i = 0; i < guess->coordinates.count; i++)
        text_format(out, "\n  %s", guess->coordinates.items[i]);
    for (int n = 0; n < (wide ? int_min(guess->value_count, MOST_LISTED) : 1); n++) {
        text_add(out, "\n  ");
        guess_write_value(out, guess, n);
    }
    if (guess->spread)
        text_format(out, "\n  column sd(%s) = %s", guess->name, guess->spread);
    mention_other_values(out, guess, query);
}
