#include "process.h"

#include "../terminal/pty.h"
#include "base/memory.h"
#include "base/thread.h"

#include <fcntl.h>
#include <math.h>
#include <poll.h>
#include <sched.h>
#include <signal.h>
#include <stdio.h>
#include <string.h>
#include <sys/resource.h>
#include <sys/wait.h>
#include <time.h>
#include <unistd.h>

enum { RUNS = 5, ENOUGH_SECONDS = 10, PRESSES = 24, QUIET_MS = 60 };

static void become(const char *program, const char *words)
{
    char *arguments[32] = {(char *)program};
    char *rest = string_copy(words);
    for (int i = 1; i < 31 && rest; i++)
        arguments[i] = strsep(&rest, " ");
    execv(program, arguments);
    _exit(127);
}

static void keep_cores(int cores)
{
    cpu_set_t allowed;
    sched_getaffinity(0, sizeof allowed, &allowed);
    for (size_t cpu = 0; cpu < CPU_SETSIZE; cpu++)
        if (CPU_ISSET(cpu, &allowed) && cores-- <= 0)
            CPU_CLR(cpu, &allowed);
    sched_setaffinity(0, sizeof allowed, &allowed);
}

struct cost process_cost(const char *program, const char *words, int cores)
{
    struct cost best = {INFINITY, 0};
    for (int run = 0; run < RUNS && (run == 0 || run * best.seconds < ENOUGH_SECONDS); run++) {
        const double started = clock_seconds();
        const pid_t child = fork();
        if (child == 0) {
            if (cores)
                keep_cores(cores);
            dup2(open("/dev/null", O_WRONLY), STDOUT_FILENO);
            dup2(STDOUT_FILENO, STDERR_FILENO);
            become(program, words);
        }
        int status = 0;
        struct rusage usage;
        wait4(child, &status, 0, &usage);
        if (status != 0)
            return (struct cost){NAN, NAN};
        best = (struct cost){fmin(best.seconds, clock_seconds() - started),
                             (double)usage.ru_maxrss / 1024};
    }
    return best;
}

/* Reads until the screen has been quiet for a while; returns the times of the first and last byte.
 */
static void drain(int terminal, int patience_ms, double *first, double *last)
{
    char bytes[1 << 16];
    *first = *last = NAN;
    for (; poll(&(struct pollfd){terminal, POLLIN, 0}, 1, patience_ms) > 0 &&
           read(terminal, bytes, sizeof bytes) > 0;
         patience_ms = QUIET_MS) {
        *last = clock_seconds();
        *first = isnan(*first) ? *last : *first;
    }
}

static double cpu_seconds(pid_t child)
{
    clockid_t clock;
    struct timespec used = {0};
    if (clock_getcpuclockid(child, &clock) == 0)
        clock_gettime(clock, &used);
    return (double)used.tv_sec + 1e-9 * (double)used.tv_nsec;
}

struct response process_response(const char *program, const char *words, const char *setup,
                                 const char *keys)
{
    int terminal = -1;
    const pid_t child =
        forkpty(&terminal, NULL, NULL, &(struct winsize){.ws_row = 48, .ws_col = 160});
    if (child == 0) {
        setenv("TERM", "xterm-256color", 1);
        setenv("LC_ALL", "C.UTF-8", 1);
        become(program, words);
    }
    double first, last, times[PRESSES];
    struct response response = {0};
    drain(terminal, 2000, &first, &last);
    for (int i = -(int)strlen(setup); i < PRESSES; i++) {
        const double pressed = clock_seconds();
        if (write(terminal, i < 0 ? setup + strlen(setup) + i : keys + (size_t)i % strlen(keys),
                  1) != 1)
            break;
        drain(terminal, 500, &first, &last);
        if (i >= 0) {
            times[i] = last - pressed;
            response.worst_first = fmax(response.worst_first, first - pressed);
        }
    }
    doubles_sort(times, PRESSES);
    response.median = times[PRESSES / 2];
    response.worst = times[PRESSES - 1];
    const double before = cpu_seconds(child);
    poll(NULL, 0, 500);
    response.idle_share = (cpu_seconds(child) - before) / 0.5;
    kill(child, SIGTERM);
    drain(terminal, 500, &first, &last);
    waitpid(child, NULL, 0);
    close(terminal);
    return response;
}
