/*
 * Quiescence takes two passes over the workers. The first ends speculation and sends the resulting
 * anti-messages. Once the network has drained, the second reads them. They can only hit queued
 * events by then, so they cause no further messages.
 */
#include "sync/events/quiescence.h"

#include "sync/events/breadth_first_rollback.h"
#include "sync/events/fossil_collection.h"
#include "sync/events/messages.h"
#include "sync/events/null_messages.h"

#include <assert.h>
#include <omp.h>

/* The events that are undone here sent nothing before GVT, so none of their sends is committed. */
static void give_up_speculation(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    if (worker->oldest && !worker->has_quit) {
        worker->safe_time = gvt_time(&worker->run->gvt);
        fossil_collect(worker, true);
    }
    if (run->options.mode >= EVENTS_OPTIMISTIC && !worker->has_quit)
        rollback_everything(worker);
    messages_flush(worker);
}

void quiescence_reach(struct event_run *run)
{
    double earliest = INFINITY;
#pragma omp parallel num_threads(run->threads)
    give_up_speculation(&run->workers[omp_get_thread_num()]);
    messages_drain(run);
#pragma omp parallel num_threads(run->threads) reduction(min : earliest)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];

        /* The segment's bounds lapse. With null messages, a finished worker's was infinite. */
        worker->safe_time = worker->committed_time = 0;
        messages_receive(worker);
        if (!worker->has_quit)
            rollback_cancel_events(worker);
        assert(worker->has_quit ||
               (!worker->oldest && worker->record_bytes == 0 && worker->open_outboxes.count == 0));
        earliest = worker_next_time(worker);
    }
    run->start_time = -transport_max(run->transport, -earliest);
}

bool quiescence_leave(struct event_run *run, struct error *error)
{
    const enum event_mode mode = run->options.mode;
    const bool derives = run->model.is_network && !run->options.has_fixed_window &&
                         (mode == EVENTS_CONSERVATIVE || mode == EVENTS_NULL_MESSAGES) &&
                         run->mapping.workers > 1;
    if (derives)
        graph_find_boundary_delays(&run->graph, &run->mapping, run->transport);
#pragma omp parallel num_threads(run->threads)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];
        null_messages_find_channels(worker);
        if (derives) {
            path_lookahead_reset(&worker->paths, &run->graph, &run->mapping, worker->number,
                                 run->transport);
            worker_enqueue_all(worker, worker_dequeue_all(worker));
        }
    }
    for (uint32_t i = 0; i < run->threads; i++)
        if (run->workers[i].lookahead == 0 && mode != EVENTS_OPTIMISTIC)
            error_set(error, ERROR_INPUT,
                      "--sync %s needs a lookahead above 0 between threads, and this model has "
                      "none; use optimistic or sequential",
                      event_mode_names[mode]);
    if (mode == EVENTS_NULL_MESSAGES)
        null_messages_count_inputs(run);

    /* The lookaheads may have changed, so the last GVT no longer holds. */
    atomic_store(&run->gvt.time, isinf(run->start_time) ? 0 : run->start_time);
    atomic_store(&run->gvt.mark, 0);
    atomic_store(&run->is_halted, false);
    return transport_agree(run->transport, error);
}
