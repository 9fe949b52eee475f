/*
 * Two-dimensional runs. A profile is compared with the two-ray law, and a fan of radials with the
 * volume on ground that is gentle enough for both.
 */
#include "tests/support/program.h"

#include <complex.h>
#include <math.h>

PROGRAM_SUITE(radials);

#define PLAIN                                                                                      \
    "frequency: 433 MHz\nterrain: {profile: plain.csv}\nground: metal\npolarization: "             \
    "horizontal\nk_factor: 1e9\nsolver: lattice\n"

Test(radials, a_profile_follows_the_two_ray_law_on_both_sides)
{
    write_file("plain.csv", "distance_m,elevation_m\n0,20\n3000,20\n");
    run_scene(PLAIN "fading: exact\ntransmitters: [{x: 1000, height: 15}]\nreceivers: [{x: 100, "
                    "height: 4}, {x: 1400, height: 4}, {x: 2950.7, height: 1.5}]\n",
              "");
    const double ranges_m[] = {900, 400, 1950.7}, heights_m[] = {4, 4, 1.5},
                 k = 2 * M_PI * 433e6 / 299792458;
    const double *excess_db = csv_column("receivers.csv", "excess_loss_db").values;
    for (int i = 0; i < 3; i++) {
        const double lag_m =
            hypot(ranges_m[i], 15 + heights_m[i]) - hypot(ranges_m[i], 15 - heights_m[i]);
        cr_expect_float_eq(excess_db[i], -20 * log10(cabs(1 - cexp(I * k * lag_m))), 0.5,
                           "at %g m: %g", ranges_m[i], excess_db[i]);
    }
    expect_in_file("out/summary.json", "\"method\": \"profile\"");
    const struct column_values along = csv_column("along_route.csv", "path_loss_db");
    cr_expect_float_eq(along.values[(int)(2950.7 / summary_number("cell_m"))],
                       csv_column("receivers.csv", "path_loss_db").values[2], 0.1);

    const char *checksum = summary_checksum();
    run_again(3, "--threads 2 --sync optimistic --delay 0.0002");
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_gt(summary_number("rollbacks"), 0);
}

Test(radials, a_bad_profile_is_refused_by_its_line)
{
    write_file("plain.csv", "distance_m,elevation_m\n0,20\n500,25\n400,20\n");
    expect_refusal(PLAIN "transmitters: [{x: 0, height: 15}]\n",
                   "plain.csv:4: the distance must grow");
    write_file("plain.csv", "distance_m,elevation_m\n0,20\n500,25\n");
    expect_refusal(PLAIN "transmitters: [{x: 600, height: 15}]\n", "off the profile");
    expect_refusal(PLAIN "transmitters: [{x: 60, y: 5, height: 15}]\n", "has x alone");
}

/* The ridge lies in the north-east only, so that a map that is turned or mirrored shows. */
static void write_ridge(void)
{
    const char *rows = "";
    for (int y = 30; y >= -30; y--) {
        const char *row = "";
        for (int x = -30; x <= 30; x++)
            row = text("%s%.2f ", row, 12 * exp(-pow((x - 12) / 4.0, 2) - pow((y - 7) / 9.0, 4)));
        rows = text("%s%s\n", rows, row);
    }
    write_file("ridge.asc",
               text("ncols 61\nnrows 61\nxllcorner -610\nyllcorner -610\ncellsize 20\n%s", rows));
    write_file("scene.yaml", "frequency: 300 MHz\nterrain: {file: ridge.asc}\ncell: 5\narea: "
                             "{center: {x: 150, y: 50}, size: [605, 405]}\n"
                             "transmitters: [{x: 0, y: 0, height: 8}]\nreceivers: [{x: 400, y: "
                             "185, height: 1.5}, {x: -100, y: -35, height: 1.5}]\n");
}

Test(radials, a_fan_gives_the_map_of_the_volume_on_gentle_ground)
{
    write_ridge();
    run_again(0, "");
    expect_in_file("out/summary.json", "\"method\": \"volume\"");
    const struct raster volume = read_raster("out/path_loss.tif", 1);
    run_again(0, "--set method=radials --set radials=120 --threads 1");
    const struct raster fan = read_raster("out/path_loss.tif", 1);
    cr_assert(fan.width == volume.width && fan.height == volume.height);
    double squares = 0;
    for (int i = 0; i < fan.width * fan.height; i++)
        squares += pow(fan.values[i] - volume.values[i], 2);
    cr_log_info("radials against the volume: %.2f dB RMS",
                sqrt(squares / (fan.width * fan.height)));
    cr_expect_lt(sqrt(squares / (fan.width * fan.height)), 1);
    const double *loss_db = csv_column("receivers.csv", "path_loss_db").values;
    cr_expect_float_eq(fan.values[13 * fan.width + 110], loss_db[0], 0.1);
    cr_expect_float_eq(fan.values[57 * fan.width + 10], loss_db[1], 0.1);

    const char *checksum = summary_checksum();
    const double updates = summary_number("cell_updates");
    cr_assert_eq(shell("cp -r out first"), 0);
    run_again(3, "--set method=radials --set radials=120 --threads 2 --simd scalar");
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_eq(summary_number("cell_updates"), updates);
    cr_expect_eq(shell("cmp first/path_loss.tif out/path_loss.tif && cmp first/receivers.csv "
                       "out/receivers.csv"),
                 0);

    run_again(0, "--set method=radials --set map=off");
    cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[0], loss_db[0], 0.3);
    cr_expect_lt(summary_number("cell_updates"), updates / 10);

    write_file("wood.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[-90, -60], [-30, -60], "
                               "[-30, 0], [-90, 0], [-90, -60]]]}");
    run_again(0, "--set method=radials --set map=off --set 'foliage={file: wood.geojson, height: "
                 "30, attenuation: 0.2}'");
    cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[1] - loss_db[1],
                       0.2 * 60 * hypot(1, 0.35), 1.5);
}

Test(radials, auto_takes_radials_where_the_volume_would_be_poor)
{
    write_file(
        "scene.yaml",
        text("frequency: 433 MHz\nsolver: lattice\nterrain: {file: '%s'}\narea: {size: [4 km, 4 "
             "km]}\ntransmitters: [{lat: 36.588, lon: -84.208, height: 30}]\n",
             source_file("examples/cumberland.tif")));
    static const char *const options[] = {"", "--set cell=10", "--set method=volume",
                                          "--set 'frequency=5 MHz'"};
    for (int i = 0; i < 4; i++) {
        cr_assert_eq(shell(text("%s check scene.yaml %s", launcher(0), options[i])), 0);
        cr_expect_eq(strstr(read_file("log"), "Radials") != NULL, i == 0, "%s", options[i]);
    }
}

/* Sea lies north of the transmitter only, so one of four radials has less loss than the others. */
static double half_sea_m(double x_m, double y_m)
{
    return y_m > 30 && fabs(x_m) < 100 ? 0 : 0.01;
}

Test(radials, a_pixel_between_two_radials_blends_them_in_decibels_by_its_bearing)
{
    write_grid("coast.asc", 60, 60, 20, half_sea_m);
    run_scene("frequency: 30 MHz\ncell: 10\nterrain: {file: coast.asc, sea_level: 0}\nground: "
              "dry\nmethod: radials\n"
              "radials: 4\narea: {size: [1050, 1050]}\ntransmitters: [{x: 0, y: 0, height: 3}]\n",
              "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    const double land_db = raster_at(&map, 500, 0), sea_db = raster_at(&map, 0, 500);
    cr_assert_gt(land_db, sea_db + 10);
    expect_near(raster_at(&map, 480, 140), land_db + (sea_db - land_db) * atan2(140, 480) / M_PI_2,
                0.05);
    expect_near(raster_at(&map, -300, 400), land_db + (sea_db - land_db) * atan2(400, 300) / M_PI_2,
                0.05);
    expect_near(raster_at(&map, 400, -300), land_db, 0.05);
}

/* The ground's reflection makes the level fall to a high floor at one range in all directions. */
Test(radials, the_map_ends_at_the_floor_between_radials_as_it_does_on_them)
{
    run_scene("frequency: 100 MHz\ncell: 5\nterrain: {flat: 0}\nground: metal\nmethod: radials\n"
              "radials: 4\npolarization: horizontal\nthreshold: 42\nmap: {height: 2}\n"
              "area: {size: [1005, 1005]}\ntransmitters: [{x: 0, y: 0, height: 3}]\n",
              "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    double ends_m[2] = {0};
    for (int between = 0; between < 2; between++) {
        const double angle = between * 1.4;
        while (ends_m[between] < 495 &&
               !isnan(raster_at(&map, ends_m[between] * cos(angle), ends_m[between] * sin(angle))))
            ends_m[between]++;
    }
    cr_expect(ends_m[0] > 200 && ends_m[0] < 495, "%g m", ends_m[0]);
    expect_near(ends_m[1], ends_m[0], 6);
}
