/*
 * The rounds of GVT reduce not each worker's earliest event but that plus its lookahead: the
 * earliest time at which it could still affect another. Messages in flight count with their own
 * times. Without lookahead that is GVT itself; with it, it is the lower bound of the conservative
 * mode, and spares the optimistic mode most of its records.
 */
#include "sync/events/loop.h"

#include "sync/events/balance/columns.h"
#include "sync/events/breadth_first_rollback.h"
#include "sync/events/execute.h"
#include "sync/events/nulls.h"

#include <float.h>
#include <sched.h>

/* With null messages, GVT only finds the end, and is served once in so many polls. */
enum { NULL_POLLS_A_COVERAGE = 16 };

enum { TURNS_A_LOOK = 16 }; /* at the clock, for a checkpoint */

/* Most waits are shorter than a call to the system. */
enum { TURNS_BEFORE_YIELDING = 200 };

/* All ranks see the same rounds, so they halt after the same one. */
static void serve_gvt(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    struct gvt *gvt = &run->gvt;
    if (gvt->phase == GVT_AMONG_THREADS && run->balancer.widths)
        balancer_share_loads(run);
    if (gvt->phase != GVT_IDLE && gvt_poll(gvt, (int)run->threads, -INFINITY)) {
        worker->counts[EVENTS_GVT_ROUNDS] += transport_rank(run->transport) == 0;
        const double time = gvt_time(gvt);
        if (time > run->start_time && !isinf(time) &&
            (gvt->butterfly.tally.mark == MARK_PAUSE || balancer_wants_pause(run)))
            atomic_store_explicit(&run->is_halted, true, memory_order_release);
    }
    if (gvt->phase == GVT_IDLE && !atomic_load_explicit(&run->is_halted, memory_order_relaxed))
        gvt_poll(gvt, (int)run->threads, DBL_MAX);
}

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
    if (run->options.mode != EVENTS_NULL_MESSAGES || run->polls++ % NULL_POLLS_A_COVERAGE == 0)
        serve_gvt(worker);
    atomic_flag_clear_explicit(&run->polling, memory_order_release);
}

/* The round and the time are looked at before the inbox, which then has all that they count on. */
static double catch_up(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    const unsigned round = fast_gvt_look(&run->gvt.threads);
    const double time = gvt_time(&run->gvt);
    worker->has_quit |= atomic_load_explicit(&run->gvt.mark, memory_order_relaxed) == MARK_QUIT;
    if (atomic_load(&worker->inbox)) {
        stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
        post_read(worker);
        rollback_victims(worker);
        post_flush(worker);
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
    worker->safe =
        run->options.mode == EVENTS_NULL_MESSAGES && !isinf(time) ? nulls_safe_time(worker) : time;
    if (round == worker->member.reported)
        return time;
    const double pending = worker_pending(worker);
    if (worker->load.counts)
        load_publish(&worker->load, pending);
    fast_gvt_report(&run->gvt.threads, &worker->member, round,
                    worker->has_quit ? INFINITY
                                     : fmax(time_after(pending, worker->lookahead),
                                            promises_earliest(&worker->promises, pending)));
    return time;
}

/* Here the window is a number of records, since nobody knows the scale of a model's time. */
static void collect(struct event_worker *worker)
{
    uint64_t *judged = worker->judged;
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

static bool work(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    stopwatch_attempt(worker->watch, PHASE_COMPUTE);
    collect(worker);
    const bool has_worked = execute_batch(worker);
    if (!has_worked)
        stopwatch_rename(worker->watch, PHASE_SYNCHRONIZATION);

    /* Each other worker may have filled its own share with speculative events for this one. */
    worker_check_memory(worker,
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

/* A worker that is halted takes one more batch, so that every stretch gets somewhere. */
void loop_run(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    const bool is_self = run->mapping.workers == 1;
    unsigned idle_turns = 0, turn = 1;
    worker->safe = is_self ? INFINITY : run->start_time;
    for (bool is_idle = false, is_halted = false; !is_halted;) {
        if (!is_self && (is_idle || worker == run->workers))
            poll_network(worker, is_idle);
        is_halted = atomic_load_explicit(&run->is_halted, memory_order_acquire);
        const double time = is_self ? INFINITY : catch_up(worker);
        is_idle = worker->has_quit || !work(worker);
        export_counts(worker);
        if (is_idle && isinf(time))
            break;
        if (checkpoints_requested(turn++ % TURNS_A_LOOK ? NULL : run->options.checkpoints))
            raise_atomic(&run->gvt.mark, MARK_PAUSE);

        /* Once nothing can come from other workers any more, any moment is a consistent one. */
        is_halted |=
            isinf(time) && atomic_load_explicit(&run->gvt.mark, memory_order_relaxed) == MARK_PAUSE;
        idle_turns = is_idle ? idle_turns + 1 : 0;
        if (idle_turns >
            (run->options.team->claims > run->options.team->cpus ? 0 : TURNS_BEFORE_YIELDING))
            sched_yield(); /* there may be more threads than cores */
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
}
