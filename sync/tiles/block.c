#include "sync/tiles/block.h"

#include <stdlib.h>

/*
 * A tile that the model does not need yet starts with its clock at the last decision before it
 * might be. That is its lookahead: until then nobody waits for it, and nobody visits it.
 */
static tile_state first_state(const struct block *block, struct tile_life life)
{
    if (!block->sleep)
        return state_at(STATE_AWAKE, 0);
    if (life.first < EPOCH_STEPS)
        return state_at(awake_flag(0), 0);
    return state_at(0, life.first / EPOCH_STEPS * EPOCH_STEPS - 1);
}

/* Returns false, and leaves `tile` alone, if the model has no tile there. */
static bool describe(const struct block *block, const int at[AXES], struct tile *tile)
{
    struct box cells = layout_tile_cells(&block->layout, at);
    struct tile_life life = block->model.life(block->model.self, &cells);
    if (life.first == STEP_NEVER)
        return false;
    *tile = (struct tile){.state = first_state(block, life), .last_step = life.last};
    for (int axis = 0; axis < AXES; axis++)
        tile->size[axis] = (uint16_t)box_length(&cells, axis);
    tile->level_cells = (uint32_t)level_cells(block->layout.tile_size, tile->size[Z]);
    return true;
}

static bool describe_ghost(const struct block *block, const int at[AXES], int side,
                           struct tile *ghost)
{
    if (!describe(block, at, ghost))
        return false;
    if (side / 2 == Z) {
        ghost->size[Z] = CHUNK_CELLS;
        ghost->level_cells = (uint32_t)level_cells(block->layout.tile_size, CHUNK_CELLS);
    }
    if (ghost->state & STATE_AWAKE)
        ghost->state = state_at(0, -1); /* its level 0 has yet to arrive */
    return true;
}

static int32_t add_tiles(struct block *block)
{
    const int height = box_length(&block->positions, Z);
    int32_t count = TILE_ABSENT + 1;
    for (int32_t stack = 0; stack < block_stacks(block); stack++) {
        block->stack_start[stack] = count;
        for (int32_t position = stack * height; position < (stack + 1) * height; position++) {
            int at[AXES];
            box_position(&block->positions, position, at);
            if (describe(block, at, &block->tiles[count]))
                block->tiles[count++].position = position;
        }
    }
    block->stack_start[block_stacks(block)] = count;
    return count;
}

static void link_tiles(struct block *block, int32_t count)
{
    int32_t next_ghost = count;
    for (struct tile *tile = block->tiles + 1; tile < block->tiles + count; tile++) {
        int at[AXES], beside[AXES];
        box_position(&block->positions, tile->position, at);
        for (int side = 0; side < SIDES; side++) {
            if (!layout_neighbour(&block->layout, at, side, beside))
                continue;
            if (box_contains(&block->positions, beside)) {
                tile->neighbours[side] = (int32_t)(block_find(block, beside) - block->tiles);
            } else if (describe_ghost(block, beside, side, &block->tiles[next_ghost])) {
                tile->neighbours[side] = next_ghost++;
                tile->remote_sides |= 1 << side;
            }
        }
    }
}

bool block_init(struct block *block, const struct layout *layout, const struct tile_model *model,
                bool sleep, int rank, struct error *error)
{
    *block = (struct block){.layout = *layout, .model = *model, .sleep = sleep};
    block->positions = layout_block(layout, rank);

    /* Room for every position and a layer of ghosts. Pages that stay unused cost nothing. */
    int64_t capacity = 1;
    for (int axis = 0; axis < AXES; axis++)
        capacity *= box_length(&block->positions, axis) + (layout->ranks[axis] > 1 ? 2 : 0);
    if (capacity >= INT32_MAX)
        return fail_input(error, "one rank would hold over 2^31 tiles; use more ranks");

    size_t stacks = (size_t)block_stacks(block) + 1;
    block->tiles = aligned_alloc(CHUNK_BYTES, (size_t)(capacity + 1) * sizeof *block->tiles);
    block->stack_start = calloc(stacks, sizeof *block->stack_start);
    block->stack_clock = calloc(stacks, sizeof *block->stack_clock);
    block->pool = pool_create();
    if (!block->tiles || !block->stack_start || !block->stack_clock || !block->pool)
        return fail_system(error, "out of memory for the table of tiles");

    block->tiles[TILE_ABSENT] = (struct tile){.state = state_at(0, STEP_NEVER)};
    link_tiles(block, add_tiles(block));
    return true;
}

void block_free(struct block *block)
{
    free(block->tiles);
    free(block->stack_start);
    free(block->stack_clock);
    pool_destroy(block->pool);
}

struct tile *block_find(const struct block *block, const int at[AXES])
{
    const struct box *own = &block->positions;
    int32_t stack = block_stack_at(block, at[X] - own->from[X], at[Y] - own->from[Y]);
    int64_t position = box_index(own, at);
    for (int32_t i = block->stack_start[stack]; i < block->stack_start[stack + 1]; i++)
        if (block->tiles[i].position == position)
            return &block->tiles[i];
    return &block->tiles[TILE_ABSENT];
}

struct box block_tile_cells(const struct block *block, const struct tile *tile)
{
    int at[AXES];
    box_position(&block->positions, tile->position, at);
    return layout_tile_cells(&block->layout, at);
}
