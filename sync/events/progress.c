/*
 * Once no worker can affect another there are no more rounds. Rank 0 then goes on with its own
 * counts and its own time.
 */
#include "sync/events/progress.h"

static const double interval_s = 0.2;

void progress_note_round(struct event_run *run)
{
    run->progress.processed = (uint64_t)run->gvt.butterfly.tally.processed;
    run->progress.undone = (uint64_t)run->gvt.butterfly.tally.undone;
}

void progress_update(struct event_worker *worker, double now_s)
{
    struct event_run *run = worker->run;
    if (now_s < run->progress_due_s ||
        atomic_flag_test_and_set_explicit(&run->polling, memory_order_acquire))
        return;
    uint64_t counts[2] = {0};
    for (uint32_t i = 0; i < run->threads; i++)
        for (int kind = 0; kind < 2; kind++)
            counts[kind] +=
                atomic_load_explicit(&run->workers[i].shown_counts[kind], memory_order_relaxed);
    run->gvt.processed = (int64_t)counts[0];
    run->gvt.undone = (int64_t)counts[1];
    struct event_progress progress = run->progress;
    run->progress_due_s = now_s + interval_s;
    atomic_flag_clear_explicit(&run->polling, memory_order_release);

    if (counts[0] > progress.processed)
        progress = (struct event_progress){.processed = counts[0], .undone = counts[1]};
    progress.time = fmin(worker->commit_time, worker_next_time(worker));
    if (run->options.show_progress && !isinf(progress.time))
        run->options.show_progress(run->options.progress_context, &progress);
}
