/*
 * Each thread repeats the same turn: it polls the network and GVT, locks a patch that has news,
 * processes that patch's inbox, reports to GVT, and then either sweeps the patch or rolls it back.
 * There is no barrier and no dedicated communication thread.
 */
#include "sync/tiles/main_loop.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/link.h"
#include "sync/tiles/halo_exchange/receive.h"
#include "sync/tiles/halo_exchange/send.h"
#include "sync/tiles/pause.h"
#include "sync/tiles/rollback/breadth_first_rollback.h"

#include <assert.h>
#include <math.h>
#include <omp.h>
#include <sched.h>

/* A rank starts a round if it wants one itself, and joins any that another has started. */
static void poll_gvt(struct scheduler *s, struct worker *worker)
{
    const bool is_invited = s->segment.phase != SEGMENT_FINISHED && gvt_is_invited(&s->gvt);
    const int goal = min_int(boundary_gvt_wanted(&s->boundary),
                             atomic_load_explicit(&s->segment.limit, memory_order_relaxed));
    const unsigned round = fast_gvt_current_round(&s->gvt.threads);
    /* GVT has a fraction, and is not beyond a level before it has reached the next. */
    const bool ended = gvt_poll(&s->gvt, s->patches.count,
                                is_invited ? INFINITY : goal + 1 - 1.0 / TIMES_PER_LEVEL);
    if (ended) {
        window_adapt(&s->window, gvt_time(&s->gvt));
        worker->counts[COUNT_GVT_ROUNDS]++;
    }
    if (ended || round != fast_gvt_current_round(&s->gvt.threads))
        patches_notify_all(&s->patches);
}

/* Polls unless another thread is polling. An idle thread's empty poll is profiled as waiting. */
static void poll_network(struct scheduler *s, struct worker *worker, bool is_idle)
{
    if (atomic_flag_test_and_set_explicit(&s->poll_lock, memory_order_acquire))
        return;
    if (s->boundary.peers.count > 0) {
        stopwatch_restart_lap(worker->watch, PHASE_COMMUNICATION);
        if (!receive_poll(&s->boundary, &s->block, &s->patches) && is_idle)
            stopwatch_relabel(worker->watch, PHASE_SYNCHRONIZATION);
    }
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
    if (s->boundary.gvt)
        poll_gvt(s, worker);
    if (s->options.mode != SYNC_STEPPED)
        pause_poll(s);
    else if (pause_has_reached(s, s->segment.until))
        atomic_store_explicit(&s->segment.is_over, true, memory_order_relaxed);
    atomic_flag_clear_explicit(&s->poll_lock, memory_order_release);
}

/* Returns the time of the patch's earliest work, including what its stragglers will undo. */
static double pending_time(const struct worker *worker)
{
    int time = link_next_time(worker);
    FOR_EACH (const struct straggler, straggler, &worker->patch->stragglers)
        time = min_int(time, boundary_time(straggler->step + straggler->tile->is_ghost, 0));
    return (double)time / TIMES_PER_LEVEL;
}

/* Processes the inbox and reports to GVT. The round is read first, as fast_gvt.h requires. */
static void receive_and_report(struct scheduler *s, struct worker *worker)
{
    const unsigned round = fast_gvt_current_round(&s->gvt.threads);
    assert(gvt_time(&s->gvt) >= worker->gvt); /* GVT never falls. */
    worker->gvt_time = (int)(gvt_time(&s->gvt) * TIMES_PER_LEVEL);
    worker->gvt = worker->gvt_time / TIMES_PER_LEVEL;
    worker->window_end = worker->gvt + (int)window_width(&s->window);
    worker->limit = atomic_load_explicit(&s->segment.limit, memory_order_acquire);
    receive_inbox(worker);
    assert(pending_time(worker) >= worker->gvt); /* All before GVT is final. */
    if (round == worker->patch->member.reported)
        return;
    stopwatch_note_lag(worker->watch, max_int(worker->patch->pass_end + 1 - worker->gvt, 0));
    fast_gvt_report(&s->gvt.threads, &worker->patch->member, round, pending_time(worker));
}

static void sweep(struct scheduler *s, struct worker *worker, bool has_news, bool run_ahead)
{
    struct patch *patch = worker->patch;
    if (patch_next_level(patch) > worker->limit)
        return;
    const uint64_t progress_count = worker->progress_count;
    stopwatch_restart_lap(worker->watch, PHASE_COMPUTE);
    sweep_patch(worker, s->shape, has_news, run_ahead);
    if (worker->progress_count == progress_count) {
        stopwatch_relabel(worker->watch, PHASE_SYNCHRONIZATION);
        if (!run_ahead)
            atomic_max_int(&patch->readiness, PATCH_MAY_RUN_AHEAD);
    } else {
        patch_notify(patch);
        patches_notify_around(&s->patches, patch);
    }
    send_flush(worker);
    patch_publish_level(patch);
}

/* Works on the patch unless another thread has it, and returns whether that made progress. */
static bool try_patch(struct scheduler *s, struct worker *worker, struct patch *patch,
                      bool run_ahead)
{
    if (atomic_load_explicit(&patch->readiness, memory_order_relaxed) <
            (run_ahead ? PATCH_MAY_RUN_AHEAD : PATCH_HAS_NEWS) ||
        atomic_load_explicit(&patch->reserved_by, memory_order_relaxed) || !patch_try_lock(patch))
        return false;
    const bool has_news = atomic_exchange_explicit(&patch->readiness, PATCH_BLOCKED,
                                                   memory_order_acq_rel) == PATCH_HAS_NEWS;
    const uint64_t progress_count = worker->progress_count, kept = worker->counts[COUNT_UPDATES];
    const uint64_t reversed = worker->counts[COUNT_UPDATES_REVERSED];
    worker->patch = patch;
    receive_and_report(s, worker);
    const bool has_stragglers = patch->stragglers.count > 0;
    if (has_stragglers)
        patch_notify(patch);
    else
        sweep(s, worker, has_news, run_ahead);
    const int step = patch->pass_start;
    worker->counts[COUNT_FOSSILS_REUSED] += patch->fossils.reused;
    patch->fossils.reused = 0;
    patch_unlock(patch);
    if (has_stragglers) {
        stopwatch_enter(worker->watch, PHASE_ROLLBACK);
        breadth_first_rollback(worker, &s->patches, patch, &s->rollback_lock);
    }
    profile_export(s->options.profile, worker->counts, worker->exported);

    if (worker->tile_logs)
        window_record_work(&s->window, has_stragglers ? 0 : worker->counts[COUNT_UPDATES] - kept,
                           worker->counts[COUNT_UPDATES_REVERSED] - reversed);
    if (worker == s->workers && s->options.progress)
        s->options.progress(s->options.context, step);
    return worker->progress_count != progress_count;
}

/* A thread serves its own patches, then runs ahead in them, then steals from the nearest thread. */
static bool find_work(struct scheduler *s, int thread)
{
    struct worker *worker = &s->workers[thread];
    struct patch *items = s->patches.items;
    const int count = s->patches.count, threads = s->options.team->threads;
    for (int run_ahead = 0; run_ahead <= 1; run_ahead++) {
        bool moved = false;
        const int end = share_start(count, threads, thread + 1);
        for (int i = share_start(count, threads, thread); i < end; i++)
            moved |= try_patch(s, worker, &items[i], run_ahead);
        if (moved)
            return true;
    }
    const int *nearest = team_nearest(s->options.team, thread);
    for (int place = 1; place < threads; place++) {
        const int other = nearest[place], first = share_start(count, threads, other),
                  end = share_start(count, threads, other + 1);
        for (int i = first; i < end; i++)
            if (try_patch(s, worker, &items[other < thread ? first + end - 1 - i : i], false))
                return true;
    }
    return false;
}

static void work(struct scheduler *s, int thread)
{
    struct worker *worker = &s->workers[thread];
    for (bool is_idle = false;;) {
        poll_network(s, worker, is_idle);
        if (atomic_load_explicit(&s->segment.is_over, memory_order_relaxed))
            break;
        is_idle = !find_work(s, thread);
        if (is_idle) {
            stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
            sched_yield(); /* there may be more threads than cores */
        }
    }
    profile_export(s->options.profile, worker->counts, worker->exported);
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
}

void main_loop_run_segment(struct scheduler *s, int until)
{
    assert(until > s->step);
    pause_begin_segment(s, until);
#pragma omp parallel num_threads(s->options.team->threads)
    work(s, omp_get_thread_num());
    s->step = s->segment.until;
}
