/* Reading text as people save it, and writing without harming what was there. */
#pragma once

#include "base/text.h"

#include <stdio.h>

/* Decodes UTF-8, UTF-16, UTF-32 or Windows-1252, with any line ends, into UTF-8 with '\n'.
 * Returns a string to free, or NULL if the bytes are not text. `name` is for the message. */
char *file_decode(const char *bytes, size_t count, const char *name, struct error *error);

/* Reads and decodes a file of at most `limit` bytes. */
char *file_read(const char *path, size_t limit, struct error *error);

/* `path` with a leading ~/ expanded and, if it is relative, placed under `folder` (NULL for the
 * working directory). The result is absolute; free it. */
char *file_resolve(const char *path, const char *folder);
/* The absolute folder that holds `path`; free it. */
char *file_folder(const char *path);
bool file_exists(const char *path);

/* A file being replaced. The old one stays whole until output_commit succeeds. */
struct output {
    FILE *stream;
    char *path;
    char *temporary; /* NULL for a device or a pipe, which is written in place */
};

bool output_open(struct output *output, const char *path, struct error *error);
/* Both release the output. */
bool output_commit(struct output *output, struct error *error);
void output_discard(struct output *output);
