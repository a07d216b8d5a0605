#include "table/moment.h"

#include "base/ascii.h"
#include "base/memory.h"
#include "base/text.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <time.h>

enum { MINUTE = 60, HOUR = 60 * MINUTE, DAY = 24 * HOUR };
/* Two digits under this are a year of the 2000s, as for strptime. */
enum { CENTURY_PIVOT = 69 };

static const char digits[] = "0123456789";

/* A whole number of at most so many digits, or -1. */
static int take_number(const char **at, size_t most)
{
    const size_t length = strspn(*at, digits);
    if (length == 0 || length > most)
        return -1;
    const int value = (int)strtol(*at, NULL, 10);
    *at += length;
    return value;
}

static bool take_word(const char **at, const char *word)
{
    const bool found = ascii_starts(*at, word);
    *at += found ? strlen(word) : 0;
    return found;
}

/* Newer systems put a narrow blank before AM. */
static void skip_blanks(const char **at)
{
    while (take_word(at, " ") || take_word(at, "\u00A0") || take_word(at, "\u202F")) {
    }
}

/* From 1, or -1. */
static int take_month(const char **at)
{
    static const char *const names[] = {"january",   "february", "march",    "april",
                                        "may",       "june",     "july",     "august",
                                        "september", "october",  "november", "december"};
    size_t length = 0;
    while (ascii_lower((*at)[length]) >= 'a' && ascii_lower((*at)[length]) <= 'z')
        length++;
    char *word = string_slice(*at, length);
    int month = COUNT_OF(names);
    while (month > 0 && !(length >= 3 && ascii_starts(names[month - 1], word)))
        month--;
    free(word);
    *at += length;
    return month > 0 ? month : -1;
}

static bool read_date(const char **at, struct moment *moment)
{
    int *parts = moment->parts, named = -1, year = -1;
    for (int i = 0; i < 3; i++) {
        const size_t gap = strspn(*at, "-/., ");
        const char *start = *at += i ? gap : 0;
        const bool number = strspn(start, digits) > 0;
        parts[i] = number ? take_number(at, 4) : take_month(at);
        if (parts[i] < 0 || (i > 0 && gap == 0) || (!number && (named >= 0 || i == 2)))
            return false;
        named = number ? named : i;
        year = number && *at - start == 4 ? i : year;
    }
    moment->short_year = year < 0;
    moment->fixed = year == 0 || named >= 0;
    if (named >= 0 && year != 0) {
        const int day = parts[named == 0 ? 1 : 0], month = parts[named];
        memcpy(parts, (int[]){parts[2], month, day}, sizeof moment->parts);
    }
    return year != 1 && **at != ':';
}

static double take_fraction(const char **at)
{
    double fraction = 0, place = 1;
    if ((**at == '.' || **at == ',') && strspn(*at + 1, digits) > 0)
        for (++*at; **at >= '0' && **at <= '9'; ++*at)
            fraction += (**at - '0') * (place /= 10);
    return fraction;
}

/* Two parts are hours and minutes, unless a fraction makes them minutes and seconds. */
static bool read_time(const char **at, struct moment *moment)
{
    const int first = take_number(at, 6), second = take_word(at, ":") ? take_number(at, 2) : -1;
    const bool three = take_word(at, ":");
    const int third = three ? take_number(at, 2) : 0;
    const char *before = *at;
    const double fraction = take_fraction(at);
    moment->has_time = true;
    moment->two_parts = !three && *at == before;
    moment->seconds = three || moment->two_parts
                          ? (double)first * HOUR + second * MINUTE + third + fraction
                          : (double)first * MINUTE + second + fraction;
    return first >= 0 && second >= 0 && second < MINUTE && third >= 0 && third <= MINUTE;
}

static bool read_half_of_day(const char **at, struct moment *moment)
{
    const bool morning = take_word(at, "am") || take_word(at, "a.m.");
    if (!morning && !take_word(at, "pm") && !take_word(at, "p.m."))
        return true;
    const bool valid = moment->seconds < 13 * HOUR;
    moment->seconds = fmod(moment->seconds, 12 * HOUR) + (morning ? 0 : 12 * HOUR);
    moment->kind = moment->kind == MOMENT_DATE ? MOMENT_DATE : MOMENT_CLOCK;
    return valid;
}

static bool read_zone(const char **at, struct moment *moment)
{
    if (!take_word(at, "utc") && !take_word(at, "gmt") && take_word(at, "z"))
        return true;
    const int sign = take_word(at, "+") ? 1 : take_word(at, "-") ? -1 : 0;
    if (sign == 0)
        return true;
    const bool joined = strspn(*at, digits) == 4;
    const int number = take_number(at, 4), hours = joined ? number / 100 : number;
    const int minutes = joined ? number % 100 : take_word(at, ":") ? take_number(at, 2) : 0;
    moment->seconds -= sign * (hours * HOUR + minutes * MINUTE);
    return hours >= 0 && hours <= 14 && minutes >= 0;
}

static bool read_stamp(const char *at, struct moment *moment)
{
    *moment = (struct moment){.kind = MOMENT_DATE};
    if (!read_date(&at, moment))
        return false;
    at += strspn(at, " ,T_");
    if (!*at)
        return true;
    bool good = read_time(&at, moment) && moment->seconds <= DAY;
    skip_blanks(&at);
    good = good && read_half_of_day(&at, moment);
    skip_blanks(&at);
    return good && read_zone(&at, moment) && !*at;
}

/* Python and pandas write "1 day, 0:30:00" and "0 days 00:30:00". */
static bool read_duration(const char *at, struct moment *moment)
{
    *moment = (struct moment){.kind = MOMENT_DURATION};
    const char *rest = at;
    int days = take_number(&rest, 6);
    if (days >= 0 && take_word(&rest, " day"))
        at = rest + strspn(rest, "s, ");
    else
        days = 0;
    const bool negative = take_word(&at, "-");
    bool good = read_time(&at, moment);
    skip_blanks(&at);
    good = good && read_half_of_day(&at, moment) && !*at;
    moment->seconds = (negative ? -1 : 1) * moment->seconds + (double)days * DAY;
    return good;
}

struct moment moment_read(const char *text)
{
    struct moment moment;
    if (strpbrk(text, digits) && (read_duration(text, &moment) || read_stamp(text, &moment)))
        return moment;
    return (struct moment){.kind = MOMENT_NONE};
}

double moment_epoch(const struct moment *moment, enum date_order order)
{
    static const int places[ORDER_COUNT][3] = {{2, 1, 0}, {2, 0, 1}, {0, 1, 2}};
    const int *place = places[moment->fixed ? ORDER_YMD : order];
    int year = moment->parts[place[0]];
    const int month = moment->parts[place[1]], day = moment->parts[place[2]];
    if (moment->short_year)
        year += year < CENTURY_PIVOT ? 2000 : 1900;
    struct tm date = {.tm_year = year - 1900, .tm_mon = month - 1, .tm_mday = day};
    const double midnight = (double)timegm(&date);
    /* timegm turns the 31st of June into the 1st of July. */
    return date.tm_mon == month - 1 && date.tm_mday == day ? midnight + moment->seconds : NAN;
}

unsigned moment_orders(const struct moment *moment)
{
    unsigned orders = 0;
    for (enum date_order order = 0; order < ORDER_COUNT && moment->kind == MOMENT_DATE; order++)
        orders |= (unsigned)!isnan(moment_epoch(moment, order)) << order;
    return orders;
}
