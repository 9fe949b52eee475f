/* What one thread does to one stack of tiles: the rule of the clocks. */
#ifndef SYNC_TILES_WORKER_H
#define SYNC_TILES_WORKER_H

#include "sync/tiles/halo.h"
#include "sync/tiles/prefetch.h"

struct worker {
    _Alignas(CHUNK_BYTES) struct block *block; /* aligned, so that threads share no line */
    struct halo *halo;
    struct outbox outbox;
    struct prefetch prefetch;
    uint64_t cell_updates;
    uint64_t moves; /* of any clock; tells whether an attempt got anywhere */
};

/* Gives the stack its fields for step 0, and tells the other ranks. */
void worker_start_stack(struct worker *worker, int32_t stack);

/*
 * Steps the tiles that are at `step` and may go on, in up to `most` stacks along y, starting with
 * `stack`. Returns how many stacks in a row it has thereby got past `step`, which may be none.
 */
int worker_step_stacks(struct worker *worker, int32_t stack, int most, int step);

#endif
