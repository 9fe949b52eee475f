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

/* What is known at compile time. A zero footprint stands for any, taken from the view. */
struct variant {
    enum medium medium;
    unsigned absorbing;
    int footprint[2];
};

/* Where the data of one slab starts. */
struct slab {
    const int32_t *now;
    int32_t *other;
    const int32_t *sides[SIDES];
    const float *coefficients;
    float *memory;
    const char *ahead;
    int at[AXES]; /* in the absorber's profiles */
    int live;     /* cells in each chunk */
};

/* Typed accesses, so that the compiler knows that a store leaves pointers and reals alone. */
typedef reals unaligned_reals __attribute__((aligned(sizeof(float))));

SPECIALISED words load_words(const int32_t *from)
{
    return *(const words *)from;
}

SPECIALISED void store_words(int32_t *to, words value)
{
    *(words *)to = value;
}

SPECIALISED reals load_reals(const float *from)
{
    return *(const unaligned_reals *)from;
}

/* Item `index` of the coefficients or memories that start at `cell`. */
SPECIALISED reals load_item(const float *cell, ptrdiff_t index)
{
    return load_reals(cell + index * CHUNK_CELLS);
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
    reals value =
        load_profile(keep, axis) * load_item(memory, item) + load_profile(take, axis) * difference;
    *(reals *)(memory + item * CHUNK_CELLS) = value;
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
SPECIALISED reals acceleration(const struct stencil *s, const float *cell, float *memory,
                               const int at[AXES], struct variant variant,
                               const struct absorber_profile *absorber)
{
    const enum medium medium = variant.medium;
    reals sum;
    if (medium == MEDIUM_LINKS) {
        sum = load_item(cell, 0) * rise_towards(s, 0);
#pragma GCC unroll 5
        for (int side = 1; side < SIDES; side++)
            sum += load_item(cell, side) * rise_towards(s, side);
    } else {
        sum = to_reals(laplacian(s));
    }

#pragma GCC unroll 3
    for (int axis = 0; axis < AXES; axis++) {
        if (!(variant.absorbing >> axis & 1))
            continue;
        sum += absorb(s, axis, &absorber[axis], at[axis], memory,
                      medium == MEDIUM_LINKS ? cell : NULL);
        memory += (ptrdiff_t)MEMORIES_PER_AXIS * CHUNK_CELLS;
    }

    if (medium == MEDIUM_UNIFORM)
        return reals_splat(COURANT_SQUARED) * sum;
    if (medium == MEDIUM_LINKS)
        return load_item(cell, LINK_GAIN) * sum;
    return load_item(cell, SURFACE_GAIN) * sum +
           (load_item(cell, SURFACE_SPRING) * to_reals(s->here) -
            load_item(cell, SURFACE_DRAG) * to_reals(s->here - s->other));
}

SPECIALISED words round_with_carry(reals value, float *carry)
{
    value += load_reals(carry);
    words rounded = to_words(value);
    *(reals *)carry = value - to_reals(rounded);
    return rounded;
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

/*
 * Steps the chunk at (x, y) of a slab, whose horizontal neighbours are `beside`. The chunks of an
 * `uneven` slab may be short of cells, or have the cell below anywhere in its own chunk.
 */
SPECIALISED void step_chunk(const struct slab *slab, int x, int y, ptrdiff_t offset,
                            const int32_t *const beside[Z_LOW], struct variant variant, bool uneven,
                            const struct absorber_profile *absorber)
{
    const int32_t *now = slab->now + offset;
    const int32_t *below = slab->sides[Z_LOW] + offset, *above = slab->sides[Z_HIGH] + offset;
    const int live = uneven ? slab->live : CHUNK_CELLS;
    const float *coefficients = slab->coefficients + offset * medium_coefficients(variant.medium);
    float *memory = slab->memory + offset * absorber_memories(variant.absorbing);

    words lower = uneven ? words_splat(*below) : load_words(below - (LANES - 1));
    struct stencil s = {.here = load_words(now)};
#pragma GCC unroll 4
    for (int z = 0; z < live; z += LANES) {
        const bool last = z + LANES >= live;
        words upper = !last    ? load_words(now + z + LANES)
                      : uneven ? words_splat(*above)
                               : load_words(above);
        words mask = uneven && last ? first_lanes(live - z) : words_splat(-1);
        s.around[Z_LOW] = shift_from_below(lower, s.here);
        s.around[Z_HIGH] = shift_from_above(s.here | (upper & ~mask), upper);
#pragma GCC unroll 4
        for (int side = 0; side < Z_LOW; side++)
            s.around[side] = load_words(beside[side] + z);
        s.other = load_words(slab->other + offset + z);

        const int at[AXES] = {slab->at[X] + x, slab->at[Y] + y, slab->at[Z] + z};
        reals change =
            acceleration(&s, coefficients + z, memory + z + (variant.absorbing ? CHUNK_CELLS : 0),
                         at, variant, absorber);
        words rounded = variant.absorbing ? round_with_carry(change, memory + z) : to_words(change);
        store_words(slab->other + offset + z, mask & (s.here + s.here - s.other + rounded));
        lower = s.here;
        s.here = upper;
    }
}

/* The chunks at one x. `width` is the footprint along y, and `size` what the tile uses of it. */
SPECIALISED void step_line(const struct slab *slab, int x, const int size[2], int width,
                           struct variant variant, bool uneven,
                           const struct absorber_profile *absorber)
{
    const ptrdiff_t line = (ptrdiff_t)width * CHUNK_CELLS, start = x * line;
    const int32_t *low = x > 0 ? slab->now + start - line : slab->sides[X_LOW];
    const int32_t *high = x + 1 < size[X] ? slab->now + start + line : slab->sides[X_HIGH];
#pragma GCC unroll 4
    for (int y = 0; y < size[Y]; y++) {
        const ptrdiff_t along = (ptrdiff_t)y * CHUNK_CELLS, offset = start + along;
        const int32_t *const beside[Z_LOW] = {
            low + along,
            high + along,
            y > 0 ? slab->now + offset - CHUNK_CELLS : slab->sides[Y_LOW] + start,
            y + 1 < size[Y] ? slab->now + offset + CHUNK_CELLS : slab->sides[Y_HIGH] + start,
        };
        if (y % 2 == 0)
            __builtin_prefetch(slab->ahead + offset * sizeof(int32_t) / 2, 0, 2);
        step_chunk(slab, x, y, offset, beside, variant, uneven, absorber);
    }
}

/* The slabs of a span from height `from` to `to`. */
SPECIALISED void step_slabs(const struct tile_view *view, const struct kernel_tile *tile,
                            const struct kernel_span *span, int from, int to,
                            struct variant variant)
{
    const bool uneven = !variant.footprint[X];
    const int *known = uneven ? view->footprint : variant.footprint;
    const int footprint[2] = {known[X], known[Y]};
    const int size[2] = {uneven ? view->size[X] : known[X], uneven ? view->size[Y] : known[Y]};
    const ptrdiff_t stride = cell_offset(footprint, 0, 0, CHUNK_CELLS);
    const ptrdiff_t start = cell_offset(footprint, 0, 0, from);
    const ptrdiff_t into_span = cell_offset(footprint, 0, 0, from - span->from);
    const int height = view->size[Z];

    struct slab slab = {
        .now = view->now + start,
        .other = view->other + start,
        .coefficients = span->coefficients + into_span * medium_coefficients(variant.medium),
        .memory = span->memory + into_span * absorber_memories(variant.absorbing),
        .ahead = view->ahead + start * sizeof(int32_t) / 2,
        .at = {tile->origin[X], tile->origin[Y], tile->origin[Z] + from},
    };
#pragma GCC unroll 4
    for (int side = 0; side < Z_LOW; side++)
        slab.sides[side] = view->sides[side] + start;
    slab.sides[Z_LOW] = from > 0 ? slab.now - stride + CHUNK_CELLS - 1 : view->sides[Z_LOW];

    for (int z = from; z < to; z += CHUNK_CELLS) {
        slab.sides[Z_HIGH] = z + CHUNK_CELLS < height ? slab.now + stride : view->sides[Z_HIGH];
        slab.live = min_int(height - z, CHUNK_CELLS);
        if (!uneven && variant.medium == MEDIUM_UNIFORM && !variant.absorbing && LANES > 4) {
#pragma GCC unroll 4
            for (int x = 0; x < size[X]; x++)
                step_line(&slab, x, size, footprint[Y], variant, uneven, tile->absorber);
        } else {
#pragma GCC unroll 1
            for (int x = 0; x < size[X]; x++)
                step_line(&slab, x, size, footprint[Y], variant, uneven, tile->absorber);
        }

        slab.sides[Z_LOW] = slab.now + CHUNK_CELLS - 1;
#pragma GCC unroll 4
        for (int side = 0; side < Z_LOW; side++)
            slab.sides[side] += stride;
        slab.now += stride;
        slab.other += stride;
        slab.coefficients += stride * medium_coefficients(variant.medium);
        slab.memory += stride * absorber_memories(variant.absorbing);
        slab.ahead += stride * sizeof(int32_t) / 2;
        slab.at[Z] += CHUNK_CELLS;
    }
}

typedef void step_function(const struct tile_view *view, const struct kernel_tile *tile,
                           const struct kernel_span *span, int from, int to);

#define VARIANT(name, ...)                                                                         \
    static void name(const struct tile_view *view, const struct kernel_tile *tile,                 \
                     const struct kernel_span *span, int from, int to)                             \
    {                                                                                              \
        step_slabs(view, tile, span, from, to, (struct variant){__VA_ARGS__});                     \
    }

/* Any tile, with any absorbing axes. */
VARIANT(any_uniform, MEDIUM_UNIFORM, span->absorbing, {0, 0})
VARIANT(any_surface, MEDIUM_SURFACE, span->absorbing, {0, 0})
VARIANT(any_links, MEDIUM_LINKS, span->absorbing, {0, 0})

/* Where the time goes: whole tiles of 4 by 4 columns. */
VARIANT(wide_uniform, MEDIUM_UNIFORM, 0, {4, 4})
VARIANT(wide_surface, MEDIUM_SURFACE, 0, {4, 4})
VARIANT(wide_links, MEDIUM_LINKS, 0, {4, 4})
VARIANT(wide_absorber_x, MEDIUM_UNIFORM, 1U << X, {4, 4})
VARIANT(wide_absorber_y, MEDIUM_UNIFORM, 1U << Y, {4, 4})
VARIANT(wide_absorber_z, MEDIUM_UNIFORM, 1U << Z, {4, 4})
VARIANT(wide_absorber_edge, MEDIUM_UNIFORM, span->absorbing, {4, 4})
VARIANT(wide_surface_absorber, MEDIUM_SURFACE, span->absorbing, {4, 4})

/* NULL if there is none. */
static step_function *fast_variant(const struct tile_view *view, const struct kernel_span *span)
{
    if (view->size[X] != 4 || view->size[Y] != 4 || view->footprint[X] != 4 ||
        view->footprint[Y] != 4)
        return NULL;
    if (span->medium == MEDIUM_SURFACE)
        return span->absorbing ? wide_surface_absorber : wide_surface;
    if (span->medium == MEDIUM_LINKS)
        return span->absorbing ? NULL : wide_links;
    static step_function *const by_axes[1 << AXES] = {wide_uniform, [1 << X] = wide_absorber_x,
                                                      [1 << Y] = wide_absorber_y,
                                                      [1 << Z] = wide_absorber_z};
    return by_axes[span->absorbing] ? by_axes[span->absorbing] : wide_absorber_edge;
}

static void step_span(const struct tile_view *view, const struct kernel_tile *tile,
                      const struct kernel_span *span)
{
    static step_function *const any[] = {
        [MEDIUM_UNIFORM] = any_uniform, [MEDIUM_SURFACE] = any_surface, [MEDIUM_LINKS] = any_links};
    step_function *fast = fast_variant(view, span);

    /* Both ends are uneven in a periodic lattice whose height is not in whole chunks. */
    bool below_ends_chunk = (uintptr_t)(view->sides[Z_LOW] + 1) % CHUNK_BYTES == 0;
    int first = span->from > 0 || below_ends_chunk ? span->from : CHUNK_CELLS;
    int last = span->to & -CHUNK_CELLS;
    if (!fast || first >= last)
        first = last = span->from;
    if (span->from < first)
        any[span->medium](view, tile, span, span->from, first);
    if (first < last)
        fast(view, tile, span, first, last);
    if (last < span->to)
        any[span->medium](view, tile, span, last, span->to);
}

/* One vector of a column, with `lower` and `upper` the vectors below and above it. */
SPECIALISED void step_column_vector(const struct column *column, int z, words lower, words here,
                                    words upper, words mask)
{
    struct stencil s = {.here = here, .other = load_words(column->other + z)};
    s.around[Z_LOW] = shift_from_below(lower, here);
    s.around[Z_HIGH] = shift_from_above(here | (upper & ~mask), upper);
#pragma GCC unroll 4
    for (int side = 0; side < Z_LOW; side++)
        s.around[side] = load_words(column->sides[side] + z);
    reals change =
        acceleration(&s, NULL, NULL, NULL, (struct variant){MEDIUM_UNIFORM, 0, {1, 1}}, NULL);
    store_words(column->other + z, mask & (here + here - s.other + to_words(change)));
}

/*
 * The empty asm hides from the compiler that the pointers move together. It would otherwise index
 * them all with one register, and an indexed operand costs Intel's cores an extra micro-operation.
 */
SPECIALISED void move_up(struct column *column, int cells)
{
    column->now += cells;
    column->other += cells;
    column->ahead += cells * sizeof(int32_t) / 2;
    __asm__("" : "+r"(column->now), "+r"(column->other));
#pragma GCC unroll 4
    for (int side = 0; side < Z_LOW; side++) {
        column->sides[side] += cells;
        __asm__("" : "+r"(column->sides[side]));
    }
}

SPECIALISED void step_column(struct column column, int height)
{
    enum { BATCH = LANES < 8 ? 2 * CHUNK_CELLS : 8 * LANES };
    const words all = words_splat(-1), above = words_splat(*column.sides[Z_HIGH]);
    words lower = words_splat(*column.sides[Z_LOW]), here = load_words(column.now);
    for (; height >= BATCH; height -= BATCH, move_up(&column, BATCH)) {
#pragma GCC unroll 16
        for (int z = 0; z < BATCH; z += LANES) {
            if (z % (2 * CHUNK_CELLS) == 0)
                __builtin_prefetch(column.ahead + z * sizeof(int32_t) / 2, 0, 2);
            words upper =
                z + LANES < BATCH || height > BATCH ? load_words(column.now + z + LANES) : above;
            step_column_vector(&column, z, lower, here, upper, all);
            lower = here;
            here = upper;
        }
    }
    for (int z = 0; z < height; z += LANES) {
        words upper = z + LANES < height ? load_words(column.now + z + LANES) : above;
        step_column_vector(&column, z, lower, here, upper, first_lanes(min_int(height - z, LANES)));
        lower = here;
        here = upper;
    }
}

static void step_columns(const struct column_run *run)
{
    for (int i = 0; i < run->count; i++)
        step_column(run->columns[i], run->height);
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

const struct kernel_backend BACKEND = {BACKEND_NAME, step_span, step_columns, peak};
