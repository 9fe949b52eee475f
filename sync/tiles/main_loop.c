/*
 * Each thread repeats the same turn: it polls the network and GVT, locks a patch, processes that
 * patch's inbox, reports to GVT, and then either sweeps the patch or rolls it back. There is no
 * barrier and no dedicated communication thread.
 */
#include "sync/tiles/main_loop.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/receive.h"
#include "sync/tiles/halo_exchange/send.h"
#include "sync/tiles/rollback/breadth_first_rollback.h"

#include <assert.h>
#include <omp.h>
#include <sched.h>

/* Polls unless another thread is polling. An idle thread's empty poll is profiled as waiting. */
static void poll_network(struct scheduler *s, struct worker *worker, int until, bool is_idle)
{
    if (atomic_flag_test_and_set_explicit(&s->poll_lock, memory_order_acquire))
        return;
    if (s->boundary.peers.count > 0) {
        stopwatch_restart_lap(worker->watch, PHASE_COMMUNICATION);
        if (!receive_poll(&s->boundary, &s->block, &s->patches) && is_idle)
            stopwatch_relabel(worker->watch, PHASE_SYNCHRONIZATION);
    }
    if (s->boundary.gvt) {
        stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
        if (gvt_poll(&s->gvt, s->patches.count, until)) {
            window_adapt(&s->window, gvt_time(&s->gvt));
            worker->counts[COUNT_GVT_ROUNDS]++;
        }
    }
    atomic_flag_clear_explicit(&s->poll_lock, memory_order_release);
}

/* Processes the inbox and reports to GVT. The round is read first, as fast_gvt.h requires. */
static void receive_and_report(struct scheduler *s, struct worker *worker)
{
    const unsigned round = fast_gvt_current_round(&s->gvt.threads);
    assert(gvt_time(&s->gvt) >= worker->gvt); /* GVT never falls. */
    worker->gvt = (int)gvt_time(&s->gvt);
    worker->window_end = worker->gvt + (int)window_width(&s->window);
    receive_inbox(worker);
    assert(patch_next_level(worker->patch) >= worker->gvt); /* All before GVT is final. */
    if (round != worker->patch->member.reported)
        stopwatch_note_lag(worker->watch, max_int(worker->patch->pass_end + 1 - worker->gvt, 0));
    fast_gvt_report(&s->gvt.threads, &worker->patch->member, round,
                    patch_next_level(worker->patch));
}

static void sweep(struct scheduler *s, struct worker *worker, int until, bool run_ahead)
{
    if (patch_next_level(worker->patch) > until)
        return;
    const uint64_t progress_count = worker->progress_count;
    stopwatch_restart_lap(worker->watch, PHASE_COMPUTE);
    sweep_patch(worker, s->shape, until, run_ahead);
    if (worker->progress_count == progress_count)
        stopwatch_relabel(worker->watch, PHASE_SYNCHRONIZATION);
    send_flush(worker);
    if (patch_next_level(worker->patch) > until)
        atomic_fetch_sub_explicit(&s->patches_left, 1, memory_order_relaxed);
}

/* Works on the patch unless another thread has it, and returns whether that made progress. */
static bool try_patch(struct scheduler *s, struct worker *worker, struct patch *patch, int until,
                      bool run_ahead)
{
    if (atomic_load_explicit(&patch->reserved_by, memory_order_relaxed) || !patch_try_lock(patch))
        return false;
    const uint64_t progress_count = worker->progress_count, kept = worker->counts[COUNT_UPDATES];
    const uint64_t reversed = worker->counts[COUNT_UPDATES_REVERSED];
    worker->patch = patch;
    receive_and_report(s, worker);
    const bool has_stragglers = patch->stragglers.count > 0;
    if (!has_stragglers)
        sweep(s, worker, until, run_ahead);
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
static bool find_work(struct scheduler *s, int thread, int until)
{
    struct worker *worker = &s->workers[thread];
    const int count = s->patches.per_thread;
    for (int run_ahead = 0; run_ahead <= 1; run_ahead++) {
        bool moved = false;
        for (int i = 0; i < count; i++)
            moved |= try_patch(s, worker, &s->patches.items[thread * count + i], until, run_ahead);
        if (moved)
            return true;
    }
    const int *nearest = team_nearest(s->options.team, thread);
    for (int place = 1; place < s->options.team->threads; place++) {
        const int other = nearest[place];
        for (int i = 0; i < count; i++) {
            const int index = other * count + (other < thread ? count - 1 - i : i);
            if (try_patch(s, worker, &s->patches.items[index], until, false))
                return true;
        }
    }
    return false;
}

/*
 * If any rank speculates, a finished patch may still be rolled back, so only GVT can end the loop.
 */
static bool is_over(struct scheduler *s, int until)
{
    if (s->boundary.gvt)
        return gvt_time(&s->gvt) > until;
    return atomic_load_explicit(&s->patches_left, memory_order_relaxed) == 0;
}

static void work(struct scheduler *s, int thread, int until)
{
    struct worker *worker = &s->workers[thread];
    for (bool is_idle = false; !is_over(s, until);) {
        poll_network(s, worker, until, is_idle);
        is_idle = !find_work(s, thread, until);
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
    s->patches_left = s->patches.count;
#pragma omp parallel num_threads(s->options.team->threads)
    work(s, omp_get_thread_num(), until);
    s->step = until;
}
