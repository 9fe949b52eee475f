/*
 * All of this is arithmetic on boxes, so the sender of a refresh finds the same answers as its
 * receiver. The stencil reaches six neighbours, so distances in cells are sums over the axes.
 */
#include "sync/tiles/overlap.h"

#include "base/numbers.h"
#include "sync/tiles/model.h"

static int ring_count(struct overlap overlap)
{
    return 2 * (overlap.depth / EPOCH_STEPS);
}

/* A periodic grid may have its last tile, which is narrower, between others. */
static bool has_narrow_tile(const struct layout *layout, int axis, int width)
{
    const int last = (layout->cells[axis] - 1) % layout->tile_size[axis] + 1;
    return layout->periodic && last < width;
}

int overlap_tiles(struct overlap overlap, const struct layout *layout, int axis)
{
    if (overlap.depth == 1 || layout->ranks[axis] == 1 || layout_tiles(layout).to[axis] == 1)
        return 0;
    if (overlap.sleep)
        return ring_count(overlap);
    const int size = layout->tile_size[axis];
    return divide_up(overlap.depth, size) + has_narrow_tile(layout, axis, size);
}

bool overlap_fits(struct overlap overlap, const struct layout *layout, int axis, int length)
{
    const int tiles = overlap_tiles(overlap, layout, axis);
    if (tiles > 0 && overlap.sleep && has_narrow_tile(layout, axis, EPOCH_STEPS))
        return false; /* A signal would cross that ring in less than an epoch. */
    return !layout->periodic || length + 2 * tiles <= layout_tiles(layout).to[axis];
}

/* Adds one axis to the description, or returns false if the position is out of reach along it. */
static bool locate_along(struct overlap overlap, const struct layout *layout,
                         const struct box *owned, int axis, int position, struct ghost *ghost)
{
    const int from = owned->from[axis], to = owned->to[axis];
    if (position >= from && position < to)
        return true;
    const int size = layout->tile_size[axis], cells = layout->cells[axis];
    const int count = divide_up(cells, size), reach = overlap_tiles(overlap, layout, axis);
    const int start = position * size, end = min_int(start + size, cells);
    for (int period = -layout->periodic; period <= layout->periodic; period++) {
        const int shifted = position + period * count;
        const bool is_below = shifted < from;
        const int ring = is_below ? from - shifted : shifted - to + 1;
        if (ring > reach)
            continue;
        const int gap = is_below ? from * size - (end + period * cells)
                                 : start + period * cells - min_int(to * size, cells);
        ghost->side[axis] = is_below ? -1 : 1;
        ghost->stage = (int8_t)max_int(ghost->stage, AXES - axis);
        ghost->ring = (int16_t)max_int(ghost->ring, ring);
        ghost->distance = (int16_t)(ghost->distance + gap + 1);
        return true;
    }
    return false;
}

bool overlap_locate(struct overlap overlap, const struct layout *layout, const struct box *owned,
                    const int at[AXES], struct ghost *ghost)
{
    *ghost = (struct ghost){0};
    for (int axis = 0; axis < AXES; axis++)
        if (box_length(owned, axis) == 0 ||
            !locate_along(overlap, layout, owned, axis, at[axis], ghost))
            return false;
    return ghost->stage > 0 && (overlap.sleep || ghost->distance <= overlap.depth);
}

void overlap_source(const struct box *owned, const int at[AXES], const struct ghost *ghost,
                    int source[AXES])
{
    for (int axis = 0; axis < AXES; axis++) {
        const bool is_earlier_stage = ghost->side[axis] && AXES - axis < ghost->stage;
        const int nearest = ghost->side[axis] < 0 ? owned->from[axis] : owned->to[axis] - 1;
        source[axis] = is_earlier_stage ? nearest : at[axis];
    }
}

bool overlap_needs_step(struct overlap overlap, const struct ghost *ghost, int step)
{
    const int later_steps = overlap_next_exchange(overlap, step) - (step + 1);
    return overlap.sleep ? ghost->ring <= 2 * (later_steps / EPOCH_STEPS) + 1
                         : ghost->distance <= later_steps;
}

struct box overlap_cells(struct overlap overlap, const struct ghost *ghost,
                         const uint16_t size[AXES], int age)
{
    struct box cells = {.to = {size[X], size[Y], size[Z]}};
    if (overlap.sleep)
        return ghost->ring < ring_count(overlap) ? cells : (struct box){0};
    const int layers = max_int(overlap.depth - age - ghost->distance + 1, 0);
    for (int axis = 0; axis < AXES; axis++) {
        if (ghost->side[axis] < 0)
            cells.from[axis] = max_int(size[axis] - layers, 0);
        else if (ghost->side[axis] > 0)
            cells.to[axis] = min_int(layers, size[axis]);
    }
    return cells;
}
