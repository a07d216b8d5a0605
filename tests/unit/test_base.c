#include "support.h"

#include "base/file.h"

#include <errno.h>
#include <gsl/gsl_errno.h>
#include <signal.h>
#include <sys/resource.h>
#include <sys/stat.h>
#include <sys/wait.h>
#include <unistd.h>

static struct {
    const char *path;
    ino_t folder; /* the one last synced */
    off_t size;   /* of the file at `path` then */
    int failure;
} syncs;

/* Stands in for the C library's, since only a power cut would show the difference. */
int fsync(int fd)
{
    struct stat synced, file;
    if (fstat(fd, &synced) != 0 || !S_ISDIR(synced.st_mode) || stat(syncs.path, &file) != 0)
        return 0;
    syncs.folder = synced.st_ino;
    syncs.size = file.st_size;
    errno = syncs.failure;
    return syncs.failure ? -1 : 0;
}

static bool write_file(const char *path, const char *contents)
{
    struct output output;
    struct error error;
    require(output_open(&output, path, &error), "%s", error.text);
    fputs(contents, output.stream);
    return output_commit(&output, &error);
}

TEST(the_folder_is_synced_after_the_rename)
{
    syncs.path = temporary_file("old", 3);
    char *folder = file_folder(syncs.path);
    struct stat status;
    require(stat(folder, &status) == 0, "no folder");
    assert_true(write_file(syncs.path, "newer"));
    assert_true(syncs.folder == status.st_ino);
    assert_int_equal(syncs.size, 5);
    syncs.failure = EINVAL;
    assert_true(write_file(syncs.path, "a file system that syncs no folder"));
    syncs.failure = EIO;
    assert_false(write_file(syncs.path, "a failing disk"));
    free(folder);
}

RUN_TESTS(T(the_folder_is_synced_after_the_rename))
