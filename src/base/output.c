/* Writing without harming what was there. Declared in base/file.h. */
#include "base/file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <fnmatch.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

/* The temporary lies beside its target, because a rename is atomic only within a file system. */
static FILE *open_temporary(struct output *output, const struct stat *old)
{
    output->folder = file_folder(output->path);
    int descriptor = -1;
    for (int attempt = 0; attempt < 100 && descriptor < 0; attempt++) {
        free(output->temporary);
        output->temporary =
            string_format("%s/.pdewalk-%d-%d.tmp", output->folder, getpid(), attempt);
        descriptor = open(output->temporary, O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0666);
        if (descriptor < 0 && errno != EEXIST)
            break;
    }
    if (descriptor < 0)
        return NULL;
    if (old)
        fchmod(descriptor, old->st_mode & 0777);
    return fdopen(descriptor, "w");
}

/* Is this a name of an open descriptor, like /dev/fd/3? On Linux that folder is a link. */
static bool names_descriptor(const char *path)
{
    char *folder = file_folder(path), *real = realpath(folder, NULL);
    const bool names = real && (string_is(real, "/dev/fd") || fnmatch("/proc/*/fd", real, 0) == 0);
    free(real);
    free(folder);
    return names;
}

/* Output goes through a link, not over it. A descriptor's name is not followed to its file, which
 * whoever opened it may be adding to. */
static char *follow_links(const char *path)
{
    enum { MOST_LINKS = 40 }; /* as the kernel allows */
    char *end = string_copy(path);
    for (int links = 0; links < MOST_LINKS && !names_descriptor(end); links++) {
        char *next = file_link_target(end);
        if (!next)
            break;
        free(end);
        end = next;
    }
    return end;
}

static bool is_open_as(const struct stat *file, int descriptor)
{
    struct stat status;
    return fstat(descriptor, &status) == 0 && status.st_dev == file->st_dev &&
           status.st_ino == file->st_ino;
}

/* A copy of the descriptor shares its place in the file, so that neither writes over the other. */
static FILE *open_descriptor(const char *path, const struct stat *file)
{
    const int descriptor = (int)strtol(file_base_name(path), NULL, 10);
    if (!is_open_as(file, descriptor))
        return fopen(path, "a"); /* it is another process's */
    if ((fcntl(descriptor, F_GETFL) & O_ACCMODE) == O_RDONLY) {
        errno = EBADF;
        return NULL;
    }
    return fdopen(dup(descriptor), "w");
}

static FILE *open_stream(struct output *output)
{
    struct stat old;
    if (stat(output->path, &old) != 0)
        return errno == ENOENT ? open_temporary(output, NULL) : NULL;
    if (is_open_as(&old, STDOUT_FILENO))
        return stdout; /* one buffer keeps the lines of the report and the output apart */
    if (is_open_as(&old, STDERR_FILENO))
        return fdopen(dup(STDERR_FILENO), "w");
    if (!S_ISREG(old.st_mode))
        return fopen(output->path, "w");
    if (names_descriptor(output->path))
        return open_descriptor(output->path, &old);
    return access(output->path, W_OK) == 0 ? open_temporary(output, &old) : NULL;
}

static void release(struct output *output)
{
    free(output->path);
    free(output->folder);
    free(output->temporary);
    *output = (struct output){0};
}

bool output_open(struct output *output, const char *path, struct error *error)
{
    *output = (struct output){.path = follow_links(path)};
    output->stream = open_stream(output);
    if (output->stream)
        return true;
    error_set(error, "cannot write %s: %s", path, strerror(errno));
    release(output);
    return false;
}

void output_take_standard(struct output *output)
{
    FILE *own = output->stream == stdout ? fdopen(dup(STDOUT_FILENO), "w") : NULL;
    if (!own)
        return;
    output->stream = own;
    dup2(STDERR_FILENO, STDOUT_FILENO);
}

static int close_stream(FILE *stream)
{
    return stream == stdout ? fflush(stream) : fclose(stream);
}

/* A rename outlasts a power cut only once its folder is synced. Returns an errno, or 0. Some
 * folders cannot be read, and some file systems cannot sync one: neither is a failed write. */
static int sync_folder(const char *folder)
{
    const int descriptor = open(folder, O_RDONLY | O_DIRECTORY | O_CLOEXEC);
    if (descriptor < 0)
        return 0;
    const int failure = fsync(descriptor) != 0 && (errno == EIO || errno == ENOSPC) ? errno : 0;
    close(descriptor);
    return failure;
}

static bool abandon(struct output *output, struct error *error)
{
    if (output->temporary) {
        error_set(error, "interrupted, so %s was not written", output->path);
    } else { /* what was sent cannot be taken back */
        fputs("# partial: the command was interrupted\n", output->stream);
        error_set(error, "interrupted, so what went to %s is partial", output->path);
    }
    output_discard(output);
    return false;
}

bool output_commit(struct output *output, struct error *error)
{
    if (cancel_requested(output->cancel))
        return abandon(output, error);
    int failure = 0;
    if (fflush(output->stream) != 0 || ferror(output->stream) ||
        (output->temporary && fsync(fileno(output->stream)) != 0))
        failure = errno ? errno : EIO;
    if (close_stream(output->stream) != 0 && !failure)
        failure = errno;
    if (!failure && output->temporary)
        failure =
            rename(output->temporary, output->path) == 0 ? sync_folder(output->folder) : errno;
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
        close_stream(output->stream);
    if (output->temporary)
        unlink(output->temporary);
    release(output);
}
