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

struct mask_reader {
    struct task task;
    sigset_t blocked;
};

static void read_mask(struct task *task, int index)
{
    (void)index;
    pthread_sigmask(SIG_BLOCK, NULL, &((struct mask_reader *)task)->blocked);
}

TEST(a_thread_leaves_interruptions_to_others_but_not_its_faults)
{
    static const int faults[] = {SIGSEGV, SIGBUS, SIGFPE, SIGILL, SIGABRT, SIGTRAP, SIGSYS};
    struct mask_reader reader = {.task = {read_mask}};
    struct thread thread;
    assert_true(thread_start(&thread, &reader.task));
    thread_join(&thread);
    assert_true(sigismember(&reader.blocked, SIGINT));
    for (int i = 0; i < COUNT_OF(faults); i++)
        assert_false(sigismember(&reader.blocked, faults[i]));
}

/* The signal that ends a process in which GSL reports this error, or 0. */
static int signal_after(int code)
{
    const pid_t child = fork();
    if (child == 0) {
        setrlimit(RLIMIT_CORE, &(struct rlimit){0});
        close(STDERR_FILENO);
        memory_guard_gsl();
        gsl_error("a test", __FILE__, __LINE__, code);
        _exit(0);
    }
    int status = 0;
    require(waitpid(child, &status, 0) == child, "no child");
    return WIFSIGNALED(status) ? WTERMSIG(status) : 0;
}

TEST(only_a_failed_allocation_in_gsl_is_fatal)
{
    assert_int_equal(signal_after(GSL_ENOMEM), SIGABRT);
    assert_int_equal(signal_after(GSL_EDOM), 0);
}

RUN_TESTS(T(the_folder_is_synced_after_the_rename),
          T(a_thread_leaves_interruptions_to_others_but_not_its_faults),
          T(only_a_failed_allocation_in_gsl_is_fatal))
