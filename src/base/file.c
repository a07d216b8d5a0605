#include "base/file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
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

/* The temporary lies beside its target, because a rename is atomic only within a file system. */
static FILE *open_temporary(struct output *output, const struct stat *old)
{
    char *folder = file_folder(output->path);
    int descriptor = -1;
    for (int attempt = 0; attempt < 100 && descriptor < 0; attempt++) {
        free(output->temporary);
        output->temporary = string_format("%s/.pdewalk-%d-%d.tmp", folder, getpid(), attempt);
        descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor < 0 && errno != EEXIST)
            break;
    }
    free(folder);
    if (descriptor < 0)
        return NULL;
    if (old)
        fchmod(descriptor, old->st_mode & 0777);
    return fdopen(descriptor, "w");
}

static void release(struct output *output)
{
    free(output->path);
    free(output->temporary);
    *output = (struct output){0};
}

bool output_open(struct output *output, const char *path, struct error *error)
{
    struct stat old;
    const bool exists = stat(path, &old) == 0;
    char *target = realpath(path, NULL); /* write through a link, not over it */
    *output = (struct output){.path = target ? target : string_copy(path)};
    if (exists && !S_ISREG(old.st_mode))
        output->stream = fopen(path, "w");
    else if (!exists || access(path, W_OK) == 0)
        output->stream = open_temporary(output, exists ? &old : NULL);
    if (output->stream)
        return true;
    error_set(error, "cannot write %s: %s", path, strerror(errno));
    release(output);
    return false;
}

bool output_commit(struct output *output, struct error *error)
{
    int failure = 0;
    if (fflush(output->stream) != 0 || ferror(output->stream) ||
        (output->temporary && fsync(fileno(output->stream)) != 0))
        failure = errno ? errno : EIO;
    if (fclose(output->stream) != 0 && !failure)
        failure = errno;
    if (!failure && output->temporary && rename(output->temporary, output->path) != 0)
        failure = errno;
    if (failure) {
        error_set(error, "cannot write %s: %s", output->path, strerror(failure));
        if (output->temporary)
            unlink(output->temporary);
    }
    release(output);
    return !failure;
}

void output_discard(struct output *output)
{
    if (output->stream)
        fclose(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    release(output);
}

bool file_write(const char *path, const char *contents, struct error *error)
{
    struct output output;
    if (!output_open(&output, path, error))
        return false;
    fputs(contents, output.stream);
    return output_commit(&output, error);
}
