/* UTF-8, and what of it may reach a terminal. */
#pragma once

#include "base/text.h"

#include <stdint.h>

enum { UNICODE_INVALID = 0xFFFD };

enum charset { CHARSET_UNICODE, CHARSET_ASCII };

/* Reads one character and moves past it. A malformed byte reads as UNICODE_INVALID. */
uint32_t unicode_next(const char **cursor);
void unicode_add(struct text *text, uint32_t code);
bool unicode_is_control(uint32_t code);
/* Terminal columns: 0, 1 or 2. */
int unicode_columns(uint32_t code);

/* The ASCII that a pasted look-alike (−, ×, a non-breaking space) stands for, or NULL. */
const char *unicode_plain(uint32_t code);

/* The ASCII that stands for a character on a terminal without Unicode; "?" if none does. */
const char *unicode_spelling(uint32_t code);

/* Appends `string` as it is safe to show: control characters other than newline become '?', and
 * in ASCII every other character is spelled out (σ as sigma). */
void unicode_display(struct text *out, const char *string, enum charset charset);
/* The columns that unicode_display's output takes. */
int unicode_width(const char *string, enum charset charset);

/* Breaks `string` at blanks and newlines into lines of at most `width` columns, newline-ended. */
void unicode_wrap(struct text *out, const char *string, int width, enum charset charset);
