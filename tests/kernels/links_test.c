/*
 * Tests the published TLM equations on partial voltages: that they reverse, and that the two-level
 * integer kernel follows them in a random medium.
 */
#include "kernels/links.h"
#include "tests/support/bench_tile.h"

#include <criterion/criterion.h>
#include <math.h>

static const int size[AXES] = {11, 9, 21};

static struct links random_lattice(int64_t source)
{
    struct links links;
    cr_assert(links_init(&links, size));
    uint64_t state = 1;
    for (int64_t i = 0; i < box_volume(&links.nodes); i++)
        links.impedance[i] = exp(3 * next_random(&state) - 1.5);
    links.voltage[source] = 1;
    for (int side = 0; side < SIDES; side++)
        links.partial[source][side] = 1.0 / 6;
    return links;
}

Test(links, reversal_restores_the_start)
{
    struct links links = random_lattice(100);
    for (int step = 0; step < 200; step++)
        links_forward(&links);
    cr_assert_lt(fabs(links.voltage[100]), 0.5);
    for (int step = 0; step < 200; step++)
        links_reverse(&links);
    for (int64_t i = 0; i < box_volume(&links.nodes); i++)
        for (int side = 0; side < SIDES; side++)
            cr_assert_float_eq(links.partial[i][side], i == 100 ? 1.0 / 6 : 0, 1e-12);
    links_free(&links);
}

static void copy_voltages(const struct links *links, struct bench_tile *tile, int32_t *level,
                          double scale)
{
    for (int64_t i = 0; i < box_volume(&links->nodes); i++)
        level[bench_offset(tile, i)] = (int32_t)lrint(scale * links->voltage[i]);
}

Test(links, the_kernel_follows_them_with_random_impedances)
{
    const double scale = 1 << 26;
    struct links links = random_lattice(1000);
    struct bench_tile tile;
    bench_init(&tile, size, true, MEDIUM_LINKS, 0);
    for (int64_t i = 0; i < box_volume(&links.nodes); i++) {
        double around[SIDES];
        for (int side = 0; side < SIDES; side++)
            around[side] = links.impedance[links_neighbour(&links, i, side)];
        medium_set_links(bench_coefficients(&tile, i), links.impedance[i], around, 1);
    }
    copy_voltages(&links, &tile, tile.before, scale);
    links_forward(&links);
    copy_voltages(&links, &tile, tile.now, scale);

    double worst = 0;
    for (int step = 0; step < 120; step++) {
        links_forward(&links);
        bench_forward(&tile, kernel_backend_at(0), NULL);
        for (int64_t i = 0; i < box_volume(&links.nodes); i++)
            worst = fmax(worst, fabs(tile.now[bench_offset(&tile, i)] / scale - links.voltage[i]));
    }
    cr_log_info("fast form against links: %.2g of the source", worst);
    cr_assert_lt(worst, 1e-5);
    bench_free(&tile);
    links_free(&links);
}
