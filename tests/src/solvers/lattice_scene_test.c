/*
 * Lattice scenes through the whole program. The probes are compared with the published link
 * equations, step by step, and with optics: mirrors, spreading and refraction.
 */
#include "base/numbers.h"
#include "kernels/links.h"
#include "tests/support/program.h"

#include <complex.h>
#include <math.h>

PROGRAM_SUITE(lattice);

static const int probes[][AXES] = {{3, 4, 5}, {9, 4, 5}, {0, 10, 20}, {7, 2, 16}};
static const char probe_list[] = "probes: [{at: [3, 4, 5]}, {at: [9, 4, 5]}, {at: [0, 10, 20]},"
                                 " {at: [7, 2, 16]}]\n";

static int64_t node_at(const struct links *links, int x)
{
    return box_index(&links->nodes, (int[]){x, 4, 5});
}

/* Starts with +2 V at x = 3, outside the region, and -2 V at x = 9, inside it. */
static void start_links(struct links *links, const char *start)
{
    for (int x = 3; x <= 9; x += 6) {
        links->voltage[node_at(links, x)] = x == 3 ? 2 : -2;
        for (int side = 0; !strcmp(start, "rest") && side < SIDES; side++)
            links->partial[node_at(links, x)][side] = links->voltage[node_at(links, x)] / 6;
    }
    for (int x = 3; !strcmp(start, "regularized") && x < 9; x++) {
        links->partial[node_at(links, x)][X_HIGH] = 2;
        links->partial[node_at(links, x + 1)][X_LOW] = -2;
    }
}

static void compare_with_links(const char *start, int height, double impedance)
{
    const char *region =
        text("regions: [{from: [4, 0, 0], to: [13, 6, 17], impedance: %g}]\n", impedance);
    run_scene(text("lattice: {size: [13, 11, %d], steps: 120}\nstart: %s\n%s%s"
                   "sources: [{at: [3, 4, 5], voltage: 2}, {at: [9, 4, 5], voltage: -2}]\n",
                   height, start, impedance == 1 ? "" : region, probe_list),
              "");
    struct links links;
    cr_assert(links_init(&links, (int[]){13, 11, height}));
    for (int64_t i = 0; i < box_volume(&links.nodes); i++) {
        int at[AXES];
        box_position(&links.nodes, i, at);
        links.impedance[i] =
            box_contains(&(struct box){{4, 0, 0}, {13, 6, 17}}, at) ? impedance : 1;
    }
    start_links(&links, start);

    struct column_values traces[COUNT_OF(probes)];
    for (size_t i = 0; i < COUNT_OF(probes); i++)
        traces[i] = csv_column("probes.csv", text("p%zu", i + 1));
    cr_assert_eq(traces[0].count, 121);
    for (int step = 0; step <= 120; step++, links_forward(&links))
        for (size_t i = 0; i < COUNT_OF(probes); i++)
            cr_assert_float_eq(traces[i].values[step],
                               links.voltage[box_index(&links.nodes, probes[i])], 2e-5,
                               "%s start, probe %zu, step %d", start, i + 1, step);
    links_free(&links);
}

Test(lattice, each_start_follows_the_link_equations)
{
    compare_with_links("rest", 21, 2.5);
    compare_with_links("raw", 21, 2.5);
    compare_with_links("regularized", 21, 0.4);
}

Test(lattice, tall_columns_follow_the_link_equations)
{
    compare_with_links("rest", 203, 1);
    cr_assert_eq(summary_number("cell_updates"), 13 * 11 * 203 * 120);
}

/* A wall at zero is the plane between a source and its negative image. */
Test(lattice, a_fixed_boundary_is_a_mirror)
{
    run_scene("lattice: {size: [20, 61, 61], steps: 28, boundary: fixed}\n"
              "sources: [{at: [2, 30, 30]}]\nprobes: [{at: [4, 31, 33]}]\n",
              "");
    const struct column_values walled = csv_column("probes.csv", "p1");
    run_scene("lattice: {size: [61, 61, 61], steps: 28}\nprobes: [{at: [35, 31, 33]}]\n"
              "sources: [{at: [33, 30, 30]}, {at: [27, 30, 30], voltage: -1}]\n",
              "");
    const struct column_values mirrored = csv_column("probes.csv", "p1");
    cr_assert_gt(fabs(mirrored.values[12]), 1e-4);
    for (int step = 0; step <= 28; step++)
        cr_assert_float_eq(walled.values[step], mirrored.values[step], 1e-6);
}

/* The Hann window keeps the slow, high end of an impulse out of a low frequency. */
static double complex phasor_of(const char *probe, double omega)
{
    const struct column_values trace = csv_column("probes.csv", probe);
    double complex sum = 0;
    for (int step = 0; step < trace.count; step++) {
        double late = fmax(2.0 * step / trace.count - 1, 0);
        sum += trace.values[step] * cexp(-I * omega * step) * pow(cos(M_PI / 2 * late), 2);
    }
    return sum;
}

Test(lattice, the_raw_field_falls_as_one_over_r_in_all_directions)
{
    static const int offsets[][AXES] = {{10, 0, 0},  {40, 0, 0},   {0, 0, 33}, {0, 25, 0},
                                        {28, 28, 0}, {24, 24, 24}, {9, 9, 9},  {31, 12, 20}};
    const char *list = "";
    for (size_t i = 0; i < COUNT_OF(offsets); i++)
        list = text("%s{at: [%d, %d, %d]},", list, offsets[i][X], offsets[i][Y], offsets[i][Z]);
    run_scene(text("lattice: {size: [41, 30, 34], steps: 500, boundary: absorbing}\n"
                   "sources: [{at: [0, 0, 0]}]\nprobes: [%s]\n",
                   list),
              "");
    const double omega = 2 * M_PI / 10 / sqrt(3);
    for (size_t i = 0; i < COUNT_OF(offsets); i++) {
        double range = hypot(hypot(offsets[i][X], offsets[i][Y]), offsets[i][Z]);
        double expected = 3 * sin(omega) / (4 * M_PI * range); /* a start at rest is a doublet */
        double error_db = 20 * log10(cabs(phasor_of(text("p%zu", i + 1), omega)) / expected);
        cr_log_info("raw field at probe %zu: %+.2f dB", i + 1, error_db);
        cr_expect_lt(fabs(error_db), 0.75);
    }
}

Test(lattice, a_wave_bends_into_a_slower_region_by_snells_law)
{
    const double index = 1.5, incidence = M_PI / 4, omega = 2 * M_PI / 24 / sqrt(3);
    const double refraction = asin(sin(incidence) / index);
    const int x = (int)lround(69.5 + 30 * tan(refraction));
    run_scene(text("lattice: {size: [100, 1, 104], steps: 700, boundary: absorbing}\n"
                   "regions: [{from: [0, 0, 70], to: [100, 1, 104], permittivity: 2.25}]\n"
                   "sources: [{at: [0, 0, 0]}]\n"
                   "probes: [{at: [%d, 0, 100]}, {at: [%d, 0, 100]}, {at: [%d, 0, 98]}, {at: [%d, "
                   "0, 102]}]\n",
                   x - 2, x + 2, x, x),
              "");
    double along = carg(phasor_of("p1", omega) / phasor_of("p2", omega)) / 4;
    double across = carg(phasor_of("p3", omega) / phasor_of("p4", omega)) / 4;
    cr_log_info("refraction: %.2f degrees, Snell %.2f", atan2(along, across) * 180 / M_PI,
                refraction * 180 / M_PI);
    cr_expect_float_eq(atan2(along, across), refraction, M_PI / 180);
    cr_expect_float_eq(hypot(along, across) / (sqrt(3) * omega), index, 0.02);
}

Test(lattice, tiles_that_the_wave_has_not_reached_cost_nothing)
{
    const char *scene = "lattice: {size: [%d, %d, %d], steps: 40, boundary: fixed}\nthreshold: %s\n"
                        "sources: [{at: [50, 50, 50]}]\nprobes: [{at: [60, 55, 52]}]\n";
    run_scene(text(scene, 100, 100, 100, "off"), "");
    const struct column_values dense = csv_column("probes.csv", "p1");
    run_scene(text(scene, 3000, 3000, 3000, "120 dB"), "");
    const struct column_values sparse = csv_column("probes.csv", "p1");
    cr_assert_lt(summary_number("cell_updates"), 1e-4 * 40 * 27e9);
    double peak = 0;
    for (int step = 0; step <= 40; step++) {
        peak = fmax(peak, fabs(dense.values[step]));
        cr_assert_float_eq(sparse.values[step], dense.values[step], 1e-5);
    }
    cr_assert_gt(peak, 1e-3);
}

Test(lattice, tiles_go_back_to_sleep_behind_the_wave)
{
    run_scene("lattice: {size: [20, 20, 20], steps: 500, boundary: absorbing}\nthreshold: 40\n"
              "sources: [{at: [10, 10, 10]}]\n",
              "");
    const double updates = summary_number("cell_updates");
    cr_assert_gt(updates, 0);
    run_again(0, "--set lattice.steps=5000");
    cr_assert_eq(summary_number("cell_updates"), updates);
}

/* At rest, V(-1) = V(1), so the wave equation gives V(1) = V(0) + (its Laplacian) / (6
 * permittivity). */
Test(lattice, a_start_at_rest_has_no_velocity_in_a_slow_region_either)
{
    run_scene("lattice: {size: [8, 8, 8], steps: 1}\nsources: [{at: [3, 3, 3], voltage: 6}]\n"
              "regions: [{from: [3, 0, 0], to: [8, 8, 8], permittivity: 4}]\n"
              "probes: [{at: [2, 3, 3]}, {at: [3, 3, 3]}, {at: [4, 3, 3]}]\n",
              "");
    expect_near(csv_column("probes.csv", "p1").values[1], 1, 1e-6);
    expect_near(csv_column("probes.csv", "p2").values[1], 6 - 6.0 / 4, 1e-6);
    expect_near(csv_column("probes.csv", "p3").values[1], 1.0 / 4, 1e-6);
}
