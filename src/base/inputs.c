#include "base/inputs.h"

#include "base/file.h"
#include "base/memory.h"

#include <pthread.h>
#include <sys/stat.h>
#include <unistd.h>

/* One list for the process, so that a reader of a new kind of file cannot forget to join it.
 * It holds paths and not inodes, since an editor saves a file under a new inode. */
static struct notes inputs[INPUT_OTHER + 1];
static pthread_mutex_t mutex = PTHREAD_MUTEX_INITIALIZER;

void inputs_add(const char *path, enum input_role role)
{
    struct stat status;
    if (stat(path, &status) != 0 || !S_ISREG(status.st_mode))
        return; /* writing to a terminal or a pipe replaces nothing */
    char *real = realpath(path, NULL);
    pthread_mutex_lock(&mutex);
    notes_add(&inputs[role], "%s", real ? real : path);
    pthread_mutex_unlock(&mutex);
    free(real);
}

static const char *find(const struct notes *paths, const char *path)
{
    for (int i = 0; i < paths->count; i++)
        if (file_is_same(paths->items[i], path))
            return paths->items[i];
    return NULL;
}

bool inputs_spared(const char *path, bool saving_problem, struct error *error)
{
    pthread_mutex_lock(&mutex);
    const char *input = find(&inputs[INPUT_OTHER], path);
    if (!input && !saving_problem)
        input = find(&inputs[INPUT_PROBLEM], path);
    if (input)
        error_set(error,
                  "%s is an input, and is never written over; choose another name (it is %s)", path,
                  input);
    pthread_mutex_unlock(&mutex);
    return !input;
}

char *inputs_read_standard(size_t limit, struct error *error)
{
    static const char path[] = "/dev/stdin";
    static struct text bytes;
    static bool known;
    if (isatty(STDIN_FILENO)) {
        error_set(error,
                  "data = - reads standard input, which is the terminal; pipe the data into a "
                  "command such as solve, or name a file");
        return NULL;
    }
    inputs_add(path, INPUT_OTHER);
    pthread_mutex_lock(&mutex);
    known = known || file_read_stream(stdin, INPUTS_STANDARD_NAME, limit, &bytes, error);
    pthread_mutex_unlock(&mutex);
    if (known && bytes.length > limit)
        file_too_large(INPUTS_STANDARD_NAME, limit, error);
    if (!known || bytes.length > limit)
        return NULL;
    return file_decode(text_string(&bytes), bytes.length, INPUTS_STANDARD_NAME, error);
}
