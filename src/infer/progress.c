#include "infer/progress.h"

void progress_init(struct progress *progress)
{
    *progress = (struct progress){.run = NULL};
    pthread_mutex_init(&progress->mutex, NULL);
}

void progress_free(struct progress *progress)
{
    pthread_mutex_destroy(&progress->mutex);
}

static void tell(struct progress *progress, const struct run *run, const char *stage, int total)
{
    if (!progress)
        return;
    pthread_mutex_lock(&progress->mutex);
    progress->run = run;
    progress->stage = stage;
    progress->done = 0;
    progress->total = total;
    pthread_mutex_unlock(&progress->mutex);
}

void progress_follow(struct progress *progress, const struct run *run)
{
    tell(progress, run, NULL, 0);
}

void progress_begin(struct progress *progress, const char *stage, int total)
{
    tell(progress, NULL, stage, total);
}

void progress_step(struct progress *progress)
{
    if (!progress)
        return;
    pthread_mutex_lock(&progress->mutex);
    progress->done++;
    pthread_mutex_unlock(&progress->mutex);
}

bool progress_describe(struct text *out, struct progress *progress)
{
    const size_t before = out->length;
    pthread_mutex_lock(&progress->mutex);
    if (progress->run)
        run_describe_progress(out, progress->run);
    else if (progress->stage && progress->total)
        text_format(out, "%s: %d%%", progress->stage, 100 * progress->done / progress->total);
    else if (progress->stage)
        text_format(out, "%s…", progress->stage);
    pthread_mutex_unlock(&progress->mutex);
    return out->length > before;
}
