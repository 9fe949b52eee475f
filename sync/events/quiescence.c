/*
 * Quiescence takes two passes over the workers. The first ends speculation and sends the resulting
 * anti-messages. Once the network has drained, the second reads them. They can only hit queued
 * events by then, so they cause no further messages.
 */
#include "sync/events/quiescence.h"

#include "sync/events/breadth_first_rollback.h"
#include "sync/events/ending.h"
#include "sync/events/fossil_collection.h"
#include "sync/events/memory_budget.h"
#include "sync/events/messages.h"
#include "sync/events/network/links.h"
#include "sync/events/null_messages.h"
#include "sync/events/ties.h"

#include <assert.h>
#include <omp.h>

/* The events that are undone here sent nothing before GVT, so none of their sends is committed. */
static void give_up_speculation(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    if (worker->oldest && !worker->has_quit) {
        worker->commit_time = gvt_time(&worker->run->gvt);
        const struct event *next = worker_next_event(worker);
        fossil_collect_before(worker, next && next->time < worker->commit_time
                                          ? event_place_of(next)
                                          : (struct event_place){.time = worker->commit_time});
    }
    if (run_keeps_records(run) && !worker->has_quit)
        rollback_everything(worker);
    messages_flush(worker);
}

static void read_last_messages(struct event_worker *worker)
{
    /* The segment's bounds lapse. With null messages, a finished worker's was infinite. */
    worker->safe_time = worker->commit_time = 0;
    messages_receive(worker);
    if (!worker->has_quit)
        rollback_cancel_events(worker);
    assert(worker->has_quit ||
           (!worker->oldest && worker->record_bytes == 0 && !messages_are_waiting(worker)));
    state_log_clear(&worker->log);
    budget_settle(worker);
}

static void find_first_of_all(struct event_run *run)
{
    struct event_worker *worker = ties_earliest_worker(run);
    const struct event *own = worker_next_event(worker);
    const struct event_place first = ties_agree_on_first(run, run->start_time, own);
    for (uint32_t i = 0; i < run->threads; i++)
        run->workers[i].first_of_all = NULL;
    if (own && !own->is_cancelled && !place_precedes(first, event_place_of(own)))
        worker->first_of_all = own;
}

/*
 * Commits what precedes every event that is still to run or to be cancelled, up to and including
 * the time of GVT. Otherwise all the work at the earliest time would be undone, however much it is.
 */
static void commit_ties(struct event_run *run)
{
    messages_drain(run);
#pragma omp parallel num_threads(run->threads)
    messages_receive(&run->workers[omp_get_thread_num()]);
    double time = gvt_time(&run->gvt);
    const struct event *own = worker_next_event(ties_earliest_worker(run));
    for (struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        time = worker->has_quit ? -INFINITY : fmin(time, nextafter(worker->horizon, -INFINITY));
        for (size_t i = 0; !worker->has_quit && i < worker->to_cancel.count; i++)
            if (!own || event_precedes(worker->to_cancel.items[i], own))
                own = worker->to_cancel.items[i];
    }
    time = -transport_max(run->transport, -(own ? fmin(time, own->time) : time));
    const struct event_place bound = ties_agree_on_first(run, time, own);
#pragma omp parallel num_threads(run->threads)
    fossil_collect_before(&run->workers[omp_get_thread_num()], bound);
}

/*
 * Where commits are held, safe events will be undone. That must not reach a rank that still relies
 * on their bounds, so it matters that commit_ties() waits for all ranks.
 */
void quiescence_reach(struct event_run *run)
{
    if (run_keeps_records(run) && run->has_channels)
        commit_ties(run);
#pragma omp parallel num_threads(run->threads)
    give_up_speculation(&run->workers[omp_get_thread_num()]);
    messages_drain(run);
#pragma omp parallel num_threads(run->threads)
    read_last_messages(&run->workers[omp_get_thread_num()]);
    run->start_time = -transport_max(run->transport, -worker_next_time(ties_earliest_worker(run)));
}

bool quiescence_find_channels(struct event_run *run, struct error *error)
{
    const enum event_mode mode = run->options.mode;
    const bool derives = run->model.is_network && !run->options.has_fixed_window &&
                         (mode == EVENTS_CONSERVATIVE || mode == EVENTS_NULL_MESSAGES) &&
                         run->mapping.workers > 1;
    if (run->model.is_network)
        links_distribute(run);
    const double window = run->model.is_network && run->options.has_fixed_window
                              ? links_least_lookahead(run)
                              : INFINITY;
#pragma omp parallel num_threads(run->threads)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];
        null_messages_find_channels(worker, window);
        if (derives) {
            path_lookahead_reset(&worker->paths, &worker->graph, run->transport);
            worker_enqueue_all(worker, worker_dequeue_all(worker));
        }
    }
    if (mode == EVENTS_NULL_MESSAGES)
        null_messages_count_inputs(run);
    double least = INFINITY;
    for (uint32_t i = 0; i < run->threads; i++)
        least = fmin(least, run->workers[i].lookahead);
    run->lookahead = -transport_max(run->transport, -least);
    run->holds_commits = ending_needs_holding(run);
    run->has_channels = true;
    if (run->lookahead == 0 && mode != EVENTS_OPTIMISTIC)
        return fail_input(error,
                          "--sync %s needs a lookahead above 0 between threads, and this model has "
                          "none; use optimistic or sequential",
                          event_mode_names[mode]);
    return true;
}

bool quiescence_leave(struct event_run *run, struct error *error)
{
    if (!run->has_channels && !quiescence_find_channels(run, error))
        return false;
    for (uint32_t i = 0; i < run->threads; i++)
        null_messages_reset(&run->workers[i]);
    find_first_of_all(run);

    /* Events have been undone, and the lookaheads may have changed, so GVT starts afresh. */
    atomic_store(&run->gvt.time, run->start_time);
    atomic_store(&run->gvt.mark, 0);
    atomic_store(&run->is_halted, false);
    return true;
}
