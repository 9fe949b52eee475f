#include "sync/events/pause.h"

#include "sync/events/breadth_first_rollback.h"
#include "sync/events/nulls.h"

#include <omp.h>

/* What a worker takes back had sent nothing before GVT, so nobody has committed any of that. */
static void give_up_speculation(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    if (worker->oldest && !worker->has_quit) {
        worker->safe = gvt_time(&worker->run->gvt);
        records_collect(worker, true);
    }
    if (run->options.mode >= EVENTS_OPTIMISTIC && !worker->has_quit)
        rollback_everything(worker);
    post_flush(worker);
}

void pause_settle(struct event_run *run)
{
    double earliest = INFINITY;
#pragma omp parallel num_threads(run->threads)
    give_up_speculation(&run->workers[omp_get_thread_num()]);
    post_drain(run);
#pragma omp parallel num_threads(run->threads) reduction(min : earliest)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];
        worker->safe = 0; /* with null messages, one that has finished is safe for ever */
        post_read(worker);
        if (!worker->has_quit)
            rollback_victims(worker);
        earliest = worker_pending(worker);
    }
    run->start_time = -transport_max(run->transport, -earliest);
}

bool pause_end(struct event_run *run, struct error *error)
{
    const enum event_mode mode = run->options.mode;
    const bool derives = run->model.is_network && !run->options.has_fixed_window &&
                         (mode == EVENTS_CONSERVATIVE || mode == EVENTS_NULL_MESSAGES) &&
                         run->mapping.workers > 1;
    if (derives)
        graph_find_borders(&run->graph, &run->mapping, run->transport);
#pragma omp parallel num_threads(run->threads)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];
        nulls_find_outlets(worker);
        if (derives) {
            promises_open(&worker->promises, &run->graph, &run->mapping, worker->number,
                          run->transport);
            worker_put_events(worker, worker_take_events(worker));
        }
    }
    for (uint32_t i = 0; i < run->threads; i++)
        if (run->workers[i].lookahead == 0 && mode != EVENTS_OPTIMISTIC)
            error_set(error, ERROR_INPUT,
                      "--sync %s needs a lookahead above 0 between threads, and this model has "
                      "none; use optimistic or sequential",
                      event_mode_names[mode]);
    if (mode == EVENTS_NULL_MESSAGES)
        nulls_count_inlets(run);

    /* The lookaheads may have changed, so the last GVT no longer holds. */
    atomic_store(&run->gvt.time, isinf(run->start_time) ? 0 : run->start_time);
    atomic_store(&run->gvt.mark, 0);
    atomic_store(&run->is_halted, false);
    return transport_agree(run->transport, error);
}
