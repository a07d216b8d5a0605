#include "table/calendar.h"

#include "base/memory.h"
#include "table/excerpt.h"
#include "table/numeral.h"

#include <math.h>
#include <stdio.h>
#include <string.h>

enum { HOUR = 3600, DAY = 24 * HOUR, ALL_ORDERS = (1U << ORDER_COUNT) - 1 };

static const char *const order_names[ORDER_COUNT] = {"dmy", "mdy", "ymd"};

static bool refuse(const struct calendar *calendar, const char *cell, int line, const char *why)
{
    return error_set(calendar->error, "%s:%d: t is '%s', %s", calendar->query->name, line,
                     excerpt_of(cell).text, why);
}

static double seconds_of(const struct moment *moment, enum date_order order)
{
    return moment->kind == MOMENT_DATE ? moment_epoch(moment, order) : moment->seconds;
}

static bool see_date(struct calendar *self, const struct moment *moment, const char *cell, int line)
{
    const struct table_query *query = self->query;
    const unsigned orders = moment_orders(moment);
    if (!orders || (query->has_order && !(orders & 1U << query->order)))
        return refuse(
            self, cell, line,
            orders ? "which is no date in the order of the dates statement; correct one of them"
                   : "but there is no such day; correct it, or start the line with # to skip it");
    if (!(orders & ~self->ruled_out))
        return error_set(
            self->error,
            "%s:%d: '%s' has day and month in another order than line %d; write all dates "
            "alike, best as in 2024-06-27",
            query->name, line, excerpt_of(cell).text, self->settled_line);
    if (~orders & ~self->ruled_out & (1U << ORDER_DMY | 1U << ORDER_MDY))
        self->settled_line = line;
    self->ruled_out |= ~orders & ALL_ORDERS;
    for (int i = 0; i < 3; i++) {
        self->low[i] =
            line == self->first_line ? moment->parts[i] : int_min(self->low[i], moment->parts[i]);
        self->high[i] = int_max(self->high[i], moment->parts[i]);
        self->several_days |= self->low[i] < self->high[i];
    }
    return true;
}

static void see_sequence(struct calendar *self, const struct moment *moment, int line)
{
    const struct moment *last = &self->last_moment;
    const bool same_day = memcmp(moment->parts, last->parts, sizeof last->parts) == 0;
    if (line > self->first_line && same_day && moment->seconds < last->seconds &&
        !self->backward_line)
        self->backward_line = line;
    if (moment->kind != MOMENT_DATE && last->seconds - moment->seconds > DAY / 2.0 &&
        moment->seconds < self->first_moment.seconds && !self->midnight_line)
        self->midnight_line = line;
    for (enum date_order order = 0; order < ORDER_COUNT; order++)
        self->earliest[order] = line == self->first_line
                                    ? seconds_of(moment, order)
                                    : real_min(self->earliest[order], seconds_of(moment, order));
    self->latest = real_max(self->latest, moment->seconds);
    self->last_moment = *moment;
}

bool calendar_see(struct calendar *calendar, const char *cell, int line)
{
    const enum numeral_kind numeral = numeral_read(cell).kind;
    if (numeral == NUMERAL_MISSING)
        return true;
    const struct moment moment = numeral == NUMERAL_NUMBER ? (struct moment){0} : moment_read(cell);
    if (!calendar->first_line) {
        calendar->kind = moment.kind;
        calendar->first_line = line;
        calendar->first_moment = moment;
        snprintf(calendar->first, sizeof calendar->first, "%s", cell);
    }
    if (calendar->kind == MOMENT_NONE)
        return true;
    if (moment.kind != calendar->kind)
        return error_set(
            calendar->error,
            "%s:%d: t is '%s', which is no %s like '%s' on line %d; correct it, or start "
            "the line with # to skip it",
            calendar->query->name, line, excerpt_of(cell).text,
            calendar->kind == MOMENT_DATE ? "date" : "time", excerpt_of(calendar->first).text,
            calendar->first_line);
    if (moment.kind == MOMENT_DATE && !see_date(calendar, &moment, cell, line))
        return false;
    see_sequence(calendar, &moment, line);
    return true;
}

/* Two-digit years come last, unless the last part moves more than the first, as a day would. */
static unsigned orders_left(const struct calendar *self)
{
    const unsigned left = ~self->ruled_out & ALL_ORDERS, year_last = left & ~(1U << ORDER_YMD);
    const bool moves_like_a_day = self->high[2] - self->low[2] > self->high[0] - self->low[0];
    return year_last && !moves_like_a_day ? year_last : left;
}

static bool settle_order(struct calendar *self)
{
    const struct table_query *query = self->query;
    const unsigned left = query->has_order ? 1U << query->order : orders_left(self);
    self->order = (enum date_order)__builtin_ctz(left);
    /* Within one day the order changes nothing, unless another file is to be lined up. */
    if (!(left & (left - 1)) || self->first_moment.fixed || (!self->several_days && !query->apart))
        return true;
    struct text choices = {0};
    for (enum date_order order = 0; order < ORDER_COUNT; order++)
        if (left & 1U << order)
            text_format(&choices, "%sdates = %s", choices.length ? " or " : "", order_names[order]);
    error_set(self->error,
              "%s:%d: no date in the file shows how '%s' orders day, month and year; write %s",
              query->name, self->first_line, excerpt_of(self->first).text, choices.data);
    text_free(&choices);
    return false;
}

static void doubt_durations(const struct calendar *self, struct notes *doubts)
{
    const double earliest = self->earliest[0];
    if (earliest >= HOUR && earliest > self->latest - earliest && self->latest < DAY)
        notes_add(doubts,
                  "line %d: '%s' is taken as the time since the start; if it is a time of "
                  "day, put the dates beside it",
                  self->first_line, excerpt_of(self->first).text);
    if (self->first_moment.two_parts)
        notes_add(doubts,
                  "line %d: '%s' is taken as hours and minutes; write minutes and seconds "
                  "as in 0:12:30",
                  self->first_line, excerpt_of(self->first).text);
}

bool calendar_settle(struct calendar *calendar, bool one_place, struct notes *doubts)
{
    if (calendar->kind == MOMENT_NONE)
        return true;
    if (!(calendar->query->time_unit > 0))
        return refuse(calendar, calendar->first, calendar->first_line,
                      "so the equation's unit of time is needed; write time_unit = s, min, h or d");
    if (calendar->midnight_line && calendar->latest <= DAY)
        return error_set(calendar->error,
                         "%s:%d: the time of day passes midnight here; put the dates "
                         "in a column beside it",
                         calendar->query->name, calendar->midnight_line);
    if (calendar->kind == MOMENT_DATE && !settle_order(calendar))
        return false;
    if (calendar->kind == MOMENT_DURATION)
        doubt_durations(calendar, doubts);
    else
        calendar->origin = calendar->earliest[calendar->order];
    if (calendar->backward_line && one_place && calendar->kind == MOMENT_DATE)
        notes_add(doubts,
                  "line %d goes back in time; if the clocks changed, or PM is missing, "
                  "correct the times",
                  calendar->backward_line);
    return true;
}

double calendar_time(const struct calendar *calendar, const char *cell)
{
    const struct moment moment = moment_read(cell);
    return moment.kind == MOMENT_NONE ? NAN
                                      : (seconds_of(&moment, calendar->order) - calendar->origin) /
                                            calendar->query->time_unit;
}
