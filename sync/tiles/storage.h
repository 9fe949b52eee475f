/*
 * Copies tiles to and from streams, for checkpoints and for migration, and reads out the field. No
 * tile may be stepping during these calls.
 */
#ifndef SYNC_TILES_STORAGE_H
#define SYNC_TILES_STORAGE_H

#include "sync/tiles/block.h"

/* Writes the two time levels of an awake tile, and then what the model saves of its record. */
void storage_write_tile(const struct block *block, const struct tile *tile, struct stream *stream);

/* Allocates a tile and reads those bytes. Returns false, having read none, when out of memory. */
bool storage_read_tile(struct block *block, struct tile *tile, struct pool *pool,
                       struct stream *stream);

/* Writes all tiles of the block, which must be at `step`. */
void storage_save(const struct block *block, int step, struct stream *stream);

/* Reads what any rank's storage_save() wrote, and skips the tiles that are not in this block. */
void storage_load(struct block *block, struct pool *pool, struct stream *stream);

/* Calls `visit` for each cell of the block that is not zero at `step`. */
void storage_visit(const struct block *block, int step,
                   void (*visit)(void *context, const int at[AXES], int32_t value), void *context);

#endif
