/*
 * The rounds of GVT reduce not each worker's earliest event but that plus its lookahead: the
 * earliest time at which it could still affect another. Messages in flight count with their own
 * times. Without lookahead that is GVT itself; with it, it is the lower bound of the conservative
 * mode, and spares the optimistic mode most of its records.
 */
#include "sync/events/loop.h"

#include "sync/events/execute.h"
#include "sync/events/nulls.h"
#include "sync/events/rollback.h"

#include <float.h>
#include <sched.h>
#include <stdio.h>

/* With null messages, GVT only finds the end, and is served once in so many polls. */
enum { NULL_POLLS_A_SERVICE = 16 };

static void poll_network(struct event_worker *worker, bool is_idle)
{
    struct event_run *run = worker->run;
    if (atomic_flag_test_and_set_explicit(&run->polling, memory_order_acquire))
        return;
    if (run->threads < run->mapping.workers) {
        stopwatch_attempt(worker->watch, PHASE_COMMUNICATION);
        if (!post_sort(run) && is_idle)
            stopwatch_rename(worker->watch, PHASE_SYNCHRONIZATION);
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
    const bool serves_gvt =
        run->options.mode != EVENTS_NULL_MESSAGES || run->polls++ % NULL_POLLS_A_SERVICE == 0;
    if (serves_gvt && gvt_poll(&run->gvt, (int)run->threads, DBL_MAX) &&
        transport_rank(run->transport) == 0)
        worker->counts[EVENTS_GVT_ROUNDS]++;
    atomic_flag_clear_explicit(&run->polling, memory_order_release);
}

void loop_check_memory(struct event_worker *worker, double bytes)
{
    const double needed = execute_model_bytes(worker);
    if (needed <= bytes)
        return;
    const double time = worker_pending(worker);
    char *text = NULL;
    if (asprintf(&text,
                 "the model itself does not fit in memory: at time %g, one thread's %u processes "
                 "and %zu events take %.3g MB, "
                 "and its share of --memory is %.3g MB",
                 isinf(time) ? 0 : time, worker->process_count,
                 worker->queues[0].count + worker->queues[1].count, needed / 1e6,
                 worker->run->worker_bytes / 1e6) < 0)
        text = NULL;
    worker_fail(worker, ERROR_INPUT, time, transport_need(worker->run->transport, text));
}

/* The round and the time are looked at before the inbox, which then has all that they count on. */
static double catch_up(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    const unsigned round = fast_gvt_look(&run->gvt.threads);
    const double time = gvt_time(&run->gvt);
    worker->has_quit |= atomic_load_explicit(&run->gvt.mark, memory_order_relaxed) != 0;
    if (atomic_load(&worker->inbox)) {
        stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
        post_read(worker);
        rollback_victims(worker);
        post_flush(worker);
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
    worker->safe =
        run->options.mode == EVENTS_NULL_MESSAGES && !isinf(time) ? nulls_safe_time(worker) : time;
    if (round != worker->member.reported)
        fast_gvt_report(&run->gvt.threads, &worker->member, round,
                        worker->has_quit ? INFINITY
                                         : time_after(worker_pending(worker), worker->lookahead));
    return time;
}

/* Here the window is a number of records, since nobody knows the scale of a model's time. */
static void collect(struct event_worker *worker, uint64_t judged[2])
{
    records_collect(worker, false);
    if (worker->safe == worker->swept_at && !isinf(worker->safe))
        return;
    if (isinf(worker->safe) || execute_is_held_back(worker))
        records_collect(worker, true);
    worker->swept_at = worker->safe;
    const uint64_t done = worker->counts[EVENTS_PROCESSED] - judged[0];
    if ((double)done < window_width(&worker->window))
        return;
    window_note(&worker->window, done, worker->counts[EVENTS_UNDONE] - judged[1]);
    window_adapt(&worker->window, (double)worker->records_committed / 8);
    judged[0] = worker->counts[EVENTS_PROCESSED];
    judged[1] = worker->counts[EVENTS_UNDONE];
}

static void export_counts(struct event_worker *worker)
{
    for (int i = 0; worker->run->options.profile && i < EVENT_COUNTS; i++) {
        if (worker->counts[i] != worker->exported[i])
            profile_export(worker->run->options.profile, i,
                           (long long)(worker->counts[i] - worker->exported[i]));
        worker->exported[i] = worker->counts[i];
    }
}

static bool work(struct event_worker *worker, uint64_t judged[2])
{
    const struct event_run *run = worker->run;
    stopwatch_attempt(worker->watch, PHASE_COMPUTE);
    collect(worker, judged);
    const bool has_worked = execute_batch(worker);
    if (!has_worked)
        stopwatch_rename(worker->watch, PHASE_SYNCHRONIZATION);

    /* Each other worker may have filled its own share with speculative events for this one. */
    loop_check_memory(worker,
                      run->worker_bytes *
                          (run->options.mode >= EVENTS_OPTIMISTIC ? run->mapping.workers : 1));
    if (run->options.mode == EVENTS_NULL_MESSAGES && !worker->has_quit)
        nulls_promise(worker);
    if (worker->filled.count > 0) {
        stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
        post_flush(worker);
    }
    return has_worked;
}

void loop_run(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    const bool is_alone = run->mapping.workers == 1;
    uint64_t judged[2] = {0};
    bool is_idle = false;
    post_flush(worker);
    worker->safe = is_alone ? INFINITY : 0;
    for (;;) {
        if (!is_alone && (is_idle || worker == run->workers))
            poll_network(worker, is_idle);
        const double time = is_alone ? INFINITY : catch_up(worker);
        is_idle = worker->has_quit || !work(worker, judged);
        export_counts(worker);
        if (is_idle && isinf(time))
            break;
        if (is_idle)
            sched_yield(); /* there may be more threads than cores */
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
}
