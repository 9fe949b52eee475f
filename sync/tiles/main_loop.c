/* The threads' loop: poll the network, take a patch, read its mail, and sweep or roll back. */
#include "base/numbers.h"
#include "sync/tiles/halo_exchange/receive.h"
#include "sync/tiles/halo_exchange/send.h"
#include "sync/tiles/rollback/breadth_first_rollback.h"
#include "sync/tiles/state.h"

#include <omp.h>
#include <sched.h>

/* A thread that is idle, and finds nothing, has been waiting rather than communicating. */
static void poll_network(struct scheduler *s, struct worker *worker, int until, bool is_idle)
{
    if (atomic_flag_test_and_set_explicit(&s->polling, memory_order_acquire))
        return;
    if (s->cut.peers.count > 0) {
        stopwatch_attempt(worker->watch, PHASE_COMMUNICATION);
        if (!mail_sort(&s->cut, &s->block, &s->patches) && is_idle)
            stopwatch_rename(worker->watch, PHASE_SYNCHRONIZATION);
    }
    if (s->cut.gvt) {
        stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
        if (gvt_poll(&s->gvt, s->patches.count, until)) {
            window_adapt(&s->window, gvt_time(&s->gvt));
            worker->counts[COUNT_GVT_ROUNDS]++;
        }
    }
    atomic_flag_clear_explicit(&s->polling, memory_order_release);
}

static void export_counts(struct scheduler *s, struct worker *worker)
{
    for (int i = 0; s->options.profile && i < COUNT_ROLLBACK_BYTES; i++) {
        if (worker->counts[i] != worker->exported[i])
            profile_export(s->options.profile, i,
                           (long long)(worker->counts[i] - worker->exported[i]));
        worker->exported[i] = worker->counts[i];
    }
}

/* The round is looked at before the inbox, as fast_gvt.h demands. */
static void catch_up(struct scheduler *s, struct worker *worker)
{
    const unsigned round = fast_gvt_look(&s->gvt.threads);
    worker->gvt = (int)gvt_time(&s->gvt);
    worker->horizon = worker->gvt + (int)window_width(&s->window);
    mail_read(worker);
    if (round != worker->patch->member.reported)
        stopwatch_note_lag(worker->watch, max_int(worker->patch->pass_end + 1 - worker->gvt, 0));
    fast_gvt_report(&s->gvt.threads, &worker->patch->member, round,
                    patch_next_level(worker->patch));
}

static void sweep(struct scheduler *s, struct worker *worker, int until, bool run_ahead)
{
    if (patch_next_level(worker->patch) > until)
        return;
    const uint64_t moves = worker->moves;
    stopwatch_attempt(worker->watch, PHASE_COMPUTE);
    sweep_patch(worker, s->shape, until, run_ahead);
    if (worker->moves == moves)
        stopwatch_rename(worker->watch, PHASE_SYNCHRONIZATION);
    send_flush(worker);
    if (patch_next_level(worker->patch) > until)
        atomic_fetch_sub_explicit(&s->patches_left, 1, memory_order_relaxed);
}

/* Returns whether that got anywhere. */
static bool try_patch(struct scheduler *s, struct worker *worker, struct patch *patch, int until,
                      bool run_ahead)
{
    if (atomic_load_explicit(&patch->claimant, memory_order_relaxed) || !patch_try_hold(patch))
        return false;
    const uint64_t moves = worker->moves, kept = worker->counts[COUNT_UPDATES];
    const uint64_t reversed = worker->counts[COUNT_UPDATES_REVERSED];
    worker->patch = patch;
    catch_up(s, worker);
    const bool has_stragglers = patch->stragglers.count > 0;
    if (!has_stragglers)
        sweep(s, worker, until, run_ahead);
    const int step = patch->pass_start;
    worker->counts[COUNT_FOSSILS_REUSED] += patch->fossils.reused;
    patch->fossils.reused = 0;
    patch_drop(patch);
    if (has_stragglers) {
        stopwatch_enter(worker->watch, PHASE_ROLLBACK);
        rollback(worker, &s->patches, patch, &s->collecting);
    }
    export_counts(s, worker);

    if (worker->pasts)
        window_note(&s->window, has_stragglers ? 0 : worker->counts[COUNT_UPDATES] - kept,
                    worker->counts[COUNT_UPDATES_REVERSED] - reversed);
    if (worker == s->workers && s->options.progress)
        s->options.progress(s->options.context, step);
    return worker->moves != moves;
}

/* A thread serves its own patches, then runs ahead in them, then helps the nearest other thread. */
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

/* Where a rank speculates, a patch that has arrived may still be sent back. Only GVT can tell. */
static bool is_over(struct scheduler *s, int until)
{
    if (s->cut.gvt)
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
    export_counts(s, worker);
    stopwatch_enter(worker->watch, PHASE_SYNCHRONIZATION);
}

void stretch_run(struct scheduler *s, int until)
{
    s->patches_left = s->patches.count;
#pragma omp parallel num_threads(s->options.team->threads)
    work(s, omp_get_thread_num(), until);
    s->step = until;
}
