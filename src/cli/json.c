#include "cli/json.h"

#include "base/unicode.h"

#include <math.h>
#include <stdio.h>

static void add_quoted(struct text *out, const char *string)
{
    text_add(out, "\"");
    while (*string) {
        const uint32_t code = unicode_next(&string);
        if (code == '"' || code == '\\')
            text_format(out, "\\%c", (int)code);
        else if (code > 0xFFFF)
            text_format(out, "\\u%04x\\u%04x", 0xD7C0 + (code >> 10), 0xDC00 + (code & 0x3FF));
        else if (code < 0x20 || code >= 0x7F)
            text_format(out, "\\u%04x", code);
        else
            unicode_add(out, code);
    }
    text_add(out, "\"");
}

static struct text *begin(struct json *json, const char *key)
{
    text_add(&json->text, json->needs_comma ? ", " : "");
    json->needs_comma = true;
    if (key) {
        add_quoted(&json->text, key);
        text_add(&json->text, ": ");
    }
    return &json->text;
}

void json_open(struct json *json, const char *key, char bracket)
{
    text_add_bytes(begin(json, key), &bracket, 1);
    json->needs_comma = false;
}

void json_close(struct json *json, char bracket)
{
    text_add_bytes(&json->text, &bracket, 1);
    json->needs_comma = true;
}

void json_number(struct json *json, const char *key, double value)
{
    text_add(begin(json, key), isfinite(value) ? number_exact(value).text : "null");
}

void json_bool(struct json *json, const char *key, bool value)
{
    text_add(begin(json, key), value ? "true" : "false");
}

void json_string(struct json *json, const char *key, const char *value)
{
    if (value)
        add_quoted(begin(json, key), value);
    else
        text_add(begin(json, key), "null");
}

void json_numbers(struct json *json, const char *key, const double *values, int count)
{
    json_open(json, key, '[');
    for (int i = 0; i < count; i++)
        json_number(json, NULL, values[i]);
    json_close(json, ']');
}

void json_notes(struct json *json, const char *key, const struct notes *notes)
{
    json_open(json, key, '[');
    for (int i = 0; i < notes->count; i++)
        json_string(json, NULL, notes->items[i]);
    json_close(json, ']');
}

void json_print(struct json *json)
{
    json_close(json, '}');
    puts(text_string(&json->text));
    text_free(&json->text);
}
