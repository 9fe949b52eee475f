/*
 * The state of one thread of the tile scheduler, and the inputs of the step that it is taking. The
 * modules that step, send, receive and roll back all work on these.
 */
#ifndef SYNC_TILES_WORKER_H
#define SYNC_TILES_WORKER_H

#include "sync/tiles/halo_exchange/boundary.h"
#include "sync/tiles/patch.h"
#include "sync/tiles/prefetch.h"

struct worker {
    _Alignas(CHUNK_BYTES) struct block *block; /* aligned, so that threads share no line */
    struct boundary *boundary;
    struct tile_log *tile_logs; /* one for each tile; NULL if this rank never speculates */
    size_t patch_budget_bytes;

    /*
     * These are set whenever the worker locks a patch, so `gvt` may lag behind the true GVT.
     */
    struct patch *patch;
    int gvt;
    int gvt_time;   /* GVT in the finer unit of boundary_time() */
    int limit;      /* no tile may step beyond this time level */
    int window_end; /* the first step that is too far ahead to speculate on */

    struct prefetch prefetch;
    struct stopwatch *watch; /* may be NULL */
    uint64_t counts[SCHEDULER_COUNTS], exported[SCHEDULER_COUNTS];
    uint64_t progress_count; /* grows with any progress, to tell whether an attempt made some */

    packet_list packets;     /* an empty list to swap with a patch's inbox */
    visit_list retries;      /* an empty list to swap with a patch's deferred visits */
    LIST(int32_t) deep_halo; /* the last one that was packed */
    struct halo_buffers buffers;
};

/* These are the inputs of one step of one tile. */
struct step_inputs {
    int step;
    int speculative_dependency;         /* see struct tile */
    tile_state neighbour_states[SIDES]; /* for a tile of another rank, only the active flag */
    const struct halo *halos[SIDES];    /* set only on the sides that face another rank */
    const struct halo *refresh;         /* set only in a ghost tile's refresh */
    bool is_skipped;                    /* in a ghost tile, where the result would not be needed */
    struct step_log *log;               /* NULL if there is none */
};

/* Returns whether the tile is a ghost tile whose step could not reach the block in time to matter.
 */
static inline bool worker_skips_step(const struct worker *worker, const struct tile *tile, int step)
{
    const struct block *block = worker->block;
    return tile->is_ghost &&
           !overlap_needs_step(block->overlap,
                               &boundary_refresh_link(worker->boundary, block, tile)->ghost, step);
}

/* Allocates a block that starts with a struct fossil, for the patch that the worker holds. */
static inline void *worker_alloc(struct worker *worker, size_t bytes)
{
    return transport_check_alloc(worker->boundary->transport,
                                 fossils_alloc(&worker->patch->fossils, bytes, worker->gvt));
}

#endif
