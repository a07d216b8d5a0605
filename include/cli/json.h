/* Writes one JSON object, in ASCII. Each value takes a key, which is NULL inside an array. */
#pragma once

#include "base/text.h"

/* Zero-initialise. */
struct json {
    struct text text;
    bool needs_comma;
};

void json_open(struct json *json, const char *key, char bracket);
void json_close(struct json *json, char bracket);

/* null unless finite. */
void json_number(struct json *json, const char *key, double value);
void json_bool(struct json *json, const char *key, bool value);
/* null for NULL. */
void json_string(struct json *json, const char *key, const char *value);
void json_numbers(struct json *json, const char *key, const double *values, int count);
void json_notes(struct json *json, const char *key, const struct notes *notes);

/* Closes the outer object, prints it and frees it. */
void json_print(struct json *json);
