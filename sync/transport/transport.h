/*
 * Everything that passes between ranks. No other file calls MPI, and this folder keeps to MPI-2.
 *
 * Packets from one rank to another arrive in the order sent. Any thread may send and receive: a
 * lock serialises the MPI calls. Collectives are for one thread, while no other is in the
 * transport. A rank that cannot allocate a message cannot tell the others, so it aborts the job.
 */
#ifndef SYNC_TRANSPORT_TRANSPORT_H
#define SYNC_TRANSPORT_TRANSPORT_H

#include "base/error.h"

#include <stddef.h>
#include <stdint.h>

struct transport;

enum { PACKET_CAPACITY = 64 << 10 };

struct packet {
    int peer; /* the destination, or on arrival the source */
    size_t used;
    unsigned char bytes[PACKET_CAPACITY];
};

/* Starts MPI. Once for each process. */
struct transport *transport_open(struct error *error);
void transport_close(struct transport *transport);
_Noreturn void transport_abort(struct transport *transport, const char *why);

int transport_rank(const struct transport *transport);
int transport_ranks(const struct transport *transport);
int transport_ranks_on_node(const struct transport *transport);

/* False where MPI allows one thread only. */
bool transport_allows_threads(const struct transport *transport);

/* An empty packet. transport_send() or transport_recycle() takes it back. */
struct packet *transport_packet(struct transport *transport, int peer);
void transport_send(struct transport *transport, struct packet *packet);
void transport_recycle(struct transport *transport, struct packet *packet);

/* The next packet, or NULL if none has arrived. Also moves sends along. Never waits. */
struct packet *transport_receive(struct transport *transport);

/* Collectives: every rank calls them in the same order. */

void transport_barrier(struct transport *transport);

/* Sums wrap, so they do not depend on the order of the ranks. */
void transport_sum(struct transport *transport, uint64_t *values, int count);
uint64_t transport_sum_on_node(struct transport *transport, uint64_t value);
double transport_max(struct transport *transport, double value);

/* True if no rank has an error. Otherwise all get the error of the lowest rank that has one. */
bool transport_agree(struct transport *transport, struct error *error);

/*
 * Hands every rank's items to `take` on rank 0, rank by rank and in pieces, so that rank 0 never
 * holds them all.
 */
void transport_gather(struct transport *transport, const void *items, size_t count,
                      size_t item_bytes,
                      void (*take)(void *context, const void *items, size_t count), void *context);

#endif
