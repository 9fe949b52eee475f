/*
 * Getting the field out and in again. Each stored tile names its position, so any split can read
 * it.
 */
#include "sync/tiles/sleep.h"
#include "sync/tiles/state.h"

/*
 * The two levels follow, and then the model's part. After the last tile comes one with x below 0.
 */
struct stored_tile {
    int32_t at[AXES];
    int32_t state;
    uint32_t field_bytes, model_bytes;
};

struct box scheduler_cells(const struct scheduler *scheduler)
{
    return layout_cells(&scheduler->block.layout, &scheduler->block.positions);
}

void scheduler_visit(const struct scheduler *scheduler,
                     void (*visit)(void *context, const int at[AXES], int32_t value), void *context)
{
    const struct block *block = &scheduler->block;
    for (const struct tile *tile = block->tiles + 1; tile < block_end(block); tile++) {
        const struct box cells = block_tile_cells(block, tile);
        for (int64_t i = 0; tile->state & awake_flag(scheduler->step) && i < box_volume(&cells);
             i++) {
            int at[AXES];
            box_position(&cells, i, at);
            const int32_t value = tile_level(
                tile, scheduler->step)[cell_offset(block->layout.tile_size, at[X] - cells.from[X],
                                                   at[Y] - cells.from[Y], at[Z] - cells.from[Z])];
            if (value)
                visit(context, at, value);
        }
    }
}

void scheduler_save(const struct scheduler *scheduler, struct stream *stream)
{
    const struct block *block = &scheduler->block;
    const struct tile_model *model = &block->model;
    for (const struct tile *tile = block->tiles + 1; tile < block_end(block); tile++) {
        const bool has_field = tile->cells && tile_own_state(tile) & awake_flag(scheduler->step);
        struct stream counter = {0};
        if (has_field && model->save)
            model->save(model->self, tile->data, &counter);
        struct stored_tile stored = {{0},
                                     tile_own_state(tile),
                                     has_field ? (uint32_t)tile_bytes(tile) : 0,
                                     (uint32_t)counter.written_bytes};
        box_position(&block->positions, tile->position, stored.at);
        stream_write(stream, &stored, sizeof stored);
        stream_write(stream, tile->cells, stored.field_bytes);
        if (stored.model_bytes)
            model->save(model->self, tile->data, stream);
    }
    stream_write(stream, &(struct stored_tile){.at = {-1}}, sizeof(struct stored_tile));
}

void scheduler_load(struct scheduler *scheduler, struct stream *stream)
{
    struct block *block = &scheduler->block;
    struct pool *pool = team_pool(scheduler->options.team, 0);
    struct stored_tile stored;
    while (stream_read(stream, &stored, sizeof stored) && stored.at[X] >= 0) {
        struct tile *tile = box_contains(&block->positions, stored.at)
                                ? block_find(block, stored.at)
                                : block->tiles;
        const bool is_own = tile != &block->tiles[TILE_ABSENT];
        if (is_own)
            atomic_init(&tile->state, stored.state);
        if (!is_own || stored.field_bytes == 0 || !sleep_wake(block, tile, pool, false)) {
            stream_skip(stream, (size_t)stored.field_bytes + stored.model_bytes);
            continue;
        }
        stream_read(stream, tile->cells, tile_bytes(tile));
        if (block->model.load)
            block->model.load(block->model.self, tile->data, stream);
    }
}
