#include "base/file.h"

#include "base/inputs.h"
#include "base/memory.h"

#include <errno.h>
#include <libgen.h>
#include <limits.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

bool file_too_large(const char *path, size_t limit, struct error *error)
{
    return error_set(error, "%s: the file is larger than the limit of %zu MB", path, limit >> 20);
}

bool file_read_stream(FILE *stream, const char *name, size_t limit, struct text *bytes,
                      struct error *error)
{
    char chunk[1 << 14];
    for (size_t count; bytes->length <= limit && (count = fread(chunk, 1, sizeof chunk, stream));)
        text_add_bytes(bytes, chunk, count);
    return !ferror(stream) || error_set(error, "%s: cannot read: %s", name, strerror(errno));
}

bool file_read_start(const char *path, size_t limit, struct text *bytes, struct error *error)
{
    struct stat status;
    if (stat(path, &status) == 0 && S_ISDIR(status.st_mode))
        return error_set(error, "%s: this is a directory; name a file in it", path);
    FILE *stream = fopen(path, "rb");
    if (!stream)
        return error_set(error, "%s: cannot open: %s", path, strerror(errno));
    const bool good = file_read_stream(stream, path, limit, bytes, error);
    fclose(stream);
    return good;
}

char *file_read(const char *path, size_t limit, struct error *error)
{
    struct stat status;
    struct text bytes = {0};
    char *string = NULL;
    inputs_add(path, INPUT_OTHER);
    const bool oversized = stat(path, &status) == 0 && (size_t)status.st_size > limit;
    if (oversized || file_read_start(path, limit, &bytes, error)) {
        if (oversized || bytes.length > limit)
            file_too_large(path, limit, error);
        else
            string = file_decode(text_string(&bytes), bytes.length, path, error);
    }
    text_free(&bytes);
    return string;
}

char *file_resolve(const char *path, const char *folder)
{
    const char *home = getenv("HOME");
    if (string_starts(path, "~/") && home && *home == '/')
        return string_format("%s%s", home, path + 1);
    if (*path == '/')
        return string_copy(path);
    while (string_starts(path, "./"))
        path += 2;
    char *working = folder ? NULL : getcwd(NULL, 0);
    if (!folder)
        folder = working ? working : ".";
    char *resolved = string_format("%s/%s", string_is(folder, "/") ? "" : folder, path);
    free(working);
    return resolved;
}

const char *file_base_name(const char *path)
{
    return strrchr(path, '/') ? strrchr(path, '/') + 1 : path;
}

char *file_folder(const char *path)
{
    char *resolved = file_resolve(path, NULL);
    char *folder = string_copy(dirname(resolved));
    free(resolved);
    return folder;
}

bool file_exists(const char *path)
{
    return access(path, F_OK) == 0;
}

bool file_is_same(const char *path, const char *other)
{
    struct stat a, b;
    return stat(path, &a) == 0 && stat(other, &b) == 0 && a.st_dev == b.st_dev &&
           a.st_ino == b.st_ino;
}

char *file_link_target(const char *path)
{
    char target[PATH_MAX];
    const ssize_t length = readlink(path, target, sizeof target - 1);
    if (length <= 0)
        return NULL;
    target[length] = '\0';
    if (*target == '/')
        return string_copy(target);
    char *folder = file_folder(path);
    char *placed = string_format("%s/%s", folder, target);
    free(folder);
    return placed;
}

/* What follows the last folder along `path` that is `folder`; NULL if none is. */
static const char *part_below(const char *path, const char *folder)
{
    for (size_t end = strlen(path); end > 0; end--) {
        if (path[end - 1] != '/')
            continue;
        char *start = string_slice(path, end);
        const bool found = file_is_same(start, folder);
        free(start);
        if (found)
            return path + end;
    }
    return NULL;
}

/* Folders are compared as files and not by name, because ".." leads out of where a link points.
 * The path is tried as given and without its links, for the way that climbs least. */
char *file_relative(const char *path, const char *folder)
{
    char *real = realpath(path, NULL), *relative = NULL;
    struct text climb = {0};
    for (bool climbing = true; climbing && !relative; text_add(&climb, "../")) {
        char *ancestor = string_format("%s/%s", folder, text_string(&climb));
        const char *below = part_below(path, ancestor);
        if (!below && real)
            below = part_below(real, ancestor);
        if (below)
            relative = string_format("%s%s", text_string(&climb), below);
        climbing = file_exists(ancestor) && !file_is_same(ancestor, "/");
        free(ancestor);
    }
    text_free(&climb);
    free(real);
    return relative ? relative : string_copy(path);
}
