/*
 * Each rank works out from the two partitions what it sends and receives. It writes all departing
 * tiles first, which never blocks, and then builds its new block from the tiles that stay and those
 * that arrive.
 */
#include "sync/tiles/balance/migration.h"

#include "sync/tiles/storage.h"

#include <assert.h>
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
    struct block_migration move; /* first, so that its address is the state's */
    const struct migration *migration;
    struct block *old, *new;
};

static int new_owner(const struct block_migration *move, const int cell[AXES])
{
    const struct partition *after = ((const struct migration_state *)move)->migration->after;
    const int *size = after->layout.tile_size;
    return partition_owner(after, (int[]){cell[X] / size[X], cell[Y] / size[Y], cell[Z] / size[Z]});
}

static void plan_move(struct migration_state *run)
{
    const struct migration *migration = run->migration;
    struct transport *transport = migration->transport;
    const int own_rank = transport_rank(transport);
    const struct box *had = &run->old->subdomain.owned;
    const struct box gets = partition_block(migration->after, own_rank);
    run->move = (struct block_migration){own_rank, layout_cells(&run->old->layout, &gets),
                                         .new_owner = new_owner};
    for (int rank = 0; migration->after != migration->before && rank < transport_ranks(transport);
         rank++) {
        const struct box peer_had = partition_block(migration->before, rank);
        const struct box peer_gets = partition_block(migration->after, rank);
        const struct stream stream = {.transport = transport, .peer = rank};
        struct box common;
        if (rank != own_rank && box_overlap(had, &peer_gets, &common))
            LIST_PUSH(transport, &run->move.departures, stream);
        if (rank != own_rank && box_overlap(&peer_had, &gets, &common))
            LIST_PUSH(transport, &run->move.arrivals, stream);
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

/* Sends the tiles that leave, and drops the ghost tiles. */
static uint64_t send_tiles(struct migration_state *run)
{
    const struct subdomain *subdomain = &run->old->subdomain;
    uint64_t sent = 0;
    for (int64_t i = 0; i < box_volume(&subdomain->indices); i++) {
        int at[AXES];
        subdomain_position(subdomain, i, at);
        const int owner = partition_owner(run->migration->after, at);
        if (!box_contains(&subdomain->owned, at))
            block_release_tile(run->old, block_find(run->old, at));
        else if (owner != run->move.rank)
            sent += send_tile(run, at, stream_with_peer(run->move.departures.items, owner));
    }
    FOR_EACH (struct stream, departure, &run->move.departures)
        stream_flush(departure);
    return sent;
}

static bool receive_tile(struct migration_state *run, const int at[AXES], struct stream *stream,
                         struct tile *tile)
{
    struct block *block = run->new;
    int indices[AXES];
    subdomain_find(&block->subdomain, at, indices);
    struct migrating_tile header;
    stream_read(stream, &header, sizeof header);
    *tile = (struct tile){.state = header.state,
                          .last_step = header.last_step,
                          .position = (int32_t)box_index(&block->subdomain.indices, indices),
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
    const int owner = partition_owner(run->migration->before, at);
    if (owner != run->move.rank)
        return receive_tile(run, at, stream_with_peer(run->move.arrivals.items, owner), tile);
    *tile = *block_find(run->old, at);
    return tile->level_cells > 0;
}

uint64_t migrate(const struct migration *migration, struct block *block)
{
    struct block old = *block;
    *block = (struct block){old.layout, old.model, .overlap = migration->overlap,
                            .sample_step = old.sample_step, .sampled_load = old.sampled_load};
    struct migration_state run = {.migration = migration, .old = &old, .new = block};
    plan_move(&run);
    if (block->model.migrate_cells && migration->after != migration->before)
        block->model.migrate_cells(block->model.self, &run.move);

    const uint64_t sent = send_tiles(&run);
    struct error error = {0};
    if (!block_fill(block, migration->after, run.move.rank, migration->step, find_tile, &run,
                    &error))
        transport_abort(migration->transport, error.message);
    block_free(&old);
    free(run.move.departures.items);
    free(run.move.arrivals.items);
    return sent;
}
