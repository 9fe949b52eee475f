/*
 * A test bench for the kernels: a grid that is one tile with one span, which is stepped without a
 * scheduler. The kernel tests and the benchmark of the reverse step use it.
 */
#ifndef TESTS_SUPPORT_BENCH_TILE_H
#define TESTS_SUPPORT_BENCH_TILE_H

#include "kernels/kernel.h"

struct bench_tile {
    struct box cells;
    bool periodic; /* otherwise the field is zero outside */
    size_t level_cells;
    int32_t *now, *before, *zeros;
    float *coefficients;
    struct kernel_span span;
    struct absorber_profile absorber[AXES];
    struct kernel_tile kernel;
};

/* The tile points into itself, and so must stay where it is. */
void bench_init(struct bench_tile *tile, const int size[AXES], bool periodic, enum medium medium,
                unsigned absorbing);
void bench_free(struct bench_tile *tile);

/* `cell` is an index by box_index(). */
ptrdiff_t bench_offset(const struct bench_tile *tile, int64_t cell);
float *bench_coefficients(struct bench_tile *tile, int64_t cell);

/* Fills the tile with random coefficients for its medium, and a random field below `amplitude`. */
void bench_randomize(struct bench_tile *tile, int32_t amplitude, uint64_t seed);

struct tile_view bench_view(const struct bench_tile *tile);
void bench_forward(struct bench_tile *tile, const struct kernel_backend *backend, void *log);
void bench_reverse(struct bench_tile *tile, const struct kernel_backend *backend, const void *log,
                   bool is_last);

/* Hashes both time levels and the absorber's memory. */
uint64_t bench_hash(const struct bench_tile *tile);

/* Runs every variant of the step on a back end, and returns a hash of the results. */
uint64_t bench_digest(const struct kernel_backend *backend);

/* Returns a random number that is uniform in [0, 1). */
double next_random(uint64_t *state);

#endif
