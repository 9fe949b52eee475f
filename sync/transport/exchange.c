/*
 * The ranks receive whatever comes, and sum the bytes that are still in flight until there are
 * none. No rank receives after that last sum, so two exchanges cannot mix.
 */
#include "sync/transport/exchange.h"

#include <assert.h>
#include <string.h>

static struct exchange_peer *find_peer(struct exchange *exchange, int rank)
{
    size_t low = 0;
    for (size_t high = exchange->peers.count; low < high;) {
        const size_t middle = low + (high - low) / 2;
        if (exchange->peers.items[middle].out.peer < rank)
            low = middle + 1;
        else
            high = middle;
    }
    if (low == exchange->peers.count || exchange->peers.items[low].out.peer != rank) {
        const struct exchange_peer added = {{exchange->transport, .peer = rank}, .in = {0}};
        LIST_PUSH(exchange->transport, &exchange->peers, added);
        struct exchange_peer *place = &exchange->peers.items[low];
        memmove(place + 1, place, (exchange->peers.count - 1 - low) * sizeof *place);
        *place = added;
    }
    return &exchange->peers.items[low];
}

static void take_in(struct exchange *exchange, int rank, const void *from, size_t bytes)
{
    struct exchange_peer *peer = find_peer(exchange, rank);
    while (!peer->in.items || peer->in.count + bytes > peer->in.capacity)
        peer->in.items = transport_check_alloc(exchange->transport,
                                               list_grow(peer->in.items, &peer->in.capacity, 1));
    memcpy(peer->in.items + peer->in.count, from, bytes);
    peer->in.count += bytes;
}

struct stream *exchange_stream(struct exchange *exchange, int rank)
{
    assert(rank != transport_rank(exchange->transport));
    return &find_peer(exchange, rank)->out;
}

void exchange_write(struct exchange *exchange, int rank, const void *from, size_t bytes)
{
    if (rank == transport_rank(exchange->transport))
        take_in(exchange, rank, from, bytes);
    else
        stream_write(exchange_stream(exchange, rank), from, bytes);
}

static void deliver(struct exchange *exchange)
{
    struct transport *transport = exchange->transport;
    uint64_t balance = 0;
    FOR_EACH (struct exchange_peer, peer, &exchange->peers) {
        stream_flush(&peer->out);
        balance += peer->out.written_bytes;
    }
    for (uint64_t in_flight = transport_ranks(transport) > 1; in_flight;) {
        for (struct packet *packet;
             (packet = transport_receive(transport, CHANNEL_STREAM, ANY_RANK));) {
            take_in(exchange, packet->peer, packet->bytes, packet->used);
            balance -= packet->used;
            transport_recycle(transport, packet);
        }
        in_flight = balance;
        transport_sum(transport, &in_flight, 1);
    }
}

void *exchange_finish(struct exchange *exchange, size_t *bytes)
{
    deliver(exchange);
    *bytes = 0;
    FOR_EACH (const struct exchange_peer, peer, &exchange->peers)
        *bytes += peer->in.count;
    unsigned char *all = transport_calloc(exchange->transport, *bytes, 1), *next = all;
    FOR_EACH (const struct exchange_peer, peer, &exchange->peers) {
        if (peer->in.items)
            next = mempcpy(next, peer->in.items, peer->in.count);
        free(peer->in.items);
    }
    free(exchange->peers.items);
    return all;
}
