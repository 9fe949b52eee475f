/*
 * Point-to-point packets. Neither end ever blocks: a large message needs its sender's attention to
 * complete, and the sender may be busy computing.
 */
#include "sync/transport/state.h"

#include <stdlib.h>

static void enqueue(struct envelope_queue *queue, struct envelope *envelope)
{
    envelope->next = NULL;
    if (queue->head)
        queue->tail->next = envelope;
    else
        queue->head = envelope;
    queue->tail = envelope;
}

/* Only the oldest may leave, which keeps arrivals in order. */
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

static struct envelope *take_spare(struct transport *transport, int peer)
{
    struct envelope *envelope = transport->spare;
    if (envelope)
        transport->spare = envelope->next;
    else
        envelope = malloc(sizeof *envelope);
    if (!envelope)
        transport_abort(transport, "out of memory for messages");
    envelope->packet.peer = peer;
    envelope->packet.used = 0;
    return envelope;
}

static void give_spare(struct transport *transport, struct envelope *envelope)
{
    envelope->next = transport->spare;
    transport->spare = envelope;
}

static void reclaim_sent(struct transport *transport)
{
    for (struct envelope *sent; (sent = dequeue_completed(&transport->sending));)
        give_spare(transport, sent);
}

struct packet *transport_packet(struct transport *transport, int peer)
{
    pthread_mutex_lock(&transport->lock);
    struct envelope *envelope = take_spare(transport, peer);
    pthread_mutex_unlock(&transport->lock);
    return &envelope->packet;
}

void transport_recycle(struct transport *transport, struct packet *packet)
{
    pthread_mutex_lock(&transport->lock);
    give_spare(transport, (struct envelope *)packet);
    pthread_mutex_unlock(&transport->lock);
}

void transport_send(struct transport *transport, struct packet *packet)
{
    struct envelope *envelope = (struct envelope *)packet;
    pthread_mutex_lock(&transport->lock);
    MPI_Isend(packet->bytes, (int)packet->used, MPI_BYTE, packet->peer, TAG_PACKET,
              transport->world, &envelope->request);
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
    struct envelope *envelope = take_spare(transport, status.MPI_SOURCE);
    envelope->packet.used = (size_t)bytes;
    MPI_Irecv(envelope->packet.bytes, bytes, MPI_BYTE, status.MPI_SOURCE, TAG_PACKET,
              transport->world, &envelope->request);
    enqueue(&transport->arriving, envelope);
    return true;
}

struct packet *transport_receive(struct transport *transport)
{
    pthread_mutex_lock(&transport->lock);
    reclaim_sent(transport);
    struct envelope *arrived = dequeue_completed(&transport->arriving);
    while (!arrived && start_receiving(transport))
        arrived = dequeue_completed(&transport->arriving);
    pthread_mutex_unlock(&transport->lock);
    return arrived ? &arrived->packet : NULL;
}

void packets_release(struct transport *transport)
{
    while (transport->sending.head)
        reclaim_sent(transport);
    while (transport->spare) {
        struct envelope *next = transport->spare->next;
        free(transport->spare);
        transport->spare = next;
    }
}
