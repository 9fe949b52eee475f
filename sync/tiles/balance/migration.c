/*
 * Each rank works out from the two partitions what it sends and receives. It writes all departing
 * tiles first, which never blocks, and then builds its new block from the tiles that stay and those
 * that arrive.
 */
#include "sync/tiles/balance/migration.h"

#include "sync/tiles/storage.h"

#include <stdlib.h>

/*
 * This header is sent for each position of a transfer, in storage order. The tile's data may
 * follow.
 */
struct migrating_tile {
    tile_state state;
    int32_t last_step;
    uint16_t size[AXES];
    uint16_t level_cells; /* 0 if there is no tile */
    bool has_field;
};

struct migration_state {
    const struct migration *migration;
    struct block *old, *new;
    struct block_migration move;
};

static void plan_move(struct migration_state *run)
{
    const struct migration *migration = run->migration;
    struct transport *transport = migration->transport;
    const struct layout *layout = &run->old->layout;
    const struct box old_cells = layout_cells(layout, &run->old->positions);
    run->move.cells = layout_cells(layout, &run->new->positions);
    for (int rank = 0; rank < transport_ranks(transport); rank++) {
        if (rank == transport_rank(transport))
            continue;
        const struct box had = partition_block(migration->before, rank);
        const struct box gets = partition_block(migration->after, rank);
        const struct box had_cells = layout_cells(layout, &had),
                         gets_cells = layout_cells(layout, &gets);
        struct cell_transfer transfer = {.stream = {.transport = transport, .peer = rank}};
        if (box_overlap(&old_cells, &gets_cells, &transfer.cells))
            LIST_PUSH(transport, &run->move.departures, transfer);
        if (box_overlap(&had_cells, &run->move.cells, &transfer.cells))
            LIST_PUSH(transport, &run->move.arrivals, transfer);
    }
}

static bool send_tile(struct migration_state *run, const int at[AXES], struct stream *stream)
{
    const struct block *block = run->old;
    struct tile *tile = block_find(block, at);
    const struct migrating_tile header = {tile_own_state(tile),
                                          tile->last_step,
                                          {tile->size[X], tile->size[Y], tile->size[Z]},
                                          tile->level_cells,
                                          tile_has_field(tile, run->migration->step)};
    stream_write(stream, &header, sizeof header);
    if (header.has_field)
        storage_write_tile(block, tile, stream);
    block_release_tile(block, tile);
    return header.level_cells > 0;
}

static uint64_t send_tiles(struct migration_state *run, struct cell_transfer *departure)
{
    const struct box gets = partition_block(run->migration->after, departure->stream.peer);
    struct box positions = {0};
    box_overlap(&run->old->positions, &gets, &positions);
    uint64_t sent = 0;
    for (int64_t i = 0; i < box_volume(&positions); i++) {
        int at[AXES];
        box_position(&positions, i, at);
        sent += send_tile(run, at, &departure->stream);
    }
    stream_flush(&departure->stream);
    return sent;
}

static bool receive_tile(struct migration_state *run, const int at[AXES], struct stream *stream,
                         struct tile *tile)
{
    struct block *block = run->new;
    struct migrating_tile header;
    stream_read(stream, &header, sizeof header);
    *tile = (struct tile){.state = header.state,
                          .last_step = header.last_step,
                          .position = (int32_t)box_index(&block->positions, at),
                          .size = {header.size[X], header.size[Y], header.size[Z]},
                          .level_cells = header.level_cells};
    if (header.has_field && !storage_read_tile(block, tile, run->migration->pool, stream))
        transport_abort(stream->transport, "out of memory for migrating tiles");
    return header.level_cells > 0;
}

/* Supplies the tiles of the new block. Its storage order is the order within each transfer too. */
static bool find_tile(void *context, const int at[AXES], struct tile *tile)
{
    struct migration_state *run = context;
    if (box_contains(&run->old->positions, at)) {
        *tile = *block_find(run->old, at);
        return tile->level_cells > 0;
    }
    const int owner = partition_owner(run->migration->before, at);
    struct cell_transfer *arrival = run->move.arrivals.items;
    while (arrival->stream.peer != owner)
        arrival++;
    return receive_tile(run, at, &arrival->stream, tile);
}

uint64_t migrate(const struct migration *migration, struct block *block)
{
    struct block old = *block;
    *block = (struct block){
        old.layout, old.model, old.sleep,
        .positions = partition_block(migration->after, transport_rank(migration->transport))};
    struct migration_state run = {migration, &old, .new = block};
    plan_move(&run);
    if (block->model.migrate_cells)
        block->model.migrate_cells(block->model.self, &run.move);

    uint64_t sent = 0;
    for (size_t i = 0; i < run.move.departures.count; i++)
        sent += send_tiles(&run, &run.move.departures.items[i]);
    struct error error = {0};
    if (!block_fill(block, migration->step, find_tile, &run, &error))
        transport_abort(migration->transport, error.message);
    block_free(&old);
    free(run.move.departures.items);
    free(run.move.arrivals.items);
    return sent;
}
