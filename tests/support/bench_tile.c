/*
 * The tile is its own neighbour if it is periodic, and otherwise borders on an array of zeros. A
 * cell's random impedance depends only on the seed and its index, so both ends of a link agree on
 * it.
 */
#include "tests/support/bench_tile.h"

#include "base/numbers.h"

#include <complex.h>
#include <stdlib.h>
#include <string.h>

static const double omega = 0.36;

double next_random(uint64_t *state)
{
    *state = scramble(*state);
    return (double)(*state >> 11) * 0x1p-53;
}

static void *zeroed_words(size_t count)
{
    void *words = aligned_alloc(CHUNK_BYTES, (count + CHUNK_CELLS) * 4);
    if (!words)
        abort();
    return memset(words, 0, (count + CHUNK_CELLS) * 4);
}

void bench_init(struct bench_tile *tile, const int size[AXES], bool periodic, enum medium medium,
                unsigned absorbing)
{
    const size_t cells = level_cells(size, size[Z]);
    *tile = (struct bench_tile){
        .cells.to = {size[X], size[Y], size[Z]},
        .periodic = periodic,
        .level_cells = cells,
        .now = zeroed_words(cells),
        .before = zeroed_words(cells),
        .zeros = zeroed_words(cells),
        .coefficients = zeroed_words(cells * medium_coefficients(medium)),
    };
    tile->span = (struct kernel_span){0,
                                      size[Z],
                                      medium,
                                      absorbing,
                                      tile->coefficients,
                                      zeroed_words(cells * absorber_memories(absorbing))};
    for (int axis = 0; axis < AXES; axis++)
        if (!absorber_profile_init(&tile->absorber[axis], size[axis], ABSORBER_CELLS,
                                   ABSORBER_CELLS, omega))
            abort();
    tile->kernel = (struct kernel_tile){
        {0, 0, 0}, 1, &tile->span, tile->absorber, size[Y] == 1 && size[X] > 1};
}

void bench_free(struct bench_tile *tile)
{
    free(tile->now);
    free(tile->before);
    free(tile->zeros);
    free(tile->coefficients);
    free(tile->span.memory);
    for (int axis = 0; axis < AXES; axis++)
        absorber_profile_free(&tile->absorber[axis]);
}

ptrdiff_t bench_offset(const struct bench_tile *tile, int64_t cell)
{
    int at[AXES];
    box_position(&tile->cells, cell, at);
    return cell_offset(tile->cells.to, at[X], at[Y], at[Z]);
}

float *bench_coefficients(struct bench_tile *tile, int64_t cell)
{
    ptrdiff_t offset = bench_offset(tile, cell), lane = offset % CHUNK_CELLS;
    return tile->coefficients + (offset - lane) * medium_coefficients(tile->span.medium) + lane;
}

/* Returns the impedance of the neighbour on `side`, or with SIDES that of the cell itself. */
static double impedance_beside(const struct bench_tile *tile, int64_t cell, int side, uint64_t seed)
{
    int at[AXES];
    box_position(&tile->cells, cell, at);
    if (side < SIDES) {
        int length = tile->cells.to[side / 2];
        at[side / 2] = (at[side / 2] + (side & 1 ? 1 : length - 1)) % length;
    }
    seed += (uint64_t)box_index(&tile->cells, at);
    return 0.5 + 3 * next_random(&seed);
}

void bench_randomize(struct bench_tile *tile, int32_t amplitude, uint64_t seed)
{
    uint64_t state = seed;
    for (int64_t cell = 0; cell < box_volume(&tile->cells); cell++) {
        ptrdiff_t offset = bench_offset(tile, cell);
        tile->now[offset] = (int32_t)(amplitude * (2 * next_random(&state) - 1));
        tile->before[offset] = tile->now[offset];
        double around[SIDES], stiffness = next_random(&state), damping = next_random(&state);
        for (int side = 0; side < SIDES; side++)
            around[side] = impedance_beside(tile, cell, side, seed);
        if (tile->span.medium == MEDIUM_LINKS)
            medium_set_links(bench_coefficients(tile, cell),
                             impedance_beside(tile, cell, SIDES, seed), around, 1 + stiffness);
        for (int side = 0; side < SIDES; side++)
            around[side] = 1 / (around[side] + impedance_beside(tile, cell, SIDES, seed));
        if (tile->span.medium == MEDIUM_SHEETS)
            medium_set_sheets(bench_coefficients(tile, cell), around,
                              4 * stiffness - 1 + damping * I, omega);
        /* Every third layer is solid, so that each of the others has one cut link. */
        const int z = (int)(cell % tile->cells.to[Z]);
        if (tile->span.medium == MEDIUM_SURFACE && (z % 3 == 0 || z + 1 == tile->cells.to[Z]))
            tile->now[offset] = tile->before[offset] = 0;
        else if (tile->span.medium == MEDIUM_SURFACE)
            medium_set_surface(bench_coefficients(tile, cell), 1, 1 + 6 * stiffness + damping * I,
                               omega);
    }
}

struct tile_view bench_view(const struct bench_tile *tile)
{
    const int *size = tile->cells.to;
    struct tile_view view = {.now = tile->now,
                             .other = tile->before,
                             .size = {size[X], size[Y], size[Z]},
                             .footprint = {size[X], size[Y]},
                             .ahead = (const char *)tile->now};
    for (int side = 0; side < SIDES; side++) {
        int at[AXES] = {0};
        at[side / 2] = side & 1 ? 0 : size[side / 2] - 1;
        view.sides[side] =
            (tile->periodic ? tile->now : tile->zeros) + cell_offset(size, at[X], at[Y], at[Z]);
    }
    return view;
}

static void swap_levels(struct bench_tile *tile)
{
    int32_t *now = tile->now;
    tile->now = tile->before;
    tile->before = now;
}

void bench_forward(struct bench_tile *tile, const struct kernel_backend *backend, void *log)
{
    struct tile_view view = bench_view(tile);
    kernel_forward(backend, &view, &tile->kernel, log);
    swap_levels(tile);
}

void bench_reverse(struct bench_tile *tile, const struct kernel_backend *backend, const void *log,
                   bool is_last)
{
    swap_levels(tile);
    struct tile_view view = bench_view(tile);
    kernel_reverse(backend, &view, &tile->kernel, log, is_last);
}

uint64_t bench_hash(const struct bench_tile *tile)
{
    uint64_t hash = 0;
    const size_t memories = (size_t)absorber_memories(tile->span.absorbing);
    for (int64_t cell = 0; cell < box_volume(&tile->cells); cell++) {
        size_t offset = (size_t)bench_offset(tile, cell), lane = offset % CHUNK_CELLS;
        hash = scramble(hash ^ (uint32_t)tile->now[offset]);
        hash = scramble(hash ^ (uint32_t)tile->before[offset]);
        for (size_t i = 0; i < memories; i++) {
            uint32_t bits;
            memcpy(&bits, tile->span.memory + (offset - lane) * memories + i * CHUNK_CELLS + lane,
                   4);
            hash = scramble(hash ^ bits);
        }
    }
    return hash;
}

static uint64_t digest_columns(const struct kernel_backend *backend, int height)
{
    struct bench_tile tile;
    bench_init(&tile, (int[]){1, 1, height}, true, MEDIUM_UNIFORM, 0);
    bench_randomize(&tile, 1 << 26, 3);
    for (int step = 0; step < 20; step++) {
        struct tile_view view = bench_view(&tile);
        struct column_run run = {1, height, {{view.now, view.other, {0}, view.ahead}}};
        memcpy(run.columns[0].sides, view.sides, sizeof view.sides);
        backend->step_columns(&run);
        swap_levels(&tile);
    }
    uint64_t hash = bench_hash(&tile) ^ backend->peak(tile.now, tile.level_cells);
    bench_free(&tile);
    return hash;
}

static uint64_t digest_diffusion(const struct kernel_backend *backend, const int size[AXES])
{
    struct bench_tile tile;
    bench_init(&tile, size, true, MEDIUM_UNIFORM, 0);
    bench_randomize(&tile, 1 << 26, 5);
    for (int step = 0; step < 64; step++) {
        const struct tile_view view = bench_view(&tile);
        backend->diffuse(&view, &(struct diffusion_tile){0.13F, NULL, (unsigned)step}, step);
        swap_levels(&tile);
    }
    const uint64_t hash = bench_hash(&tile);
    bench_free(&tile);
    return hash;
}

uint64_t bench_digest(const struct kernel_backend *backend)
{
    static const int sizes[][AXES] = {{4, 4, 48}, {4, 4, 53}, {3, 5, 7}, {PLANE_TILE_WIDTH, 1, 53}};
    uint64_t digest = digest_columns(backend, 256) ^ digest_columns(backend, 301);
    for (size_t shape = 0; shape < COUNT_OF(sizes); shape++) {
        digest ^= digest_diffusion(backend, sizes[shape]);
        for (int medium = MEDIUM_UNIFORM; medium < MEDIA; medium++) {
            for (unsigned absorbing = 0; absorbing < 1U << AXES; absorbing++) {
                struct bench_tile tile;
                bench_init(&tile, sizes[shape], !absorbing, medium, absorbing);
                bench_randomize(&tile, 1 << 26, digest);
                for (int step = 0; step < 20; step++)
                    bench_forward(&tile, backend, NULL);
                digest = scramble(digest ^ bench_hash(&tile));
                bench_free(&tile);
            }
        }
    }
    return digest;
}
