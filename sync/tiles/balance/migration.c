#include "sync/tiles/balance/migration.h"

#include "sync/tiles/sleep.h"

#include <stdlib.h>

/* What comes for each position of a handover, in storage order. A field and a record may follow. */
struct traveller {
    tile_state state;
    int32_t last_step;
    uint16_t size[AXES];
    uint16_t level_cells; /* 0 if there is no tile */
    bool has_field;
};

struct journey {
    const struct migration *migration;
    struct block *old, *new;
    struct block_migration move;
};

static void plan_move(struct journey *journey)
{
    const struct migration *migration = journey->migration;
    struct transport *transport = migration->transport;
    const struct layout *layout = &journey->old->layout;
    const struct box old_cells = layout_cells(layout, &journey->old->positions);
    journey->move.cells = layout_cells(layout, &journey->new->positions);
    for (int rank = 0; rank < transport_ranks(transport); rank++) {
        if (rank == transport_rank(transport))
            continue;
        const struct box had = partition_block(migration->before, rank);
        const struct box gets = partition_block(migration->after, rank);
        const struct box had_cells = layout_cells(layout, &had),
                         gets_cells = layout_cells(layout, &gets);
        struct cell_transfer handover = {.stream = {.transport = transport, .peer = rank}};
        if (box_overlap(&old_cells, &gets_cells, &handover.cells))
            LIST_PUSH(transport, &journey->move.departures, handover);
        if (box_overlap(&had_cells, &journey->move.cells, &handover.cells))
            LIST_PUSH(transport, &journey->move.arrivals, handover);
    }
}

static bool send_tile(struct journey *journey, const int at[AXES], struct stream *stream)
{
    const struct block *block = journey->old;
    struct tile *tile = block_find(block, at);
    const tile_state state = tile_own_state(tile);
    const struct traveller traveller = {state,
                                        tile->last_step,
                                        {tile->size[X], tile->size[Y], tile->size[Z]},
                                        tile->level_cells,
                                        tile->cells &&
                                            state & awake_flag(journey->migration->step)};
    stream_write(stream, &traveller, sizeof traveller);
    if (traveller.has_field) {
        stream_write(stream, tile->cells, tile_bytes(tile));
        if (block->model.save)
            block->model.save(block->model.self, tile->data, stream);
    }
    sleep_release(block, tile);
    return traveller.level_cells > 0;
}

static uint64_t send_tiles(struct journey *journey, struct cell_transfer *departure)
{
    const struct box gets = partition_block(journey->migration->after, departure->stream.peer);
    struct box positions = {0};
    box_overlap(&journey->old->positions, &gets, &positions);
    uint64_t sent = 0;
    for (int64_t i = 0; i < box_volume(&positions); i++) {
        int at[AXES];
        box_position(&positions, i, at);
        sent += send_tile(journey, at, &departure->stream);
    }
    stream_flush(&departure->stream);
    return sent;
}

static bool receive_tile(struct journey *journey, const int at[AXES], struct stream *stream,
                         struct tile *tile)
{
    struct block *block = journey->new;
    struct traveller traveller;
    stream_read(stream, &traveller, sizeof traveller);
    *tile = (struct tile){.state = traveller.state,
                          .last_step = traveller.last_step,
                          .position = (int32_t)box_index(&block->positions, at),
                          .size = {traveller.size[X], traveller.size[Y], traveller.size[Z]},
                          .level_cells = traveller.level_cells};
    if (traveller.has_field) {
        if (!sleep_wake(block, tile, journey->migration->pool, false))
            transport_abort(stream->transport, "out of memory for migrating tiles");
        stream_read(stream, tile->cells, tile_bytes(tile));
        if (block->model.load)
            block->model.load(block->model.self, tile->data, stream);
    }
    return traveller.level_cells > 0;
}

/* Storage order in the new block is storage order within each handover too. */
static bool find_tile(void *context, const int at[AXES], struct tile *tile)
{
    struct journey *journey = context;
    if (box_contains(&journey->old->positions, at)) {
        *tile = *block_find(journey->old, at);
        return tile->level_cells > 0;
    }
    const int owner = partition_owner(journey->migration->before, at);
    struct cell_transfer *arrival = journey->move.arrivals.items;
    while (arrival->stream.peer != owner)
        arrival++;
    return receive_tile(journey, at, &arrival->stream, tile);
}

uint64_t migrate(const struct migration *migration, struct block *block)
{
    struct block old = *block;
    *block = (struct block){
        old.layout, old.model, old.sleep,
        .positions = partition_block(migration->after, transport_rank(migration->transport))};
    struct journey journey = {migration, &old, .new = block};
    plan_move(&journey);
    if (block->model.migrate_cells)
        block->model.migrate_cells(block->model.self, &journey.move);

    uint64_t sent = 0;
    for (size_t i = 0; i < journey.move.departures.count; i++)
        sent += send_tiles(&journey, &journey.move.departures.items[i]);
    struct error error = {0};
    if (!block_fill(block, migration->step, find_tile, &journey, &error))
        transport_abort(migration->transport, error.message);
    block_free(&old);
    free(journey.move.departures.items);
    free(journey.move.arrivals.items);
    return sent;
}
