/* Blocking collectives, for set-up, results, and the pauses between stretches of stepping. */
#include "sync/transport/state.h"

void transport_barrier(struct transport *transport)
{
    MPI_Barrier(transport->world);
}

void transport_sum(struct transport *transport, uint64_t *values, int count)
{
    MPI_Allreduce(MPI_IN_PLACE, values, count, MPI_UINT64_T, MPI_SUM, transport->world);
}

uint64_t transport_sum_on_node(struct transport *transport, uint64_t value)
{
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_UINT64_T, MPI_SUM, transport->node);
    return value;
}

double transport_max(struct transport *transport, double value)
{
    MPI_Allreduce(MPI_IN_PLACE, &value, 1, MPI_DOUBLE, MPI_MAX, transport->world);
    return value;
}

bool transport_agree(struct transport *transport, struct error *error)
{
    int first = error->kind == ERROR_NONE ? transport->ranks : transport->rank;
    MPI_Allreduce(MPI_IN_PLACE, &first, 1, MPI_INT, MPI_MIN, transport->world);
    if (first == transport->ranks)
        return true;
    MPI_Bcast(error, sizeof *error, MPI_BYTE, first, transport->world);
    return false;
}

/* An empty piece ends a rank's items. Synchronous sends keep the other ranks' pieces at home. */
static void send_pieces(struct transport *transport, const char *items, size_t count,
                        size_t item_bytes)
{
    const size_t most = PACKET_CAPACITY / item_bytes;
    for (size_t sent = 0, piece = 1; piece > 0; sent += piece) {
        piece = count - sent < most ? count - sent : most;
        MPI_Ssend(piece ? items + sent * item_bytes : NULL, (int)(piece * item_bytes), MPI_BYTE, 0,
                  TAG_GATHER, transport->world);
    }
}

void transport_gather(struct transport *transport, const void *items, size_t count,
                      size_t item_bytes,
                      void (*take)(void *context, const void *items, size_t count), void *context)
{
    if (transport->rank != 0) {
        send_pieces(transport, items, count, item_bytes);
        return;
    }
    take(context, items, count);
    struct packet *buffer = transport_packet(transport, 0);
    for (int rank = 1; rank < transport->ranks; rank++) {
        for (int bytes = 1; bytes > 0;) {
            MPI_Status status;
            MPI_Recv(buffer->bytes, PACKET_CAPACITY, MPI_BYTE, rank, TAG_GATHER, transport->world,
                     &status);
            MPI_Get_count(&status, MPI_BYTE, &bytes);
            take(context, buffer->bytes, (size_t)bytes / item_bytes);
        }
    }
    transport_recycle(transport, buffer);
}
