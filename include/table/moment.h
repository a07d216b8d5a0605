/* Dates, times of day and durations, as loggers and spreadsheets write them. */
#pragma once

#include <stdbool.h>

/* In the order of the choices of the dates setting. */
enum date_order { ORDER_DMY, ORDER_MDY, ORDER_YMD, ORDER_COUNT };

enum moment_kind {
    MOMENT_NONE,
    MOMENT_DURATION, /* 0:30:00, which may also be a time of day */
    MOMENT_CLOCK,    /* 1:30 PM */
    MOMENT_DATE,     /* with or without a time */
};

struct moment {
    enum moment_kind kind;
    double seconds; /* into the day, less its zone's offset; or of the duration */
    bool has_time;
    bool two_parts;  /* 12:30, taken as hours and minutes */
    int parts[3];    /* of the date: as written, or year, month and day if `fixed` */
    bool fixed;      /* its own text settles the order */
    bool short_year; /* no part has four digits */
};

struct moment moment_read(const char *text);
/* Seconds since 1970 if the date is read in this order, or NaN if there is no such day. */
double moment_epoch(const struct moment *moment, enum date_order order);
/* A bit for each order in which it is a date. */
unsigned moment_orders(const struct moment *moment);
