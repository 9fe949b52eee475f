/*
 * Sending and retracting events, and declaring the links and lookaheads that allow it. Every
 * argument is checked in every build, since a bad send would break the scheduler's guarantees.
 * Sends are only collected here, and are dispatched when the handler returns.
 */
#include "sync/events/state_saving.h"
#include "sync/events/undo_records.h"

#include <string.h>

/*
 * Chains of sends with no delay advance together, so many endless ones would take too long to reach
 * the limit on their depth. Beyond LONG_CHAIN, their events at one time are limited too, to a
 * multiple of that limit. Chains that branch would fill the memory sooner still, so the queue may
 * grow at one time by that limit only, and some events for each process.
 */
enum { LONG_CHAIN = 100, LONG_CHAINS_FACTOR = 5, GROWTH_PER_PROCESS = 16 };

static const unsigned sending_handlers = 1U << HANDLER_INIT | 1U << HANDLER_FORWARD;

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

static double present_reaction(struct ebb_process *process)
{
    const struct event_worker *worker = worker_of(process);
    return worker->graph.edges ? graph_reaction(&worker->graph, process->event,
                                                worker_slot(worker, process->event->target))
                               : 0;
}

/*
 * Returns the minimum delay of a send: the lookahead, plus the reaction time of the link on which
 * the current event came. Returns NaN if there is no link to `to`.
 */
static inline double lookahead_to(struct ebb_process *process, uint32_t to, bool *causes_no_send)
{
    const link_list *links = process->process->links;
    const uint32_t self = process->event->target;
    if (process->handler == HANDLER_INIT)
        return 0;
    if (!links)
        return to == self ? 0 : process->process->lookahead;
    struct event_worker *worker = worker_of(process);
    const double reaction = present_reaction(process);
    if (to == self)
        return reaction;
    const struct ebb_link *link = find_link(worker, links, to);
    *causes_no_send = link && isinf(link->reaction) && worker->run->model.is_network;
    return link ? reaction + link->lookahead : NAN;
}

__attribute__((cold)) static void explain_refusal(struct ebb_process *process, uint32_t to,
                                                  double delay)
{
    if (!process_may_call(process, "ebb_send", sending_handlers))
        return;
    const struct event_run *run = worker_of(process)->run;
    const double lookahead = lookahead_to(process, to, &(bool){false}),
                 reaction = present_reaction(process);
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
                 to, delay, event_sender(process->event), reaction, lookahead);
    else if (delay < lookahead)
        ebb_fail(process,
                 "it sends to process %u with a delay of %.15g, under its lookahead of %.15g", to,
                 delay, lookahead);
    else
        ebb_fail(process, "it sends to process %u with a delay of %g, which is lost in rounding",
                 to, delay);
}

/*
 * Returns what kind of chain has passed its limit, or NULL. Events that were undone do not count.
 * Nor do those ahead of GVT, of which a worker may hold only a few.
 */
static const char *endless_chain(struct event_worker *worker, double time, uint32_t depth)
{
    struct chain_watch *chains = &worker->chains;
    const uint64_t limit = worker->run->options.max_depth, kept = worker_kept_events(worker),
                   growth = limit + GROWTH_PER_PROCESS * (uint64_t)worker->run->model.processes;
    const size_t queued = worker->queues[0].count + worker->queues[1].count;
    if (depth > limit)
        return "a chain";
    if (time > worker->commit_time)
        return NULL;
    if (chains->time != time || chains->first_queued == 0)
        *chains = (struct chain_watch){time, .first_queued = queued + 1};
    if (queued > chains->first_queued + growth)
        return "one of ever more chains";
    if (depth <= LONG_CHAIN)
        return NULL;
    chains->first_kept = chains->first_kept ? chains->first_kept : kept;
    return kept > chains->first_kept + LONG_CHAINS_FACTOR * limit ? "one of many long chains"
                                                                  : NULL;
}

/* Fails a send down a chain with no delay if time seems to stand still. */
__attribute__((noinline)) static bool may_send_deep(struct ebb_process *process, uint32_t to,
                                                    double delay)
{
    struct event_worker *worker = worker_of(process);
    const uint32_t depth = event_depth(process->event) + 1;
    const char *chain = endless_chain(worker, process->event->time, depth);
    if (chain)
        ebb_fail(process,
                 "time stands still: its send to process %u, with a delay of %g%s, is number %u "
                 "in %s of sends at this time; if they do end, raise --max-depth from %u",
                 to, delay, delay > 0 ? " that is too small to move the clock" : "", depth, chain,
                 worker->run->options.max_depth);
    return !chain;
}

/*
 * A ticket's depth is mixed with this mark of its sender, so that another process reads it as a
 * depth that cannot be.
 */
static inline uint32_t sender_mark(uint32_t sender)
{
    return (sender + 1) * 0x9e3779b1U;
}

/* Makes the event that an unmarked ticket describes, unless it would come at or after the end of
 * the run. */
static inline __attribute__((always_inline)) void
add_pending_send(struct event_worker *worker, struct ebb_ticket ticket, const void *message,
                 size_t bytes, bool retracts, bool causes_no_send)
{
    const struct event_run *run = worker->run;
    if (ticket.time >= run->options.end)
        return;
    struct event *event = event_alloc(&worker->event_pool, bytes);
    *event = (struct event){ticket.time,
                            event_order(ticket.depth, worker->call.event->target),
                            ticket.number,
                            ticket.to,
                            .retracts = retracts,
                            .causes_no_send = causes_no_send,
                            .is_sized = event_is_sized(&worker->event_pool, bytes)};
    if (bytes && message)
        memcpy(event->message, message, bytes);
    else if (bytes)
        memset(event->message, 0, bytes);
    if (worker->pending_sends.count < worker->pending_sends.capacity)
        worker->pending_sends.items[worker->pending_sends.count++] = event;
    else
        LIST_PUSH(run->transport, &worker->pending_sends, event);
}

/* The numbers of a process's sends come round again after 2^32, and must then be fresh. */
static void forget_retractions(struct ebb_process *process, uint32_t number)
{
    struct event_worker *worker = worker_of(process);
    const struct retraction_block like = retraction_block_of(process->event->target, number);
    struct retraction_block *block = retractions_find(&worker->retractions, &like);
    if (!block || !block->bits)
        return;
    block->latest = fmax(block->latest, process->event->time);
    state_saving_set_retractions(worker, block, 0);
}

static inline __attribute__((always_inline)) struct ebb_ticket
send_event(struct ebb_process *process, uint32_t to, double delay, const void *message,
           size_t bytes)
{
    struct event_worker *worker = worker_of(process);
    const struct event *cause = process->event;
    bool causes_no_send = false;
    const double lookahead = lookahead_to(process, to, &causes_no_send), time = cause->time + delay;
    if (!(delay >= lookahead) || to >= worker->run->model.processes ||
        process->handler > HANDLER_FORWARD || (time == cause->time && lookahead > 0)) {
        explain_refusal(process, to, delay);
        return (struct ebb_ticket){0};
    }
    const bool is_forward = process->handler == HANDLER_FORWARD;
    const uint32_t depth = time == cause->time && is_forward ? event_depth(cause) + 1 : 0;
    if (depth > SHORT_CHAIN && !may_send_deep(process, to, delay))
        return (struct ebb_ticket){0};
    if (worker->run->options.checks && is_forward && to != cause->target)
        worker->least_delay = fmin(worker->least_delay, delay);
    const uint32_t number = process->process->metadata.send_count++;
    if (worker->retractions.count && number % SENDS_PER_BLOCK == 0)
        forget_retractions(process, number);
    add_pending_send(worker, (struct ebb_ticket){time, to, depth, number, true}, message, bytes,
                     false, causes_no_send);
    return (struct ebb_ticket){time, to, depth ^ sender_mark(cause->target), number, true};
}

struct ebb_ticket ebb_send(struct ebb_process *process, uint32_t to, double delay,
                           const void *message)
{
    return send_event(process, to, delay, message, worker_of(process)->run->model.message_bytes);
}

struct ebb_ticket ebb_send_bytes(struct ebb_process *process, uint32_t to, double delay,
                                 const void *message, size_t bytes)
{
    if (bytes <= EBB_MAX_MESSAGE_BYTES)
        return send_event(process, to, delay, message, bytes);
    ebb_fail(process, "it sends %zu bytes to process %u, and a message may have %d", bytes, to,
             EBB_MAX_MESSAGE_BYTES);
    return (struct ebb_ticket){0};
}

/*
 * Takes the sender's mark out of a ticket, or returns false if it is another process's. A ticket in
 * a checkpoint of format 1 has no mark.
 */
static bool unmark(const struct ebb_process *process, struct ebb_ticket *ticket)
{
    const struct event *cause = process->event;
    const uint32_t most = ticket->time > cause->time    ? 0
                          : ticket->time == cause->time ? event_depth(cause) + 1
                                                        : UINT32_MAX;
    const uint32_t depth = ticket->depth ^ sender_mark(cause->target);
    if (depth <= most)
        ticket->depth = depth;
    return ticket->depth <= most;
}

/* A block is needed while its process can still run an event that is not later than all of it. */
static bool is_block_needed(void *self, const struct retraction_block *block)
{
    const struct event_worker *worker = self;
    if (block->latest >= fmin(worker->commit_time, worker->call.event->time))
        return true;
    const struct undo_record *record = process_at(worker, block->process)->latest;
    while (record && record->event->time > block->latest)
        record = record->earlier;
    return record != NULL;
}

/* Returns the block that has the bit of a ticket, which it adds to the table if need be. */
static struct retraction_block *block_for(struct event_worker *worker,
                                          const struct ebb_ticket *ticket)
{
    struct retractions *table = &worker->retractions;
    struct transport *transport = worker->run->transport;
    const struct retraction_block like =
        retraction_block_of(worker->call.event->target, ticket->number);
    struct retraction_block *block = retractions_find(table, &like);
    if (!block && retractions_are_full(table))
        retractions_purge(table, is_block_needed, worker, transport);
    block = block ? block : retractions_add(table, like, transport);
    block->latest = fmax(block->latest, ticket->time);
    return block;
}

/* A retraction is sent as an ordinary event, so the modes and rollback need no special case. */
bool ebb_retract(struct ebb_process *process, struct ebb_ticket ticket)
{
    struct event_worker *worker = worker_of(process);
    const struct event *cause = process->event;
    if (!process_may_call(process, "ebb_retract", sending_handlers) || !ticket.is_issued)
        return false;
    if (!unmark(process, &ticket)) {
        ebb_fail(process,
                 "it retracts an event for process %u at time %.15g, which another "
                 "process has sent",
                 ticket.to, ticket.time);
        return false;
    }
    const struct event named = {ticket.time, event_order(ticket.depth, cause->target),
                                ticket.number, ticket.to, .retracts = true};
    if (process->handler == HANDLER_FORWARD && !event_precedes(cause, &named))
        return false;
    struct retraction_block *block = block_for(worker, &ticket);
    const uint64_t bit = 1ULL << ticket.number % SENDS_PER_BLOCK;
    if (block->bits & bit)
        return false;
    const double lookahead = lookahead_to(process, ticket.to, &(bool){false});
    if (ticket.to >= worker->run->model.processes || isnan(lookahead) ||
        !(ticket.time >= time_after(cause->time, lookahead))) {
        ebb_fail(process,
                 "it retracts an event for process %u at time %.15g, under its lookahead of %.15g",
                 ticket.to, ticket.time, lookahead);
        return false;
    }
    state_saving_set_retractions(worker, block, block->bits | bit);
    add_pending_send(worker, ticket, NULL, worker->event_pool.usual_bytes, true, false);
    return true;
}

static bool may_declare(struct ebb_process *process, const char *function, double lookahead)
{
    if (process_may_call(process, function, 1U << HANDLER_INIT) && !(lookahead >= 0))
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
