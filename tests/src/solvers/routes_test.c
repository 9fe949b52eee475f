/*
 * Whole routes against exact solutions over steep profiles and against measurements, with nothing
 * fitted. The data are in shared/data, and the tests are skipped without them.
 */
#include "tests/support/program.h"

#include <math.h>
#include <stdio.h>

PROGRAM_SUITE(routes);

static void write_receivers(const double *distances, int count, double height)
{
    FILE *out = fopen("sites.csv", "w");
    cr_assert_not_null(out);
    fputs("x,y,height\n", out);
    for (int i = 0; i < count; i++)
        fprintf(out, "%g,0,%g\n", distances[i], height);
    cr_assert_eq(fclose(out), 0);
}

static void run_route(const char *profile, int mhz, const char *settings)
{
    run_scene(text("frequency: %d MHz\nterrain: {profile: '%s'}\nreceivers: sites.csv\n%s", mhz,
                   shared_data(profile), settings),
              "");
}

/* The exact solution is power averaged over 55 m, and both sides are capped at 50 dB. */
enum { AVERAGED = 11, CAP_DB = 50 };

static double error_against_exact(const struct column_values *exact)
{
    const struct column_values excess = csv_column("receivers.csv", "excess_loss_db");
    double squares = 0;
    for (int i = 0; i < exact->count; i++) {
        double power = 0;
        for (int j = i * AVERAGED; j < (i + 1) * AVERAGED; j++)
            power += isnan(excess.values[j]) ? 0 : pow(10, -excess.values[j] / 10) / AVERAGED;
        squares += pow(fmin(-10 * log10(power), CAP_DB) - fmin(exact->values[i], CAP_DB), 2);
    }
    return sqrt(squares / exact->count);
}

static double slope_error_db(const char *name, int mhz, const char *settings)
{
    const char *solution = shared_data(text("slopes/%s_exact.csv", name));
    const struct column_values centers = csv_column_at(solution, "distance_m");
    const struct column_values exact = csv_column_at(solution, text("excess_%d_db", mhz));
    double distances[200 * AVERAGED];
    cr_assert_leq(centers.count, 200);
    for (int i = 0; i < centers.count * AVERAGED; i++)
        distances[i] = centers.values[i / AVERAGED] + 5 * (i % AVERAGED) - 25;
    write_receivers(distances, centers.count * AVERAGED, 2);
    run_route(
        text("slopes/%s_profile.csv", name), mhz,
        text("ground: metal\npolarization: horizontal\ntransmitters: [{x: 300, height: 20}]\n%s",
             settings));
    const double error_db = error_against_exact(&exact);
    cr_log_info("%s at %d MHz, %g m cells: %.1f dB RMS, %.1f estimated", name, mhz,
                summary_number("cell_m"), error_db, summary_number("estimated_error_db"));
    return error_db;
}

Test(routes, steep_profiles_have_their_estimated_error_on_coarse_cells)
{
    for (const char *const *name = (const char *[]){"vermont", "cumberland", "zion", NULL}; *name;
         name++) {
        const double error_db = slope_error_db(*name, 144, "cell: 10\nfading: exact\n");
        const double ratio = error_db / summary_number("estimated_error_db");
        cr_expect(ratio > 0.6 && ratio < 1.5, "%s: %.2f", *name, ratio);
    }
}

/* `./dev validate` runs all six cases. */
Test(routes, the_default_cell_follows_a_steep_profile)
{
    cr_expect_lt(slope_error_db("cumberland", 433, "solver: lattice\n"), 3.5);
}

Test(routes, the_march_follows_every_steep_profile)
{
    for (const char *const *name = (const char *[]){"vermont", "cumberland", "zion", NULL}; *name;
         name++) {
        cr_expect_lt(slope_error_db(*name, 144, ""), 0.5);
        cr_expect_lt(slope_error_db(*name, 433, ""), 0.5);
    }
}

/* Adds the squared errors, and returns their count. */
static int add_route(const char *name, int mhz, const char *solver, double *squares)
{
    const char *path = shared_data(text("denmark/%s_measured.csv", name));
    const struct column_values frequencies = csv_column_at(path, "frequency_mhz");
    int first = 0, count = 0;
    for (int i = 0; i < frequencies.count; i++)
        if (frequencies.values[i] == mhz && count++ == 0)
            first = i;
    write_receivers(csv_column_at(path, "distance_m").values + first, count, 2.4);
    run_route(text("denmark/%s_profile.csv", name), mhz,
              text("transmitters: [{x: 0, height: 10.4}]\nsolver: %s\n", solver));
    const double *measured = csv_column_at(path, "path_loss_db").values + first;
    const double *by_us = csv_column("receivers.csv", "path_loss_db").values;
    for (int i = 0; i < count; i++)
        *squares += pow(by_us[i] - measured[i], 2);
    return count;
}

static double danish_error_db(int mhz, const char *solver)
{
    double squares = 0;
    int count = add_route("hjorring", mhz, solver, &squares);
    count += add_route("jerslev", mhz, solver, &squares);
    cr_log_info("Danish routes at %d MHz: %.1f dB RMS", mhz, sqrt(squares / count));
    return sqrt(squares / count);
}

/* On the same routes, ITM has errors of 7.6 and 6.5 dB RMS. */
Test(routes, danish_measurements_are_nearer_than_itm)
{
    for (const char *const *solver = (const char *[]){"lattice", "march", NULL}; *solver;
         solver++) {
        cr_expect_lt(danish_error_db(144, *solver), 5);
        cr_expect_lt(danish_error_db(435, *solver), 5.5);
    }
}
