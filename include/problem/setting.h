/* The one table of settings: it yields defaults, checks, help and completion. */
#pragma once

#include <stdbool.h>

enum setting_id {
    SETTING_TITLE,
    SETTING_ABOUT,
    SETTING_EQUATION,
    SETTING_DOMAIN,
    SETTING_GEOMETRY,
    SETTING_EXACT,
    SETTING_INITIAL,
    SETTING_LEFT,
    SETTING_RIGHT,
    SETTING_ENDS,
    SETTING_MEASURE,
    SETTING_TIME,
    SETTING_OBSERVE,
    SETTING_OBSERVED,
    SETTING_DRAWS,
    SETTING_DATA,
    SETTING_COLUMNS,
    SETTING_COLUMN,
    SETTING_SERIES,
    SETTING_FILTER,
    SETTING_WINDOW,
    SETTING_TIME_UNIT,
    SETTING_DATES,
    SETTING_SIGMA,
    SETTING_B,
    SETTING_RULE,
    SETTING_NOISE,
    SETTING_H,
    SETTING_ALPHA,
    SETTING_SCHEME,
    SETTING_ESTIMATOR,
    SETTING_STEPPER,
    SETTING_ITERATIONS,
    SETTING_BURN_IN,
    SETTING_CHAINS,
    SETTING_SEED,
    SETTING_START,
    SETTING_REFINE,
    SETTING_SURROGATE,
    SETTING_FORWARD,
    SETTING_DATASETS,
    SETTING_COUNT
};

/* In the order of each setting's choices. */
enum scheme { SCHEME_CENTRAL, SCHEME_QUASILINEAR, SCHEME_BACKWARD };
enum estimator { ESTIMATOR_TRANSPORT, ESTIMATOR_HEURISTIC };
enum stepper { STEPPER_AUTO, STEPPER_CASH_KARP, STEPPER_IMPLICIT };
enum rule { RULE_AUTO, RULE_PAPER, RULE_SHARP };
enum ends { ENDS_SEPARATE, ENDS_PERIODIC };
enum { CHOICE_ON }; /* the first choice of refine, and of surrogate */
enum forward_map { FORWARD_NUMERIC, FORWARD_EXACT };

enum setting_kind {
    KIND_TEXT,    /* taken as written */
    KIND_COLUMNS, /* a list of texts, each as quote_write_entry writes it */
    KIND_FORMULA, /* expressions and lists */
    KIND_CHOICE,  /* one of `choices`; the first is the default */
};

struct setting {
    const char *name;
    enum setting_kind kind;
    const char *fallback; /* the default, in words */
    const char *example;
    const char *help;
    const char *choices[5]; /* NULL-ended */
    bool shared;            /* a parameter may have this name too; its value tells the two apart */
};

extern const struct setting settings[SETTING_COUNT];

/* SETTING_COUNT if there is none. */
enum setting_id setting_find(const char *name);
/* The setting that `name` is probably a slip for, or NULL. */
const char *setting_near(const char *name);
/* Likewise, among the settings whose names no parameter may have. */
const char *setting_near_reserved(const char *name);

/* Is it stated once for each field? */
static inline bool setting_is_per_field(enum setting_id id)
{
    return id == SETTING_EXACT || id == SETTING_INITIAL || id == SETTING_LEFT ||
           id == SETTING_RIGHT;
}

/* Does a name stand between it and the sign, as in measure total = ...? */
static inline bool setting_has_subject(enum setting_id id)
{
    return id == SETTING_MEASURE || id == SETTING_COLUMN || id == SETTING_SERIES;
}
