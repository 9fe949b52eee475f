/*
 * The functions of include/ebbwave.h that a model's handlers call, except for random numbers and
 * ebb_save(). They check every argument in every build, since a bad send would break the
 * scheduler's guarantees. Sends are only collected here, and are dispatched when the handler
 * returns.
 */
#include "sync/events/state_saving.h"

#include <stdarg.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>

static const char *const handler_names[] = {"init", "forward", "reverse", "commit", "finish"};

void ebb_fail(struct ebb_process *process, const char *format, ...)
{
    if (process->fault)
        return;
    enum { ROOM = 600 };
    process->fault = transport_check_alloc(worker_of(process)->run->transport, malloc(ROOM));
    const int used =
        snprintf(process->fault, ROOM, "process %u at time %.15g: ", process->self, process->now);
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(process->fault + used, (size_t)(ROOM - used), format, arguments);
    va_end(arguments);
}

/*
 * Fails the call unless the running handler is among `handlers`, a mask of 1 << enum handler_kind.
 */
static bool may_call(struct ebb_process *process, const char *function, unsigned handlers)
{
    if (handlers >> process->handler & 1)
        return true;
    ebb_fail(process, "%s() may not call %s()", handler_names[process->handler], function);
    return false;
}

uint32_t ebb_self(const struct ebb_process *process)
{
    return process->self;
}

uint32_t ebb_sender(const struct ebb_process *process)
{
    return process->sender;
}

double ebb_now(const struct ebb_process *process)
{
    return process->now;
}

double ebb_end(const struct ebb_process *process)
{
    return ((const struct event_worker *)process)->run->options.end;
}

const void *ebb_context(const struct ebb_process *process)
{
    return ((const struct event_worker *)process)->run->model.context;
}

/* A broadcast goes through the links in order, so the search starts after the last one used. */
static const struct ebb_link *find_link(struct event_worker *worker, const link_list *links,
                                        uint32_t to)
{
    for (size_t tried = 0, i = worker->last_link; tried < links->count; tried++) {
        i = i + 1 < links->count ? i + 1 : 0;
        if (links->items[i].to == to)
            return &links->items[worker->last_link = i];
    }
    return NULL;
}

/*
 * Returns the minimum delay of a send: the lookahead, plus the reaction time of the link on which
 * the current event came. Returns NaN if there is no link to `to`.
 */
static inline double lookahead_to(struct ebb_process *process, uint32_t to, bool *causes_no_send)
{
    const link_list *links = process->process->links;
    if (process->handler == HANDLER_INIT)
        return 0;
    if (!links)
        return to == process->self ? 0 : process->process->lookahead;
    struct event_worker *worker = worker_of(process);
    const double reaction = graph_reaction(&worker->run->graph, process->sender, process->self);
    if (to == process->self)
        return reaction;
    const struct ebb_link *link = find_link(worker, links, to);
    *causes_no_send = link && isinf(link->reaction) && worker->run->model.is_network;
    return link ? reaction + link->lookahead : NAN;
}

__attribute__((cold)) static void explain_refusal(struct ebb_process *process, uint32_t to,
                                                  double delay)
{
    const double lookahead = lookahead_to(process, to, &(bool){false});
    const struct event_run *run = worker_of(process)->run;
    const double reaction = graph_reaction(&run->graph, process->sender, process->self);
    if (!may_call(process, "ebb_send", 1U << HANDLER_INIT | 1U << HANDLER_FORWARD))
        return;
    if (to >= run->model.processes)
        ebb_fail(process, "it sends to the unknown process %u; there are %u", to,
                 run->model.processes);
    else if (isnan(delay))
        ebb_fail(process, "it sends to process %u with a delay that is not a number", to);
    else if (delay < 0)
        ebb_fail(process, "it sends to process %u into the past, with a delay of %g", to, delay);
    else if (isnan(lookahead))
        ebb_fail(process, "it sends to process %u, to which it has declared no link", to);
    else if (delay < lookahead && reaction > 0)
        ebb_fail(process,
                 "it sends to process %u with a delay of %.15g, but the link from process %u "
                 "declared a reaction of %g, which makes the least delay %.15g",
                 to, delay, process->sender, reaction, lookahead);
    else if (delay < lookahead)
        ebb_fail(process,
                 "it sends to process %u with a delay of %.15g, under its lookahead of %.15g", to,
                 delay, lookahead);
    else
        ebb_fail(process, "it sends to process %u with a delay of %g, which is lost in rounding",
                 to, delay);
}

/* Makes the event that a ticket describes, unless it would come at or after the end of the run. */
static inline __attribute__((always_inline)) void
add_pending_send(struct ebb_process *process, struct ebb_ticket ticket, const void *message,
                 bool retracts, bool causes_no_send)
{
    struct event_worker *worker = worker_of(process);
    const struct event_run *run = worker->run;
    if (ticket.time >= run->options.end)
        return;
    struct event *event = event_alloc(&worker->event_pool);
    *event = (struct event){ticket.time,          event_order(ticket.depth, process->self),
                            ticket.number,        ticket.to,
                            .retracts = retracts, .causes_no_send = causes_no_send};
    if (message)
        memcpy(event->message, message, run->model.message_bytes);
    else if (run->model.message_bytes)
        memset(event->message, 0, run->model.message_bytes);
    if (worker->pending_sends.count < worker->pending_sends.capacity)
        worker->pending_sends.items[worker->pending_sends.count++] = event;
    else
        LIST_PUSH(run->transport, &worker->pending_sends, event);
}

struct ebb_ticket ebb_send(struct ebb_process *process, uint32_t to, double delay,
                           const void *message)
{
    bool causes_no_send = false;
    const double lookahead = lookahead_to(process, to, &causes_no_send),
                 time = process->now + delay;
    if (!(delay >= lookahead) || to >= worker_of(process)->run->model.processes ||
        process->handler > HANDLER_FORWARD || (time == process->now && lookahead > 0)) {
        explain_refusal(process, to, delay);
        return (struct ebb_ticket){0};
    }
    const uint32_t depth =
        time == process->now && process->handler == HANDLER_FORWARD ? process->depth + 1 : 0;
    const struct ebb_ticket ticket = {time, to, depth, process->process->metadata.send_count++,
                                      true};
    add_pending_send(process, ticket, message, false, causes_no_send);
    return ticket;
}

/* A retraction is sent as an ordinary event, so the modes and rollback need no special case. */
bool ebb_retract(struct ebb_process *process, struct ebb_ticket ticket)
{
    if (!may_call(process, "ebb_retract", 1U << HANDLER_INIT | 1U << HANDLER_FORWARD) ||
        !ticket.is_issued)
        return false;
    const struct event named = {ticket.time, event_order(ticket.depth, process->self),
                                ticket.number, .retracts = true};
    const struct event current = {process->now, event_order(process->depth, process->sender),
                                  process->number, .retracts = false};
    if (process->handler == HANDLER_FORWARD && !event_precedes(&current, &named))
        return false;
    const double lookahead = lookahead_to(process, ticket.to, &(bool){false});
    if (ticket.to >= worker_of(process)->run->model.processes || isnan(lookahead) ||
        !(ticket.time >= time_after(process->now, lookahead))) {
        ebb_fail(process,
                 "it retracts an event for process %u at time %.15g, under its lookahead of %.15g",
                 ticket.to, ticket.time, lookahead);
        return false;
    }
    add_pending_send(process, ticket, NULL, true, false);
    return true;
}

static bool may_declare(struct ebb_process *process, const char *function, double lookahead)
{
    if (may_call(process, function, 1U << HANDLER_INIT) && !(lookahead >= 0))
        ebb_fail(process, "a lookahead must be 0 or more, not %g", lookahead);
    return !process->fault;
}

void ebb_lookahead(struct ebb_process *process, double lookahead)
{
    if (may_declare(process, "ebb_lookahead", lookahead))
        process->process->lookahead = lookahead;
}

void ebb_connect(struct ebb_process *process, const struct ebb_link *link)
{
    const struct event_run *run = worker_of(process)->run;
    link_list **links = &process->process->links;
    if (link->to >= run->model.processes)
        ebb_fail(process, "it declares a link to the unknown process %u; there are %u", link->to,
                 run->model.processes);
    if (!(link->reaction >= 0 && link->rate >= 0 && isfinite(link->rate)))
        ebb_fail(process, "a link's reaction and rate must be 0 or more, not %g and %g",
                 link->reaction, link->rate);
    if (!may_declare(process, "ebb_link", link->lookahead))
        return;
    if (!*links)
        *links = transport_calloc(run->transport, 1, sizeof **links);
    if (!find_link(worker_of(process), *links, link->to))
        LIST_PUSH(run->transport, *links, *link);
}

void ebb_link(struct ebb_process *process, uint32_t to, double lookahead)
{
    ebb_connect(process, &(struct ebb_link){.to = to, .lookahead = lookahead});
}

void ebb_tally(struct ebb_process *process, size_t tally, int64_t amount)
{
    struct event_worker *worker = worker_of(process);
    if (tally >= worker->run->model.tallies)
        ebb_fail(process, "it adds to tally %zu, but the model has %zu", tally,
                 worker->run->model.tallies);
    else if (amount != 0 && may_call(process, "ebb_tally", ~(1U << HANDLER_REVERSE)))
        state_saving_add(worker, &worker->sums[FIRST_TALLY + tally], (uint64_t)amount);
}

void ebb_add(struct ebb_process *process, int total, double value)
{
    struct event_worker *worker = worker_of(process);
    if (!may_call(process, "ebb_add", ~(1U << HANDLER_FORWARD | 1U << HANDLER_REVERSE)))
        return;
    if (total < 0 || total >= worker->run->total_count)
        ebb_fail(process, "it adds to total %d, but the model names %d", total,
                 worker->run->total_count);
    else if (!(fabs(value) < SUM_LIMIT))
        ebb_fail(process, "it adds %g to the total '%s', which cannot hold that", value,
                 worker->run->model.totals[total]);
    else
        exact_sum_add(worker->sums + (size_t)total * SUM_LIMBS, value);
}
