/*
 * Faces between ranks. Whenever a tile at a cut changes state, it posts that state and its face to
 * the ghost on the other side. A sleeper posts no face: its record is a null message that promises
 * silence until its clock. Records for one rank travel together.
 */
#ifndef SYNC_TILES_HALO_H
#define SYNC_TILES_HALO_H

#include "sync/tiles/block.h"

struct halo {
    struct transport *transport;
    struct block *block;
    int peers[SIDES]; /* the rank beyond each side of the block, or -1 */

    /* Held while receiving: it keeps a ghost's records in order, and guards `fences_heard`. */
    atomic_flag receiving;
    int fences_heard;
};

/* One thread's unsent records. */
struct outbox {
    struct packet *open[SIDES];
    uint64_t messages;
};

void halo_init(struct halo *halo, struct transport *transport, struct block *block);

void halo_post(struct halo *halo, struct outbox *outbox, const struct tile *tile, tile_state state);

/* A thread must flush before another may step the same tiles, or their records could cross. */
void halo_flush(struct halo *halo, struct outbox *outbox);

/* Brings the ghosts up to date with what has arrived, unless another thread is doing so. */
void halo_receive(struct halo *halo);

/*
 * Returns when all that the neighbours sent before their own call has arrived. A collective must
 * come between two fences.
 */
void halo_fence(struct halo *halo);

#endif
