/* What one thread does to one stack of tiles: the rule of the clocks. */
#ifndef SYNC_TILES_WORKER_H
#define SYNC_TILES_WORKER_H

#include "sync/tiles/halo.h"

struct worker {
    _Alignas(CHUNK_BYTES) struct block *block; /* aligned, so that threads share no line */
    struct halo *halo;
    struct outbox outbox;
    uint64_t cell_updates;
    uint64_t moves; /* of any clock; tells whether an attempt got anywhere */
};

/* Gives the stack its fields for step 0, and tells the other ranks. */
void worker_start_stack(struct worker *worker, int32_t stack);

/* Steps the stack's tiles that are at `step` and may go on. True if all are now past `step`. */
bool worker_step_stack(struct worker *worker, int32_t stack, int step);

#endif
