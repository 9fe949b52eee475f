#include "sync/events/nulls.h"

#include "sync/events/post.h"

#include <stdlib.h>

void nulls_find_outlets(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    const uint32_t workers = run->mapping.workers;
    double *lookaheads = transport_check_alloc(run->transport, calloc(workers, sizeof *lookaheads)),
           to_all = INFINITY;
    for (uint32_t other = 0; other < workers; other++)
        lookaheads[other] = INFINITY;
    for (uint32_t slot = 0; slot < worker->process_count; slot++) {
        const struct process *process = process_in_slot(worker, slot);
        if (!process->links)
            to_all = fmin(to_all, process->lookahead);
        for (size_t i = 0; process->links && i < process->links->count; i++) {
            double *least = &lookaheads[mapping_worker(&run->mapping, process->links->items[i].to)];
            *least = fmin(*least, process->links->items[i].lookahead);
        }
    }
    worker->lookahead = INFINITY;
    worker->outlets.count = worker->inlets.count = 0;
    for (size_t i = 0; run->options.has_fixed_window && run->graph.edges &&
                       i < run->graph.starts[run->graph.processes];
         i++)
        to_all = fmin(to_all, run->graph.edges[i].lookahead);
    for (uint32_t other = 0; other < workers; other++) {
        const double lookahead = fmin(lookaheads[other], to_all);
        if (other == worker->number || isinf(lookahead) || mapping_count(&run->mapping, other) == 0)
            continue;
        worker->lookahead = fmin(worker->lookahead, lookahead);
        if (run->options.mode == EVENTS_NULL_MESSAGES)
            LIST_PUSH(run->transport, &worker->outlets,
                      (struct channel_clock){other, lookahead, 0});
    }
    free(lookaheads);
}

void nulls_count_inlets(struct event_run *run)
{
    uint64_t *counts =
        transport_check_alloc(run->transport, calloc(run->mapping.workers, sizeof *counts));
    for (struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        for (size_t i = 0; i < worker->outlets.count; i++)
            counts[worker->outlets.items[i].worker]++;
    }
    transport_sum(run->transport, counts, (int)run->mapping.workers);
    for (uint32_t i = 0; i < run->threads; i++)
        run->workers[i].inlet_count = counts[run->first_worker + i];
    free(counts);
}

void nulls_hear(struct event_worker *worker, uint32_t from, double promise)
{
    for (size_t i = 0; i < worker->inlets.count; i++) {
        if (worker->inlets.items[i].worker == from) {
            worker->inlets.items[i].promise = promise;
            return;
        }
    }
    LIST_PUSH(worker->run->transport, &worker->inlets,
              (struct channel_clock){.worker = from, .promise = promise});
}

double nulls_safe_time(const struct event_worker *worker)
{
    double least = worker->inlets.count < worker->inlet_count ? worker->run->start_time : INFINITY;
    for (size_t i = 0; i < worker->inlets.count; i++)
        least = fmin(least, worker->inlets.items[i].promise);
    return least;
}

void nulls_promise(struct event_worker *worker)
{
    const double earliest = fmin(worker_pending(worker), worker->safe);
    const double derived = fmin(promises_earliest(&worker->promises, worker_pending(worker)),
                                promises_answer(&worker->promises, worker->safe));
    for (size_t i = 0; i < worker->outlets.count; i++) {
        struct channel_clock *outlet = &worker->outlets.items[i];
        double promise = fmax(time_after(earliest, outlet->lookahead), derived);
        promise = promise >= worker->run->options.end ? INFINITY : promise;
        if (promise > outlet->promise)
            post_promise(worker, outlet->worker, outlet->promise = promise);
    }
}
