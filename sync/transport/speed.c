/*
 * Each rank of the first half plays ping-pong with one of the second half, which is likely to be on
 * another node. A single small packet, a burst of them and a full packet give the three figures.
 * The fastest of a few rallies counts, since noise only ever adds time.
 */
#include "sync/transport/speed.h"

#include "base/clock.h"
#include "base/numbers.h"

#include <assert.h>
#include <math.h>
#include <sched.h>
#include <string.h>

enum { RALLIES = 3, BURST_PACKETS = 9 };

/* Where a rally is slower than this, nothing but the latency matters. */
static const double slow_rally_s = 0.01;

static void send_packets(struct transport *transport, int peer, int count, size_t bytes)
{
    for (int i = 0; i < count; i++) {
        struct packet *packet = transport_packet(transport, CHANNEL_STREAM, peer);
        memset(packet->bytes, 0, packet->used = bytes);
        transport_send(transport, packet);
    }
}

static void receive_packets(struct transport *transport, int peer, int count)
{
    while (count > 0) {
        struct packet *packet = transport_receive(transport, CHANNEL_STREAM, peer);
        if (!packet) {
            sched_yield();
            continue;
        }
        transport_recycle(transport, packet);
        count--;
    }
}

/* Returns the mean over the pairs of the time for one way. */
static double one_way_s(struct transport *transport, int rallies, int count, size_t bytes)
{
    const int rank = transport_rank(transport), pairs = transport_ranks(transport) / 2;
    double fastest_s = INFINITY;
    for (int rally = 0; rally < rallies && rank < 2 * pairs; rally++) {
        const double started_s = clock_seconds();
        if (rank < pairs)
            send_packets(transport, rank + pairs, count, bytes);
        receive_packets(transport, rank < pairs ? rank + pairs : rank - pairs, count);
        if (rank >= pairs)
            send_packets(transport, rank - pairs, count, bytes);
        fastest_s = fmin(fastest_s, clock_seconds() - started_s);
    }
    uint64_t nanoseconds = rank < pairs ? (uint64_t)(1e9 * fastest_s) : 0;
    transport_sum(transport, &nanoseconds, 1);
    return 0.5e-9 * (double)nanoseconds / pairs;
}

struct transport_speed transport_measure_speed(struct transport *transport, int threads)
{
    assert(transport_ranks(transport) > 1);
    uint64_t all_threads = (uint64_t)threads;
    transport_sum(transport, &all_threads, 1);
    const double single_s = one_way_s(transport, RALLIES, 1, 0);
    struct transport_speed speed = {.latency_s = single_s,
                                    .threads = (double)all_threads / transport_ranks(transport)};
    if (2 * single_s > slow_rally_s)
        return speed;

    /* In a burst, the sends of later packets overlap with the receives of earlier ones. */
    const double burst_s = one_way_s(transport, RALLIES, BURST_PACKETS, 0);
    speed.packet_s = fmin(2 * fmax(burst_s - single_s, 0) / (BURST_PACKETS - 1), single_s);
    speed.latency_s -= speed.packet_s;
    speed.byte_s =
        fmax(one_way_s(transport, RALLIES, 1, PACKET_CAPACITY) - single_s, 0) / PACKET_CAPACITY;
    return speed;
}
