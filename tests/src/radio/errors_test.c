/* The error of each value as a forecast, the bounds under the floor, and advice that is followed.
 */
#include "tests/support/program.h"

#include "base/numbers.h"

#include <math.h>

PROGRAM_SUITE(errors);

enum { PLACES = 90 };

/* None of the rules' constants is fitted to this ground. */
static double hills(double x, double y)
{
    return 200 + 35 * sin(x / 230 + 1) * cos(y / 310) + 12 * sin((x + 2 * y) / 140);
}

static char *hilly_profile(const char *frequency, const char *keys)
{
    char *route = "distance_m,elevation_m\n", *sites = "x,height\n";
    for (int x = 0; x <= 3000; x += 10)
        route = text("%s%d,%g\n", route, x, hills(x, 0));
    for (int i = 0; i < PLACES; i++)
        sites = text("%s%d,2\n", sites, 300 + 29 * i);
    write_file("route.csv", route);
    write_file("sites.csv", sites);
    return text("frequency: %s\nterrain: {profile: route.csv}\ntransmitters: [{x: 100, "
                "height: 15}]\nreceivers: sites.csv\nmap: off\n%s",
                frequency, keys);
}

static double *receiver_column(const char *name)
{
    return csv_column("receivers.csv", name).values;
}

static double rms_difference(const double *first, const double *second)
{
    double squares = 0;
    for (int i = 0; i < PLACES; i++)
        squares += pow(first[i] - (second ? second[i] : 0), 2);
    return sqrt(squares / PLACES);
}

/* The true errors must be of the stated size, and larger where the stated ones are over their
 * median. */
static void expect_forecast(const double *loss_db, const double *exact_db, const double *error_db)
{
    const double ratio = rms_difference(loss_db, exact_db) / rms_difference(error_db, NULL);
    double squares[2] = {0};
    for (int i = 0; i < PLACES; i++) {
        int smaller = 0;
        for (int j = 0; j < PLACES; j++)
            smaller += error_db[j] < error_db[i];
        squares[smaller >= PLACES / 2] += pow(loss_db[i] - exact_db[i], 2);
        cr_expect_gt(error_db[i], 0);
    }
    cr_expect(ratio > 0.6 && ratio < 1.5, "true over stated: %.2f", ratio);
    cr_expect_gt(squares[1], squares[0]);
}

/* Turns the remedy of the first warning into options. */
static char *advised_options(void)
{
    const char *advice = text_after(text_after(read_file("log"), "mainly from"), "; ");
    const char *end = text_after(advice, " would bring");
    char *options = "", key[32], value[32];
    for (int length; (advice = strchr(advice, '\'')) && advice < end; advice += length) {
        *value = 0;
        length = (int)(strchr(advice + 1, '\'') + 1 - advice);
        cr_assert_geq(sscanf(advice, "'%31[a-z]: %31[^']", key, value), 1);
        options = text("%s --set %s=%s", options, key, value);
    }
    return options;
}

Test(errors, the_lattice_differs_from_the_march_by_its_stated_errors)
{
    run_scene(hilly_profile("433 MHz", ""), "");
    const double *exact_db = receiver_column("path_loss_db");
    cr_expect_lt(summary_number("estimated_error_db"), 0.5);
    for (int cell_m = 6; cell_m <= 12; cell_m *= 2) {
        run_again(0, text("--set cell=%d", cell_m));
        expect_forecast(receiver_column("path_loss_db"), exact_db, receiver_column("error_db"));
    }
    expect_near(summary_number("estimated_error_db"),
                rms_difference(receiver_column("error_db"), NULL), 0.01);
}

/* The wall stands between two samples of every path, and in a lobe of the mast. */
Test(errors, the_lattice_states_its_error_behind_a_thin_wall)
{
    char *sites = "x,height\n";
    for (int i = 0; i < PLACES; i++)
        sites = text("%s1000,%g\n", sites, 2 + 0.2 * i);
    write_file("sites.csv", sites);
    write_file("wall.csv",
               "distance_m,elevation_m\n0,0\n602,0\n602.5,40\n607.5,40\n608,0\n1000,0\n");
    run_scene(
        "{frequency: 900 MHz, polarization: horizontal, terrain: {profile: wall.csv}, map: off, "
        "fading: exact, transmitters: [{x: 0, height: 11}], receivers: sites.csv}",
        "");
    const double *exact_db = receiver_column("path_loss_db");
    run_again(0, "--set cell=3 --threads 1");
    const double ratio = rms_difference(receiver_column("path_loss_db"), exact_db) /
                         rms_difference(receiver_column("error_db"), NULL);
    cr_expect(ratio > 0.5 && ratio < 2, "true over stated: %.2f", ratio);
}

Test(errors, each_remedy_for_a_profile_fits_and_lessens_the_true_error)
{
    static const char *const cases[][3] = {
        {"433 MHz", "cell: 12", "'solver: march' without 'cell'"},
        {"433 MHz", "cell: 12\nechoes: all", "'cell: "},
        {"1.2 GHz", "budget: 1e6", "'budget: normal'"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        run_scene(hilly_profile(cases[i][0], "budget: fine"), "");
        const double *exact_db = receiver_column("path_loss_db");
        run_scene(hilly_profile(cases[i][0], cases[i][1]), "");
        expect_in_file("log", "links, worst 'tx1' to '");
        expect_in_file("log", cases[i][2]);
        expect_in_file("log", "B of memory");
        const double true_db = rms_difference(receiver_column("path_loss_db"), exact_db),
                     stated_db = summary_number("estimated_error_db");
        run_again(0, advised_options());
        cr_expect_lt(rms_difference(receiver_column("path_loss_db"), exact_db), 0.8 * true_db);
        cr_expect_lt(summary_number("estimated_error_db"), 0.8 * stated_db);
    }
}

Test(errors, a_map_differs_from_receivers_by_its_stated_errors)
{
    write_grid("hills.asc", 120, 120, 30, hills);
    run_scene(
        "{frequency: 433 MHz, terrain: {file: hills.asc}, area: {size: [3000, 3000]}, budget: "
        "draft, radials: 40, transmitters: [{x: 0, y: 0, height: 15}]}",
        "");
    const struct raster map = read_raster("out/path_loss.tif", 1),
                        errors = read_raster("out/error.tif", 1);
    expect_in_file("out/report.html", "Expected error");
    expect_in_file("out/report.html", "at 435 MHz, measurements lay 5 dB");
    double mapped_db[PLACES], error_db[PLACES];
    char *sites = "x,y,height\n";
    for (int i = 0; i < PLACES; i++) {
        const double reach = 0.49 * map.width * sqrt((i + 0.5) / PLACES);
        const double x = (floor(reach * cos(2.4 * i)) + 0.5) * map.to_world[1],
                     y = (floor(reach * sin(2.4 * i)) + 0.5) * map.to_world[1];
        sites = text("%s%g,%g,1.5\n", sites, x, y);
        mapped_db[i] = raster_at(&map, x, y);
        error_db[i] = raster_at(&errors, x, y);
    }
    write_file("sites.csv", sites);
    run_again(0, "--set map=off --set receivers=sites.csv --set radials=");
    expect_forecast(mapped_db, receiver_column("path_loss_db"), error_db);
}

/* A `cell` alone would make a volume of many terabytes. */
Test(errors, advice_for_a_wide_map_passes_the_check_with_less_error)
{
    write_grid("hills.asc", 200, 200, 100, hills);
    static const char *const keys[] = {"solver: lattice\nbudget: draft",
                                       "radials: 24\nbudget: draft"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        check_scene(text("frequency: 915 MHz\nterrain: {file: hills.asc}\narea: {radius: 9 km}\n"
                         "transmitters: [{name: node, x: 0, y: 0, height: 10}]\n%s\n",
                         keys[i]),
                    "");
        expect_in_file("log", "% of the map's values, mostly ");
        const double before_db = logged_number("Estimated error", "");
        check_scene(read_file("scene.yaml"), advised_options());
        cr_expect_lt(logged_number("Estimated error", ""), 0.85 * before_db);
    }
}

Test(errors, troposcatter_brings_its_spread_only_where_it_carries_the_level)
{
    run_scene("{frequency: 915 MHz, terrain: {flat: 0}, map: off, transmitters: [{x: 0, y: 0, "
              "height: 30}], receivers: [{x: 20000, y: 0, height: 10}, {x: 120000, y: 0, height: "
              "10}]}",
              "");
    expect_near(receiver_column("path_loss_db")[1], 188, 2);
    expect_near(receiver_column("error_db")[1], 9.6, 0.5);
    cr_expect(receiver_column("error_db")[0] > 0 && receiver_column("error_db")[0] < 0.5);
    cr_expect_eq(summary_number("warnings"), 0);
}

/* Behind a round hill of 500 m, even troposcatter is over 100 dB below free space. */
Test(errors, the_march_gives_a_bound_under_its_floor)
{
    char *route = "distance_m,elevation_m\n";
    for (int x = 0; x <= 6000; x += 50)
        route = text("%s%d,%g\n", route, x, 500 * exp(-pow((x - 3000) / 1500.0, 2)));
    write_file("route.csv", route);
    run_scene(
        "{frequency: 900 MHz, terrain: {profile: route.csv}, budget: draft, transmitters: [{x: "
        "0, height: 10}], receivers: [{x: 5000, height: 2}]}",
        "");
    expect_in_file("out/receivers.csv", ",,,below_floor,");
    expect_in_file("out/receivers.csv", ",no\n");
    const double bound_db = receiver_column("min_path_loss_db")[0];
    expect_near(bound_db, friis_loss_db(5000, 900e6) + 97, 3);
    expect_in_file("out/report.html", text("at least %.0f<", floor(bound_db)));
    const struct raster bounds = read_raster("out/min_path_loss.tif", 1);
    expect_near(raster_at(&bounds, 5000, 0), bound_db, 0.2);
    const struct column_values loss = csv_column("along_route.csv", "path_loss_db"),
                               error = csv_column("along_route.csv", "error_db"),
                               bound = csv_column("along_route.csv", "min_path_loss_db");
    for (int i = 0; i < loss.count; i++)
        cr_assert(isnan(loss.values[i]) ? bound.values[i] > 190 && isnan(error.values[i])
                                        : error.values[i] > 0 && isnan(bound.values[i]));
}

/* A screen seals off a quarter of the area, and itself takes a twentieth. */
Test(errors, a_place_under_the_floor_is_not_covered_only_if_its_bound_says_so)
{
    run_scene("frequency: 30 MHz\ncell: 10\narea: {center: {x: 0, y: 0}, size: [200, 40, 4]}\n"
              "map: {height: 0}\ntransmitters: [{x: 0, y: 0, height: 0}]\nsensitivity: -70 dBm\n"
              "receivers: [{x: 75, y: 5, height: 0}]\n"
              "obstacles: [{from: [44, -999, -999], to: [46, 999, 999]}]\n",
              "");
    cr_expect_lt(receiver_column("max_power_dbm")[0], -70);
    expect_in_file("out/receivers.csv", ",no\n");
    expect_near(summary_number("undecided_km2"), 0, 0);
    expect_near(summary_number("covered_share"), 0.7, 1e-9);
    run_again(0, "--set sensitivity=-190dBm");
    expect_in_file("out/receivers.csv", ",undecided\n");
    expect_near(summary_number("undecided_km2"), 0.002, 1e-9);
    expect_near(summary_number("covered_share"), 0.7 / 0.75, 1e-6);
    expect_in_file("out/report.html", "\"name\":\"undecided\"");
}
