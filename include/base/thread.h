/* Cancellation, parallel loops and the clock. */
#pragma once

#include <pthread.h>
#include <stdatomic.h>
#include <stdbool.h>

/* Set by one thread, polled by those that compute. */
struct cancel {
    atomic_bool requested;
};

/* A null token is never cancelled. */
static inline bool cancel_requested(const struct cancel *cancel)
{
    return cancel && atomic_load_explicit(&cancel->requested, memory_order_relaxed);
}

static inline void cancel_set(struct cancel *cancel, bool requested)
{
    atomic_store(&cancel->requested, requested);
}

/* To `value`, unless it is lower already. */
static inline void atomic_lower(atomic_int *shared, int value)
{
    for (int seen = *shared; value < seen && !atomic_compare_exchange_weak(shared, &seen, value);)
        continue;
}

/* Embed as the first member of the struct that holds the work's inputs and outputs. */
struct task {
    void (*run)(struct task *task, int index);
};

enum { CRASH_SIGNAL_COUNT = 7 };
extern const int crash_signals[CRASH_SIGNAL_COUNT];

/* A thread running one task with index 0. It blocks all signals but those of a crash. */
struct thread {
    pthread_t handle;
    bool started;
};
bool thread_start(struct thread *thread, struct task *task);
/* Does nothing if the thread was not started. */
void thread_join(struct thread *thread);

/* The cores this process may use. */
int thread_cores(void);

/* Runs the task for each index below `count` on up to `threads` threads, the caller's included. */
void thread_for_each(struct task *task, int count, int threads);

/* Monotonic seconds. For reports and animation only: no result depends on it. */
double clock_seconds(void);
