/*
 * The loops that apply the stencil to tiles and to columns, compiled once for each header in
 * lanes/.
 *
 * One generic loop is specialised for the common tile shapes and media, so that strides and trip
 * counts are constants. step_span() uses such a variant where one fits, and the generic loop
 * elsewhere.
 */
#include "kernels/stencil.h"

#include "base/numbers.h"

/* These point to the start of one slab in each array. */
struct slab {
    const int32_t *now;
    int32_t *other;
    const int32_t *sides[SIDES];
    const float *coefficients;
    float *memory;
    const char *ahead;
    int at[AXES]; /* index into the absorber's profiles */
    int live;     /* cells of each chunk that are inside the tile */
};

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

    vint lower = uneven ? vint_splat(*below) : load_vint(below - (LANES - 1));
    struct stencil s = {.here = load_vint(now)};
#pragma GCC unroll 4
    for (int z = 0; z < live; z += LANES) {
        const bool last = z + LANES >= live;
        vint upper = !last    ? load_vint(now + z + LANES)
                     : uneven ? vint_splat(*above)
                              : load_vint(above);
        vint mask = uneven && last ? first_lanes(live - z) : vint_splat(-1);
        s.around[Z_LOW] = shift_from_below(lower, s.here);
        s.around[Z_HIGH] = shift_from_above(s.here | (upper & ~mask), upper);
#pragma GCC unroll 4
        for (int side = 0; side < Z_LOW; side++)
            s.around[side] =
                side >= Y_LOW && variant.footprint[Y] == 1 ? s.here : load_vint(beside[side] + z);
        s.other = load_vint(slab->other + offset + z);

        const int at[AXES] = {slab->at[X] + x, slab->at[Y] + y, slab->at[Z] + z};
        vfloat change =
            acceleration(&s, coefficients + z, memory + z + (variant.absorbing ? CHUNK_CELLS : 0),
                         at, variant, absorber);
        vint rounded = variant.absorbing ? round_with_carry(change, memory + z) : to_vint(change);
        store_vint(slab->other + offset + z, mask & (s.here + s.here - s.other + rounded));
        lower = s.here;
        s.here = upper;
    }
}

/* Steps the chunks at one x. `width` is the footprint along y, and `size` what the tile uses. */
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

/* Steps the slabs of a span from height `from` to `to`. */
SPECIALISED void step_slabs(const struct tile_view *view, const struct kernel_tile *tile,
                            const struct kernel_span *span, int from, int to,
                            struct variant variant)
{
    const bool is_generic = !variant.footprint[X], uneven = variant.uneven;
    const int *known = is_generic ? view->footprint : variant.footprint;
    const int *used = is_generic ? view->size : variant.footprint;
    const int footprint[2] = {known[X], known[Y]}, size[2] = {used[X], used[Y]};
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

/* The generic variants take any tile, with any absorbing axes. */
VARIANT(any_uniform, MEDIUM_UNIFORM, span->absorbing, {0, 0}, .uneven = true)
VARIANT(any_surface, MEDIUM_SURFACE, span->absorbing, {0, 0}, .uneven = true)
VARIANT(any_links, MEDIUM_LINKS, span->absorbing, {0, 0}, .uneven = true)
VARIANT(any_sheets, MEDIUM_SHEETS, span->absorbing, {0, 0}, .uneven = true)

/* Most of the time is spent in these variants, for whole tiles of 4 by 4 columns. */
VARIANT(wide_uniform, MEDIUM_UNIFORM, 0, .footprint = {4, 4})
VARIANT(wide_surface, MEDIUM_SURFACE, 0, .footprint = {4, 4})
VARIANT(wide_links, MEDIUM_LINKS, 0, .footprint = {4, 4})
VARIANT(wide_sheets, MEDIUM_SHEETS, 0, .footprint = {4, 4})
VARIANT(wide_absorber_x, MEDIUM_UNIFORM, 1U << X, .footprint = {4, 4})
VARIANT(wide_absorber_y, MEDIUM_UNIFORM, 1U << Y, .footprint = {4, 4})
VARIANT(wide_absorber_z, MEDIUM_UNIFORM, 1U << Z, .footprint = {4, 4})
VARIANT(wide_absorber_edge, MEDIUM_UNIFORM, span->absorbing, .footprint = {4, 4})
VARIANT(wide_surface_absorber, MEDIUM_SURFACE, span->absorbing, .footprint = {4, 4})

/* This is for the ends of a uniform lattice whose height is not in whole chunks. */
VARIANT(wide_uniform_end, MEDIUM_UNIFORM, 0, {4, 4}, .uneven = true)

/* These are for whole tiles of a 2D grid, where a cell is its own neighbour along y. */
VARIANT(plane_uniform, MEDIUM_UNIFORM, 0, .footprint = {PLANE_TILE_WIDTH, 1})
VARIANT(plane_surface, MEDIUM_SURFACE, 0, .footprint = {PLANE_TILE_WIDTH, 1})
VARIANT(plane_absorber_z, MEDIUM_UNIFORM, 1U << Z, .footprint = {PLANE_TILE_WIDTH, 1})

/* This and wide_variant() return the specialised loop for a span, or NULL if there is none. */
static step_function *plane_variant(const struct tile_view *view, const struct kernel_span *span)
{
    if (view->size[X] != PLANE_TILE_WIDTH || view->footprint[X] != PLANE_TILE_WIDTH)
        return NULL;
    if (span->medium == MEDIUM_UNIFORM && span->absorbing == 1U << Z)
        return plane_absorber_z;
    static step_function *const by_medium[MEDIA] = {plane_uniform, plane_surface};
    return span->absorbing ? NULL : by_medium[span->medium];
}

static step_function *wide_variant(const struct tile_view *view, const struct kernel_span *span)
{
    if (view->size[X] != 4 || view->size[Y] != 4 || view->footprint[X] != 4 ||
        view->footprint[Y] != 4)
        return NULL;
    if (span->medium == MEDIUM_SURFACE)
        return span->absorbing ? wide_surface_absorber : wide_surface;
    if (span->medium == MEDIUM_LINKS)
        return span->absorbing ? NULL : wide_links;
    if (span->medium == MEDIUM_SHEETS)
        return span->absorbing ? NULL : wide_sheets;
    static step_function *const by_axes[1 << AXES] = {wide_uniform, [1 << X] = wide_absorber_x,
                                                      [1 << Y] = wide_absorber_y,
                                                      [1 << Z] = wide_absorber_z};
    return by_axes[span->absorbing] ? by_axes[span->absorbing] : wide_absorber_edge;
}

static void step_span(const struct tile_view *view, const struct kernel_tile *tile,
                      const struct kernel_span *span)
{
    static step_function *const any[MEDIA] = {any_uniform, any_surface, any_links, any_sheets};
    step_function *fast = tile->is_planar ? plane_variant(view, span) : wide_variant(view, span);
    struct tile_view folded;
    if (tile->is_planar) {
        folded = *view;
        folded.sides[Y_LOW] = folded.sides[Y_HIGH] = view->now;
        view = &folded;
    }

    /* Both ends are uneven in a periodic lattice whose height is not in whole chunks. */
    bool below_ends_chunk = (uintptr_t)(view->sides[Z_LOW] + 1) % CHUNK_BYTES == 0;
    int first = span->from > 0 || below_ends_chunk ? span->from : CHUNK_CELLS;
    int last = span->to & -CHUNK_CELLS;
    if (!fast || first >= last)
        first = last = span->from;
    step_function *end = fast == wide_uniform ? wide_uniform_end : any[span->medium];
    if (span->from < first)
        end(view, tile, span, span->from, first);
    if (first < last)
        fast(view, tile, span, first, last);
    if (last < span->to)
        end(view, tile, span, last, span->to);
}

enum { BATCH = 4 };

#define FOR_EACH_VECTOR(count) _Pragma("GCC unroll 4") for (int i = 0; i < (count); i++)

/* Where shifting lanes takes several instructions, an unaligned load is cheaper. */
SPECIALISED void find_vertical_neighbours(struct stencil s[BATCH], int count, const int32_t *cells,
                                          vint lower, vint upper, vint mask)
{
    FOR_EACH_VECTOR (count) {
        const bool first = i == 0, last = i + 1 == count, load = sizeof(vint) < CHUNK_BYTES;
        s[i].around[Z_LOW] = load && !first
                                 ? load_unaligned_vint(cells + (ptrdiff_t)i * LANES - 1)
                                 : shift_from_below(first ? lower : s[i - 1].here, s[i].here);
        s[i].around[Z_HIGH] = load && !last ? load_unaligned_vint(cells + (ptrdiff_t)i * LANES + 1)
                                            : shift_from_above(s[i].here | (upper & ~mask),
                                                               last ? upper : s[i + 1].here);
    }
}

/*
 * Steps the first `count` vectors of a column, which lie between `lower` and `upper`. All loads
 * come before the first store, which leaves the processor free to overlap the vectors.
 */
SPECIALISED void step_vectors(const struct column *column, int count, vint lower, vint upper,
                              vint mask)
{
    struct stencil s[BATCH];
    vfloat changes[BATCH];
    FOR_EACH_VECTOR (count) {
        const ptrdiff_t z = (ptrdiff_t)i * LANES;
        s[i].here = load_vint(column->now + z);
        s[i].other = load_vint(column->other + z);
#pragma GCC unroll 4
        for (int side = 0; side < Z_LOW; side++)
            s[i].around[side] = load_vint(column->sides[side] + z);
    }
    find_vertical_neighbours(s, count, column->now, lower, upper, mask);
    FOR_EACH_VECTOR (count)
        changes[i] =
            acceleration(&s[i], NULL, NULL, NULL, (struct variant){.medium = MEDIUM_UNIFORM}, NULL);
    FOR_EACH_VECTOR (count)
        store_vint(column->other + (ptrdiff_t)i * LANES,
                   mask & (s[i].here + s[i].here - s[i].other + to_vint(changes[i])));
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
    enum { CELLS = BATCH * LANES };
    const vint above = vint_splat(*column.sides[Z_HIGH]);
    vint lower = vint_splat(*column.sides[Z_LOW]);
    for (; height >= CELLS; height -= CELLS, move_up(&column, CELLS)) {
        vint highest = load_vint(column.now + CELLS - LANES);
        step_vectors(&column, BATCH, lower, height > CELLS ? load_vint(column.now + CELLS) : above,
                     vint_splat(-1));
        lower = highest;
        for (size_t byte = 0; byte < CELLS * sizeof(int32_t) / 2; byte += CHUNK_BYTES)
            __builtin_prefetch(column.ahead + byte, 0, 2);
    }
    for (; height > 0; height -= LANES, move_up(&column, LANES)) {
        vint here = load_vint(column.now);
        step_vectors(&column, 1, lower, height > LANES ? load_vint(column.now + LANES) : above,
                     first_lanes(min_int(height, LANES)));
        lower = here;
    }
}

static void step_columns(const struct column_run *run)
{
    for (int i = 0; i < run->count; i++)
        step_column(run->columns[i], run->height);
}

/* This loop is simple enough for the compiler to vectorise with this back end's instructions. */
static uint32_t peak(const int32_t *cells, size_t count)
{
    uint32_t largest = 0;
    for (size_t i = 0; i < count; i++) {
        uint32_t magnitude = cells[i] < 0 ? -(uint32_t)cells[i] : (uint32_t)cells[i];
        largest = magnitude > largest ? magnitude : largest;
    }
    return largest;
}

const struct kernel_backend BACKEND = {BACKEND_NAME, step_span, step_columns,
                                       peak,         DIFFUSE,   &MARCH_KERNELS};
