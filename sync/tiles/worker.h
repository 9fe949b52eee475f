/* What one thread does to one stack of tiles: the rule of the clocks. */
#ifndef SYNC_TILES_WORKER_H
#define SYNC_TILES_WORKER_H

#include "sync/tiles/halo_exchange/boundary.h"
#include "sync/tiles/patch.h"
#include "sync/tiles/prefetch.h"

struct worker {
    _Alignas(CHUNK_BYTES) struct block *block; /* aligned, so that threads share no line */
    struct cut *cut;
    struct past *pasts; /* one for each tile; NULL on a rank that never speculates */
    size_t patch_budget_bytes;

    /* Set whenever it takes a patch. */
    struct patch *patch;
    int gvt;
    int horizon; /* the first step that is too far ahead to speculate on */

    struct prefetch prefetch;
    struct stopwatch *watch; /* may be NULL */
    uint64_t counts[SCHEDULER_COUNTS], exported[SCHEDULER_COUNTS];
    uint64_t moves; /* of any clock; tells whether an attempt got anywhere */

    LIST(struct parcel) outbox;
    packet_list mail;
    visit_list retries;
    struct face_room room;
};

/* What a step from one level takes in. */
struct step_inputs {
    int step;
    int basis;                       /* see struct tile */
    tile_state around[SIDES];        /* beyond a cut, only the loud flag */
    const struct face *faces[SIDES]; /* beyond a cut only */
    struct step_log *log;            /* NULL if there is none */
};

/*
 * Steps the tiles that are at `step` and may go on, in up to `most` stacks along y, starting with
 * `stack`. Returns how many stacks in a row it has thereby got past `step`, which may be none.
 */
int worker_step_stacks(struct worker *worker, int32_t stack, int most, int step);

/* A block for the patch that the worker holds. */
void *worker_take(struct worker *worker, size_t bytes);

#endif
