/* Numbers as spreadsheets and people write them. */
#pragma once

#include <stdbool.h>

enum numeral_kind { NUMERAL_NUMBER, NUMERAL_MISSING, NUMERAL_INVALID };

struct numeral {
    enum numeral_kind kind;
    double value;  /* with a lone '.' or ',' read as the decimal mark */
    char mark;     /* the decimal mark, or 0 */
    char group;    /* the mark that surely groups thousands, or 0 */
    bool doubtful; /* the decimal mark could as well group thousands, as in 1,250 */
};

struct numeral numeral_read(const char *field);
/* Is it a number, perhaps with more to it: 250um, <0.1, 6.05 ± 0.1? Not a date, nor a unit that
 * starts with digits: 1/s, 10^3 cells, 1e-3 M. */
bool numeral_is_quantity(const char *field);
