/*
 * `ebbwave calibrate`. Measurements are made up from known parameters, which the fit must recover.
 * One test uses real measurements, where the fit must beat the log-distance law.
 */
#include "tests/support/bench_tile.h"
#include "tests/support/pictures.h"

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

/* Returns the loss of the made-up world at a place where the map predicts `loss_db`. */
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

/* The cells are three times the default size, to keep the test short. */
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

/* The transmitters are 30 m above the map, so distance must be taken in three dimensions. */
static const char two_masts[] =
    "frequency: 100 MHz\ncell: 10\nterrain: {flat: 0}\nmap: {height: 2}\n"
    "area: {center: {lat: 45.153477183, lon: 9}, size: [300, 200]}\n"
    "transmitters: [{name: a, x: -100, y: 20, height: 32, power: 10, pattern: sector, azimuth: "
    "70},\n"
    "  {name: b, x: 50, y: -30, height: 32}]\n";

/*
 * Both transmitters are measured at every pixel, with an exponent of 2.5 and offsets of 6 and -3 dB
 * at 100 m. The column gets the level that this gives, plus `shift_db`.
 */
static void write_measurements(const char *column, double shift_db)
{
    FILE *out = fopen("measured.csv", "w");
    fprintf(out,
            "site,x,y,frequency_mhz,%s\na,5e5,5e6,102.1,0\na,5e5,5e6,97.9,0\nc,5e5,5e6,100,0\nb,"
            "5e5,5e6,100,\n",
            column);
    for (int site = 0; site < 2; site++) {
        const struct raster map = read_raster("out/path_loss.tif", site + 1),
                            gain = read_raster("out/antenna_gain.tif", site + 1);
        for (int x_m = -145; x_m < 150; x_m += 10) {
            for (int y_m = -95; y_m < 100; y_m += 10) {
                const double range_m =
                    hypot(hypot(x_m - (site ? 50 : -100), y_m - (site ? -30 : 20)), 30);
                const double loss_db = raster_at(&map, 5e5 + x_m, 5e6 + y_m) +
                                       5 * log10(range_m / 100) + (site ? -3 : 6);
                const bool is_outlier = site == 1 && x_m == 105 && y_m == -55;
                fprintf(out, "%c,%d,%d,101.9,%.4f\n", 'a' + site, 500000 + x_m, 5000000 + y_m,
                        (site ? 30 : 10) + raster_at(&gain, 5e5 + x_m, 5e6 + y_m) - loss_db +
                            shift_db - 12 * is_outlier);
            }
        }
    }
    cr_assert_eq(fclose(out), 0);
}

/* The outlier, 12 dB too weak, must stand out in the table and in both calibrated charts. */
static void check_residuals(void)
{
    const int outlier = 600 + 25 * 20 + 4;
    const double range_m = hypot(hypot(55, 25), 30),
                 *fold = csv_column("residuals.csv", "fold").values;
    expect_near(csv_column("residuals.csv", "residual_db").values[outlier], 12, 0.1);
    expect_near(csv_column("residuals.csv", "distance_m").values[outlier], range_m, 0.02);
    expect_near(csv_column("residuals.csv", "x_m").values[outlier], 500105, 0);
    expect_near(csv_column("residuals.csv", "y_m").values[outlier], 4999945, 0);
    expect_near(csv_column("residuals.csv", "measured_loss_db").values[outlier] -
                    csv_column("residuals.csv", "predicted_loss_db").values[outlier],
                12 - 3 + 5 * log10(range_m / 100), 0.02);
    expect_near(figure("block_m"), 290 / 6.0, 1e-6);
    cr_expect(fold[0] == fold[4] && fold[0] != fold[5] && fold[0] != fold[100] &&
                  fold[5] != fold[100] && fold[0] != fold[105],
              "squares that touch are in different folds");

    const struct picture picture = read_picture("out/residuals.png", "Calibrated: 0.3 dB RMS");
    const struct axes chart = read_axes(&picture, "Calibrated:"),
                      map = read_axes(&picture, "Calibrated, by place");
    cr_expect_lt(
        brightness(colour_at(&picture, axis_pixel(chart.x, range_m), axis_pixel(chart.y, 12))),
        200);
    expect_near(
        colour_bar_value(&picture, "Residual (dB)",
                         colour_at(&picture, axis_pixel(map.x, 250), axis_pixel(map.y, 40))),
        12, 1);
}

Test(calibrate, each_transmitter_gets_its_offset_and_an_unknown_reference_moves_no_map)
{
    run_scene(two_masts, "");
    write_measurements("rssi", 0);
    record_captions();
    cr_assert_eq(calibrate("measured.csv"), 0, "%s", read_file("log"));
    expect_in_file("log", "2 row(s) are at another frequency");
    expect_in_file("log", "1 row(s) name a transmitter that the run lacks");
    expect_in_file("log", "1 row(s) have no path_loss_db");
    cr_expect_null(strstr(read_file("log"), "no better than"));
    expect_near(figure("points"), 1200, 0);
    expect_near(figure("exponent"), 2.5, 0.02);
    expect_near(figure("rmse_db"), 12 / sqrt(1200), 0.01);
    expect_near(logged_number("Calibrated", ""), figure("rmse_db"), 0.006);
    expect_near(logged_number("Calibrated", "validated;"), figure("offsets_only_rmse_db"), 0.006);
    expect_near(logged_number("Log-distance", ""), figure("log_distance_rmse_db"), 0.006);
    const double at_reference_db = 5 * log10(figure("reference_m") / 100);
    expect_near(json_number_at("out/calibration.json", "offsets.0.offset_db"), 6 + at_reference_db,
                0.05);
    expect_near(json_number_at("out/calibration.json", "offsets.1.offset_db"), -3 + at_reference_db,
                0.05);
    const struct raster before = read_raster("out/path_loss.tif", 2),
                        after = read_raster("out/calibrated.tif", 2);
    expect_near(after.values[0] - before.values[0],
                -3 + 5 * log10(hypot(hypot(195, 125), 30) / 100), 0.1);
    check_residuals();

    write_measurements("level_db", 40);
    cr_assert_eq(calibrate("measured.csv"), 0);
    expect_near(figure("exponent"), 2.5, 0.02);
    double change_db = 0;
    for (int band = 1; band <= 2; band++) {
        const float *old = read_raster("out/path_loss.tif", band).values,
                    *new = read_raster("out/calibrated.tif", band).values;
        for (int i = 0; i < 600; i++)
            change_db += (new[i] - old[i]) / 1200;
    }
    expect_near(change_db, 0, 0.01);
}

/* The building covers x from 20 to 80 m. Its middle is more than 10 m from any pixel with a value.
 */
Test(calibrate, a_fix_in_a_building_takes_the_nearest_value_and_a_useless_run_gets_a_warning)
{
    write_file("hall.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[20, -40], [80, -40], "
                               "[80, 40], [20, 40], [20, -40]]]}");
    run_scene("frequency: 100 MHz\ncell: 5\nterrain: {flat: 0}\narea: {size: [200, 100]}\n"
              "buildings: hall.geojson\ntransmitters: [{x: 0, y: 0, height: 1.5}]\n",
              "");
    const char *rows = "x,y,loss\n24,12,52\n50,0,60\n0,56,60\n";
    for (int i = 0; i < 40; i++) {
        const double x_m = -97.5 + 5 * i, y_m = i % 2 ? 47.5 : -47.5;
        rows = text("%s%g,%g,%g\n", rows, x_m, y_m, 12 + 30 * log10(hypot(x_m, y_m)));
    }
    write_file("measured.csv", rows);
    cr_assert_eq(calibrate("measured.csv"), 0, "%s", read_file("log"));
    expect_in_file("log", "take the nearest one, first on line 2");
    expect_in_file("log", "no value nearby, and are left out, first on line 3");
    expect_in_file("log", "off the map, and are left out, first on line 4");
    expect_in_file("log", "no better than distance alone");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    expect_near(csv_column("residuals.csv", "predicted_loss_db").values[0],
                raster_at(&map, 17.5, 12.5), 0.006);
    expect_near(figure("log_distance_rmse_db"), 0, 0.1);
}
