/* Writing without harming what was there. Declared in base/file.h. */
#include "base/file.h"

#include "base/memory.h"

#include <errno.h>
#include <fcntl.h>
#include <string.h>
#include <sys/stat.h>
#include <unistd.h>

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
