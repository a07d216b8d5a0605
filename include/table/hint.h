/* What a heading hints at. In a data file a hint only raises doubts and shapes advice. */
#pragma once

#include "table/heading.h"

/* The first three are the roles. */
enum topic {
    TOPIC_POSITION = ROLE_X,
    TOPIC_TIME = ROLE_T,
    TOPIC_VALUE = ROLE_U,
    TOPIC_SPREAD, /* a standard deviation, or the like */
    TOPIC_LABEL,  /* of a replicate or a row, or a remark */
    TOPIC_UNKNOWN
};

struct hint {
    enum topic topic;
    bool sure; /* its first word says so, and not only a letter, a unit or a later word */
};

struct hint hint_of(const char *heading);

/* What the heading's unit measures: position, time, or for a temperature, value; or unknown. */
enum topic hint_of_unit(const char *heading);

/* Does the word also head the numbers of rows, as Obs does? */
bool hint_is_counter(const char *heading);

/* u.1 is how R and pandas rename a second column u; u_2 and rep 2 may be more of it. */
enum kinship { KIN_NONE, KIN_LIKELY, KIN_RENAMED };
enum kinship hint_kinship(const char *heading, const char *original);
