/*
 * Deep shadows on the lattice. They are compared with the march, and must not depend on the grid's
 * height or width.
 *
 * scenes/hills.csv is the start of the Regensburg to Munich profile of the ITU-R Study Group 3
 * databank.
 */
#include "tests/support/program.h"

#include <math.h>
#include <string.h>

PROGRAM_SUITE(shadow);

#define RIDGES                                                                                     \
    "frequency: 450 MHz\npolarization: horizontal\nterrain: {file: ground.asc}\nmap: off\n"        \
    "area: {center: {x: 0, y: 0}, size: [5200, 200]}\n"                                            \
    "transmitters: [{x: -2400, y: 0, height: 10}]\n"                                               \
    "receivers: [{x: -600, y: 0, height: 4}, {x: 1600, y: 0, height: 10},\n"                       \
    "            {x: 2400, y: 0, height: 4}, {x: 2400, y: 0, height: 30}]\n"

static double ridges(double x, double y)
{
    (void)y;
    return 10 + 45 * exp(-pow((x + 1500) / 400, 2)) + 40 * exp(-pow((x - 900) / 400, 2));
}

static const double *excess_db(const char *options)
{
    run_again(0, text("--threads 1 %s", options));
    return csv_column("receivers.csv", "excess_loss_db").values;
}

/* Compares the first three receivers. The last is the one that raises the grid. */
static void expect_levels(const double *actual_db, const double *wanted_db, double tolerance_db)
{
    for (int i = 0; i < 3; i++)
        expect_near(actual_db[i], wanted_db[i], tolerance_db);
}

/* Compares the first three receivers, each within the error that the last run states for it. */
static void expect_within_error(const double *actual_db, const double *wanted_db)
{
    const double *error_db = csv_column("receivers.csv", "error_db").values;
    for (int i = 0; i < 3; i++)
        expect_near(actual_db[i], wanted_db[i], error_db[i]);
}

static void write_hills(const char *terrain, const char *y)
{
    write_file("scene.yaml",
               text("frequency: 900 MHz\npolarization: horizontal\n%s\n"
                    "transmitters: [{x: 0%s, height: 12}]\n"
                    "receivers: [{x: 16000%s, height: 19}, {x: 18000%s, height: 19},\n"
                    "            {x: 20000%s, height: 19}, {x: 20000%s, height: 20}]\n",
                    terrain, y, y, y, y, y));
}

Test(shadow, a_high_receiver_moves_no_level_on_a_profile)
{
    write_hills(text("terrain: {profile: '%s'}", source_file("tests/scenes/hills.csv")), "");
    const double *march_db = excess_db(""), *low_db = excess_db("--set cell=6");
    expect_levels(march_db, (double[]){74, 62, 65}, 1);
    expect_within_error(low_db, march_db);
    cr_expect_lt(summary_number("estimated_error_db"), 4);
    expect_levels(excess_db("--set cell=6 --set receivers.3.height=200"), low_db, 0.3);
}

Test(shadow, a_high_receiver_moves_no_level_on_a_radial)
{
    const struct column_values profile =
        csv_column_at(source_file("tests/scenes/hills.csv"), "elevation_m");
    char *row = "";
    for (int i = 0; i < profile.count; i++)
        row = text("%s %g", row, profile.values[i]);
    write_file("ground.asc", text("ncols %d\nnrows 3\nxllcorner -50\nyllcorner -150\ncellsize 100\n"
                                  "%s\n%s\n%s\n",
                                  profile.count, row, row, row));
    write_hills("terrain: {file: ground.asc}\nmap: off\nmethod: radials\ncell: 6\n"
                "area: {center: {x: 10000, y: 0}, size: [20060, 200]}",
                ", y: 0");
    const double *march_db = excess_db("--set cell= --set method="), *low_db = excess_db("");
    expect_within_error(low_db, march_db);
    expect_levels(excess_db("--set receivers.3.height=200"), low_db, 0.3);
}

Test(shadow, neither_height_nor_width_moves_a_level_in_a_volume)
{
    write_grid("ground.asc", 140, 14, 40, ridges);
    write_file("scene.yaml", RIDGES);
    const double *march_db = excess_db(""), *low_db = excess_db("--set cell=8");
    expect_levels(low_db, march_db, 2.5);
    expect_within_error(low_db, march_db);
    expect_levels(excess_db("--set cell=8 --set receivers.3.height=90 --set area.size.1=290"),
                  low_db, 0.3);
}

/* Runs a scene with and without sleep. Each pixel with a value in both must have the same. */
static void expect_sleep_to_move_no_pixel(const char *scene)
{
    run_scene(scene, "--threads 1 --set threshold=off");
    const struct raster whole = read_raster("out/path_loss.tif", 1);
    run_again(0, "--threads 1");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    int compared = 0;
    for (int i = 0; i < map.width * map.height; i++) {
        if (isnan(map.values[i] - whole.values[i]))
            continue;
        cr_assert_float_eq(map.values[i], whole.values[i], 1, "pixel %d", i);
        compared++;
    }
    cr_expect_gt(compared, map.width * map.height / 2);
}

/* In a ravine, the strong field high above a probe is only a few tiles away from it. */
Test(shadow, sleep_lights_no_shadow_on_steep_ground)
{
    expect_sleep_to_move_no_pixel(
        text("frequency: 144 MHz\nterrain: {file: '%s'}\ncell: 8\n"
             "area: {center: {lat: 36.58, lon: -84.225}, size: [900, 900]}\n"
             "transmitters: [{lat: 36.57853, lon: -84.22103, height: 2}]\n",
             source_file("examples/cumberland.tif")));
}

/* Many of these pixels lie between a radial that is above its floor and one that is far under it.
 */
Test(shadow, sleep_lights_no_shadow_on_steep_radials)
{
    expect_sleep_to_move_no_pixel(
        text("frequency: 700 MHz\nterrain: {file: '%s'}\ncell: 8\nmethod: radials\nradials: 72\n"
             "area: {center: {lat: 36.58, lon: -84.225}, size: [1500, 1500]}\n"
             "transmitters: [{lat: 36.57853, lon: -84.22103, height: 2}]\n",
             source_file("examples/cumberland.tif")));
}

Test(shadow, a_crest_between_two_columns_earns_a_warning)
{
    write_file("route.csv", "distance_m,elevation_m\n0,0\n499,0\n500,30\n501,0\n1000,0\n");
    const char *scene = "{frequency: 900 MHz, terrain: {profile: route.csv}, cell: 10, "
                        "transmitters: [{x: 0, height: 10}]}";
    check_scene(scene, "");
    expect_in_file("log", "1 crest(s) of the profile");
    expect_in_file("log", "at 500 m, by 30 m");
    check_scene(scene, "--set cell=0.1");
    cr_expect_null(strstr(read_file("log"), "crest"));
}
