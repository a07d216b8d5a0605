/* Colours, named by meaning. */
#pragma once

enum { SERIES_INKS = 6, HEAT_INKS = 12 };

enum ink {
    INK_PLAIN,
    INK_FAINT,
    INK_ACCENT,
    INK_GOOD,
    INK_WARNING,
    INK_BAD,
    INK_NUMERIC,
    INK_EXACT,
    INK_DATA,
    INK_BOUND,
    INK_PRIOR,
    INK_SERIES,
    INK_FIELD = INK_SERIES + SERIES_INKS,
    INK_HEAT = INK_FIELD + SERIES_INKS,
    INK_COUNT = INK_HEAT + HEAT_INKS
};

struct shade {
    short rich;  /* of 256; -1 is the terminal's own */
    short basic; /* of 8 */
};

/* Mid-tones, which read on dark and light backgrounds alike. */
struct shade ink_shade(enum ink ink);
/* 0xRRGGBB, for a white page. */
unsigned ink_rgb(enum ink ink);
