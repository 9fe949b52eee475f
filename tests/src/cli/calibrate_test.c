/* `ebbwave calibrate`. */
#include "tests/support/bench_tile.h"
#include "tests/support/program.h"

#include <jansson.h>
#include <math.h>

PROGRAM_SUITE(calibrate);

static double figure(const char *key)
{
    json_t *figures = json_load_file("out/calibration.json", 0, NULL);
    cr_assert(json_is_number(json_object_get(figures, key)), "no %s", key);
    const double value = json_number_value(json_object_get(figures, key));
    json_decref(figures);
    return value;
}

static int calibrate(const char *measurements)
{
    return shell(text("%s calibrate out '%s'", launcher(0), measurements));
}

/* What the made-up world really loses, where the map says `loss_db`. */
static double true_loss_db(double loss_db, double x_m, double y_m)
{
    const double range_m = hypot(hypot(x_m, y_m), 3.5),
                 free_space_db = 20 * log10(4 * M_PI * range_m * 400e6 / 299792458);
    return free_space_db + 7 * log10(range_m) + 0.6 * (loss_db - free_space_db) - 4;
}

Test(calibrate, it_finds_the_parameters_that_made_the_measurements)
{
    write_file("hall.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[20, -12], [40, -12], "
                               "[40, 60], [20, 60], [20, -12]]]}");
    run_scene("frequency: 400 MHz\ncell: 4\nterrain: {flat: 0}\narea: {center: {x: 40, y: 0}, "
              "size: [200, 200]}\n"
              "buildings: {file: hall.geojson, height: 15}\ntransmitters: [{x: 0, y: 0, height: 5, "
              "power: 20, gain: 5}]\n",
              "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    FILE *out = fopen("measured.csv", "w");
    fputs("x,y,device,power_dbm\n900,0,a,-80\n", out);
    uint64_t seed = 5;
    for (int i = 0; i < map.width * map.height; i += 3) {
        const int row = i / map.width;
        const double x_m = map.to_world[0] + 4 * (i % map.width + 0.5),
                     y_m = map.to_world[3] - 4 * (row + 0.5);
        if (!isnan(map.values[i]))
            fprintf(out, "%g,%g,%c,%.2f\n", x_m, y_m, 'a' + i % 2,
                    25 - true_loss_db(map.values[i], x_m, y_m) + (i % 2 ? 3 : -3) +
                        sqrt(12) * (next_random(&seed) - 0.5));
    }
    cr_assert_eq(fclose(out), 0);
    cr_assert_eq(calibrate("measured.csv"), 0, "%s", read_file("log"));
    expect_in_file("log", "1 row(s) lie off the map, and are left out, first on line 2");
    cr_expect_float_eq(figure("exponent"), 2.7, 0.05);
    cr_expect_float_eq(figure("excess_scale"), 0.6, 0.02);
    cr_expect_float_eq(figure("rmse_db"), 1, 0.1);
    cr_expect_gt(figure("rmse_db"), figure("fitted_rmse_db"));
    cr_expect_gt(figure("log_distance_rmse_db"), 3);
    cr_expect_float_eq(read_raster("out/calibrated.tif", 1).values[20 * 50 + 35],
                       true_loss_db(map.values[20 * 50 + 35], 82, 18), 0.3);
    cr_expect_eq(csv_column("residuals.csv", "fold").count, figure("points"));

    write_file("few.csv", "x,y,path_loss_db\n1,1,50\n");
    cr_expect_eq(calibrate("few.csv"), 2);
    write_file("bad.csv", "x,y,path_loss_db\n1,1,50\n2,2,loud\n");
    cr_expect_eq(calibrate("bad.csv"), 2);
    expect_in_file("log", "bad.csv:3: path_loss_db must be a number");
    cr_expect_float_eq(figure("exponent"), 2.7, 0.05, "a failure leaves the last results");
    cr_expect_eq(shell(text("%s calibrate nowhere measured.csv", launcher(0))), 2);
}

/* With cells three times the default, to be quick. */
Test(calibrate, the_campus_is_explained_better_than_by_distance)
{
    run_scene(
        text("frequency: 462.7 MHz\nterrain: {flat: 0}\ncell: 4\nbuildings: {file: '%s', height: "
             "H}\nfoliage: {file: '%s', height: H}\n"
             "area: {center: {lat: 40.7668, lon: -111.8449}, size: [800, 700]}\ntransmitters:\n"
             "  - {name: ustar, lat: 40.76895, lon: -111.84167, height: 30}\n  - {name: "
             "humanities, lat: 40.76486, lon: -111.84319, height: 1.5}\n",
             shared_data("campus/EngQuad_Building.shp"),
             shared_data("campus/EngQuad_AlEqTreeCleaned.shp")),
        "");
    cr_assert_eq(calibrate(shared_data("campus/measured.csv")), 0, "%s", read_file("log"));
    cr_log_info("campus: %.2f dB RMS, log-distance %.2f", figure("rmse_db"),
                figure("log_distance_rmse_db"));
    cr_expect_eq(figure("points"), 988);
    cr_expect_lt(figure("rmse_db"), figure("log_distance_rmse_db") - 1);
}
