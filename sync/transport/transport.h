/*
 * The transport carries everything that passes between ranks. No other folder calls MPI, and this
 * one keeps to MPI-2.
 *
 * Packets from one rank to another on one channel arrive in the order sent. Any thread may send and
 * receive, because a lock serializes the MPI calls. Only one thread may call a collective, and no
 * other may be in the transport meanwhile. A rank that cannot allocate a message cannot tell the
 * others, so it aborts the job.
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

enum channel {
    CHANNEL_MODEL,
    CHANNEL_GVT,
    CHANNEL_BARRIER,
    CHANNEL_STREAM,
    CHANNEL_TASKS,
    CHANNEL_STATUS,
    CHANNEL_LOAD,
    CHANNELS
};

/* The fields from `channel` on are transmitted, with the first `used` of the bytes. */
struct packet {
    int peer; /* the destination, or on arrival the source */
    size_t used, capacity;
    atomic_int readers; /* a reference count, for a receiver that shares the packet among threads */
    enum channel channel;
    int band; /* see gvt_record_send() */
    double sent_s;
    unsigned char bytes[];
};

/* Delay injection simulates a slower or less orderly network. Both functions run under the lock. */
struct delay_injection {
    void *self;
    double (*delay_s)(void *self); /* returns the delay of one packet */
    void (*on_poll)(void *self);   /* may be NULL */
};

/* Returns the name of the MPI library. MPI need not have been started. */
struct library_name {
    char text[80];
} transport_library(void);

/* MPI passes through these stages once in a process, whoever starts it. */
enum transport_stage { TRANSPORT_UNSTARTED, TRANSPORT_STARTED, TRANSPORT_FINALIZED };

enum transport_stage transport_stage(void);

/* The first needs MPI to be unstarted. The second does nothing unless it is running. */
bool transport_start_mpi(struct error *error);
void transport_finalize_mpi(void);

/* Returns true if MPI is running, and lets threads use different transports at once. */
bool transport_allows_concurrency(void);

/*
 * Returns a transport on a duplicate of the MPI_Comm at `communicator`, which has `bytes`, or of
 * MPI_COMM_WORLD if that is NULL. Returns NULL on failure. The call is collective.
 */
struct transport *transport_join(const void *communicator, size_t bytes, struct error *error);

/* Starts MPI and joins all its ranks, or returns NULL. Closing this transport finalizes MPI. */
struct transport *transport_open(struct error *error);

/*
 * Returns a transport of the ranks that name the same group, with the same delay injection as the
 * whole. The call is collective.
 */
struct transport *transport_split(struct transport *whole, int group);

/*
 * Returns a transport of one rank that makes no MPI calls, so each thread may have its own. It
 * supports neither packets nor the collectives of a node.
 */
struct transport *transport_self(struct transport *whole);

/* It is safe even after MPI has been finalized. */
void transport_close(struct transport *transport);

_Noreturn void transport_abort(struct transport *transport, const char *why);

/*
 * Returns `memory`, or aborts the job if it is NULL. It serves allocations that a protocol needs.
 */
void *transport_check_alloc(struct transport *transport, void *memory)
    __attribute__((returns_nonnull));

/* Returns zeroed memory, even for no items, and aborts the job when there is none. */
void *transport_calloc(struct transport *transport, size_t count, size_t item_bytes)
    __attribute__((returns_nonnull));

/* Appends an item to a LIST, and aborts the job when out of memory. */
#define LIST_PUSH(transport, list, ...)                                                            \
    ((list)->items = transport_check_alloc(transport, LIST_WITH_ROOM(list)),                       \
     (list)->items[(list)->count++] = (__VA_ARGS__))

/* Delays packets and collectives from now on. All ranks must call it at the same point, or none. */
void transport_inject_delay(struct transport *transport, struct delay_injection delay_injection);

int transport_rank(const struct transport *transport);
int transport_ranks(const struct transport *transport);
int transport_ranks_on_node(const struct transport *transport);

/* Returns true if the process has fellow ranks in MPI_COMM_WORLD that are not in the transport. */
bool transport_is_part_of_world(const struct transport *transport);

/* Returns true in a build for SimGrid, which simulates the network and the clock. */
bool transport_is_simulated(void);

/* Returns false if MPI allows only one thread. */
bool transport_allows_threads(const struct transport *transport);

/*
 * Returns an empty packet that holds `bytes`, and at least PACKET_CAPACITY. The caller gives it up
 * with transport_send() or transport_recycle().
 */
struct packet *transport_large_packet(struct transport *transport, enum channel channel, int peer,
                                      size_t bytes);

static inline struct packet *transport_packet(struct transport *transport, enum channel channel,
                                              int peer)
{
    return transport_large_packet(transport, channel, peer, 0);
}

void transport_send(struct transport *transport, struct packet *packet);
void transport_recycle(struct transport *transport, struct packet *packet);

/*
 * Returns the next packet from `peer`, which may be ANY_RANK, or NULL if none has arrived. It also
 * makes progress on sends, and never waits.
 */
struct packet *transport_receive(struct transport *transport, enum channel channel, int peer);

/* Returns whether transport_receive() would find a packet from any rank. */
bool transport_has_packet(struct transport *transport, enum channel channel);

/* The remaining functions are collective: every rank must call them in the same order. */

void transport_barrier(struct transport *transport);

/*
 * Sums each value over the ranks. The sums wrap, so they do not depend on the order of the ranks.
 */
void transport_sum(struct transport *transport, uint64_t *values, int count);
double transport_max(struct transport *transport, double value);

/* Copies rank 0's bytes to all ranks. */
void transport_broadcast(struct transport *transport, void *bytes, int count);

/*
 * Returns how many ranks of this node give the same key, and sets `index` to this rank's among
 * them.
 */
int transport_count_on_node(struct transport *transport, uint64_t key, int *index);

/* Fills `all` with the bytes of each rank of this node. They must all give as many. */
void transport_gather_on_node(struct transport *transport, const void *own, int bytes, void *all);

/*
 * Returns true if no rank has an error. Otherwise all get the error of the lowest rank that has
 * one, where a failure takes precedence over ERROR_STOPPED.
 */
bool transport_agree(struct transport *transport, struct error *error);

/*
 * Passes every rank's items to `consume` on rank 0, rank by rank and in pieces, so that rank 0
 * never holds them all.
 */
void transport_gather(struct transport *transport, const void *items, size_t count,
                      size_t item_bytes,
                      void (*consume)(void *context, const void *items, size_t count),
                      void *context);

#endif
