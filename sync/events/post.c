#include "sync/events/post.h"

#include "sync/events/nulls.h"

#include <sched.h>
#include <stdlib.h>
#include <string.h>

enum { PARCEL_ITEMS = 60, NO_PROMISE = -1 };

struct parcel {
    struct parcel *next;
    struct packet *packet; /* from another rank, in place of the rest */
    uint32_t from, count;
    double promise;
    struct {
        struct event *event;
        bool cancels;
    } items[];
};

/* Starts a packet. Events follow, and among them the heads of those that are cancelled. */
struct packet_label {
    uint32_t from, to;
    double promise;
};

struct outbox {
    struct parcel *parcel;
    struct packet *packet;
    double earliest;
    bool is_listed;
};

void post_open(struct event_worker *worker)
{
    worker->outboxes = transport_check_alloc(
        worker->run->transport, calloc(worker->run->mapping.workers, sizeof *worker->outboxes));
}

static void deliver(struct event_run *run, uint32_t to, struct parcel *parcel)
{
    _Atomic(struct parcel *) *inbox = &run_worker(run, to)->inbox;
    parcel->next = NULL;
    while (!atomic_compare_exchange_weak(inbox, &parcel->next, parcel))
        continue;
}

static void dispatch(struct event_worker *worker, uint32_t to)
{
    struct event_run *run = worker->run;
    struct outbox *outbox = &worker->outboxes[to];
    if (outbox->parcel) {
        deliver(run, to, outbox->parcel);
        fast_gvt_sent(&run->gvt.threads, &worker->member, outbox->earliest);
    } else if (outbox->packet) {
        gvt_depart(&run->gvt, outbox->packet, outbox->earliest);
        transport_send(run->transport, outbox->packet);
        worker->counts[EVENTS_PACKETS]++;
    }
    outbox->parcel = NULL;
    outbox->packet = NULL;
}

static void start(struct event_worker *worker, uint32_t to)
{
    struct event_run *run = worker->run;
    struct outbox *outbox = &worker->outboxes[to];
    dispatch(worker, to);
    if (!outbox->is_listed)
        LIST_PUSH(run->transport, &worker->filled, to);
    *outbox = (struct outbox){.earliest = INFINITY, .is_listed = true};
    if (run_worker(run, to)) {
        outbox->parcel = transport_check_alloc(
            run->transport,
            malloc(sizeof *outbox->parcel + PARCEL_ITEMS * sizeof *outbox->parcel->items));
        *outbox->parcel = (struct parcel){.from = worker->number, .promise = NO_PROMISE};
    } else {
        outbox->packet = transport_packet(run->transport, CHANNEL_MODEL, run_rank_of(run, to));
        outbox->packet->used = sizeof(struct packet_label);
        memcpy(outbox->packet->bytes, &(struct packet_label){worker->number, to, NO_PROMISE},
               outbox->packet->used);
    }
}

/* With room for one more item. */
static inline struct outbox *outbox_for(struct event_worker *worker, uint32_t to, double time)
{
    struct outbox *outbox = &worker->outboxes[to];
    if (outbox->parcel
            ? outbox->parcel->count == PARCEL_ITEMS
            : !outbox->packet || outbox->packet->used + worker->run->event_bytes > PACKET_CAPACITY)
        start(worker, to);
    outbox->earliest = time < outbox->earliest ? time : outbox->earliest;
    return outbox;
}

static void add_pointer(struct parcel *parcel, struct event *event, bool cancels)
{
    parcel->items[parcel->count].event = event;
    parcel->items[parcel->count++].cancels = cancels;
}

static void add_copy(struct packet *packet, const struct event *event, size_t bytes)
{
    memcpy(packet->bytes + packet->used, event, bytes);
    packet->used += bytes;
}

void post_event(struct event_worker *worker, struct event *event, struct receipt *receipt)
{
    const uint32_t to = worker_for(worker, event->target);
    if (receipt)
        *receipt = (struct receipt){.event = event, .time = event->time, .worker = to};
    if (to == worker->number) {
        worker_enqueue(worker, event);
        return;
    }
    struct outbox *outbox = outbox_for(worker, to, event->time);
    event->is_remote = true;
    if (outbox->parcel) {
        add_pointer(outbox->parcel, event, false);
        return;
    }
    if (receipt)
        event->serial = receipt->serial =
            ++worker->last_serial * worker->run->mapping.workers + worker->number;
    add_copy(outbox->packet, event, worker->run->event_bytes);
    store_give(&worker->store, event);
}

void post_cancel(struct event_worker *worker, const struct receipt *receipt)
{
    if (receipt->worker == worker->number) {
        LIST_PUSH(worker->run->transport, &worker->victims, receipt->event);
        return;
    }
    struct outbox *outbox = outbox_for(worker, receipt->worker, receipt->time);
    if (outbox->parcel)
        add_pointer(outbox->parcel, receipt->event, true);
    else
        add_copy(outbox->packet, &(struct event){.serial = receipt->serial, .is_cancelled = true},
                 sizeof(struct event));
    worker->counts[EVENTS_ANTI_MESSAGES]++;
}

/* It counts from the end of its parcel, so nothing may follow it there. */
void post_promise(struct event_worker *worker, uint32_t to, double time)
{
    struct outbox *outbox = outbox_for(worker, to, INFINITY);
    if (outbox->parcel)
        outbox->parcel->promise = time;
    else
        memcpy(outbox->packet->bytes + offsetof(struct packet_label, promise), &time, sizeof time);
    dispatch(worker, to);
    worker->counts[EVENTS_NULLS]++;
}

void post_flush(struct event_worker *worker)
{
    for (size_t i = 0; i < worker->filled.count; i++) {
        dispatch(worker, worker->filled.items[i]);
        worker->outboxes[worker->filled.items[i]].is_listed = false;
    }
    worker->filled.count = 0;
}

/* The promise rests on the model's own, which ebb_send() checks. This guards the scheduler. */
static void receive(struct event_worker *worker, struct event *event)
{
    if (event->time < worker->safe) {
        ebb_fail(worker_call(worker, NULL, event, STAGE_FORWARD),
                 "an event came from process %u earlier than the promised %.15g",
                 event_sender(event), worker->safe);
        worker_fail(worker, ERROR_SYSTEM, event->time, worker->call.fault);
    }
    worker_enqueue(worker, event);
}

static void read_packet(struct event_worker *worker, const struct packet *packet)
{
    const struct event_run *run = worker->run;
    struct packet_label label;
    memcpy(&label, packet->bytes, sizeof label);
    for (size_t at = sizeof label; at < packet->used;) {
        struct event head;
        memcpy(&head, packet->bytes + at, sizeof head);
        if (head.is_cancelled) {
            LIST_PUSH(run->transport, &worker->victims,
                      registry_find(&worker->registry, head.serial));
            at += sizeof head;
            continue;
        }
        struct event *event =
            memcpy(store_take(&worker->store), packet->bytes + at, run->event_bytes);
        if (event->serial)
            registry_add(&worker->registry, event, run->transport);
        receive(worker, event);
        at += run->event_bytes;
    }
    if (label.promise != NO_PROMISE)
        nulls_hear(worker, label.from, label.promise);
}

/* The events are in another core's cache, so all are asked for before the first is needed. */
static void read_pointers(struct event_worker *worker, const struct parcel *parcel)
{
    for (uint32_t i = 0; i < parcel->count; i++)
        __builtin_prefetch(parcel->items[i].event, 1);
    for (uint32_t i = 0; i < parcel->count; i++)
        if (parcel->items[i].cancels)
            LIST_PUSH(worker->run->transport, &worker->victims, parcel->items[i].event);
        else
            receive(worker, parcel->items[i].event);
    if (parcel->promise != NO_PROMISE)
        nulls_hear(worker, parcel->from, parcel->promise);
}

/* A worker that has quit throws its mail away. */
void post_read(struct event_worker *worker)
{
    struct parcel *stack =
                      atomic_load(&worker->inbox) ? atomic_exchange(&worker->inbox, NULL) : NULL,
                  *queue = NULL;
    for (struct parcel *next; stack; stack = next) {
        next = stack->next;
        stack->next = queue;
        queue = stack;
    }
    for (struct parcel *next; queue; queue = next) {
        next = queue->next;
        if (!worker->has_quit && queue->packet)
            read_packet(worker, queue->packet);
        else if (!worker->has_quit)
            read_pointers(worker, queue);
        if (queue->packet)
            transport_recycle(worker->run->transport, queue->packet);
        free(queue);
    }
}

bool post_sort(struct event_run *run)
{
    const uint64_t before = run->packets_received;
    for (struct packet *packet;
         (packet = transport_receive(run->transport, CHANNEL_MODEL, ANY_RANK));
         run->packets_received++) {
        struct packet_label label;
        memcpy(&label, packet->bytes, sizeof label);
        struct parcel *parcel = transport_check_alloc(run->transport, calloc(1, sizeof *parcel));
        const int band = packet->band;
        parcel->packet = packet;
        deliver(run, label.to, parcel);
        gvt_arrive(&run->gvt, band);
    }
    return run->packets_received > before;
}

/* GVT has seen all events arrive, but promises may have been sent after its last round. */
void post_drain(struct event_run *run)
{
    for (uint64_t in_flight = transport_ranks(run->transport) > 1; in_flight; sched_yield()) {
        post_sort(run);
        in_flight = -run->packets_received;
        for (uint32_t i = 0; i < run->threads; i++)
            in_flight += run->workers[i].counts[EVENTS_PACKETS];
        transport_sum(run->transport, &in_flight, 1);
    }
}

void post_close(struct event_worker *worker)
{
    worker->has_quit = true;
    post_read(worker);
    for (size_t i = 0; i < worker->filled.count; i++) {
        const struct outbox *outbox = &worker->outboxes[worker->filled.items[i]];
        free(outbox->parcel);
        if (outbox->packet)
            transport_recycle(worker->run->transport, outbox->packet);
    }
    free(worker->outboxes);
    free(worker->filled.items);
}
