/*
 * The ranks sum their loads along x and choose the slabs, then sum them along y within each slab
 * and split that. Every rank gets the same sums, and so computes the same partition.
 */
#include "sync/tiles/balance/load.h"

#include "base/numbers.h"
#include "sync/balance/split.h"

#include <math.h>
#include <stdlib.h>

/*
 * The unit of load is one update of a uniform cell. A sleeping tile costs about this much a step.
 */
enum { SLEEPING_TILE_LOAD = 16 };

/*
 * Returns a tile's load between two steps. A tile that is still within its lookahead counts from
 * the end of that, if the model knows its arrival times. Otherwise the lookahead is only a bound,
 * and is used only before the start, when nothing better is known.
 */
static uint64_t tile_load(const struct tile *tile, int from, int to)
{
    const tile_state state = tile_own_state(tile);
    const int clock = state_clock(state);
    const bool is_due = from == 0 || (clock >= from + EPOCH_STEPS && tile->last_step != STEP_NEVER);
    const int busy_steps = min_int(to, tile->last_step) - clock;
    if ((state & awake_flag(from) || is_due) && busy_steps > 0)
        return tile_step_load(tile) * (uint64_t)busy_steps;
    return clock < to ? SLEEPING_TILE_LOAD * (uint64_t)(to - clock) : 0;
}

/*
 * Splits the grid along x. Returns the current load of the heaviest column of ranks, or 0 if no
 * split can improve on it enough.
 */
static uint64_t split_into_slabs(struct transport *transport, const struct block *block,
                                 const uint64_t *stack_loads, struct partition *better)
{
    const int *ranks = block->layout.ranks, length = layout_tiles(&block->layout).to[X];
    const int count = length + ranks[X] * ranks[Y];
    uint64_t *loads = transport_calloc(transport, (size_t)count, sizeof(uint64_t)), heaviest = 0;
    for (int32_t stack = 0; stack < block_stacks(block); stack++) {
        loads[block->subdomain.axes[X].position[stack / block_length(block, Y)]] +=
            stack_loads[stack];
        loads[length + transport_rank(transport) / ranks[Z]] += stack_loads[stack];
    }
    transport_sum(transport, loads, count);
    const uint64_t slab = split_by_load(loads, length, ranks[X], better->bounds);
    for (int i = length; i < count; i++)
        heaviest = loads[i] > heaviest ? loads[i] : heaviest;
    free(loads);
    return split_pays_off(heaviest, slab / (uint64_t)ranks[Y]) ? heaviest : 0;
}

/* Splits each slab along y, and returns the load of the heaviest column of ranks that results. */
static uint64_t split_within_slabs(struct transport *transport, const struct block *block,
                                   const uint64_t *stack_loads, struct partition *better)
{
    const int *ranks = block->layout.ranks, length = layout_tiles(&block->layout).to[Y];
    const struct subdomain_axis *axes = block->subdomain.axes;
    uint64_t *loads =
                 transport_calloc(transport, (size_t)ranks[X] * (size_t)length, sizeof(uint64_t)),
             heaviest = 0;
    for (int x = 0; x < block_length(block, X); x++) {
        uint64_t *row = loads + (ptrdiff_t)partition_slab(better, axes[X].position[x]) * length;
        for (int y = 0; y < block_length(block, Y); y++)
            row[axes[Y].position[y]] += stack_loads[block_stack_at(block, x, y)];
    }
    transport_sum(transport, loads, ranks[X] * length);
    for (int slab = 0; slab < ranks[X]; slab++) {
        const uint64_t part = split_by_load(loads + (ptrdiff_t)slab * length, length, ranks[Y],
                                            partition_y_bounds(better, slab));
        heaviest = part > heaviest ? part : heaviest;
    }
    free(loads);
    return heaviest;
}

bool load_propose(struct transport *transport, const struct block *block,
                  const struct partition *current, int from, int to, struct partition *better)
{
    partition_init(better, &current->layout);
    transport_check_alloc(transport, better->bounds);
    uint64_t *stack_loads =
        transport_calloc(transport, (size_t)block_stacks(block), sizeof(uint64_t));
    for (const struct tile *tile = block->tiles + 1; tile < block_end(block); tile++)
        stack_loads[block_stack_of(block, tile)] += tile->is_ghost ? 0 : tile_load(tile, from, to);

    const uint64_t heaviest = split_into_slabs(transport, block, stack_loads, better);
    const bool pays = heaviest && split_pays_off(heaviest, split_within_slabs(transport, block,
                                                                              stack_loads, better));
    free(stack_loads);
    if (!pays)
        partition_free(better);
    return pays;
}

/*
 * Few ranks follow a wave front well by migration, and their boxes are large enough to be swept
 * through the cache. Many cannot follow it. Smaller squares share it more evenly but send more.
 */
enum { MIN_DEALING_RANKS = 32, SQUARES_PER_RANK = 10, MIN_DEALT_STACKS = 2 };

int load_dealt_stacks(const struct block *block, const struct scheduler_options *options)
{
    const struct box tiles = layout_tiles(&block->layout);
    const int ranks = block->layout.ranks[X] * block->layout.ranks[Y];
    const int side = (int)sqrt((double)tiles.to[X] * tiles.to[Y] / ranks / SQUARES_PER_RANK);
    if (options->needs_boxes)
        return 0;
    if (options->balance == BALANCE_CYCLIC)
        return max_int(side, MIN_DEALT_STACKS);
    const bool pays = options->sleep && options->halo_depth == 1 && ranks >= MIN_DEALING_RANKS &&
                      side >= MIN_DEALT_STACKS;
    return pays && options->balance == BALANCE_ON && options->expected_steps > 0 ? side : 0;
}
