/* Growing strings, messages and number formats. All text is UTF-8. */
#pragma once

#include <stdbool.h>
#include <stddef.h>

#define PRINTF_LIKE(string, first) __attribute__((format(printf, string, first)))

/* Zero-initialise to start empty. */
struct text {
    char *data;
    size_t length, capacity;
};

void text_add(struct text *text, const char *string);
void text_add_bytes(struct text *text, const char *bytes, size_t count);
void text_format(struct text *text, const char *format, ...) PRINTF_LIKE(2, 3);
const char *text_string(const struct text *text);
/* Hands the string to the caller, who frees it, and leaves the text empty. */
char *text_take(struct text *text) __attribute__((returns_nonnull));
void text_clear(struct text *text);
void text_free(struct text *text);

char *string_format(const char *format, ...) PRINTF_LIKE(1, 2) __attribute__((returns_nonnull));
bool string_is(const char *string, const char *other);
bool string_starts(const char *string, const char *prefix);
/* Ignores letter case: it is for file endings. */
bool string_ends(const char *string, const char *suffix);
/* Cuts blanks from both ends, in place. */
char *string_trim(char *string);
const char *string_skip_blanks(const char *string);

/* Finds the candidate that `typed` is most likely a slip for. */
struct suggestion {
    const char *typed;
    const char *best; /* NULL until a candidate is close enough */
    int distance;
};
void suggestion_offer(struct suggestion *suggestion, const char *candidate);

/* Why something failed, for the user. Lines after the first quote the input under a caret. */
struct error {
    char text[2048];
};
/* Returns false, so that a failing function can end in `return error_set(...)`. */
bool error_set(struct error *error, const char *format, ...) PRINTF_LIKE(2, 3);

/* An owned list of strings: warnings, history, completions. Zero-initialise to start empty. */
struct notes {
    char **items;
    int count;
};
/* Adds a note unless the same one is there. */
void notes_add(struct notes *notes, const char *format, ...) PRINTF_LIKE(2, 3);
void notes_merge(struct notes *notes, const struct notes *more);
void notes_free(struct notes *notes);

/* A formatted number, returned by value: printf("%s", number_short(x).text). Never "nan". */
struct number {
    char text[40];
};
struct number number_digits(double value, int digits);
struct number number_short(double value);
/* 1.07e-04 */
struct number number_scientific(double value);
/* The shortest form that reads back as the same double. */
struct number number_exact(double value);
/* As many decimals as show `uncertainty` to two digits. */
struct number number_within(double value, double uncertainty);
/* 200,000 */
struct number number_count(long long value);
