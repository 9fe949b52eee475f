/* What handlers call, but for random numbers. */
#include "sync/events/saving.h"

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

/* `stages` has bit 1 << stage for each handler that may call it. */
static bool may_call(struct ebb_process *process, const char *function, unsigned stages)
{
    if (stages >> process->stage & 1)
        return true;
    ebb_fail(process, "%s() may not call %s()", handler_names[process->stage], function);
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

/*
 * A broadcast goes through the links in their order, so the search starts after the last one used.
 */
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
 * What a send must keep to: its lookahead, with the reaction that the event's link promised. NaN
 * without a link.
 */
static inline double lookahead_to(struct ebb_process *process, uint32_t to, bool *is_inert)
{
    const link_list *links = process->process->links;
    if (process->stage == STAGE_INIT)
        return 0;
    if (!links)
        return to == process->self ? 0 : process->process->lookahead;
    struct event_worker *worker = worker_of(process);
    const double reaction = graph_reaction(&worker->run->graph, process->sender, process->self);
    if (to == process->self)
        return reaction;
    const struct ebb_link *link = find_link(worker, links, to);
    *is_inert = link && isinf(link->reaction) && worker->run->model.is_network;
    return link ? reaction + link->lookahead : NAN;
}

__attribute__((cold)) static void explain_refusal(struct ebb_process *process, uint32_t to,
                                                  double delay)
{
    const double lookahead = lookahead_to(process, to, &(bool){false});
    const double reaction =
        graph_reaction(&worker_of(process)->run->graph, process->sender, process->self);
    if (!may_call(process, "ebb_send", 1U << STAGE_INIT | 1U << STAGE_FORWARD))
        return;
    if (to >= worker_of(process)->run->model.processes)
        ebb_fail(process, "it sends to the unknown process %u; there are %u", to,
                 worker_of(process)->run->model.processes);
    else if (isnan(delay))
        ebb_fail(process, "it sends to process %u with a delay that is not a number", to);
    else if (delay < 0)
        ebb_fail(process, "it sends to process %u into the past, with a delay of %g", to, delay);
    else if (isnan(lookahead))
        ebb_fail(process, "it sends to process %u, to which it has declared no link", to);
    else if (delay < lookahead && reaction > 0)
        ebb_fail(process,
                 "it sends to process %u with a delay of %.15g, but the link from process %u "
                 "promised a reaction of %g, which makes the least delay %.15g",
                 to, delay, process->sender, reaction, lookahead);
    else if (delay < lookahead)
        ebb_fail(process,
                 "it sends to process %u with a delay of %.15g, under its lookahead of %.15g", to,
                 delay, lookahead);
    else
        ebb_fail(process, "it sends to process %u with a delay of %g, which is lost in rounding",
                 to, delay);
}

/* An event that would come after the end is never made. */
static inline __attribute__((always_inline)) void draft(struct ebb_process *process,
                                                        struct ebb_ticket ticket,
                                                        const void *message, bool retracts,
                                                        bool is_inert)
{
    struct event_worker *worker = worker_of(process);
    const struct event_run *run = worker->run;
    if (ticket.time >= run->options.end)
        return;
    struct event *event = store_take(&worker->store);
    *event = (struct event){ticket.time,          event_order(ticket.depth, process->self),
                            ticket.number,        ticket.to,
                            .retracts = retracts, .is_inert = is_inert};
    if (message)
        memcpy(event->message, message, run->model.message_bytes);
    else if (run->model.message_bytes)
        memset(event->message, 0, run->model.message_bytes);
    if (worker->drafts.count < worker->drafts.capacity)
        worker->drafts.items[worker->drafts.count++] = event;
    else
        LIST_PUSH(run->transport, &worker->drafts, event);
}

struct ebb_ticket ebb_send(struct ebb_process *process, uint32_t to, double delay,
                           const void *message)
{
    bool is_inert = false;
    const double lookahead = lookahead_to(process, to, &is_inert), time = process->now + delay;
    if (!(delay >= lookahead) || to >= worker_of(process)->run->model.processes ||
        process->stage > STAGE_FORWARD || (time == process->now && lookahead > 0)) {
        explain_refusal(process, to, delay);
        return (struct ebb_ticket){0};
    }
    const uint32_t depth =
        time == process->now && process->stage == STAGE_FORWARD ? process->depth + 1 : 0;
    const struct ebb_ticket ticket = {time, to, depth, process->process->clockwork.sent++, true};
    draft(process, ticket, message, false, is_inert);
    return ticket;
}

/* A retraction is an event like any other, so every mode and every rollback deals with it. */
bool ebb_retract(struct ebb_process *process, struct ebb_ticket ticket)
{
    if (!may_call(process, "ebb_retract", 1U << STAGE_INIT | 1U << STAGE_FORWARD) ||
        !ticket.is_issued)
        return false;
    const struct event named = {ticket.time, event_order(ticket.depth, process->self),
                                ticket.number, .retracts = true};
    const struct event current = {process->now, event_order(process->depth, process->sender),
                                  process->number, .retracts = false};
    if (process->stage == STAGE_FORWARD && !event_precedes(&current, &named))
        return false;
    const double lookahead = lookahead_to(process, ticket.to, &(bool){false});
    if (ticket.to >= worker_of(process)->run->model.processes || isnan(lookahead) ||
        !(ticket.time >= time_after(process->now, lookahead))) {
        ebb_fail(process,
                 "it retracts an event for process %u at time %.15g, under its lookahead of %.15g",
                 ticket.to, ticket.time, lookahead);
        return false;
    }
    draft(process, ticket, NULL, true, false);
    return true;
}

static bool may_declare(struct ebb_process *process, const char *function, double lookahead)
{
    if (may_call(process, function, 1U << STAGE_INIT) && !(lookahead >= 0))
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
        *links = transport_check_alloc(run->transport, calloc(1, sizeof **links));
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
    else if (amount != 0 && may_call(process, "ebb_tally", ~(1U << STAGE_REVERSE)))
        saving_add(worker, &worker->tallies[tally], (uint64_t)amount);
}

void ebb_add(struct ebb_process *process, int total, double value)
{
    struct event_worker *worker = worker_of(process);
    if (!may_call(process, "ebb_add", ~(1U << STAGE_FORWARD | 1U << STAGE_REVERSE)))
        return;
    if (total < 0 || total >= worker->run->total_count)
        ebb_fail(process, "it adds to total %d, but the model names %d", total,
                 worker->run->total_count);
    else if (!(fabs(value) < SUM_LIMIT))
        ebb_fail(process, "it adds %g to the total '%s', which cannot hold that", value,
                 worker->run->model.totals[total]);
    else
        exact_sum_add(worker->totals[total], value);
}
