/*
 * Tests what speculation costs and saves, through the counters of a run. identity_test.c and
 * shake.sh check that it changes no result.
 */
#include "tests/support/program.h"

PROGRAM_SUITE(optimism);

#define TWO_RANKS "--threads 1 --grid 2x1x1 --balance off --halo-depth 1 "

/* The delay lets both ranks finish on their predictions before the first halo arrives. */
Test(optimism, only_a_cone_goes_back_and_only_changed_halos_are_sent)
{
    run_scene("lattice: {size: [800, 400, 16], steps: 12, boundary: fixed}\n"
              "sources: [{at: [398, 200, 8]}]\n",
              "--threads 1 --sync stepped");
    const char *checksum = summary_checksum();
    run_again(2, TWO_RANKS "--sync conservative");
    const double halos = summary_number("faces_sent");
    cr_expect_lt(halos, 2 * 100 + 2 * 12 * 7); /* the first ones, and those within 12 cells */

    run_again(2, TWO_RANKS "--sync optimistic --delay 0.1");
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_gt(summary_number("rollbacks"), 0);
    cr_expect_gt(summary_number("cell_updates_reversed"), 0);
    cr_expect_lt(summary_number("cell_updates_reversed"), 400 * 400 * 16, "one step of one rank");
    cr_expect_gt(summary_number("faces_not_resent"), 0);
}

Test(optimism, an_inactive_boundary_costs_no_message)
{
    write_file("scene.yaml", "lattice: {size: [400, 16, 16], steps: 200, boundary: fixed}\n"
                             "sources: [{at: [5, 8, 8]}]\nthreshold: 60\n");
    run_again(2, TWO_RANKS "--sync optimistic");
    cr_expect_eq(summary_number("messages"), 2, "the first state of each side");
    cr_expect_gt(summary_number("gvt_rounds"), 0);
    run_again(2, TWO_RANKS "--sync auto --set threshold=off");
    const double messages = summary_number("messages");
    run_again(2, TWO_RANKS "--sync stepped --set threshold=off");
    cr_expect_geq(summary_number("messages"), 400);
    cr_expect_lt(messages, 0.5 * 400);
}

static const char lossy[] = "lattice: {size: [16, 2, 2], steps: 300, boundary: absorbing}\n"
                            "sources: [{at: [3, 1, 1]}]\nprobes: [{at: [12, 1, 1]}]\n";

Test(optimism, auto_does_not_speculate_on_an_active_boundary)
{
    write_file("scene.yaml", lossy);
    run_again(2, TWO_RANKS "--delay 0.0005");
    expect_in_file("out/summary.json", "\"sync\": \"auto\"");
    cr_expect_eq(summary_number("rollbacks"), 0);
    cr_expect_eq(summary_number("rollback_memory_bytes"), 0);
}

static const char busy[] =
    "lattice: {size: [32, 8, 8], steps: 2400}\nsources: [{at: [15, 1, 1]}]\n";

Test(optimism, busy_ranks_meet_only_at_the_end_and_need_no_gvt)
{
    write_file("scene.yaml", busy);
    run_again(2, "--threads 1 --halo-depth 1");
    cr_expect_eq(summary_number("pauses"), 1);
    cr_expect_eq(summary_number("gvt_rounds"), 0);
}

Test(optimism, a_slow_network_gets_deep_halos_but_the_baseline_does_not)
{
    run_scene(busy, "--threads 1 --set lattice.steps=80");
    const char *checksum = summary_checksum();
    run_again(2, "--threads 1 --set lattice.steps=80 --delay 2ms");
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_eq(summary_number("halo_depth"), 8, "the deepest that this periodic grid allows");
    cr_expect_eq(summary_number("messages"), 2 * (1 + 80.0 / 8));
    run_again(2, "--threads 1 --set lattice.steps=80 --sync stepped --halo-depth 8");
    cr_expect_eq(summary_number("halo_depth"), 1);
}

/* A wall keeps the wave in the first room, from which a deep halo would take cells. */
Test(optimism, auto_deepens_the_halos_of_sleeping_tiles_only_once_they_are_busy)
{
    write_file("scene.yaml",
               "lattice: {size: [32, 8, 8], steps: 200, boundary: fixed}\nthreshold: 60\n"
               "regions: [{from: [4, 0, 0], to: [8, 8, 8], impedance: 1000000}]\n"
               "sources: [{at: [1, 4, 4]}]\n");
    run_again(2, "--threads 1 --grid 2x1x1 --balance off --delay 2ms");
    cr_expect_eq(summary_number("halo_depth"), 1);
    run_again(0, "--set regions.0.impedance=2");
    const char *checksum = summary_checksum();
    run_again(2, "--threads 1 --grid 2x1x1 --delay 2ms --set regions.0.impedance=2");
    cr_expect_gt(summary_number("halo_depth"), 1);
    cr_expect_str_eq(summary_checksum(), checksum);
}

Test(optimism, a_rank_at_its_budget_waits_and_ends_right)
{
    run_scene(lossy, "--threads 1 --sync stepped");
    const char *checksum = summary_checksum();
    run_again(2, TWO_RANKS "--sync optimistic --delay 0.0005");
    cr_expect_gt(summary_number("rollback_memory_bytes"), 3e6);
    run_again(2, TWO_RANKS "--sync optimistic --delay 0.0005 --rollback-memory 300kB");
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_gt(summary_number("rollback_memory_bytes"), 0);
    cr_expect_lt(summary_number("rollback_memory_bytes"), 1.5e6);
    run_again(3, "--threads 2 --sync optimistic --rollback-memory 0");
    cr_expect_str_eq(summary_checksum(), checksum);
}

/* A step of this lattice logs about 2 MB, so the long run would otherwise keep gigabytes. */
Test(optimism, memory_for_rollback_does_not_grow_with_the_run)
{
    write_file("scene.yaml", lossy);
    run_again(2, TWO_RANKS "--sync optimistic");
    const double peak = summary_number("peak_memory_bytes");
    run_again(2, TWO_RANKS "--sync optimistic --set lattice.steps=3000");
    cr_expect_gt(summary_number("fossils_reused"), 1000);
    cr_expect_lt(summary_number("rollback_memory_bytes"), 40e6);
    cr_expect_lt(summary_number("peak_memory_bytes"), peak + 40e6);
}

/* This checks only a lower bound, so a slow machine cannot fail it. */
Test(optimism, the_delay_holds_back_halos_and_barriers)
{
    write_file("scene.yaml", "lattice: {size: [8, 8, 8], steps: 10}\nsources: [{at: [3, 1, 1]}]\n");
    run_again(2, TWO_RANKS "--sync conservative --delay 20ms");
    cr_expect_geq(summary_seconds("step"), 10 * 0.02);
    run_again(2, TWO_RANKS "--sync stepped --delay 0.02");
    cr_expect_geq(summary_seconds("step"), 2 * 10 * 0.02);
}

Test(optimism, bad_values_are_refused)
{
    static const char *const cases[][2] = {{"--delay -1", "--delay"},
                                           {"--delay soon", "a time in h, min, s, ms or us"},
                                           {"--rollback-memory 5m", "a size in B"},
                                           {"--balance yes", "--balance"},
                                           {"--halo-depth 0", "--halo-depth"},
                                           {"--sync optimist", "optimistic"}};
    write_file("scene.yaml", lossy);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        cr_expect_eq(shell(text("%s check scene.yaml %s", launcher(0), cases[i][0])), 2);
        expect_in_file("log", cases[i][1]);
    }
}
