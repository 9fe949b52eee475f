/*
 * Where this rank's block meets others. A link joins one tile to one tile of a peer.
 *
 * A face is final once nothing can change it. The receiver knows that either from the sender, which
 * marks what it computed free of doubt, or from GVT.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_BOUNDARY_H
#define SYNC_TILES_HALO_EXCHANGE_BOUNDARY_H

#include "sync/gvt/gvt.h"
#include "sync/tiles/balance/partition.h"
#include "sync/tiles/halo_exchange/history.h"
#include "sync/tiles/scheduler.h"

/* What a rank does with a face that is not final. */
enum stance { STANCE_WAITS, STANCE_BETS_ON_QUIET, STANCE_BETS };

struct peer {
    int rank;
    enum stance stance;
};

/* Private to the patch of its tile. */
struct link {
    struct history heard, sent;
    int final_through; /* the level up to which `heard` is known to be final */
    int peer;          /* an index */
    bool lost_bet;
};

struct cut {
    struct transport *transport;
    struct gvt *gvt; /* NULL where no rank speculates */
    enum stance stance;
    int lag; /* how many levels a step looks back in what it has heard */
    struct link *links;
    LIST(struct peer) peers;
    int fences_heard;

    /* The latest basis of any tile. Relaxed, like that basis. */
    atomic_int latest_bet;

    bool corked; /* records stay in the outboxes */
};

/* On the wire, `count` cells follow. */
struct record {
    int at[AXES], side; /* the receiving tile's */
    int level, through; /* the face is the same at all these levels */
    int count;
    bool is_change; /* otherwise a null message: the receiver already believes the right thing */
    bool is_final, loud;
};

/* The records that a thread has gathered for one peer. */
struct parcel {
    struct packet *packet;
    int earliest_change;
};

enum stance stance_of(enum sync_mode mode, int rank);

/* For a cut whose transport and GVT are set. */
void cut_init(struct cut *cut, const struct block *block, const struct partition *partition,
              enum sync_mode mode);
void cut_free(struct cut *cut, const struct block *block);

/* NULL on a side that is no cut. */
static inline struct link *cut_link(const struct cut *cut, const struct tile *tile, int side)
{
    return tile->neighbours[side] < 0 ? &cut->links[~tile->neighbours[side]] : NULL;
}

void cut_note_change(const struct cut *cut, int level);

/*
 * Whether a face has changed on any cut of the job not long before `level`. A lost bet makes its
 * ranks wait for GVT, which all ranks hold up, so one busy cut spoils the bets on the quiet ones.
 */
bool cut_is_busy(const struct cut *cut, int level);

#endif
