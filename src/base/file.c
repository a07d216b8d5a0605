#include "base/file.h"

#include "base/memory.h"

#include <errno.h>
#include <libgen.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

static bool too_large(const char *path, size_t limit, struct error *error)
{
    return error_set(error, "%s: the file is larger than the limit of %zu MB", path, limit >> 20);
}

static bool read_bytes(FILE *stream, const char *path, size_t limit, struct text *bytes,
                       struct error *error)
{
    struct stat status;
    if (fstat(fileno(stream), &status) == 0) {
        if (S_ISDIR(status.st_mode))
            return error_set(error, "%s: this is a directory; name a file in it", path);
        if ((size_t)status.st_size > limit)
            return too_large(path, limit, error);
    }
    char chunk[1 << 14];
    for (size_t count; (count = fread(chunk, 1, sizeof chunk, stream)) > 0;) {
        text_add_bytes(bytes, chunk, count);
        if (bytes->length > limit)
            return too_large(path, limit, error);
    }
    return !ferror(stream) || error_set(error, "%s: cannot read: %s", path, strerror(errno));
}

char *file_read(const char *path, size_t limit, struct error *error)
{
    FILE *stream = fopen(path, "rb");
    if (!stream) {
        error_set(error, "%s: cannot open: %s", path, strerror(errno));
        return NULL;
    }
    struct text bytes = {0};
    char *string = NULL;
    if (read_bytes(stream, path, limit, &bytes, error))
        string = file_decode(text_string(&bytes), bytes.length, path, error);
    fclose(stream);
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
