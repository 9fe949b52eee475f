/*
 * The march against converged solutions of long profiles and against measured links, with default
 * settings. The data are in shared/data, and the tests are skipped without them.
 */
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(march_references);

/* The reference is power averaged over 21 places 10 m apart, and both sides are capped at 60 dB. */
static double long_error_db(const char *name, int mhz)
{
    const char *reference = shared_data(text("long/%s_reference.csv", name));
    const struct column_values centers = csv_column_at(reference, "distance_m"),
                               wanted = csv_column_at(reference, "excess_loss_db");
    FILE *out = fopen("sites.csv", "w");
    cr_assert_not_null(out);
    fputs("x,height\n", out);
    for (int i = 0; i < 21 * centers.count; i++)
        fprintf(out, "%g,2\n", centers.values[i / 21] + 10 * (i % 21 - 10));
    cr_assert_eq(fclose(out), 0);
    run_scene(text("{frequency: %d MHz, terrain: {profile: '%s'}, ground: metal, polarization: "
                   "horizontal, troposcatter: off, map: off, transmitters: [{x: 100, height: 15}], "
                   "receivers: sites.csv}",
                   mhz, shared_data(text("long/%s_profile.csv", name))),
              "");
    const double *excess_db = csv_column("receivers.csv", "excess_loss_db").values;
    double squares = 0, count = 0;
    for (int i = 0; i < centers.count; i++) {
        double power = 0;
        for (int j = 21 * i; j < 21 * (i + 1); j++)
            power += isnan(excess_db[j]) ? 0 : pow(10, -excess_db[j] / 10) / 21;
        const double ours_db = fmin(-10 * log10(power), 60), theirs_db = fmin(wanted.values[i], 60);
        squares += pow(ours_db - theirs_db, 2);
        count += ours_db < 60 || theirs_db < 60;
    }
    return sqrt(squares / count);
}

Test(march_references, long_profiles_are_near_the_converged_solution)
{
    cr_expect_lt(long_error_db("hill_170_146", 146), 1.5);
    cr_expect_lt(long_error_db("summit_250_915", 915), 1.5);
}

/* The path is clear by about five Fresnel radii. */
Test(march_references, a_clear_microwave_link_is_near_free_space)
{
    run_scene(text("{frequency: 5.8 GHz, terrain: {file: '%s'}, map: off, transmitters: [{lat: "
                   "44.506183, lon: -71.414382, height: 20}], receivers: [{lat: 44.408003, lon: "
                   "-71.524750, height: 10}]}",
                   shared_data("terrain/N44W072.hgt")),
              "");
    expect_near(csv_column("receivers.csv", "excess_loss_db").values[0], 0, 3);
    cr_expect_eq(summary_number("warnings"), 0);
    expect_in_file("out/summary.json", "slices.png");
}
