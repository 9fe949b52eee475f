/*
 * The GVT rounds reduce each worker's next event time plus its lookahead, which is the earliest
 * time at which it could still affect another worker. Messages in flight count with their own
 * times. Without lookahead the result is GVT itself. With it, the result is the LBTS of the
 * conservative mode (Perumalla 2007, "Basic LBTS Computation Scheme"), and spares the optimistic
 * mode most of its state saving. A run that holds its commits adds the lookahead afterwards.
 */
#include "sync/events/main_loop.h"

#include "base/clock.h"
#include "sync/events/balance/columns.h"
#include "sync/events/breadth_first_rollback.h"
#include "sync/events/execute.h"
#include "sync/events/fossil_collection.h"
#include "sync/events/memory_budget.h"
#include "sync/events/messages.h"
#include "sync/events/null_messages.h"
#include "sync/events/progress.h"

#include <assert.h>
#include <sched.h>

/* With null messages GVT only detects the end and agrees on halts, so it is advanced less often. */
enum { POLLS_PER_GVT_STEP = 16 };

/*
 * One in so many turns is timed, and then looks at the clock for what else is due. A batch that has
 * been cut to under this effort is slow, so every such turn is timed.
 */
enum { TURNS_PER_CLOCK_READ = 8, SLOW_BATCH_EFFORT = 48 };

/* Most waits are shorter than a system call, so an idle worker spins first. */
enum { TURNS_BEFORE_YIELDING = 200 };

/* Advances the GVT protocol. All ranks see the same rounds, so they halt after the same one. */
static void advance_gvt(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    struct gvt *gvt = &run->gvt;
    if (gvt->phase == GVT_AMONG_THREADS && run->balancer.is_on)
        balancer_share_loads(run);
    if (gvt->phase != GVT_IDLE && gvt_poll(gvt, (int)run->threads, -INFINITY)) {
        worker->counts[EVENTS_GVT_ROUNDS] += transport_rank(run->transport) == 0;
        progress_note_round(run);
        const double time = gvt_time(gvt);
        if (time < run->horizon && (gvt->butterfly.tally.mark == MARK_HALT ||
                                    (time > run->start_time && balancer_wants_halt(run))))
            atomic_store_explicit(&run->is_halted, true, memory_order_release);
    }
    if (gvt->phase == GVT_IDLE && gvt_time(gvt) < run->horizon &&
        !atomic_load_explicit(&run->is_halted, memory_order_relaxed))
        gvt_poll(gvt, (int)run->threads, INFINITY);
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
    if (run->options.mode != EVENTS_NULL_MESSAGES || run->holds_commits ||
        run->polls++ % POLLS_PER_GVT_STEP == 0)
        advance_gvt(worker);
    atomic_flag_clear_explicit(&run->polling, memory_order_release);
}

static void update_times(struct event_worker *worker, double gvt)
{
    const struct event_run *run = worker->run;
    double safe_time = run->holds_commits ? time_after(gvt, run->lookahead) : gvt;
    if (run->options.mode == EVENTS_NULL_MESSAGES)
        safe_time = fmax(null_messages_safe_time(worker), gvt >= run->horizon ? gvt : 0);
    assert(safe_time >= worker->safe_time);
    worker->safe_time = safe_time;
    worker->commit_time = run->holds_commits ? gvt : safe_time;
}

/* Returns the worker's part in a round of GVT. */
static double bound_to_report(struct event_worker *worker, double pending)
{
    const struct event_run *run = worker->run;
    if (worker->has_quit)
        return INFINITY;
    if (run->holds_commits)
        return fmin(pending, worker->horizon);
    return fmax(time_after(pending, worker->lookahead),
                path_lookahead_queued_bound(&worker->paths, pending));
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
    update_times(worker, time);
    if (round == worker->member.reported)
        return time;
    assert(worker->has_quit || (!messages_are_waiting(worker) && worker->to_cancel.count == 0));
    const double pending = worker_next_time(worker);
    if (worker->load.counts)
        load_publish(&worker->load, pending);
    fast_gvt_report(&run->gvt.threads, &worker->member, round, bound_to_report(worker, pending));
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
    if (worker->commit_time == worker->last_sweep_time && worker->commit_time < worker->horizon)
        return;
    if (worker->commit_time >= worker->horizon || execute_is_throttled(worker))
        fossil_collect(worker, true);
    worker->last_sweep_time = worker->commit_time;
    const uint64_t done = worker->counts[EVENTS_PROCESSED] - window_counts[0];
    if ((double)done < window_width(&worker->window))
        return;
    window_record_work(&worker->window, done, worker->counts[EVENTS_UNDONE] - window_counts[1]);
    window_adapt(&worker->window, (double)worker->records_committed / 8);
    window_counts[0] = worker->counts[EVENTS_PROCESSED];
    window_counts[1] = worker->counts[EVENTS_UNDONE];
}

/* Runs a batch, and sees to what depends on the clock. Returns the effort that the batch took. */
static int execute_timed_batch(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    const double started_s = clock_seconds();
    const int effort = execute_batch(worker);
    const double now_s = clock_seconds();
    execute_fit_batch(worker, effort, now_s - started_s);
    progress_publish(worker);
    if (worker == run->workers)
        progress_update(worker, now_s);
    if (!run->ending.cause &&
        (now_s >= run->deadline_s || checkpoints_requested(run->options.checkpoints)))
        run_request_halt(run);
    return effort;
}

/* Runs a batch of events and flushes its messages. Returns false if there was nothing to do. */
static bool work(struct event_worker *worker, bool is_timed)
{
    const struct event_run *run = worker->run;
    stopwatch_restart_lap(worker->watch, PHASE_COMPUTE);
    collect_fossils(worker);
    const bool has_worked = (is_timed ? execute_timed_batch(worker) : execute_batch(worker)) > 0;
    if (!has_worked)
        stopwatch_relabel(worker->watch, PHASE_SYNCHRONIZATION);
    budget_settle(worker);
    budget_check_model(worker);
    if (run->options.mode == EVENTS_NULL_MESSAGES && !worker->has_quit)
        null_messages_send(worker);
    if (messages_are_waiting(worker)) {
        stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
        messages_flush(worker);
    }
    return has_worked;
}

/*
 * A worker that is halted runs one more batch. The earliest event of a segment is always safe, so
 * every segment makes progress.
 */
void main_loop_run(struct event_worker *worker)
{
    struct event_run *run = worker->run;
    const bool is_alone = run->mapping.workers == 1;
    unsigned idle_turns = 0, turn = 0;
    worker->safe_time = worker->commit_time = is_alone ? INFINITY : run->start_time;
    for (bool is_idle = false, is_halted = false; !is_halted;) {
        if (!is_alone && (is_idle || worker == run->workers))
            poll_network(worker, is_idle);
        is_halted = atomic_load_explicit(&run->is_halted, memory_order_acquire);
        const bool is_free = is_alone || synchronize(worker) >= run->horizon;
        is_idle = worker->has_quit || !work(worker, turn++ % TURNS_PER_CLOCK_READ == 0 ||
                                                        worker->batch_effort < SLOW_BATCH_EFFORT);
        profile_export(run->options.profile, worker->counts, worker->exported);
        if (is_idle && is_free)
            break;

        /* Once nothing can come from other workers any more, any moment is a consistent one. */
        is_halted |=
            is_free && atomic_load_explicit(&run->gvt.mark, memory_order_relaxed) == MARK_HALT;
        idle_turns = is_idle ? idle_turns + 1 : 0;
        if (idle_turns > (run->options.team->threads_on_cpus > run->options.team->cpus
                              ? 0
                              : TURNS_BEFORE_YIELDING))
            sched_yield(); /* there may be more threads than cores */
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
}
