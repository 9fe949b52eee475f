/*
 * The GVT rounds reduce each worker's next event time plus its lookahead, which is the earliest
 * time at which it could still affect another worker. Messages in flight count with their own
 * times. Without lookahead the result is GVT itself. With it, the result is the LBTS of the
 * conservative mode (Perumalla 2007, "Basic LBTS Computation Scheme"), and spares the optimistic
 * mode most of its state saving.
 */
#include "sync/events/main_loop.h"

#include "sync/events/balance/columns.h"
#include "sync/events/breadth_first_rollback.h"
#include "sync/events/execute.h"
#include "sync/events/fossil_collection.h"
#include "sync/events/messages.h"
#include "sync/events/null_messages.h"

#include <assert.h>
#include <float.h>
#include <sched.h>

/* With null messages GVT only detects the end and agrees on halts, so it is advanced less often. */
enum { POLLS_PER_GVT_STEP = 16 };

/* The clock is read once in this many turns, to see if a checkpoint is due. */
enum { TURNS_PER_CLOCK_READ = 16 };

/* Most waits are shorter than a system call, so an idle worker spins first. */
enum { TURNS_BEFORE_YIELDING = 200 };

/* Advances the GVT protocol. All ranks see the same rounds, so they halt after the same one. */
static void advance_gvt(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    struct gvt *gvt = &run->gvt;
    if (gvt->phase == GVT_AMONG_THREADS && run->balancer.widths)
        balancer_share_loads(run);
    if (gvt->phase != GVT_IDLE && gvt_poll(gvt, (int)run->threads, -INFINITY)) {
        worker->counts[EVENTS_GVT_ROUNDS] += transport_rank(run->transport) == 0;
        const double time = gvt_time(gvt);
        if (time > run->start_time && !isinf(time) &&
            (gvt->butterfly.tally.mark == MARK_HALT || balancer_wants_halt(run)))
            atomic_store_explicit(&run->is_halted, true, memory_order_release);
    }
    if (gvt->phase == GVT_IDLE && !atomic_load_explicit(&run->is_halted, memory_order_relaxed))
        gvt_poll(gvt, (int)run->threads, DBL_MAX);
}

/* Receives packets and advances GVT, unless another thread of the rank is doing so. */
static void poll_network(struct event_worker *worker, bool is_idle)
{
    struct event_run *run = worker->run;
    if (atomic_flag_test_and_set_explicit(&run->polling, memory_order_acquire))
        return;
    if (run->threads < run->mapping.workers) {
        stopwatch_restart_lap(worker->watch, PHASE_COMMUNICATION);
        if (!messages_route_packets(run) && is_idle)
            stopwatch_relabel(worker->watch, PHASE_SYNCHRONIZATION);
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
    if (run->options.mode != EVENTS_NULL_MESSAGES || run->polls++ % POLLS_PER_GVT_STEP == 0)
        advance_gvt(worker);
    atomic_flag_clear_explicit(&run->polling, memory_order_release);
}

/*
 * Reads the inbox, updates the safe time and reports to an open GVT round. Returns GVT. The round
 * and GVT are read before the inbox, which then holds every message that they account for.
 */
static double synchronize(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    const unsigned round = fast_gvt_current_round(&run->gvt.threads);
    const double time = gvt_time(&run->gvt);
    worker->has_quit |= atomic_load_explicit(&run->gvt.mark, memory_order_relaxed) == MARK_QUIT;
    if (atomic_load(&worker->inbox)) {
        stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
        messages_receive(worker);
        rollback_cancel_events(worker);
        messages_flush(worker);
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
    const double safe_time = run->options.mode == EVENTS_NULL_MESSAGES && !isinf(time)
                                 ? null_messages_safe_time(worker)
                                 : time;
    assert(safe_time >= worker->safe_time || isinf(run->start_time)); /* or no event is left */
    worker->safe_time = safe_time;
    if (round == worker->member.reported)
        return time;
    assert(worker->has_quit || (worker->open_outboxes.count == 0 && worker->to_cancel.count == 0));
    const double pending = worker_next_time(worker);
    if (worker->load.counts)
        load_publish(&worker->load, pending);
    fast_gvt_report(&run->gvt.threads, &worker->member, round,
                    worker->has_quit ? INFINITY
                                     : fmax(time_after(pending, worker->lookahead),
                                            path_lookahead_queued_bound(&worker->paths, pending)));
    return time;
}

/*
 * Collects fossils and adapts the window of optimism. The window is a number of events, since the
 * scale of a model's time is unknown.
 */
static void collect_fossils(struct event_worker *worker)
{
    uint64_t *window_counts = worker->window_counts;
    fossil_collect(worker, false);
    if (worker->safe_time == worker->last_sweep_time && !isinf(worker->safe_time))
        return;
    if (isinf(worker->safe_time) || execute_is_throttled(worker))
        fossil_collect(worker, true);
    worker->last_sweep_time = worker->safe_time;
    const uint64_t done = worker->counts[EVENTS_PROCESSED] - window_counts[0];
    if ((double)done < window_width(&worker->window))
        return;
    window_record_work(&worker->window, done, worker->counts[EVENTS_UNDONE] - window_counts[1]);
    window_adapt(&worker->window, (double)worker->records_committed / 8);
    window_counts[0] = worker->counts[EVENTS_PROCESSED];
    window_counts[1] = worker->counts[EVENTS_UNDONE];
}

/* Runs a batch of events and flushes its messages. Returns false if there was nothing to do. */
static bool work(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    stopwatch_restart_lap(worker->watch, PHASE_COMPUTE);
    collect_fossils(worker);
    const bool has_worked = execute_batch(worker);
    if (!has_worked)
        stopwatch_relabel(worker->watch, PHASE_SYNCHRONIZATION);

    /* Each other worker may have filled its own share with speculative events for this one. */
    worker_check_memory(worker,
                        run->worker_bytes *
                            (run->options.mode >= EVENTS_OPTIMISTIC ? run->mapping.workers : 1));
    if (run->options.mode == EVENTS_NULL_MESSAGES && !worker->has_quit)
        null_messages_send(worker);
    if (worker->open_outboxes.count > 0) {
        stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
        messages_flush(worker);
    }
    return has_worked;
}

/* A worker that is halted runs one more batch, so that every segment makes progress. */
void main_loop_run(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    const bool is_alone = run->mapping.workers == 1;
    unsigned idle_turns = 0, turn = 1;
    worker->safe_time = is_alone ? INFINITY : run->start_time;
    for (bool is_idle = false, is_halted = false; !is_halted;) {
        if (!is_alone && (is_idle || worker == run->workers))
            poll_network(worker, is_idle);
        is_halted = atomic_load_explicit(&run->is_halted, memory_order_acquire);
        const double time = is_alone ? INFINITY : synchronize(worker);
        is_idle = worker->has_quit || !work(worker);
        profile_export(run->options.profile, worker->counts, worker->exported);
        if (is_idle && isinf(time))
            break;
        if (checkpoints_requested(turn++ % TURNS_PER_CLOCK_READ ? NULL : run->options.checkpoints))
            atomic_max_int(&run->gvt.mark, MARK_HALT);

        /* Once nothing can come from other workers any more, any moment is a consistent one. */
        is_halted |=
            isinf(time) && atomic_load_explicit(&run->gvt.mark, memory_order_relaxed) == MARK_HALT;
        idle_turns = is_idle ? idle_turns + 1 : 0;
        if (idle_turns > (run->options.team->threads_on_cpus > run->options.team->cpus
                              ? 0
                              : TURNS_BEFORE_YIELDING))
            sched_yield(); /* there may be more threads than cores */
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
}
