#include "cli/interrupt.h"

#include "base/unicode.h"

#include <signal.h>
#include <stdio.h>
#include <sys/time.h>
#include <unistd.h>

enum { LINE_WIDTH = 48 };

static sigset_t watched_signals(void)
{
    sigset_t signals;
    sigemptyset(&signals);
    sigaddset(&signals, SIGINT);
    sigaddset(&signals, SIGTERM);
    sigaddset(&signals, SIGALRM); /* ticks for the progress line */
    sigaddset(&signals, SIGUSR1); /* wakes the thread when the command is done */
    struct sigaction hang_up;
    if (sigaction(SIGHUP, NULL, &hang_up) == 0 &&
        hang_up.sa_handler != SIG_IGN) /* not under nohup */
        sigaddset(&signals, SIGHUP);
    return signals;
}

static void show_progress(struct interrupt *interrupt)
{
    struct text line = {0}, plain = {0};
    pthread_mutex_lock(&interrupt->mutex);
    if (isatty(STDERR_FILENO) && progress_describe(&line, &interrupt->progress)) {
        unicode_display(&plain, text_string(&line), CHARSET_ASCII);
        fprintf(stderr, "\r%-*s", LINE_WIDTH, text_string(&plain));
        interrupt->line_drawn = true;
    }
    pthread_mutex_unlock(&interrupt->mutex);
    text_free(&line);
    text_free(&plain);
}

static void watch(struct task *task, int unused)
{
    (void)unused;
    struct interrupt *interrupt = (struct interrupt *)task;
    const sigset_t signals = watched_signals();
    while (!interrupt->finished) {
        int signal_number = 0;
        sigwait(&signals, &signal_number);
        if (signal_number == SIGALRM)
            show_progress(interrupt);
        else if (signal_number != SIGUSR1)
            cancel_set(&interrupt->cancel, true);
    }
}

/* 0 stops them. */
static void tick_every(int microseconds)
{
    const struct timeval period = {.tv_usec = microseconds};
    if (isatty(STDERR_FILENO))
        setitimer(ITIMER_REAL, &(struct itimerval){period, period}, NULL);
}

void interrupt_start(struct interrupt *interrupt)
{
    const sigset_t signals = watched_signals();
    interrupt->task.run = watch;
    progress_init(&interrupt->progress);
    pthread_mutex_init(&interrupt->mutex, NULL);
    if (!thread_start(&interrupt->thread, &interrupt->task))
        return;
    pthread_sigmask(SIG_BLOCK, &signals, NULL);
    tick_every(300000);
}

void interrupt_hide_progress(struct interrupt *interrupt)
{
    pthread_mutex_lock(&interrupt->mutex);
    if (interrupt->line_drawn)
        fprintf(stderr, "\r%*s\r", LINE_WIDTH, "");
    interrupt->line_drawn = false;
    progress_follow(&interrupt->progress, NULL);
    pthread_mutex_unlock(&interrupt->mutex);
}

void interrupt_stop(struct interrupt *interrupt)
{
    tick_every(0);
    interrupt->finished = true;
    if (interrupt->thread.started)
        pthread_kill(interrupt->thread.handle, SIGUSR1);
    thread_join(&interrupt->thread);
    pthread_mutex_destroy(&interrupt->mutex);
    progress_free(&interrupt->progress);
}
