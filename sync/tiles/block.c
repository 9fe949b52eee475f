/*
 * The table is filled in two passes: the first takes the tiles from a source, and the second finds
 * their neighbours and numbers the links of plain halos. Positions with no tile take no space.
 */
#include "sync/tiles/block.h"

#include "base/numbers.h"

#include <stdlib.h>

/*
 * A tile that the model does not need yet starts with its clock at the last decision before it
 * might be. That is its lookahead: until then nobody waits for it, and nobody visits it.
 */
static tile_state first_state(const struct block *block, struct tile_lifetime lifetime)
{
    if (!block->overlap.sleep)
        return state_at(STATE_AWAKE, 0);
    if (lifetime.first < EPOCH_STEPS)
        return state_at(awake_flag(0), 0);
    return state_at(0, lifetime.first / EPOCH_STEPS * EPOCH_STEPS - 1);
}

static struct tile_lifetime lifetime_at(const struct block *block, const int at[AXES])
{
    const struct box cells = layout_tile_cells(&block->layout, at);
    return block->model.lifetime(block->model.self, &cells);
}

bool block_describe(void *context, const int at[AXES], struct tile *tile)
{
    const struct block *block = context;
    const struct tile_lifetime lifetime = lifetime_at(block, at);
    if (lifetime.first == STEP_NEVER)
        return false;
    const struct box cells = layout_tile_cells(&block->layout, at);
    *tile = (struct tile){.state = first_state(block, lifetime),
                          .last_step = block->overlap.sleep ? lifetime.last : STEP_NEVER};
    for (int axis = 0; axis < AXES; axis++)
        tile->size[axis] = (uint16_t)box_length(&cells, axis);
    tile->level_cells = level_cells(block->layout.tile_size, tile->size[Z]);
    return true;
}

/* A ghost tile that is still within its lookahead needs no refresh to know its state. */
static bool describe_ghost(struct block *block, const int at[AXES], int step, struct tile *tile)
{
    struct ghost ghost;
    if (!overlap_locate(block->overlap, &block->layout, &block->subdomain.owned, at, &ghost) ||
        !block_describe(block, at, tile))
        return false;
    tile->is_ghost = true;
    if (state_clock(tile_own_state(tile)) <= step)
        atomic_init(&tile->state, state_at(0, step));
    return true;
}

static void add_tiles(struct block *block, int step, tile_source *source, void *context)
{
    const int height = block_length(block, Z);
    int32_t count = TILE_ABSENT + 1;
    for (int32_t stack = 0; stack < block_stacks(block); stack++) {
        block->stack_start[stack] = count;
        for (int32_t position = stack * height; position < (stack + 1) * height; position++) {
            int at[AXES];
            subdomain_position(&block->subdomain, position, at);
            struct tile *tile = &block->tiles[count];
            if (box_contains(&block->subdomain.owned, at) ? !source(context, at, tile)
                                                          : !describe_ghost(block, at, step, tile))
                continue;
            atomic_init(&tile->speculative_dependency, NO_DEPENDENCY);
            tile->position = position;
            count++;
        }
        block->stack_clock[stack] = count > block->stack_start[stack] ? step : STEP_NEVER;
    }
    block->stack_start[block_stacks(block)] = count;
}

static void find_neighbours(struct block *block, struct tile *tile)
{
    int at[AXES], neighbour[AXES], indices[AXES];
    block_position(block, tile, at);
    tile->at_boundary = false;
    for (int side = 0; side < SIDES; side++) {
        tile->neighbours[side] = TILE_ABSENT;
        if (!layout_neighbour(&block->layout, at, side, neighbour))
            continue;
        if (subdomain_find(&block->subdomain, neighbour, indices)) {
            tile->neighbours[side] = (int32_t)(block_find(block, neighbour) - block->tiles);
        } else if (block->overlap.depth == 1 && lifetime_at(block, neighbour).first != STEP_NEVER) {
            tile->neighbours[side] = ~block->link_count++;
            tile->at_boundary = block->stack_at_boundary[block_stack_of(block, tile)] = true;
        }
    }
}

bool block_fill(struct block *block, const struct partition *partition, int rank, int step,
                tile_source *source, void *context, struct error *error)
{
    if (!subdomain_init(&block->subdomain, partition, rank, block->overlap))
        return fail_system(error, "out of memory for the table of tiles");

    /* This reserves a slot for every position, but pages that stay unused cost nothing. */
    const int64_t capacity = box_volume(&block->subdomain.indices) + 1;
    if (capacity >= INT32_MAX)
        return fail_input(error, "one rank would hold over 2^31 tiles; use more ranks");

    size_t stacks = (size_t)block_stacks(block) + 1;
    block->tiles = aligned_alloc(CHUNK_BYTES, (size_t)capacity * sizeof *block->tiles);
    block->stack_start = calloc(stacks, sizeof *block->stack_start);
    block->stack_clock = calloc(stacks, sizeof *block->stack_clock);
    block->stack_at_boundary = calloc(stacks, sizeof *block->stack_at_boundary);
    if (!block->tiles || !block->stack_start || !block->stack_clock || !block->stack_at_boundary)
        return fail_system(error, "out of memory for the table of tiles");

    block->tiles[TILE_ABSENT] =
        (struct tile){.state = state_at(0, STEP_NEVER), .speculative_dependency = NO_DEPENDENCY};
    add_tiles(block, step, source, context);
    for (struct tile *tile = block->tiles + 1; tile < block_end(block); tile++)
        find_neighbours(block, tile);
    return true;
}

void block_free(struct block *block)
{
    subdomain_free(&block->subdomain);
    free(block->tiles);
    free(block->stack_start);
    free(block->stack_clock);
    free(block->stack_at_boundary);
}

void block_release_tile(const struct block *block, struct tile *tile)
{
    if (tile->data && tile->data != block->model.shared_data)
        pool_free(tile->data, tile->data->bytes);
    if (tile->cells)
        pool_free(tile->cells, tile_bytes(tile));
    tile->data = NULL;
    tile->cells = NULL;
}

bool block_allocate_tile(struct block *block, struct tile *tile, struct pool *pool, bool at_start)
{
    struct box cells = block_tile_cells(block, tile);
    tile->cells = pool_alloc(pool, tile_bytes(tile));
    if (tile->cells)
        tile->data =
            block->model.wake(block->model.self, &cells, pool, at_start ? tile->cells : NULL);
    if (!tile->data) {
        block_release_tile(block, tile);
        atomic_store_explicit(&block->out_of_memory, true, memory_order_relaxed);
    }
    return tile->data != NULL;
}

struct tile *block_find(const struct block *block, const int at[AXES])
{
    int indices[AXES];
    if (!subdomain_find(&block->subdomain, at, indices))
        return &block->tiles[TILE_ABSENT];
    const int32_t stack = block_stack_at(block, indices[X], indices[Y]);
    const int64_t position = box_index(&block->subdomain.indices, indices);
    for (int32_t i = block->stack_start[stack]; i < block->stack_start[stack + 1]; i++)
        if (block->tiles[i].position == position)
            return &block->tiles[i];
    return &block->tiles[TILE_ABSENT];
}

struct box block_tile_cells(const struct block *block, const struct tile *tile)
{
    int at[AXES];
    block_position(block, tile, at);
    return layout_tile_cells(&block->layout, at);
}

int block_boundary_distance(const struct block *block, const struct tile *tile)
{
    int distance = STEP_NEVER, rest = tile->position;
    for (int axis = Z; axis >= X; axis--) {
        const int length = block_length(block, axis);
        distance = min_int(distance, block->subdomain.axes[axis].boundary_distance[rest % length]);
        rest /= length;
    }
    return distance;
}
