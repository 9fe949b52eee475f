/*
 * The key `send_threshold`, which holds back small changes of a halo. It must save messages, give
 * one result in every mode, and keep the field bounded.
 */
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(send_threshold);

static const char cube[] = "lattice: {size: [24, 24, 32], steps: 200}\n"
                           "sources: [{at: [5, 6, 7]}]\nprobes: [{name: p, at: [18, 17, 22]}]\n";

#define REGION "'regions=[{from: [12, 0, 0], to: [20, 24, 20], impedance: 3}]'"

static double largest(struct column_values column, int from, int to)
{
    double most = 0;
    for (int i = from; i < to; i++)
        most = fmax(most, fabs(column.values[i]));
    return most;
}

/* A threshold under one count holds nothing back, but still sends waves in place of voltages. */
Test(send_threshold, the_waves_on_the_links_carry_the_exact_field)
{
    static const char *const settings[] = {"start=rest", "start=raw", REGION};
    for (size_t i = 0; i < sizeof settings / sizeof *settings; i++) {
        run_scene(cube, text("--threads 1 --set %s", settings[i]));
        const char *checksum = summary_checksum();
        run_again(
            8, text("--threads 1 --grid 2x2x2 --set send_threshold=1e-30 --set %s", settings[i]));
        cr_expect_str_eq(summary_checksum(), checksum, "%s", settings[i]);
    }
}

Test(send_threshold, it_saves_halo_messages_and_gives_one_result_in_every_mode)
{
    run_scene(cube, "--threads 1 --set send_threshold=0.01");
    const char *exact = summary_checksum();
    run_again(2, "--threads 1 --sync stepped");
    cr_assert_str_eq(summary_checksum(), exact, "one rank has no subdomain boundary");
    const double halos = summary_number("faces_sent");

    static const char *const settings[] = {"threshold=off", "threshold=50"};
    static const char *const modes[] = {"optimistic --delay 0.001", "mixed", "auto",
                                        "conservative"};
    for (size_t i = 0; i < 2; i++) {
        const char *options = text("--set send_threshold=0.01 --set %s", settings[i]);
        run_again(2, text("%s --threads 1 --sync stepped", options));
        const char *checksum = summary_checksum();
        cr_expect_str_neq(checksum, exact);
        cr_expect_lt(summary_number("faces_sent"), 0.5 * halos);
        expect_in_file("out/summary.json", "approximate");
        for (size_t mode = 0; mode < sizeof modes / sizeof *modes; mode++) {
            run_again(2, text("%s --threads 2 --sync %s", options, modes[mode]));
            cr_expect_str_eq(summary_checksum(), checksum, "%s %s", options, modes[mode]);
            cr_expect(mode > 0 || summary_number("rollbacks") > 0);
        }
    }
}

/* Nothing absorbs here. Holding node voltages in place of waves would make the field run away. */
Test(send_threshold, the_field_stays_bounded_over_10000_steps)
{
    static const char *const cases[] = {"send_threshold=0.001", "send_threshold=0.01",
                                        "send_threshold=0.001 --set start=raw",
                                        ("send_threshold=0.001 --set " REGION)};
    write_file("scene.yaml", cube);
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        run_again(2, text("--threads 1 --set lattice.steps=10000 --set %s", cases[i]));
        const struct column_values p = csv_column("probes.csv", "p");
        cr_expect_lt(largest(p, 8000, 10001), 2 * largest(p, 0, 2000), "%s", cases[i]);
    }
}
