/*
 * The model follows the busiest block through the steps from one exchange to the next. Its
 * processor computes, packs and sends. It then waits for the network, as far as the block's
 * interior does not give it work meanwhile. Every factorization of the ranks is tried against that.
 */
#include "sync/tiles/decomposition.h"

#include "base/numbers.h"
#include "sync/tiles/model.h"

#include <assert.h>
#include <math.h>
#include <string.h>

/* These are round figures for one core: for an update, a tile's step, a link and a byte copied. */
static const double update_s = 0.4e-9, tile_s = 20e-9, link_s = 50e-9, copy_s = 0.2e-9;

static const struct transport_speed typical_network = {1e-6, 4.5e-6, 0.5e-9, 1};

/*
 * A block of more cells than this is swept through memory. A subdomain boundary keeps this many
 * layers beside it from taking several steps in a pass, and one across z keeps all from it.
 */
static const double cached_cells = 1 << 19, layers_slowed = 8;

static const double awake_share = 0.5; /* assumed where tiles sleep */

/* The model is rough, so a deep halo must promise this share of the time of a plain one. */
static const double deep_halo_margin = 0.85;

struct busiest_block {
    const struct layout *layout;
    int tiles[AXES], cells[AXES];
    int sides[AXES]; /* those that face another rank */
    int peers, stages;
};

static struct busiest_block find_busiest(const struct layout *layout)
{
    struct busiest_block block = {.layout = layout};
    for (int axis = 0; axis < AXES; axis++) {
        const int count = layout_tiles(layout).to[axis], size = layout->tile_size[axis];
        const int parts = min_int(layout->ranks[axis], count);
        block.tiles[axis] = divide_up(count, parts);
        block.cells[axis] = block.tiles[axis] * size;
        if (parts == 1 || count % parts == 1) /* Only the last is that long. */
            block.cells[axis] -= count * size - layout->cells[axis];
        block.sides[axis] = layout->periodic && parts > 1 ? 2 : min_int(parts - 1, 2);
        block.peers += min_int(parts - 1, 2);
        block.stages += parts > 1;
    }
    return block;
}

/* Counts the cells of the block, grown on each side that faces a rank by some cells and tiles. */
static double cells_within(const struct busiest_block *block, int cells, int tiles)
{
    double volume = 1;
    for (int axis = 0; axis < AXES; axis++) {
        const int size = block->layout->tile_size[axis];
        volume *= max_int(block->cells[axis] + block->sides[axis] * (cells + tiles * size), 0);
    }
    return volume;
}

/* Counts the cells of the block and of all tiles that some layers beyond it touch. */
static double tiles_within(const struct busiest_block *block, int layers)
{
    double volume = 1;
    for (int axis = 0; axis < AXES; axis++)
        volume *= block->cells[axis] +
                  block->sides[axis] * round_up(layers, block->layout->tile_size[axis]);
    return volume;
}

struct traffic {
    double updates, links, bytes; /* from one exchange to the next */
    int hops;
};

static struct traffic count_traffic(const struct busiest_block *block, struct overlap overlap)
{
    const int *size = block->layout->tile_size, depth = overlap.depth;
    const double own = cells_within(block, 0, 0), tile_cells = size[X] * size[Y] * size[Z];
    struct traffic traffic = {own, .hops = depth == 1 ? block->stages > 0 : block->stages};
    for (int axis = 0; depth == 1 && axis < AXES; axis++) {
        const double face = block->sides[axis] * own / block->cells[axis];
        traffic.links += face * size[axis] / tile_cells;
        traffic.bytes += face * sizeof(int32_t);
    }
    for (int later = 1; later < depth; later++)
        traffic.updates += overlap.sleep ? cells_within(block, 0, 2 * (later / EPOCH_STEPS) + 1)
                                         : tiles_within(block, later);
    if (depth > 1) {
        const double held = overlap.sleep ? cells_within(block, 0, depth / 2 - 1) : 0;
        traffic.links = ((overlap.sleep ? held : tiles_within(block, depth)) - own) / tile_cells;
        traffic.bytes =
            2 * sizeof(int32_t) * ((overlap.sleep ? held : cells_within(block, depth, 0)) - own);
    }
    return traffic;
}

static double step_seconds(const struct busiest_block *block, struct overlap overlap,
                           const struct transport_speed *speed)
{
    const int *size = block->layout->tile_size;
    const struct traffic traffic = count_traffic(block, overlap);
    const double share = overlap.sleep ? awake_share : 1, own = cells_within(block, 0, 0);
    const double cell_s = share * (update_s + tile_s / (size[X] * size[Y] * size[Z]));
    double slowed = 0;
    if (own > cached_cells)
        slowed = block->sides[Z] ? own : layers_slowed * (cells_within(block, 1, 0) - own);
    const double work_s = cell_s * (traffic.updates + slowed) + link_s * traffic.links +
                          share * copy_s * traffic.bytes;
    const double network_s =
        traffic.hops * speed->latency_s + share * speed->byte_s * traffic.bytes;
    const double interior_s =
        cell_s * overlap.depth * cells_within(block, 0, -(overlap.depth + 1) / 2) / speed->threads;
    return (work_s / speed->threads + block->peers * speed->packet_s +
            fmax(network_s - interior_s, 0)) /
           overlap.depth;
}

static bool is_allowed(const struct layout *layout, const int lengths[AXES], struct overlap overlap)
{
    bool allowed = !overlap.sleep || overlap.depth == 1 || overlap.depth % EPOCH_STEPS == 0;
    for (int axis = 0; axis < AXES; axis++)
        allowed &= overlap_fits(overlap, layout, axis, lengths[axis]);
    return allowed;
}

/* Returns the least time of a step, and sets the depth that gives it. */
static double fastest_depth(const struct layout *layout, const struct transport_speed *speed,
                            struct overlap *best)
{
    const struct busiest_block block = find_busiest(layout);
    best->depth = 1;
    const double plain_s = step_seconds(&block, *best, speed);
    double best_s = plain_s;
    for (struct overlap next = {2, best->sleep}; next.depth <= MAX_HALO_DEPTH; next.depth++) {
        if (!is_allowed(layout, block.tiles, next))
            continue;
        const double seconds = step_seconds(&block, next, speed) / deep_halo_margin;
        if (seconds > 2 * best_s)
            break;
        if (seconds < best_s) {
            best_s = seconds;
            *best = next;
        }
    }
    return best_s;
}

/* A layout that does not allow the wanted depth counts as very slow. */
static double layout_seconds(const struct layout *layout, struct overlap overlap)
{
    if (overlap.depth == 0)
        return fastest_depth(layout, &typical_network, &overlap);
    const struct busiest_block block = find_busiest(layout);
    if (is_allowed(layout, block.tiles, overlap))
        return step_seconds(&block, overlap, &typical_network);
    overlap.depth = 1;
    return 1e3 * step_seconds(&block, overlap, &typical_network);
}

struct search {
    struct layout start, best;
    struct overlap overlap;
    bool height_is_free;
    int most_working;
    double best_s;
};

/* A layout that gives work to more ranks is always preferred, since the user has asked for them. */
static void try_layout(struct search *search, const struct layout *layout)
{
    int working = 1;
    for (int axis = 0; axis < AXES; axis++)
        working *= min_int(layout->ranks[axis], layout_tiles(layout).to[axis]);
    if (working < search->most_working)
        return;
    const double seconds = layout_seconds(layout, search->overlap);
    if (working > search->most_working || seconds < search->best_s * (1 - 1e-9)) {
        search->most_working = working;
        search->best_s = seconds;
        search->best = *layout;
    }
}

/* Whole ghost tiles are stepped, so a deep halo across z suits the lowest tiles. */
static void try_grid(struct search *search, const int ranks[AXES])
{
    struct layout layout = search->start;
    memcpy(layout.ranks, ranks, sizeof layout.ranks);
    if (search->height_is_free) {
        const int layers = round_up(layout_tiles(&layout).to[Z], ranks[Z]);
        layout.tile_size[Z] = round_up(divide_up(layout.cells[Z], layers), CHUNK_CELLS);
    }
    try_layout(search, &layout);
    if (search->height_is_free && ranks[Z] > 1 && layout.tile_size[X] > 1) {
        layout.tile_size[Z] = CHUNK_CELLS;
        try_layout(search, &layout);
    }
}

/* A tie goes to the split along x, whose boundaries are whole rows of stacks. */
void decomposition_choose_layout(struct layout *layout, int ranks, struct overlap overlap,
                                 bool height_is_free)
{
    assert(ranks > 0);
    struct search search = {*layout, *layout, overlap, height_is_free, 0, INFINITY};
    if (layout->ranks[X])
        try_grid(&search, layout->ranks);
    for (int z = 1; !layout->ranks[X] && z <= ranks; z++)
        for (int y = 1; ranks % z == 0 && y <= ranks / z; y++)
            if (ranks / z % y == 0)
                try_grid(&search, (int[]){ranks / z / y, y, z});
    *layout = search.best;
}

int decomposition_choose_depth(const struct layout *layout, bool sleep,
                               const struct transport_speed *speed)
{
    struct overlap overlap = {1, sleep};
    fastest_depth(layout, speed, &overlap);
    return overlap.depth;
}

struct overlap decomposition_fit_overlap(const struct partition *partition, struct overlap wanted)
{
    int lengths[AXES];
    partition_longest_block(partition, lengths);
    if (partition->dealt_stacks)
        wanted.depth = 1;
    while (wanted.depth > 1 && !is_allowed(&partition->layout, lengths, wanted))
        wanted.depth--;
    return wanted;
}
