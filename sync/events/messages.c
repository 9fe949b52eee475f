/*
 * An outbox holds the open batch or packet for one other worker. Outboxes last from one flush to
 * the next, in a small hash table, so their number does not depend on the size of the job. An inbox
 * is a lock-free stack, which its owner takes whole and reverses to restore the order. Each batch
 * is reported to GVT with the time of its earliest message.
 */
#include "sync/events/messages.h"

#include "sync/events/handler.h"
#include "sync/events/packed_event.h"

#include <assert.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum {
    BATCH_BYTES = 960,
    NO_BOUND = -1,
    OUTBOX_BITS = 7,
    MAX_OPEN_OUTBOXES = 1 << (OUTBOX_BITS - 1)
};

struct message_batch {
    struct message_batch *next;
    struct packet *packet; /* set for a batch from another rank, in place of the fields below */
    size_t used;
    unsigned char bytes[];
};

/*
 * This starts a batch. Packed events follow; an anti-message is an event's header with
 * `is_cancelled` set.
 */
struct batch_header {
    uint32_t from, to;
    double bound;
};

struct outbox {
    struct message_batch *batch;
    struct packet *packet;
    unsigned char *start, *next, *end; /* the bytes of whichever it has, or NULL */
    double earliest;                   /* the earliest time of a message in it */
    uint32_t to;
    bool is_open;
};

struct outboxes {
    size_t count;
    struct outbox *open[MAX_OPEN_OUTBOXES];
    struct outbox slots[1 << OUTBOX_BITS];
};

void messages_open(struct event_worker *worker)
{
    worker->outboxes = transport_calloc(worker->run->transport, 1, sizeof *worker->outboxes);
}

/* Pushes a batch onto the inbox of a worker of this rank. */
static void deliver(struct event_run *run, uint32_t to, struct message_batch *batch)
{
    _Atomic(struct message_batch *) *inbox = &run_local_worker(run, to)->inbox;
    batch->next = NULL;
    while (!atomic_compare_exchange_weak(inbox, &batch->next, batch))
        continue;
}

/*
 * Where commits are held, the lookahead is added to GVT afterwards. So a message in flight counts
 * with a time to which that adds no more than its own.
 */
static double time_for_gvt(const struct event_run *run, double time)
{
    return run->holds_commits && run->lookahead > 0 && !isinf(time)
               ? nextafter(time - run->lookahead, -INFINITY)
               : time;
}

/* Sends an outbox's batch or packet, if it has one. */
static void dispatch(struct event_worker *worker, struct outbox *outbox)
{
    struct event_run *run = worker->run;
    const double time = time_for_gvt(run, outbox->earliest);
    if (outbox->batch) {
        outbox->batch->used = (size_t)(outbox->next - outbox->start);
        deliver(run, outbox->to, outbox->batch);
        fast_gvt_record_send(&run->gvt.threads, &worker->member, time);
    } else if (outbox->packet) {
        outbox->packet->used = (size_t)(outbox->next - outbox->start);
        gvt_record_send(&run->gvt, outbox->packet, time);
        transport_send(run->transport, outbox->packet);
        worker->counts[EVENTS_PACKETS]++;
    }
    *outbox = (struct outbox){.earliest = INFINITY, .to = outbox->to, .is_open = true};
}

static void start_batch(struct event_worker *worker, struct outbox *outbox, size_t bytes)
{
    struct event_run *run = worker->run;
    const struct batch_header header = {worker->number, outbox->to, NO_BOUND};
    dispatch(worker, outbox);
    if (run_local_worker(run, header.to)) {
        const size_t capacity = sizeof header + (bytes > BATCH_BYTES ? bytes : BATCH_BYTES);
        outbox->batch =
            transport_check_alloc(run->transport, malloc(sizeof *outbox->batch + capacity));
        outbox->batch->packet = NULL;
        outbox->start = outbox->batch->bytes;
        outbox->end = outbox->start + capacity;
    } else {
        outbox->packet = transport_large_packet(run->transport, CHANNEL_MODEL,
                                                run_rank_of(run, header.to), sizeof header + bytes);
        outbox->start = outbox->packet->bytes;
        outbox->end = outbox->start + outbox->packet->capacity;
    }
    outbox->next = mempcpy(outbox->start, &header, sizeof header);
}

static inline struct outbox *find_outbox(struct event_worker *worker, uint32_t to)
{
    struct outboxes *outboxes = worker->outboxes;
    if (outboxes->count == MAX_OPEN_OUTBOXES)
        messages_flush(worker);
    uint32_t slot = to * 0x9e3779b1U >> (32 - OUTBOX_BITS);
    while (outboxes->slots[slot].is_open && outboxes->slots[slot].to != to)
        slot = (slot + 1) % COUNT_OF(outboxes->slots);
    struct outbox *outbox = &outboxes->slots[slot];
    if (!outbox->is_open) {
        *outbox = (struct outbox){.to = to, .is_open = true};
        outboxes->open[outboxes->count++] = outbox;
    }
    return outbox;
}

/* Returns the outbox for a worker, with room for one more message of `bytes` at `time`. */
static inline struct outbox *outbox_for(struct event_worker *worker, uint32_t to, double time,
                                        size_t bytes)
{
    assert(to != worker->number && to < worker->run->mapping.workers);
    struct outbox *outbox = find_outbox(worker, to);
    if (!outbox->start || (size_t)(outbox->end - outbox->next) < bytes)
        start_batch(worker, outbox, bytes);
    outbox->earliest = time < outbox->earliest ? time : outbox->earliest;
    return outbox;
}

void messages_send_away(struct event_worker *worker, struct event *event, uint32_t to,
                        struct send_record *sent)
{
    const size_t bytes = packed_event_bytes(&worker->event_pool, event);
    struct outbox *outbox = outbox_for(worker, to, event->time, bytes);
    if (sent)
        sent->serial = ++worker->last_serial * worker->run->mapping.workers + worker->number;
    event->serial = sent ? sent->serial : 0;
    outbox->next = packed_event_write(&worker->event_pool, outbox->next, event);
    event_free(&worker->event_pool, event);
}

void messages_send_anti(struct event_worker *worker, const struct send_record *sent, double time)
{
    if (sent->worker == worker->number) {
        LIST_PUSH(worker->run->transport, &worker->to_cancel, sent->event);
        return;
    }
    struct outbox *outbox =
        outbox_for(worker, sent->worker, time_after(time, worker->lookahead), sizeof(struct event));
    const struct event header = {.serial = sent->serial, .is_cancelled = true};
    outbox->next = mempcpy(outbox->next, &header, sizeof header);
    worker->counts[EVENTS_ANTI_MESSAGES]++;
}

/* A null message's bound applies after its batch, so the batch is sent now. */
void messages_send_null(struct event_worker *worker, uint32_t to, double time)
{
    struct outbox *outbox = outbox_for(worker, to, INFINITY, 0);
    memcpy(outbox->start + offsetof(struct batch_header, bound), &time, sizeof time);
    dispatch(worker, outbox);
    worker->counts[EVENTS_NULLS]++;
}

void messages_flush(struct event_worker *worker)
{
    struct outboxes *outboxes = worker->outboxes;
    for (size_t i = 0; i < outboxes->count; i++) {
        dispatch(worker, outboxes->open[i]);
        outboxes->open[i]->is_open = false;
    }
    outboxes->count = 0;
}

bool messages_are_waiting(const struct event_worker *worker)
{
    return worker->outboxes->count > 0;
}

/*
 * The safe time rests on the model's lookaheads, which ebb_send() enforces. So an event before it
 * means a fault of the scheduler, and that is checked in every build.
 */
static void receive(struct event_worker *worker, struct event *event)
{
    if (event->time < worker->safe_time) {
        ebb_fail(handler_prepare(worker, NULL, event, HANDLER_FORWARD),
                 "an event came from process %u before the safe time %.15g", event_sender(event),
                 worker->safe_time);
        worker_fail(worker, ERROR_SYSTEM, event->time, worker->call.fault);
    }
    worker_enqueue(worker, event);
}

/* An anti-message must find its event still uncommitted. */
static void receive_anti_message(struct event_worker *worker, struct event *event)
{
    assert(event->time >= worker->safe_time || worker->has_quit);
    LIST_PUSH(worker->run->transport, &worker->to_cancel, event);
}

/* Raises the bound of an input channel. The first null message on a channel creates it. */
static void receive_null_message(struct event_worker *worker, uint32_t from, double bound)
{
    for (size_t i = 0; i < worker->input_channels.count; i++) {
        if (worker->input_channels.items[i].worker == from) {
            assert(bound > worker->input_channels.items[i].bound);
            worker->input_channels.items[i].bound = bound;
            return;
        }
    }
    assert(worker->input_channels.count < worker->input_count);
    LIST_PUSH(worker->run->transport, &worker->input_channels,
              (struct channel_clock){.worker = from, .bound = bound});
}

/* The batch may be in another core's cache, so its lines are asked for together. */
static void read_batch(struct event_worker *worker, const unsigned char *start, size_t used)
{
    for (size_t byte = LINE_BYTES; byte < used && byte < BATCH_BYTES; byte += LINE_BYTES)
        __builtin_prefetch(start + byte);
    struct batch_header header;
    memcpy(&header, start, sizeof header);
    for (const unsigned char *at = start + sizeof header; at < start + used;) {
        struct event head;
        size_t bytes;
        at = packed_event_read(&worker->event_pool, at, &head, &bytes);
        if (head.is_cancelled) {
            receive_anti_message(worker, remote_table_find(&worker->remote_events, head.serial));
            continue;
        }
        struct event *event = event_alloc(&worker->event_pool, bytes);
        *event = head;
        event->is_remote = true;
        if (bytes)
            memcpy(event->message, at, bytes);
        if (head.serial)
            remote_table_add(&worker->remote_events, event, worker->run->transport);
        receive(worker, event);
        at += bytes;
    }
    if (header.bound != NO_BOUND)
        receive_null_message(worker, header.from, header.bound);
}

/* A worker that has quit discards its messages. */
void messages_receive(struct event_worker *worker)
{
    struct message_batch *stack = atomic_exchange(&worker->inbox, NULL), *queue = NULL;
    for (struct message_batch *next; stack; stack = next) {
        next = stack->next;
        stack->next = queue;
        queue = stack;
    }
    for (struct message_batch *next; queue; queue = next) {
        next = queue->next;
        if (!worker->has_quit && queue->packet)
            read_batch(worker, queue->packet->bytes, queue->packet->used);
        else if (!worker->has_quit)
            read_batch(worker, queue->bytes, queue->used);
        if (queue->packet)
            transport_recycle(worker->run->transport, queue->packet);
        free(queue);
    }
}

bool messages_route_packets(struct event_run *run)
{
    const uint64_t before = run->packets_received;
    for (struct packet *packet;
         (packet = transport_receive(run->transport, CHANNEL_MODEL, ANY_RANK));
         run->packets_received++) {
        struct batch_header header;
        memcpy(&header, packet->bytes, sizeof header);
        struct message_batch *batch = transport_calloc(run->transport, 1, sizeof *batch);
        const int band = packet->band;
        batch->packet = packet;
        deliver(run, header.to, batch);
        gvt_record_receive(&run->gvt, band);
    }
    return run->packets_received > before;
}

/* Events and null messages may have been sent after the last GVT round, so packets are counted. */
void messages_drain(struct event_run *run)
{
    for (uint64_t in_flight = transport_ranks(run->transport) > 1; in_flight; sched_yield()) {
        messages_route_packets(run);
        in_flight = -run->packets_received;
        for (uint32_t i = 0; i < run->threads; i++)
            in_flight += run->workers[i].counts[EVENTS_PACKETS];
        transport_sum(run->transport, &in_flight, 1);
    }
}

void messages_close(struct event_worker *worker)
{
    worker->has_quit = true;
    messages_receive(worker);
    for (size_t i = 0; i < worker->outboxes->count; i++) {
        const struct outbox *outbox = worker->outboxes->open[i];
        free(outbox->batch);
        if (outbox->packet)
            transport_recycle(worker->run->transport, outbox->packet);
    }
    free(worker->outboxes);
}
