/*
 * Checks that a scene gives one checksum and one set of result files, whatever the ranks, threads,
 * synchronization mode and SIMD back end.
 */
#include "base/numbers.h"
#include "kernels/kernel.h"
#include "tests/support/program.h"

PROGRAM_SUITE(identity);

struct mix {
    int ranks;
    const char *options;
};

/* With a delay, an optimistic rank is sure to run ahead of the first halos. */
static const struct mix mixes[] = {
    {0, "--threads 2"},
    {0, "--threads 3 --sync stepped"},
    {1, "--threads 4 --sync optimistic"},
    {2, "--threads 1 --grid 1x1x2"},
    {2, "--threads 4 --grid 2x1x1 --sync conservative --balance off"},
    {2, "--threads 2 --sync optimistic --delay 0.0005 --balance off --halo-depth 1"},
    {3, "--threads 2 --sync optimistic --delay 0.0005 --balance on"},
    {4, "--threads 1 --sync stepped --balance cyclic"},
    {5, "--threads 1 --sync mixed --delay 0.0005"},
    {6, "--threads 1 --grid 1x2x3 --sync mixed --delay 0.0005 --balance off --halo-depth 4"},
    {7, "--threads 1 --grid 7x1x1 --sync conservative --halo-depth 8"},
    {8, "--threads 2 --grid 2x2x2 --halo-depth 4"},
};

static void check_mix(struct mix mix, const char *checksum, double updates, const char *files)
{
    run_again(mix.ranks, mix.options);
    cr_expect_str_eq(summary_checksum(), checksum, "%d ranks, %s", mix.ranks, mix.options);
    cr_expect_eq(summary_number("cell_updates"), updates);
    cr_expect_eq(summary_number("ranks"), max_int(mix.ranks, 1));
    cr_expect(!strstr(mix.options, "--delay") || summary_number("rollbacks") > 0, "%s",
              mix.options);
    cr_expect(mix.ranks < 3 || summary_number("messages") > 0);
    cr_expect_eq(shell(text("for f in %s; do cmp first/$f out/$f || exit; done", files)), 0,
                 "%d ranks, %s: %s", mix.ranks, mix.options, read_file("log"));
}

/* `change` is an option that must alter the checksum. A costly scene may skip mixes. */
static void check_all_mixes(const char *scene, const char *files, const char *change, size_t stride)
{
    run_scene(scene, "--threads 1 --sync stepped");
    const char *checksum = summary_checksum();
    const double updates = summary_number("cell_updates");
    cr_assert_eq(shell("cp -r out first"), 0);
    for (size_t i = stride - 1; i < COUNT_OF(mixes); i += stride)
        check_mix(mixes[i], checksum, updates, files);
    const struct kernel_backend *backend;
    for (int i = 1; (backend = kernel_backend_at(i)); i++)
        check_mix((struct mix){0, text("--simd %s", backend->name)}, checksum, updates, files);
    run_again(0, change);
    cr_expect_str_neq(summary_checksum(), checksum);
}

#define INSTRUMENTS                                                                                \
    "sources: [{at: [3, 4, 5]}, {at: [17, 20, 33], voltage: -0.5}]\n"                              \
    "probes: [{at: [0, 0, 0]}, {at: [18, 11, 32]}]\n"

Test(identity, periodic_lattice_with_regions_and_odd_sizes)
{
    check_all_mixes(
        "lattice: {size: [19, 30, 53], steps: 101}\nstart: raw\n" INSTRUMENTS
        "regions: [{from: [5, 0, 9], to: [19, 13, 40], impedance: 3, permittivity: 2}]\n",
        "probes.csv", "--set regions.0.impedance=3.001", 1);
}

Test(identity, lattice_of_tall_columns)
{
    check_all_mixes("lattice: {size: [37, 45, 215], steps: 150}\n" INSTRUMENTS, "probes.csv",
                    "--set lattice.boundary=fixed", 2);
}

/* The tiles at the periodic seam are narrow, and the absorber's memory does not fit one packet. */
Test(identity, deep_halos_in_three_dimensions_roll_back)
{
    static const char *const scenes[] = {"lattice: {size: [34, 37, 114], steps: 45}\n" INSTRUMENTS,
                                         "lattice: {size: [19, 21, 480], steps: 45, boundary: "
                                         "absorbing}\nthreshold: 90\n" INSTRUMENTS};
    for (size_t i = 0; i < COUNT_OF(scenes); i++) {
        run_scene(scenes[i], "--threads 1 --sync stepped");
        cr_assert_eq(shell("rm -rf first && cp -r out first"), 0);
        check_mix(
            (struct mix){8,
                         "--threads 1 --grid 2x2x2 --halo-depth 4 --sync optimistic --delay 0.002"},
            summary_checksum(), summary_number("cell_updates"), "probes.csv");
        cr_expect_eq(summary_number("halo_depth"), 4);
        cr_expect_gt(summary_number("ghost_cell_updates"), 0);
    }
}

Test(identity, absorbing_lattice_that_wakes_and_sleeps)
{
    check_all_mixes("lattice: {size: [40, 25, 260], steps: 302, boundary: absorbing}\n"
                    "threshold: 55\n" INSTRUMENTS,
                    "probes.csv", "--set threshold=56", 1);
}

/*
 * The grid is over 256 cells high, so that the map's probes lie on both sides of a split along z.
 */
Test(identity, map_over_terrain)
{
    check_all_mixes(text("frequency: 2.4 GHz\ncell: [12, 0.387]\nterrain: {file: '%s'}\n"
                         "area: {center: {lat: 36.58, lon: -84.24}, size: [400, 330]}\n"
                         "transmitters: [{lat: 36.58, lon: -84.241, height: 9}]\n"
                         "receivers: [{lat: 36.581, lon: -84.239, height: 2}]\n",
                         source_file("examples/cumberland.tif")),
                    "receivers.csv path_loss.tif coverage.png", "--set map.height=1.6", 3);
    cr_assert_gt(summary_number("cells"), 68 * 60 * 256);
}

Test(identity, bad_input_ends_every_rank_with_one_message)
{
    write_file("scene.yaml", "lattice: {size: [8, 8, 8], steps: 4}\nsources: [{at: [1, 1, 1]}]\n");
    static const char *const options[] = {"-o out --set step=1", "-o scene.yaml/out"};
    for (size_t i = 0; i < COUNT_OF(options); i++) {
        cr_expect_eq(shell(text("%s run scene.yaml %s", launcher(3), options[i])), 2);
        const char *message = strstr(read_file("log"), "ebbwave: ");
        cr_expect(message && !strstr(message + 1, "ebbwave: "), "%s", read_file("log"));
    }
}
