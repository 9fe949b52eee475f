/*
 * In an exchange each rank writes to the few that it has something for, and none knows beforehand
 * who will write to it. A rank's memory and work follow from its own peers, whatever the job's
 * size.
 */
#ifndef SYNC_TRANSPORT_EXCHANGE_H
#define SYNC_TRANSPORT_EXCHANGE_H

#include "sync/transport/stream.h"

struct exchange_peer {
    struct stream out; /* it has the peer's rank */
    LIST(unsigned char) in;
};

/* To start one, set the transport and zero the rest. No other stream between ranks may be open. */
struct exchange {
    struct transport *transport;
    LIST(struct exchange_peer) peers; /* sorted by rank */
};

/* Returns the stream to another rank. It is valid until the next call on the exchange. */
struct stream *exchange_stream(struct exchange *exchange, int rank);

/* Writes to any rank, which may be this one. */
void exchange_write(struct exchange *exchange, int rank, const void *from, size_t bytes);

/*
 * Ends the exchange, and is collective. Returns all that was written to this rank, in the order of
 * the writers' ranks, in memory that the caller frees.
 */
void *exchange_finish(struct exchange *exchange, size_t *bytes);

#endif
