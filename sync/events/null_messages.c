/*
 * A channel leads from one worker to another if any process of the first may send to one of the
 * second, and its lookahead is the minimum over those. For a network, network/path_lookahead.h may
 * give a later bound. A bound at or beyond the end of the run is sent as infinity.
 */
#include "sync/events/null_messages.h"

#include "sync/events/messages.h"

#include <assert.h>
#include <stdlib.h>

void null_messages_find_channels(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    const uint32_t workers = run->mapping.workers;
    assert(workers > 0);
    double *lookaheads = transport_calloc(run->transport, workers, sizeof *lookaheads),
           to_all = INFINITY;
    for (uint32_t other = 0; other < workers; other++)
        lookaheads[other] = INFINITY;
    for (uint32_t slot = 0; slot < worker->processes.count; slot++) {
        const struct process *process = process_in_slot(worker, slot);
        if (!process->links)
            to_all = fmin(to_all, process->lookahead);
        for (size_t i = 0; process->links && i < process->links->count; i++) {
            double *minimum =
                &lookaheads[mapping_worker(&run->mapping, process->links->items[i].to)];
            *minimum = fmin(*minimum, process->links->items[i].lookahead);
        }
    }
    worker->lookahead = INFINITY;
    worker->output_channels.count = 0;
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
            LIST_PUSH(run->transport, &worker->output_channels,
                      (struct channel_clock){other, lookahead, 0});
    }
    free(lookaheads);
}

void null_messages_count_inputs(struct event_run *run)
{
    uint64_t *counts = transport_calloc(run->transport, run->mapping.workers, sizeof *counts);
    for (uint32_t thread = 0; thread < run->threads; thread++)
        for (size_t i = 0; i < run->workers[thread].output_channels.count; i++)
            counts[run->workers[thread].output_channels.items[i].worker]++;
    transport_sum(run->transport, counts, (int)run->mapping.workers);
    for (uint32_t i = 0; i < run->threads; i++)
        run->workers[i].input_count = counts[run->first_worker + i];
    free(counts);
}

void null_messages_reset(struct event_worker *worker)
{
    worker->input_channels.count = 0;
    FOR_EACH (struct channel_clock, channel, &worker->output_channels)
        channel->bound = 0;
}

double null_messages_safe_time(const struct event_worker *worker)
{
    double minimum =
        worker->input_channels.count < worker->input_count ? worker->run->start_time : INFINITY;
    for (size_t i = 0; i < worker->input_channels.count; i++)
        minimum = fmin(minimum, worker->input_channels.items[i].bound);
    return minimum;
}

void null_messages_send(struct event_worker *worker)
{
    assert(worker->run->options.mode == EVENTS_NULL_MESSAGES);
    const double earliest = fmin(worker_next_time(worker), worker->safe_time);
    const double derived =
        fmin(path_lookahead_queued_bound(&worker->paths, worker_next_time(worker)),
             path_lookahead_reply_bound(&worker->paths, worker->safe_time));
    FOR_EACH (struct channel_clock, channel, &worker->output_channels) {
        double bound = fmax(time_after(earliest, channel->lookahead), derived);
        bound = bound >= worker->run->options.end ? INFINITY : bound;
        if (bound > channel->bound)
            messages_send_null(worker, channel->worker, channel->bound = bound);
    }
}
