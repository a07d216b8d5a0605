/* A thread that turns SIGINT, SIGTERM and SIGHUP into a cancellation, and shows progress. */
#pragma once

#include "base/thread.h"
#include "infer/progress.h"

struct interrupt {
    struct task task;
    struct cancel cancel;
    struct thread thread;
    atomic_bool finished;
    struct progress progress; /* shown on standard error, if that is a terminal */
    pthread_mutex_t mutex;    /* guards the line */
    bool line_drawn;
};

void interrupt_start(struct interrupt *interrupt);
/* Call it before printing, and before freeing a run that is followed. */
void interrupt_hide_progress(struct interrupt *interrupt);
void interrupt_stop(struct interrupt *interrupt);
