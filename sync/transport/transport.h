/*
 * Everything that passes between ranks. No other file calls MPI, and this folder keeps to MPI-2.
 *
 * Packets from one rank to another on one channel arrive in the order sent. Any thread may send and
 * receive: a lock serialises the MPI calls. Collectives are for one thread, while no other is in
 * the transport. A rank that cannot allocate a message cannot tell the others, so it aborts the
 * job.
 */
#ifndef SYNC_TRANSPORT_TRANSPORT_H
#define SYNC_TRANSPORT_TRANSPORT_H

#include "base/error.h"
#include "base/list.h"

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

struct transport;

enum { PACKET_CAPACITY = 64 << 10, ANY_RANK = -1 };

enum channel { CHANNEL_MODEL, CHANNEL_GVT, CHANNEL_BARRIER, CHANNEL_STREAM, CHANNELS };

/* All from `channel` on travels. */
struct packet {
    int peer; /* the destination, or on arrival the source */
    size_t used;
    atomic_int readers; /* for a receiver that shares the packet among its threads */
    enum channel channel;
    int band; /* see gvt_depart() */
    double sent_s;
    unsigned char bytes[PACKET_CAPACITY];
};

/* A slower or less orderly network than the real one. Both functions run under the lock. */
struct delay_injection {
    void *self;
    double (*delay_s)(void *self); /* for one packet */
    void (*on_poll)(void *self);   /* may be NULL */
};

/* The name of the MPI library. It needs no transport. */
struct library_name {
    char text[80];
} transport_library(void);

/* Starts MPI. Once for each process. */
struct transport *transport_open(struct error *error);

/* Collective. The ranks that name the same group, with the hindrance of the whole. */
struct transport *transport_split(struct transport *whole, int group);

/*
 * A job of one rank that makes no MPI calls, so each thread may have its own. It has no packets,
 * and no transport_count_on_node().
 */
struct transport *transport_self(struct transport *whole);

void transport_close(struct transport *transport);
_Noreturn void transport_abort(struct transport *transport, const char *why);

/* Passes on what was allocated for a protocol that cannot do without it. Aborts on NULL. */
void *transport_check_alloc(struct transport *transport, void *memory)
    __attribute__((returns_nonnull));

#define LIST_PUSH(transport, list, ...)                                                            \
    ((list)->items = transport_check_alloc(transport, LIST_WITH_ROOM(list)),                       \
     (list)->items[(list)->count++] = (__VA_ARGS__))

/* All ranks set one at the same point, or none does. It holds up the collectives too. */
void transport_inject_delay(struct transport *transport, struct delay_injection delay_injection);

int transport_rank(const struct transport *transport);
int transport_ranks(const struct transport *transport);
int transport_ranks_on_node(const struct transport *transport);

/* True in a build for SimGrid, whose network and clock are a model's. */
bool transport_is_simulated(void);

/* False where MPI allows one thread only. */
bool transport_allows_threads(const struct transport *transport);

/* An empty packet. transport_send() or transport_recycle() takes it back. */
struct packet *transport_packet(struct transport *transport, enum channel channel, int peer);
void transport_send(struct transport *transport, struct packet *packet);
void transport_recycle(struct transport *transport, struct packet *packet);

/*
 * The next packet from `peer` or ANY_RANK, or NULL if none has arrived. Also moves sends along.
 * Never waits.
 */
struct packet *transport_receive(struct transport *transport, enum channel channel, int peer);

/* Collectives: every rank calls them in the same order. */

void transport_barrier(struct transport *transport);

/* Sums wrap, so they do not depend on the order of the ranks. */
void transport_sum(struct transport *transport, uint64_t *values, int count);
double transport_max(struct transport *transport, double value);

/* From rank 0. */
void transport_broadcast(struct transport *transport, void *bytes, int count);

/* How many ranks of this node give the same key, and in `index` how many of those come before. */
int transport_count_on_node(struct transport *transport, uint64_t key, int *index);

/*
 * True if no rank has an error. Otherwise all get the error of the lowest rank that has one. A
 * failure counts before a stop.
 */
bool transport_agree(struct transport *transport, struct error *error);

/*
 * Hands every rank's items to `take` on rank 0, rank by rank and in pieces, so that rank 0 never
 * holds them all.
 */
void transport_gather(struct transport *transport, const void *items, size_t count,
                      size_t item_bytes,
                      void (*take)(void *context, const void *items, size_t count), void *context);

#endif
