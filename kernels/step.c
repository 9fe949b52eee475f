/*
 * The arithmetic of the step, written once and compiled once for each header in lanes/.
 *
 * Every lane of every back end does the same IEEE operations in the same order, which is what
 * makes the results bit-identical. The build forbids fused multiply-add for that reason.
 */
#include "kernels/kernel.h"

#include "base/numbers.h"

#include LANES_HEADER

#include <string.h>

/* The variants of the step are one function, specialised by its constant arguments. */
#define SPECIALISED static inline __attribute__((always_inline))

struct stencil {
    words here;
    words other;
    words around[SIDES];
};

/* One row of a span. Pointers into the field are at z = 0. */
struct row {
    const int32_t *now;
    int32_t *other;
    const int32_t *beside[Z_LOW];
    int32_t below, above; /* the cells just past the span's ends */
    int at[AXES];         /* of z = 0, in the absorber's profiles */
    const float *coefficients;
    float *memory;
};

SPECIALISED words load_words(const int32_t *from)
{
    words value;
    memcpy(&value, __builtin_assume_aligned(from, sizeof value), sizeof value);
    return value;
}

SPECIALISED reals load_reals(const float *from)
{
    reals value;
    memcpy(&value, from, sizeof value);
    return value;
}

/* Item `index` of the coefficients or memories that start at `cell`. */
SPECIALISED reals load_item(const float *cell, ptrdiff_t index)
{
    return load_reals(cell + index * CHUNK_CELLS);
}

/* Where the cell at `offset` in a span's row starts, in an array with `items` for each cell. */
SPECIALISED size_t item_offset(size_t offset, int items)
{
    return offset / CHUNK_CELLS * CHUNK_CELLS * (size_t)items + offset % CHUNK_CELLS;
}

SPECIALISED words laplacian(const struct stencil *s)
{
    words twice = s->here + s->here;
    words pairs_x = s->around[X_LOW] + s->around[X_HIGH];
    words pairs_y = s->around[Y_LOW] + s->around[Y_HIGH];
    words pairs_z = s->around[Z_LOW] + s->around[Z_HIGH];
    return (pairs_x + pairs_y) + (pairs_z - twice) - (twice + twice);
}

SPECIALISED reals rise_towards(const struct stencil *s, int side)
{
    return to_reals(s->around[side] - s->here);
}

/* A profile varies across the lanes along z only. */
SPECIALISED reals load_profile(const float *profile, int axis)
{
    return axis == Z ? load_reals(profile) : reals_splat(*profile);
}

SPECIALISED reals remember(float *memory, ptrdiff_t item, reals difference, const float *keep,
                           const float *take, int axis)
{
    reals value = load_profile(keep, axis) * load_item(memory, item) +
                  load_profile(take, axis) * difference;
    memcpy(memory + item * CHUNK_CELLS, &value, sizeof value);
    return value;
}

/* What the absorber adds to the second difference along one axis, at index i of its profile. */
SPECIALISED reals absorb(const struct stencil *s, int axis, const struct absorber_profile *p, int i,
                         float *memory, const float *conductances)
{
    reals low = rise_towards(s, 2 * axis);
    reals high = rise_towards(s, 2 * axis + 1);
    if (conductances) {
        low *= load_item(conductances, 2L * axis);
        high *= load_item(conductances, 2L * axis + 1);
    }
    reals links =
        remember(memory, MEMORY_LOW_LINK, low, p->link_keep + i, p->link_take + i, axis) +
        remember(memory, MEMORY_HIGH_LINK, high, p->link_keep + i + 1, p->link_take + i + 1, axis);
    return links + remember(memory, MEMORY_CELL, (low + high) + links, p->cell_keep + i,
                            p->cell_take + i, axis);
}

/*
 * The acceleration, with L the sum over the sides of (V_j - V), plus the absorber's terms:
 *
 *     uniform    L / 3
 *     surface    gain L + spring V(t) - drag (V(t) - V(t-1))
 *     links      gain L, with a conductance on each term of L
 */
SPECIALISED reals acceleration(const struct stencil *s, const struct row *row, int z, size_t offset,
                               enum medium medium, unsigned absorbing,
                               const struct absorber_profile *absorber)
{
    const float *cell = NULL;
    if (medium != MEDIUM_UNIFORM)
        cell = row->coefficients + item_offset(offset, medium_coefficients(medium));

    reals sum;
    if (medium == MEDIUM_LINKS) {
        sum = load_item(cell, 0) * rise_towards(s, 0);
#pragma GCC unroll 5
        for (int side = 1; side < SIDES; side++)
            sum += load_item(cell, side) * rise_towards(s, side);
    } else {
        sum = to_reals(laplacian(s));
    }

    if (absorbing) {
        float *memory = row->memory + item_offset(offset, absorber_memories(absorbing));
#pragma GCC unroll 3
        for (int axis = 0; axis < AXES; axis++) {
            if (!(absorbing >> axis & 1))
                continue;
            sum += absorb(s, axis, &absorber[axis], row->at[axis] + (axis == Z ? z : 0), memory,
                          medium == MEDIUM_LINKS ? cell : NULL);
            memory += (ptrdiff_t)MEMORIES_PER_AXIS * CHUNK_CELLS;
        }
    }

    if (medium == MEDIUM_UNIFORM)
        return reals_splat(COURANT_SQUARED) * sum;
    if (medium == MEDIUM_LINKS)
        return load_item(cell, LINK_GAIN) * sum;
    return load_item(cell, SURFACE_GAIN) * sum +
           (load_item(cell, SURFACE_SPRING) * to_reals(s->here) -
            load_item(cell, SURFACE_DRAG) * to_reals(s->here - s->other));
}

/* All ones in the first `count` lanes. */
SPECIALISED words first_lanes(int count)
{
    static const int32_t ramp[2 * CHUNK_CELLS] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                                  -1, -1, -1, -1, -1, -1, -1, -1};
    words mask;
    memcpy(&mask, ramp + CHUNK_CELLS - count, sizeof mask);
    return mask;
}

/* `s` comes with `here` and its vertical neighbours. Returns V(t+1) at z. */
SPECIALISED words advance(struct stencil *s, const struct row *row, int z, int from,
                          enum medium medium, unsigned absorbing,
                          const struct absorber_profile *absorber)
{
#pragma GCC unroll 4
    for (int side = 0; side < Z_LOW; side++)
        s->around[side] = load_words(row->beside[side] + z);
    s->other = load_words(row->other + z);
    reals change = acceleration(s, row, z, (size_t)(z - from), medium, absorbing, absorber);
    return (s->here + s->here - s->other) + to_words(change);
}

SPECIALISED void step_row(const struct row *row, int from, int to, enum medium medium,
                          unsigned absorbing, const struct absorber_profile *absorber)
{
    struct stencil s = {.here = load_words(row->now + from)};
    words lower = words_splat(row->below);
    int z = from;
    for (; z + LANES < to; z += LANES) {
        words upper = load_words(row->now + z + LANES);
        s.around[Z_LOW] = shift_from_below(lower, s.here);
        s.around[Z_HIGH] = shift_from_above(s.here, upper);
        words next = advance(&s, row, z, from, medium, absorbing, absorber);
        memcpy(row->other + z, &next, sizeof next);
        lower = s.here;
        s.here = upper;
    }

    /* The row may end inside its last vector. The cell above then stands in the padding. */
    words live = first_lanes(to - z);
    words upper = words_splat(row->above);
    s.around[Z_LOW] = shift_from_below(lower, s.here);
    s.around[Z_HIGH] = shift_from_above(s.here | (upper & ~live), upper);
    words next = live & advance(&s, row, z, from, medium, absorbing, absorber);
    memcpy(row->other + z, &next, sizeof next);
}

/* The layer of cells at height z, which may be just outside the tile. */
static inline struct tile_side layer_at(const struct tile_view *view, int z)
{
    if (z < 0)
        return view->sides[Z_LOW];
    if (z == view->size[Z])
        return view->sides[Z_HIGH];
    return (struct tile_side){view->now + z, view->row_stride};
}

SPECIALISED void step_rows(const struct tile_view *view, const struct kernel_tile *tile,
                           const struct kernel_span *span, enum medium medium, unsigned absorbing)
{
    /* Copies, because the compiler must assume that each store to the field changes the originals. */
    const struct tile_view v = *view;
    const int from = span->from, to = span->to;
    const ptrdiff_t padded = round_up(to - from, CHUNK_CELLS);
    const ptrdiff_t plane_stride = v.size[Y] * v.row_stride;
    struct tile_side below = layer_at(view, from - 1), above = layer_at(view, to);
    struct absorber_profile absorber[AXES];
    if (absorbing)
        memcpy(absorber, tile->absorber, sizeof absorber);
    const int origin[AXES] = {tile->origin[X], tile->origin[Y], tile->origin[Z]};

    struct row row = {.now = v.now,
                      .other = v.other,
                      .at[Z] = origin[Z],
                      .coefficients = span->coefficients,
                      .memory = span->memory};
    for (int x = 0; x < v.size[X]; x++) {
        struct tile_side low = {row.now - (x > 0 ? plane_stride : 0), v.row_stride};
        struct tile_side high = {row.now + plane_stride, v.row_stride};
        if (x == 0)
            low = v.sides[X_LOW];
        if (x + 1 == v.size[X])
            high = v.sides[X_HIGH];
        const int32_t *last = v.sides[Y_HIGH].cells + x * v.sides[Y_HIGH].stride;
        row.beside[Y_LOW] = v.sides[Y_LOW].cells + x * v.sides[Y_LOW].stride;
        row.at[X] = origin[X] + x;

        for (int y = 0; y < v.size[Y]; y++) {
            row.beside[X_LOW] = low.cells + y * low.stride;
            row.beside[X_HIGH] = high.cells + y * high.stride;
            row.beside[Y_HIGH] = y + 1 < v.size[Y] ? row.now + v.row_stride : last;
            row.below = *below.cells;
            row.above = *above.cells;
            row.at[Y] = origin[Y] + y;
            step_row(&row, from, to, medium, absorbing, absorber);

            row.beside[Y_LOW] = row.now;
            row.now += v.row_stride;
            row.other += v.row_stride;
            below.cells += below.stride;
            above.cells += above.stride;
            if (medium != MEDIUM_UNIFORM)
                row.coefficients += padded * medium_coefficients(medium);
            if (absorbing)
                row.memory += padded * absorber_memories(absorbing);
        }
    }
}

SPECIALISED void step_medium(const struct tile_view *view, const struct kernel_tile *tile,
                             const struct kernel_span *span, enum medium medium)
{
    if (!span->absorbing)
        step_rows(view, tile, span, medium, 0);
    else if (span->absorbing == 1U << Z) /* the lid on every column of a scene */
        step_rows(view, tile, span, medium, 1U << Z);
    else
        step_rows(view, tile, span, medium, span->absorbing);
}

static void step_span(const struct tile_view *view, const struct kernel_tile *tile,
                      const struct kernel_span *span)
{
    if (span->medium == MEDIUM_UNIFORM)
        step_medium(view, tile, span, MEDIUM_UNIFORM);
    else if (span->medium == MEDIUM_SURFACE)
        step_medium(view, tile, span, MEDIUM_SURFACE);
    else
        step_medium(view, tile, span, MEDIUM_LINKS);
}

/* Plain enough for the compiler to vectorise with this back end's instructions. */
static uint32_t peak(const int32_t *cells, size_t count)
{
    uint32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t magnitude = cells[i] < 0 ? -(uint32_t)cells[i] : (uint32_t)cells[i];
        largest = magnitude > largest ? magnitude : largest;
    }
    return largest;
}

const struct kernel_backend BACKEND = {BACKEND_NAME, step_span, peak};
