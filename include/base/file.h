/* Reading text as people save it, and writing without harming what was there. */
#pragma once

#include "base/text.h"
#include "base/thread.h"

#include <stdio.h>

/* In place of a path, this names standard input or output. */
#define STANDARD_STREAM "-"

/* Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends, into UTF-8 with '\n'.
 * Returns a string to free, or NULL if the bytes are not text. `name` is for the message. */
char *file_decode(const char *bytes, size_t count, const char *name, struct error *error);

/* Reads and decodes a file of at most `limit` bytes, and adds it to the inputs. */
char *file_read(const char *path, size_t limit, struct error *error);
/* Adds a file's bytes to `bytes`, but stops soon after there are more than `limit`. */
bool file_read_start(const char *path, size_t limit, struct text *bytes, struct error *error);
bool file_read_stream(FILE *stream, const char *name, size_t limit, struct text *bytes,
                      struct error *error);
/* Sets the message and returns false. */
bool file_too_large(const char *path, size_t limit, struct error *error);

/* `path` with a leading ~/ expanded and, if it is relative, placed under `folder` (NULL for the
 * working directory). The result is absolute; free it. */
char *file_resolve(const char *path, const char *folder);
/* What follows the last slash. */
const char *file_base_name(const char *path);
/* The absolute folder that holds `path`; free it. */
char *file_folder(const char *path);
/* The way from `folder` to the absolute `path`, or `path` itself if there is none; free it. */
char *file_relative(const char *path, const char *folder);
/* Where a symbolic link points, one step on; free it. NULL if `path` is no link. */
char *file_link_target(const char *path);
bool file_exists(const char *path);
/* Whether both paths lead to one existing file. */
bool file_is_same(const char *path, const char *other);

/* A file being replaced. The old one stays whole until output_commit succeeds. */
struct output {
    FILE *stream;
    char *path;
    /* Both NULL for a device, a pipe or an open descriptor, which is written in place. */
    char *folder, *temporary;
    /* Once this is requested, the contents may be a part, and replace nothing. A writer whose
     * contents say so themselves sets it to NULL. */
    const struct cancel *cancel;
};

/* The caller first asks inputs_spared. */
bool output_open(struct output *output, const char *path, struct error *error);
/* Keeps standard output for this alone: whatever else is printed goes to standard error. */
void output_take_standard(struct output *output);
/* Both release the output. */
bool output_commit(struct output *output, struct error *error);
void output_discard(struct output *output);
