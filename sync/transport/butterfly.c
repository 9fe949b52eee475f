/*
 * In stage k, a rank exchanges its tally with the rank whose number differs in bit k. A rank beyond
 * the largest power of two hands its tally to a partner first, and receives the result last. It
 * would hear nothing before that, so its partner invites it with an empty packet.
 */
#include "sync/transport/butterfly.h"

#include <math.h>
#include <string.h>

/* Returns the largest power of two that does not exceed the number of ranks. */
static int power_of_two_ranks(const struct butterfly *butterfly)
{
    return 1 << (31 - __builtin_clz((unsigned)transport_ranks(butterfly->transport)));
}

static void send_tally(struct butterfly *butterfly, int peer)
{
    struct packet *packet = transport_packet(butterfly->transport, butterfly->channel, peer);
    packet->used = sizeof butterfly->tally;
    memcpy(packet->bytes, &butterfly->tally, packet->used);
    transport_send(butterfly->transport, packet);
}

/* Combines the peer's tally with this rank's, or returns false if it has not arrived. */
static bool receive_tally(struct butterfly *butterfly, int peer)
{
    struct packet *packet = transport_receive(butterfly->transport, butterfly->channel, peer);
    if (packet && packet->used == 0) {
        transport_recycle(butterfly->transport, packet);
        packet = transport_receive(butterfly->transport, butterfly->channel, peer);
    }
    if (!packet)
        return false;
    struct tally theirs;
    memcpy(&theirs, packet->bytes, sizeof theirs);
    transport_recycle(butterfly->transport, packet);
    butterfly->tally.time = fmin(butterfly->tally.time, theirs.time);
    butterfly->tally.count += theirs.count;
    butterfly->tally.load += theirs.load;
    butterfly->tally.processed += theirs.processed;
    butterfly->tally.undone += theirs.undone;
    if (theirs.heaviest_load > butterfly->tally.heaviest_load)
        butterfly->tally.heaviest_load = theirs.heaviest_load;
    if (theirs.mark > butterfly->tally.mark)
        butterfly->tally.mark = theirs.mark;
    return true;
}

static void enter_stage(struct butterfly *butterfly, int bit)
{
    const int rank = transport_rank(butterfly->transport), span = power_of_two_ranks(butterfly);
    butterfly->bit = bit;
    if ((rank ^ bit) < (bit < span ? span : transport_ranks(butterfly->transport)))
        send_tally(butterfly, rank ^ bit);
}

void butterfly_start(struct butterfly *butterfly)
{
    const int rank = transport_rank(butterfly->transport), span = power_of_two_ranks(butterfly);
    butterfly->bit = 0;
    if (rank >= span) {
        send_tally(butterfly, rank - span);

        /* The result will include the sums, so they must not be counted twice. */
        butterfly->tally.count = butterfly->tally.load = 0;
        butterfly->tally.processed = butterfly->tally.undone = 0;
    } else if (rank + span >= transport_ranks(butterfly->transport)) {
        enter_stage(butterfly, 1);
    } else if (butterfly->invites) {
        transport_send(butterfly->transport,
                       transport_packet(butterfly->transport, butterfly->channel, rank + span));
    }
}

bool butterfly_is_invited(const struct butterfly *butterfly)
{
    return transport_ranks(butterfly->transport) > 1 &&
           transport_has_packet(butterfly->transport, butterfly->channel);
}

bool butterfly_poll(struct butterfly *butterfly)
{
    const int rank = transport_rank(butterfly->transport), span = power_of_two_ranks(butterfly);
    if (rank >= span)
        return receive_tally(butterfly, rank - span);
    while (butterfly->bit < span) {
        if (!receive_tally(butterfly, rank ^ (butterfly->bit ? butterfly->bit : span)))
            return false;
        enter_stage(butterfly, butterfly->bit ? 2 * butterfly->bit : 1);
    }
    return true;
}
