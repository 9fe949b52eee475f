/*
 * The subdomain boundary, where this rank's block meets those of its peers, and the messages that
 * cross it. A link joins one tile of this rank to one tile of a peer.
 *
 * A halo is final once nothing can change it. The receiver learns that either from the sender,
 * which marks the halos that it computed from committed state, or from GVT.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_BOUNDARY_H
#define SYNC_TILES_HALO_EXCHANGE_BOUNDARY_H

#include "sync/gvt/gvt.h"
#include "sync/tiles/balance/partition.h"
#include "sync/tiles/halo_exchange/history.h"
#include "sync/tiles/options.h"

/* The policy says what a rank does when a halo is not final. */
enum speculation_policy { POLICY_WAIT, POLICY_SPECULATE_IF_INACTIVE, POLICY_SPECULATE };

struct peer {
    int rank;
    enum speculation_policy policy;
};

/* A link is private to the patch of its tile. */
struct link {
    struct history received, sent;
    int final_through; /* the time level up to which `received` is known to be final */
    int peer;          /* an index into the boundary's peers */
    bool mispredicted; /* a straggler has arrived on this link */
};

struct boundary {
    struct transport *transport;
    struct gvt *gvt; /* NULL if no rank speculates */
    enum speculation_policy policy;
    struct link *links;
    LIST(struct peer) peers;
    int markers_received; /* less those that receive_drain() has waited for */

    /* This is the latest speculative dependency of any tile. Like those, it is accessed relaxed. */
    atomic_int latest_speculation;

    bool defers_sends; /* send_flush() leaves the messages in the outboxes */
};

/* This is the header of a message for one link. In a packet, `count` cells follow it. */
struct halo_message {
    int at[AXES], side; /* the position and side of the receiving tile */
    int level, through; /* the halo is the same at all these time levels */
    int count;
    bool is_change; /* false in a null message, which confirms what the receiver believes */
    bool is_final, active;
};

/* The messages that a thread has gathered for one peer travel in one packet. */
struct halo_batch {
    struct packet *packet;
    int earliest_change;
};

enum speculation_policy speculation_policy_of(enum sync_mode mode, int rank);

/* Finds the peer of each link. The boundary's `transport` and `gvt` must be set already. */
void boundary_init(struct boundary *boundary, const struct block *block,
                   const struct partition *partition, enum sync_mode mode);
void boundary_free(struct boundary *boundary, const struct block *block);

/* Returns the link on a side of the tile, or NULL if that side does not face another rank. */
static inline struct link *boundary_link(const struct boundary *boundary, const struct tile *tile,
                                         int side)
{
    return tile->neighbours[side] < 0 ? &boundary->links[~tile->neighbours[side]] : NULL;
}

/* Returns the current GVT, or 0 in a mode that computes none. Any thread may call it. */
static inline int boundary_gvt(const struct boundary *boundary)
{
    return boundary->gvt ? (int)gvt_time(boundary->gvt) : 0;
}

/* Notes that a halo has changed at time level `level`, for boundary_is_active() on all ranks. */
void boundary_note_change(const struct boundary *boundary, int level);

/*
 * Returns whether a halo has changed anywhere in the job shortly before `level`. A wrong prediction
 * makes its ranks wait for GVT, which depends on all ranks, so one active boundary makes
 * speculation unprofitable on the inactive ones too.
 */
bool boundary_is_active(const struct boundary *boundary, int level);

#endif
