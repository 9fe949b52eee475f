/*
 * A channel leads from one worker to another if any process of the first may send to one of the
 * second, and its lookahead is the minimum over those. For a network, network/path_lookahead.h may
 * give a later bound. A bound at or beyond the end of the run is sent as infinity.
 */
#include "sync/events/null_messages.h"

#include "sync/events/messages.h"
#include "sync/transport/exchange.h"

#include <assert.h>
#include <stdlib.h>

typedef LIST(struct channel_clock) channel_list;

static int compare_channels(const void *left, const void *right)
{
    const struct channel_clock *a = left, *b = right;
    return a->worker != b->worker ? COMPARE(a->worker, b->worker)
                                  : COMPARE(a->lookahead, b->lookahead);
}

/* Notes a way to send to a worker. The list may have several for each. */
static void add_route(struct event_worker *worker, channel_list *routes, uint32_t to,
                      double lookahead)
{
    if (to == worker->number || isinf(lookahead))
        return;
    worker->lookahead = fmin(worker->lookahead, lookahead);
    if (worker->run->options.mode == EVENTS_NULL_MESSAGES)
        LIST_PUSH(worker->run->transport, routes, (struct channel_clock){to, lookahead, 0});
}

void null_messages_find_channels(struct event_worker *worker, double window)
{
    const struct event_run *run = worker->run;
    channel_list routes = {0};
    double to_all = window;
    worker->lookahead = INFINITY;
    for (uint32_t slot = 0; slot < worker->processes.count; slot++) {
        const struct process *process = process_in_slot(worker, slot);
        if (!process->links)
            to_all = fmin(to_all, process->lookahead);
        for (size_t i = 0; process->links && i < process->links->count; i++)
            add_route(worker, &routes, worker_route(worker, process->links->items[i].to),
                      process->links->items[i].lookahead);
    }
    if (!isinf(to_all) && worker->processes.count < run->model.processes) {
        worker->lookahead = fmin(worker->lookahead, to_all);
        for (uint32_t to = 0;
             run->options.mode == EVENTS_NULL_MESSAGES && to < run->mapping.workers; to++)
            add_route(worker, &routes, to, to_all);
    }
    LIST_SORT(&routes, compare_channels);
    worker->output_channels.count = 0;
    for (size_t i = 0; i < routes.count; i++)
        if (i == 0 || routes.items[i].worker != routes.items[i - 1].worker)
            LIST_PUSH(run->transport, &worker->output_channels, routes.items[i]);
    free(routes.items);
}

void null_messages_count_inputs(struct event_run *run)
{
    struct exchange exchange = {.transport = run->transport};
    for (uint32_t thread = 0; thread < run->threads; thread++) {
        run->workers[thread].input_count = 0;
        FOR_EACH (const struct channel_clock, channel, &run->workers[thread].output_channels)
            exchange_write(&exchange, run_rank_of(run, channel->worker), &channel->worker,
                           sizeof channel->worker);
    }
    size_t bytes = 0;
    uint32_t *receivers = exchange_finish(&exchange, &bytes);
    for (size_t i = 0; i < bytes / sizeof *receivers; i++)
        run->workers[receivers[i] - run->first_worker].input_count++;
    free(receivers);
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
