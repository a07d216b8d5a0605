/* Splits delimited text into records and fields. */
#pragma once

#include "base/limits.h"
#include "base/text.h"

/* Zero-initialise; one record may be reused for many reads. */
struct record {
    struct text storage;
    size_t start[LIMIT_COLUMNS];
    int count;
    int lines;     /* more than one if a quoted field holds line ends */
    bool unclosed; /* a quote was never closed */
    bool overfull; /* more fields than LIMIT_COLUMNS */
};

/* Reads the record at `at` and returns where the next starts. Fields are unquoted and trimmed. A
 * delimiter of ' ' means any run of blanks. */
const char *record_read(struct record *record, const char *at, char delimiter);

/* Reads one line alone, so that an open quote cannot take in the lines after it. */
void record_read_line(struct record *record, const char *line, char delimiter);
/* Where the next line starts, whatever quotes are open; at the last line, the end of the text. */
const char *record_next_line(const char *line);

/* "" past the last field. */
const char *record_field(const struct record *record, int index);
/* The count without empty fields at the end. */
int record_width(const struct record *record);
void record_free(struct record *record);
