/*
 * The subdomain boundary, where this rank's block meets those of its peers, and the messages that
 * cross it. A link joins one tile of this rank to one tile of a peer. With plain halos those are
 * neighbours, and the link works both ways. With deep halos it leads from a tile to a ghost tile of
 * it.
 *
 * A halo is final once nothing can change it. The receiver learns that either from the sender,
 * which marks the halos that it computed from committed state, or from GVT.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_BOUNDARY_H
#define SYNC_TILES_HALO_EXCHANGE_BOUNDARY_H

#include "base/numbers.h"
#include "sync/gvt/gvt.h"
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
    int final_through;  /* the time level up to which `received` is known to be final */
    int peer;           /* an index into the boundary's peers */
    bool mispredicted;  /* a straggler has arrived on this link */
    struct ghost ghost; /* the receiving tile of a deep halo; its stage is 0 for a plain halo */
};

struct boundary {
    struct transport *transport;
    struct gvt *gvt; /* NULL if no rank speculates */
    enum speculation_policy policy;
    struct link *links;

    /* With deep halos, each tile's links end where the next one's start. A refresh comes first. */
    int32_t *first_links;

    LIST(struct peer) peers;
    int markers_received; /* less those that receive_drain() has waited for */

    /* This is the latest speculative dependency of any tile. Like those, it is accessed relaxed. */
    atomic_int latest_speculation;
    atomic_int gvt_wanted; /* see boundary_want_gvt(); it is relaxed too */

    bool defers_sends; /* send_flush() leaves the messages in the outboxes */
};

/* This is the header of a message for one link. In a packet, the cells follow it. */
struct halo_message {
    int at[AXES], side; /* the position and side of the receiving tile; SIDES for a deep halo */
    int level, through; /* the halo is the same at all these time levels */
    int count;
    uint16_t zeros[2]; /* the cells at the start and the end of a plain halo that do not travel */
    bool is_change;    /* false in a null message, which confirms what the receiver believes */
    bool is_final, active;
};

static inline size_t halo_message_cell_bytes(const struct halo_message *message)
{
    return (size_t)(message->count - message->zeros[0] - message->zeros[1]) * sizeof(int32_t);
}

/*
 * The stages of a refresh depend on each other, so GVT has to tell them apart. Within a time level,
 * the block's own tiles come first, as stage 0. GVT itself counts whole levels, with a fraction.
 */
enum { TIMES_PER_LEVEL = AXES + 1 };

static inline int boundary_time(int level, int stage)
{
    return level * TIMES_PER_LEVEL + stage;
}

/* Returns the time at which the receiver first uses a link's halo for that level. */
static inline int link_time_of_use(const struct link *link, int level)
{
    return link->ghost.stage ? boundary_time(level, link->ghost.stage)
                             : boundary_time(level + 1, 0);
}

enum speculation_policy speculation_policy_of(enum sync_mode mode, int rank);

/* Makes the links, and finds their peers. The boundary's `transport` and `gvt` must be set already.
 */
void boundary_init(struct boundary *boundary, struct block *block,
                   const struct partition *partition, enum sync_mode mode);
void boundary_free(struct boundary *boundary, const struct block *block);

/* Returns the link on a side of the tile, or NULL if that side does not face another rank. */
static inline struct link *boundary_link(const struct boundary *boundary, const struct tile *tile,
                                         int side)
{
    return tile->neighbours[side] < 0 ? &boundary->links[~tile->neighbours[side]] : NULL;
}

/* Returns the link on which a ghost tile is refreshed. */
static inline struct link *boundary_refresh_link(const struct boundary *boundary,
                                                 const struct block *block, const struct tile *tile)
{
    assert(tile->is_ghost);
    return &boundary->links[boundary->first_links[tile - block->tiles]];
}

/*
 * Asks for GVT rounds until GVT is beyond `level`. A rank does so when it speculates, and when it
 * leaves a peer unable to tell that a halo is final. Otherwise there are no rounds.
 */
static inline void boundary_want_gvt(struct boundary *boundary, int level)
{
    atomic_max_int(&boundary->gvt_wanted, level);
}

static inline int boundary_gvt_wanted(const struct boundary *boundary)
{
    return atomic_load_explicit(&boundary->gvt_wanted, memory_order_relaxed);
}

/* Returns the current GVT, or 0 in a mode that computes none. Any thread may call it. */
static inline int boundary_gvt(const struct boundary *boundary)
{
    return boundary->gvt ? (int)gvt_time(boundary->gvt) : 0;
}

/* Notes that a halo has changed at time level `level`, for boundary_is_active() on all ranks. */
void boundary_note_change(const struct boundary *boundary, int level);

/* Notes the first halo of an awake tile that may sleep. If it stays empty, it will soon do so. */
void boundary_note_awake_start(const struct boundary *boundary, int level);

/*
 * Returns whether a halo has changed anywhere in the job shortly before `level`. A wrong prediction
 * makes its ranks wait for GVT, which depends on all ranks, so one active boundary makes
 * speculation unprofitable on the inactive ones too.
 */
bool boundary_is_active(const struct boundary *boundary, int level);

/*
 * Asks for a GVT round if this rank is about to count all boundaries as inactive. The round brings
 * the news of any that is not, before a prediction has been made on the strength of old news.
 */
void boundary_renew_activity(struct boundary *boundary, int level);

/* Returns whether this rank knows of a halo that has changed at a later time level than `level`. */
bool boundary_has_changed_after(const struct boundary *boundary, int level);

#endif
