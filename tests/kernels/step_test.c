/*
 * Tests the kernels on a single tile: the back ends agree bit for bit, steps reverse exactly, a
 * closed lattice conserves energy, and the absorber stays stable.
 */
#include "base/numbers.h"
#include "tests/support/bench_tile.h"

#include <criterion/criterion.h>
#include <math.h>
#include <stdlib.h>

Test(backends, all_agree_bit_for_bit)
{
    const uint64_t reference = bench_digest(kernel_backend_named("scalar"));
    const struct kernel_backend *backend;
    for (int i = 0; (backend = kernel_backend_at(i)); i++)
        cr_expect_eq(bench_digest(backend), reference, "%s differs", backend->name);
    cr_assert_eq(kernel_backend_named("auto"), kernel_backend_at(0));
    cr_assert_null(kernel_backend_named("mmx"));
}

static void check_round_trip(const struct kernel_backend *backend, enum medium medium,
                             unsigned absorbing)
{
    enum { STEPS = 1000 };
    struct bench_tile tile;
    bench_init(&tile, (int[]){4, 4, 37}, !absorbing, medium, absorbing);
    bench_randomize(&tile, 1 << 24, 7);
    const size_t log_bytes = kernel_log_bytes(tile.cells.to, &tile.kernel);
    cr_assert_eq(log_bytes > 0, medium == MEDIUM_SURFACE || medium == MEDIUM_SHEETS || absorbing,
                 "only losses are logged");
    char *log = malloc(STEPS * log_bytes + 1);

    const uint64_t start = bench_hash(&tile);
    for (size_t step = 0; step < STEPS; step++)
        bench_forward(&tile, backend, log + step * log_bytes);
    cr_assert_neq(bench_hash(&tile), start);
    for (size_t step = STEPS; step-- > 0;)
        bench_reverse(&tile, backend, log + step * log_bytes, step == 0);
    cr_expect_eq(bench_hash(&tile), start, "%s, medium %d, axes %u", backend->name, medium,
                 absorbing);
    free(log);
    bench_free(&tile);
}

Test(reversal, a_thousand_steps_back_restore_every_bit)
{
    const struct kernel_backend *backend;
    for (int i = 0; (backend = kernel_backend_at(i)); i++) {
        for (int medium = MEDIUM_UNIFORM; medium < MEDIA; medium++) {
            check_round_trip(backend, medium, 0);
            check_round_trip(backend, medium, 1U << X | 1U << Z);
        }
    }
}

/* Returns the leapfrog's invariant: sum of (V+ - V)^2 / gain + sum over links of g dV+ dV. */
static double energy_of(struct bench_tile *tile)
{
    const bool uniform = tile->span.medium == MEDIUM_UNIFORM;
    double energy = 0;
    for (int64_t cell = 0; cell < box_volume(&tile->cells); cell++) {
        const float *coefficients = bench_coefficients(tile, cell);
        const ptrdiff_t i = bench_offset(tile, cell);
        double gain = uniform ? COURANT_SQUARED : coefficients[(ptrdiff_t)LINK_GAIN * CHUNK_CELLS];
        energy += pow((double)tile->now[i] - tile->before[i], 2) / gain;
        for (ptrdiff_t axis = 0; axis < AXES; axis++) {
            int at[AXES];
            box_position(&tile->cells, cell, at);
            at[axis] = (at[axis] + 1) % tile->cells.to[axis];
            ptrdiff_t j = bench_offset(tile, box_index(&tile->cells, at));
            double conductance = uniform ? 1 : coefficients[(2 * axis + 1) * CHUNK_CELLS];
            energy += conductance * ((double)tile->now[j] - tile->now[i]) *
                      ((double)tile->before[j] - tile->before[i]);
        }
    }
    return energy;
}

Test(energy, a_closed_domain_keeps_it_over_100000_steps)
{
    static const enum medium media[] = {MEDIUM_UNIFORM, MEDIUM_LINKS};
    for (size_t i = 0; i < COUNT_OF(media); i++) {
        struct bench_tile tile;
        bench_init(&tile, (int[]){8, 10, 32}, true, media[i], 0);
        bench_randomize(&tile, 1 << 22, 11);
        const double start = energy_of(&tile);
        double worst = 0;
        for (int step = 1; step <= 100000; step++) {
            bench_forward(&tile, kernel_backend_at(0), NULL);
            if (step % 1000 == 0)
                worst = fmax(worst, fabs(energy_of(&tile) / start - 1));
        }
        cr_log_info("energy drift in medium %d: %.2g", media[i], worst);
        cr_expect_lt(worst, 1e-4);
        bench_free(&tile);
    }
}

Test(absorber, the_field_falls_to_the_rounding_noise_and_stays)
{
    const struct kernel_backend *backend = kernel_backend_at(0);
    struct bench_tile tile;
    bench_init(&tile, (int[]){40, 40, 48}, false, MEDIUM_UNIFORM, (1U << AXES) - 1);
    const ptrdiff_t source = cell_offset(tile.cells.to, 19, 21, 25);
    uint32_t max_peak = 0, late = 0;
    for (int step = 0; step < 10000; step++) {
        bench_forward(&tile, backend, NULL);
        double phase = 0.36 * (step - 80);
        tile.now[source] += (int32_t)lrint(0x1p28 * exp(-pow(0.22 * phase, 2) / 2) * sin(phase));
        uint32_t peak = backend->peak(tile.now, tile.level_cells);
        max_peak = peak > max_peak ? peak : max_peak;
        late = step > 2000 && peak > late ? peak : late;
    }
    cr_log_info("absorber: %u counts at most, %u after step 2000", max_peak, late);
    cr_assert_gt(max_peak, 1 << 27);
    cr_assert_lt(late, 32);
    bench_free(&tile);
}
