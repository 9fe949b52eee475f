/*
 * The blocking collectives, which serve set-up, results, and the pauses between segments of a run.
 * Most wrap one MPI call, which a transport of one thread (transport_self()) skips.
 */
#include "sync/transport/butterfly.h"
#include "sync/transport/state.h"

#include <sched.h>
#include <stdlib.h>

/* MPI's collectives cannot be delayed, so delay injection puts a barrier of packets before them. */
static void delayed_barrier(struct transport *transport)
{
    if (!transport->delay_injection.delay_s)
        return;
    struct butterfly barrier = {.transport = transport, .channel = CHANNEL_BARRIER};
    for (butterfly_start(&barrier); !butterfly_poll(&barrier);)
        sched_yield();
}

void transport_barrier(struct transport *transport)
{
    delayed_barrier(transport);
    if (!transport->delay_injection.delay_s && !transport->is_self)
        MPI_Barrier(transport->world);
}

void transport_sum(struct transport *transport, uint64_t *values, int count)
{
    delayed_barrier(transport);
    if (!transport->is_self)
        MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_UINT64_T, MPI_SUM, transport->world);
}

int transport_count_on_node(struct transport *transport, uint64_t key, int *index)
{
    uint64_t *keys = transport_calloc(transport, (size_t)transport->ranks_on_node, sizeof key);
    MPI_Allgather(&key, 1, MPI_UINT64_T, keys, 1, MPI_UINT64_T, transport->node);
    int own = 0, count = 0;
    MPI_Comm_rank(transport->node, &own);
    for (int rank = 0; rank < transport->ranks_on_node; rank++) {
        if (rank == own)
            *index = count;
        count += keys[rank] == key;
    }
    free(keys);
    return count;
}

void transport_gather_on_node(struct transport *transport, const void *own, int bytes, void *all)
{
    MPI_Allgather((void *)own, bytes, MPI_BYTE, all, bytes, MPI_BYTE, transport->node);
}

double transport_max(struct transport *transport, double value)
{
    delayed_barrier(transport);
    if (!transport->is_self)
        MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, transport->world);
    return value;
}

void transport_broadcast(struct transport *transport, void *bytes, int count)
{
    delayed_barrier(transport);
    if (!transport->is_self)
        MPI_Bcast(bytes, count, MPI_BYTE, 0, transport->world);
}

bool transport_agree(struct transport *transport, struct error *error)
{
    if (transport->is_self)
        return error->kind == ERROR_NONE;

    delayed_barrier(transport);
    const int none = 2 * transport->ranks;
    int first = error->kind == ERROR_NONE
                    ? none
                    : transport->rank + (error->kind == ERROR_STOPPED) * transport->ranks;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, transport->world);
    if (first == none)
        return true;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, first % transport->ranks, transport->world);
    return false;
}

/*
 * Sends the items in pieces, of which an empty one is the last. The sends are synchronous, so that
 * pieces do not pile up on rank 0.
 */
static void send_pieces(struct transport *transport, const char *items, size_t count,
                        size_t item_bytes)
{
    const size_t max_items = PACKET_CAPACITY / item_bytes;
    for (size_t sent = 0, piece = 1; piece > 0; sent += piece) {
        piece = count - sent < max_items ? count - sent : max_items;
        MPI_Ssend(piece ? items + sent * item_bytes : NULL, (int)(piece * item_bytes), MPI_BYTE, 0,
                  TAG_GATHER, transport->world);
    }
}

void transport_gather(struct transport *transport, const void *items, size_t count,
                      size_t item_bytes,
                      void (*consume)(void *context, const void *items, size_t count),
                      void *context)
{
    delayed_barrier(transport);
    if (transport->rank != 0) {
        send_pieces(transport, items, count, item_bytes);
        return;
    }
    consume(context, items, count);
    struct packet *buffer = transport_packet(transport, CHANNEL_STREAM, 0);
    for (int rank = 1; rank < transport->ranks; rank++) {
        for (int bytes = 1; bytes > 0;) {
            MPI_Status status;
            MPI_Recv(buffer->bytes, PACKET_CAPACITY, MPI_BYTE, rank, TAG_GATHER, transport->world,
                     &status);
            MPI_Get_count(&status, MPI_BYTE, &bytes);
            consume(context, buffer->bytes, (size_t)bytes / item_bytes);
        }
    }
    transport_recycle(transport, buffer);
}
