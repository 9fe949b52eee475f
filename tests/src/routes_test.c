/*
 * Whole routes against exact solutions and against measurements, with nothing fitted. A profile
 * becomes a narrow strip of terrain that does not vary across the route.
 */
#include "tests/support/program.h"

#include <math.h>
#include <stdio.h>

PROGRAM_SUITE(routes);

/* Writes strip.asc from a profile with even spacing, and returns the profile's length. */
static double write_strip(const char *profile)
{
    const struct column_values distances = csv_column_at(profile, "distance_m");
    const struct column_values heights = csv_column_at(profile, "elevation_m");
    const double spacing = distances.values[1];
    const int rows = (int)(100 / spacing) + 4;
    FILE *out = fopen("strip.asc", "w");
    cr_assert_not_null(out);
    fprintf(out, "ncols %d\nnrows %d\nxllcorner %g\nyllcorner %g\ncellsize %g\n", heights.count,
            rows, -spacing / 2, -rows * spacing / 2, spacing);
    for (int i = 0; i < rows * heights.count; i++)
        fprintf(out, "%.3f%c", heights.values[i % heights.count],
                (i + 1) % heights.count ? ' ' : '\n');
    cr_assert_eq(fclose(out), 0);
    return distances.values[distances.count - 1];
}

static void write_receivers(const double *distances, int count, double height)
{
    FILE *out = fopen("sites.csv", "w");
    cr_assert_not_null(out);
    fputs("x,y,height\n", out);
    for (int i = 0; i < count; i++)
        fprintf(out, "%g,0,%g\n", distances[i], height);
    cr_assert_eq(fclose(out), 0);
}

static void write_route(double from, double to, const char *settings)
{
    write_file("scene.yaml", text("terrain: {file: strip.asc}\nreceivers: sites.csv\nmap: off\n%s"
                                  "area: {center: {x: %g, y: 0}, size: [%g, 20]}\n",
                                  settings, (from + to) / 2, to - from));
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

static void check_slope(const char *name)
{
    const char *solution = shared_data(text("slopes/%s_exact.csv", name));
    const struct column_values centers = csv_column_at(solution, "distance_m");
    const struct column_values exact = csv_column_at(solution, "excess_144_db");
    double distances[200 * AVERAGED];
    cr_assert_leq(centers.count, 200);
    for (int i = 0; i < centers.count * AVERAGED; i++)
        distances[i] = centers.values[i / AVERAGED] + 5 * (i % AVERAGED) - 25;
    write_receivers(distances, centers.count * AVERAGED, 2);
    write_route(200, write_strip(shared_data(text("slopes/%s_profile.csv", name))),
                "frequency: 144 MHz\ncell: 10\nground: metal\npolarization: horizontal\n"
                "fading: exact\ntransmitters: [{x: 300, y: 0, height: 20}]\n");

    run_again(0, "--set echoes=all");
    const double with_echoes = error_against_exact(&exact);
    run_again(0, "");
    const double gated = error_against_exact(&exact),
                 estimate = summary_number("estimated_error_db");
    cr_log_info("%s: %.1f dB RMS, %.1f with all echoes, %.1f estimated", name, gated, with_echoes,
                estimate);
    cr_expect_lt(gated, estimate);
}

Test(routes, steep_profiles_stay_within_the_estimated_error)
{
    check_slope("vermont");
    check_slope("cumberland");
    check_slope("zion");
}

/* Adds the squared errors of ebbwave and of ITM at 144 MHz, which is the files' first frequency. */
static int add_route(const char *name, double *ours, double *itm)
{
    const char *path = shared_data(text("denmark/%s_measured.csv", name));
    const struct column_values frequencies = csv_column_at(path, "frequency_mhz");
    int count = 0;
    while (count < frequencies.count && frequencies.values[count] == 144)
        count++;
    write_receivers(csv_column_at(path, "distance_m").values, count, 2.4);
    write_route(-20, write_strip(shared_data(text("denmark/%s_profile.csv", name))),
                "frequency: 144 MHz\ncell: 8\ntransmitters: [{x: 0, y: 0, height: 10.4}]\n");
    run_again(0, "");
    const double *measured = csv_column_at(path, "path_loss_db").values;
    const double *by_itm = csv_column_at(path, "itm_db").values;
    const double *by_us = csv_column("receivers.csv", "path_loss_db").values;
    for (int i = 0; i < count; i++) {
        *ours += pow(by_us[i] - measured[i], 2);
        *itm += pow(by_itm[i] - measured[i], 2);
    }
    return count;
}

Test(routes, danish_measurements_at_144_mhz_are_nearer_than_itm)
{
    double ours = 0, itm = 0;
    int count = add_route("hjorring", &ours, &itm);
    count += add_route("jerslev", &ours, &itm);
    cr_log_info("Danish routes: %.1f dB RMS, ITM %.1f", sqrt(ours / count), sqrt(itm / count));
    cr_expect_lt(ours, itm);
}
