/*
 * Each tile in a checkpoint names its own position and size, so a run with any partition can read
 * it. The bytes that this file writes are part of checkpoint format 1.
 */
#include "sync/tiles/storage.h"

/* This header precedes each tile in a checkpoint. One with a negative x ends the list. */
struct stored_tile {
    int32_t at[AXES];
    int32_t state;
    uint32_t field_bytes, model_bytes;
};

void storage_write_tile(const struct block *block, const struct tile *tile, struct stream *stream)
{
    stream_write(stream, tile->cells, tile_bytes(tile));
    if (block->model.save)
        block->model.save(block->model.self, tile->data, stream);
}

bool storage_read_tile(struct block *block, struct tile *tile, struct pool *pool,
                       struct stream *stream)
{
    if (!block_allocate_tile(block, tile, pool, false))
        return false;
    stream_read(stream, tile->cells, tile_bytes(tile));
    if (block->model.load)
        block->model.load(block->model.self, tile->data, stream);
    return true;
}

void storage_save(const struct block *block, int step, struct stream *stream)
{
    for (const struct tile *tile = block->tiles + 1; tile < block_end(block); tile++) {
        if (tile->is_ghost)
            continue;
        struct stored_tile stored = {.state = tile_own_state(tile)};
        block_position(block, tile, stored.at);
        if (tile_has_field(tile, step)) {
            struct stream counter = {0};
            storage_write_tile(block, tile, &counter);
            stored.field_bytes = (uint32_t)tile_bytes(tile);
            stored.model_bytes = (uint32_t)counter.written_bytes - stored.field_bytes;
        }
        stream_write(stream, &stored, sizeof stored);
        if (stored.field_bytes)
            storage_write_tile(block, tile, stream);
    }
    stream_write(stream, &(struct stored_tile){.at = {-1}}, sizeof(struct stored_tile));
}

void storage_load(struct block *block, struct pool *pool, struct stream *stream)
{
    struct tile *const absent = &block->tiles[TILE_ABSENT];
    struct stored_tile stored;
    while (stream_read(stream, &stored, sizeof stored) && stored.at[X] >= 0) {
        struct tile *tile = box_contains(&block->subdomain.owned, stored.at)
                                ? block_find(block, stored.at)
                                : absent;
        if (tile != absent)
            atomic_init(&tile->state, stored.state);
        if (tile == absent || !stored.field_bytes || !storage_read_tile(block, tile, pool, stream))
            stream_skip(stream, (size_t)stored.field_bytes + stored.model_bytes);
    }
}

void storage_visit(const struct block *block, int step,
                   void (*visit)(void *context, const int at[AXES], int32_t value), void *context)
{
    for (const struct tile *tile = block->tiles + 1; tile < block_end(block); tile++) {
        const struct box cells = block_tile_cells(block, tile);
        const bool counts = tile_has_field(tile, step) && !tile->is_ghost;
        for (int64_t i = 0; counts && i < box_volume(&cells); i++) {
            int at[AXES];
            box_position(&cells, i, at);
            const ptrdiff_t offset = cell_offset(block->layout.tile_size, at[X] - cells.from[X],
                                                 at[Y] - cells.from[Y], at[Z] - cells.from[Z]);
            const int32_t value = tile_level(tile, step)[offset];
            if (value)
                visit(context, at, value);
        }
    }
}
