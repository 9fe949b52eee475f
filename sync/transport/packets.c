/*
 * Point-to-point packets, on MPI_Isend() and MPI_Irecv(). Neither end ever blocks, because a large
 * message needs its sender's attention to complete, and the sender may be busy computing. All
 * channels share one MPI tag, and arrivals are sorted into a queue for each.
 */
#include "sync/transport/state.h"

#include "base/clock.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

/* A migration needs many packets at once, and without this limit they would never be freed. */
enum { MAX_SPARES = 256 };

static const size_t header_bytes =
    offsetof(struct packet, bytes) - offsetof(struct packet, channel);

static void enqueue(struct envelope_queue *queue, struct envelope *envelope)
{
    envelope->next = NULL;
    if (queue->head)
        queue->tail->next = envelope;
    else
        queue->head = envelope;
    queue->tail = envelope;
}

/*
 * Removes the oldest envelope if its request is complete. No other may leave, which keeps the
 * order.
 */
static struct envelope *dequeue_completed(struct envelope_queue *queue)
{
    struct envelope *oldest = queue->head;
    int done = 0;
    if (oldest)
        MPI_Test(&oldest->request, &done, MPI_STATUS_IGNORE);
    if (!done)
        return NULL;
    queue->head = oldest->next;
    return oldest;
}

static struct envelope *envelope_of(struct packet *packet)
{
    return (struct envelope *)packet - 1;
}

/* Spare envelopes all have the usual capacity. */
static struct envelope *alloc_envelope(struct transport *transport, int peer, size_t bytes)
{
    struct envelope *envelope = transport->spare;
    if (envelope && bytes <= PACKET_CAPACITY) {
        transport->spare = envelope->next;
        transport->spare_count--;
    } else {
        const size_t capacity = bytes > PACKET_CAPACITY ? bytes : PACKET_CAPACITY;
        envelope = transport_check_alloc(
            transport, malloc(sizeof *envelope + sizeof(struct packet) + capacity));
        envelope->packet = (struct packet *)(envelope + 1);
        envelope->packet->capacity = capacity;
    }
    envelope->packet->peer = peer;
    return envelope;
}

static void free_envelope(struct transport *transport, struct envelope *envelope)
{
    if (transport->spare_count == MAX_SPARES || envelope->packet->capacity > PACKET_CAPACITY) {
        free(envelope);
        return;
    }
    envelope->next = transport->spare;
    transport->spare = envelope;
    transport->spare_count++;
}

static void reclaim_sent(struct transport *transport)
{
    for (struct envelope *sent; (sent = dequeue_completed(&transport->sending));)
        free_envelope(transport, sent);
}

struct packet *transport_large_packet(struct transport *transport, enum channel channel, int peer,
                                      size_t bytes)
{
    pthread_mutex_lock(&transport->lock);
    struct envelope *envelope = alloc_envelope(transport, peer, bytes);
    pthread_mutex_unlock(&transport->lock);
    envelope->packet->used = 0;
    envelope->packet->channel = channel;
    envelope->packet->band = 0;
    return envelope->packet;
}

void transport_recycle(struct transport *transport, struct packet *packet)
{
    pthread_mutex_lock(&transport->lock);
    free_envelope(transport, envelope_of(packet));
    pthread_mutex_unlock(&transport->lock);
}

void transport_send(struct transport *transport, struct packet *packet)
{
    assert(!transport->is_self && packet->peer >= 0 && packet->peer < transport->ranks);
    assert(packet->used <= packet->capacity);
    struct envelope *envelope = envelope_of(packet);
    packet->sent_s = transport->delay_injection.delay_s ? clock_seconds() : 0;
    pthread_mutex_lock(&transport->lock);
    MPI_Isend(&packet->channel, (int)(header_bytes + packet->used), MPI_BYTE, packet->peer,
              TAG_PACKET, transport->world, &envelope->request);
    enqueue(&transport->sending, envelope);
    pthread_mutex_unlock(&transport->lock);
}

static bool start_receiving(struct transport *transport)
{
    int waiting = 0, bytes = 0;
    MPI_Status status;
    MPI_Iprobe(MPI_ANY_SOURCE, TAG_PACKET, transport->world, &waiting, &status);
    if (!waiting)
        return false;
    MPI_Get_count(&status, MPI_BYTE, &bytes);
    struct envelope *envelope =
        alloc_envelope(transport, status.MPI_SOURCE, (size_t)bytes - header_bytes);
    envelope->packet->used = (size_t)bytes - header_bytes;
    MPI_Irecv(&envelope->packet->channel, bytes, MPI_BYTE, status.MPI_SOURCE, TAG_PACKET,
              transport->world, &envelope->request);
    enqueue(&transport->arriving, envelope);
    return true;
}

/*
 * Returns when a delayed packet may be seen, which is never before an earlier one from its sender.
 * The clocks of two nodes cannot be compared, so between nodes the delay counts from arrival.
 */
static double due_time(struct transport *transport, const struct packet *packet)
{
    const struct delay_injection *delay_injection = &transport->delay_injection;
    double due_s = transport->ranks_on_node == transport->ranks ? packet->sent_s : clock_seconds();
    due_s += delay_injection->delay_s(delay_injection->self);
    for (struct envelope *e = transport->arrived[packet->channel].head; e; e = e->next)
        if (e->packet->peer == packet->peer)
            due_s = fmax(due_s, e->due_s);
    return due_s;
}

static void sort_arrivals(struct transport *transport)
{
    do {
        for (struct envelope *envelope; (envelope = dequeue_completed(&transport->arriving));) {
            envelope->due_s =
                transport->delay_injection.delay_s ? due_time(transport, envelope->packet) : 0;
            enqueue(&transport->arrived[envelope->packet->channel], envelope);
        }
    } while (start_receiving(transport));
}

static struct envelope *dequeue_due(struct envelope_queue *queue, int peer, double now_s)
{
    for (struct envelope *before = NULL, *e = queue->head; e; before = e, e = e->next) {
        if (e->due_s > now_s || (peer != ANY_RANK && peer != e->packet->peer))
            continue;
        *(before ? &before->next : &queue->head) = e->next;
        if (queue->tail == e)
            queue->tail = before;
        return e;
    }
    return NULL;
}

struct packet *transport_receive(struct transport *transport, enum channel channel, int peer)
{
    const struct delay_injection *delay_injection = &transport->delay_injection;
    pthread_mutex_lock(&transport->lock);
    if (delay_injection->on_poll)
        delay_injection->on_poll(delay_injection->self);
    const double now_s = delay_injection->delay_s ? clock_seconds() : INFINITY;
    struct envelope *envelope = dequeue_due(&transport->arrived[channel], peer, now_s);
    if (!envelope) {
        reclaim_sent(transport);
        sort_arrivals(transport);
        envelope = dequeue_due(&transport->arrived[channel], peer, now_s);
    }
    pthread_mutex_unlock(&transport->lock);
    return envelope ? envelope->packet : NULL;
}

bool transport_has_packet(struct transport *transport, enum channel channel)
{
    pthread_mutex_lock(&transport->lock);
    reclaim_sent(transport);
    sort_arrivals(transport);
    const double now_s = transport->delay_injection.delay_s ? clock_seconds() : INFINITY;
    const struct envelope *envelope = transport->arrived[channel].head;
    while (envelope && envelope->due_s > now_s)
        envelope = envelope->next;
    pthread_mutex_unlock(&transport->lock);
    return envelope != NULL;
}

/* A run that a signal stopped may have left a reduction of the load unfinished. */
void packets_release(struct transport *transport)
{
    for (struct envelope *left;
         (left = dequeue_due(&transport->arrived[CHANNEL_LOAD], ANY_RANK, INFINITY));)
        free(left);
    while (transport->sending.head)
        reclaim_sent(transport);
    while (transport->spare) {
        struct envelope *next = transport->spare->next;
        free(transport->spare);
        transport->spare = next;
    }
}
