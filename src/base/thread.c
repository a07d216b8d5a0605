#include "base/thread.h"

#include "base/memory.h"

#include <sched.h>
#include <signal.h>
#include <time.h>
#include <unistd.h>

static void *enter(void *argument)
{
    struct task *task = argument;
    task->run(task, 0);
    return NULL;
}

const int crash_signals[CRASH_SIGNAL_COUNT] = {SIGSEGV, SIGBUS,  SIGFPE, SIGILL,
                                               SIGABRT, SIGTRAP, SIGSYS};

/* A crash whose signal is blocked would skip the handler that restores the terminal. */
bool thread_start(struct thread *thread, struct task *task)
{
    sigset_t all;
    sigset_t before;
    sigfillset(&all);
    for (int i = 0; i < COUNT_OF(crash_signals); i++)
        sigdelset(&all, crash_signals[i]);
    pthread_sigmask(SIG_SETMASK, &all, &before);
    thread->started = pthread_create(&thread->handle, NULL, enter, task) == 0;
    pthread_sigmask(SIG_SETMASK, &before, NULL);
    return thread->started;
}

void thread_join(struct thread *thread)
{
    if (thread->started)
        pthread_join(thread->handle, NULL);
    thread->started = false;
}

int thread_cores(void)
{
#ifdef __linux__
    cpu_set_t allowed;
    if (sched_getaffinity(0, sizeof allowed, &allowed) == 0)
        return int_max(1, CPU_COUNT(&allowed));
#endif
    return int_max(1, (int)sysconf(_SC_NPROCESSORS_ONLN));
}

struct loop {
    struct task task;
    struct task *body;
    int count;
    atomic_int next;
};

static void take_turns(struct task *task, int unused)
{
    (void)unused;
    struct loop *loop = (struct loop *)task;
    for (int index; (index = atomic_fetch_add(&loop->next, 1)) < loop->count;)
        loop->body->run(loop->body, index);
}

void thread_for_each(struct task *task, int count, int threads)
{
    struct loop loop = {.task = {take_turns}, .body = task, .count = count};
    const int helpers = int_max(0, int_min(threads, count) - 1);
    struct thread *pool = NEW(struct thread, helpers);
    for (int i = 0; i < helpers; i++)
        thread_start(&pool[i], &loop.task); /* if one cannot start, the others do its share */
    take_turns(&loop.task, 0);
    for (int i = 0; i < helpers; i++)
        thread_join(&pool[i]);
    free(pool);
}

double clock_seconds(void)
{
    struct timespec now;
    clock_gettime(CLOCK_MONOTONIC, &now);
    return (double)now.tv_sec + 1e-9 * (double)now.tv_nsec;
}
