/* A thread that turns SIGINT, SIGTERM and SIGHUP into a cancellation, and shows a run's progress.
 */
#pragma once

#include "base/thread.h"

struct run;

struct interrupt {
    struct task task;
    struct cancel cancel;
    struct thread thread;
    atomic_bool finished;
    pthread_mutex_t mutex; /* guards the two below */
    const struct run *run;
    bool line_drawn;
};

void interrupt_start(struct interrupt *interrupt);
/* The run whose progress to show on a terminal, or NULL for none. */
void interrupt_watch(struct interrupt *interrupt, const struct run *run);
void interrupt_stop(struct interrupt *interrupt);
