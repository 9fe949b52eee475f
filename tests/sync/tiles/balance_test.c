/*
 * Tests the first partition and the migration of tiles, by running the program. Loads are counted
 * and not timed, so the migrations are the same in every run.
 */
#include "tests/support/program.h"

PROGRAM_SUITE(balance);

static const char lopsided[] = "lattice: {size: [400, 24, 16], steps: 120, boundary: fixed}\n"
                               "threshold: auto\nsources: [{at: [20, 8, 8]}, {at: [60, 9, 7]}]\n"
                               "probes: [{at: [35, 8, 8]}, {at: [90, 8, 8]}]\n";

Test(balance, tiles_leave_a_rank_that_has_all_the_sources)
{
    run_scene(lopsided, "--threads 1 --sync stepped");
    const char *checksum = summary_checksum(), *probes = read_file("out/probes.csv");
    run_again(2, "--threads 1 --grid 2x1x1 --balance off");
    cr_expect(summary_number("migrations") == 0 && summary_number("faces_sent") == 0);

    double moves = 0;
    static const char *const modes[] = {"stepped", "conservative", "optimistic", "mixed", "auto"};
    for (size_t i = 0; i < sizeof modes / sizeof *modes; i++) {
        run_again(2, text("--threads 2 --grid 2x1x1 --balance on --sync %s --halo-depth %d",
                          modes[i], i % 2 ? 4 : 1));
        moves = i == 0 ? summary_number("migrations") : moves;
        cr_expect(moves > 0 && summary_number("migrations") == moves, "%s", modes[i]);
        cr_expect_str_eq(summary_checksum(), checksum);
        cr_expect_str_eq(read_file("out/probes.csv"), probes);
    }
}

/* Equal blocks would leave the boundary beyond the wave's reach, with no halo to send. */
Test(balance, the_first_split_follows_the_work)
{
    write_file("scene.yaml", lopsided);
    run_again(2, "--threads 1 --balance off");
    cr_expect_eq(summary_number("migrations"), 0);
    cr_expect_gt(summary_number("faces_sent"), 0);
}

Test(balance, a_nearly_even_load_is_left_alone)
{
    write_file("scene.yaml", "lattice: {size: [400, 24, 16], steps: 200}\nthreshold: auto\n"
                             "sources: [{at: [101, 8, 8]}, {at: [299, 9, 7], voltage: 0.8}]\n");
    run_again(2, "--threads 1 --grid 2x1x1 --balance on");
    cr_expect_eq(summary_number("migrations"), 0);
    cr_expect_eq(summary_number("pauses"), 1, "the load is checked without a meeting");
}

Test(balance, probes_follow_their_tiles_for_each_transmitter)
{
    run_scene("frequency: 433 MHz\nterrain: {flat: 0}\ncell: 10\nechoes: all\n"
              "area: {center: {x: 0, y: 0}, size: [900, 300]}\n"
              "transmitters: [{x: -420, y: -100, height: 6}, {x: 400, y: 90, height: 9}]\n"
              "receivers: [{x: 0, y: 5, height: 2}, {x: -200, y: 100, height: 2}]\n",
              "--threads 1 --sync stepped");
    const char *checksum = summary_checksum();
    cr_assert_eq(shell("mv out first"), 0);
    run_again(4, "--threads 1 --grid 2x2x1 --balance on");
    cr_expect_gt(summary_number("migrations"), 0);
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_eq(shell("cmp first/path_loss.tif out/path_loss.tif && "
                       "cmp first/receivers.csv out/receivers.csv"),
                 0);
    run_again(4, "--threads 1 --grid 2x2x1 --balance cyclic");
    cr_expect_eq(summary_number("migrations"), 0);
    cr_expect_str_eq(summary_checksum(), checksum);
}

/* Each rank writes the box around its points, which would blank those of others if they were dealt.
 */
Test(balance, a_field_is_whole_even_if_dealing_is_asked_for)
{
    run_scene("frequency: 100 MHz\nterrain: {flat: 0}\ncell: 4\nfield: on\n"
              "area: {center: {x: 0, y: 0}, size: [120, 40]}\n"
              "transmitters: [{x: -20, y: 0, height: 6}]\n",
              "--threads 1");
    cr_assert_eq(shell("mv out first"), 0);
    run_again(2, "--threads 1 --balance cyclic");
    cr_expect_eq(shell("cmp first/field.nc out/field.nc"), 0);
}
