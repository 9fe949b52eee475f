/* Terminals in and behind a wood, against ITU-R P.833 and P.2108, and the solvers against each
 * other. */
#include "tests/support/background.h"

#include <math.h>
#include <signal.h>

PROGRAM_SUITE(wood);

#define GROUND "frequency: 868 MHz\nterrain: {file: ground.asc}\n"
#define TREES "land_cover: {file: cover.asc, classes: [{value: 10, height: 18 m}]}\n"
#define STRIP "area: {center: {x: 0, y: 0}, size: [4400, 320]}\nmap: off\n"

static double ten(double x, double y)
{
    (void)x, (void)y;
    return 10;
}

static double clearing(double x, double y)
{
    return hypot(x - 300, y) < 200 ? 20 : 10;
}

static void write_rasters(double (*cover)(double x, double y))
{
    write_grid("ground.asc", 50, 10, 100, ten);
    write_grid("cover.asc", 250, 50, 20, cover);
}

static const double *losses_db(const char *scene, double from_m, double to_m, const char *options)
{
    run_scene(text("%stransmitters: [{x: -2000, y: 0, height: %g}]\n"
                   "receivers: [{x: -1500, y: 0, height: %g}, {x: -1000, y: 0, height: %g},\n"
                   "            {x: 0, y: 0, height: %g}, {x: 2000, y: 0, height: %g}]\n",
                   scene, from_m, to_m, to_m, to_m, to_m),
              text("--threads 1 %s", options));
    return csv_column("receivers.csv", "path_loss_db").values;
}

Test(wood, the_loss_levels_off_at_either_end_of_a_link)
{
    write_rasters(ten);
    const double *open_db = losses_db(GROUND STRIP, 30, 1.5, ""),
                 *march_db = losses_db(GROUND STRIP TREES, 30, 1.5, ""),
                 *down_db = losses_db(GROUND STRIP TREES, 30, 1.5, "--set cell=16"),
                 *up_db = losses_db(GROUND STRIP TREES, 1.5, 30, "--set cell=16");
    for (int i = 0; i < 4; i++) {
        expect_near(down_db[i] - open_db[i], 1.37 * pow(868, 0.42), 7);
        expect_near(down_db[i], march_db[i], 1);
        expect_near(up_db[i], down_db[i], 0.5);
    }
}

Test(wood, both_ends_may_be_in_vector_foliage_at_another_band)
{
    write_rasters(ten);
    write_file("wood.csv", "WKT,height\n\"POLYGON((-2300 -300,2300 -300,2300 300,-2300 300,"
                           "-2300 -300))\",12\n");
    const char *scene =
        "frequency: 169 MHz\nterrain: {file: ground.asc}\nfoliage: wood.csv\n" STRIP;
    const double *march_db = losses_db(scene, 2, 2, ""),
                 *lattice_db = losses_db(scene, 2, 2, "--set cell=4 --set method=radials");
    for (int i = 0; i < 4; i++)
        expect_near(lattice_db[i], march_db[i], 1);
}

Test(wood, the_map_of_a_clearing_agrees_with_the_march)
{
    write_rasters(clearing);
    run_scene(GROUND TREES "area: {center: {x: 0, y: 0}, size: [1600, 160]}\nmap: {height: 1.5}\n"
                           "transmitters: [{x: -600, y: 0, height: 30}]\n",
              "--threads 1 --set radials=8");
    const struct raster march = read_raster("out/path_loss.tif", 1);
    static const char *const methods[] = {"volume", "radials --set radials=8"};
    static const double places_m[] = {-300, 150, 400, 470, 700};
    for (int method = 0; method < 2; method++) {
        run_again(0, text("--threads 1 --set cell=8 --set method=%s", methods[method]));
        const struct raster map = read_raster("out/path_loss.tif", 1);
        for (int i = 0; i < 5; i++)
            expect_near(raster_at(&map, places_m[i], 1), raster_at(&march, places_m[i], 1), 3);
    }
}

/* The wood ends at x = 0, and may have low regrowth behind it. The other end is 1,200 m before. */
static double lee_db(double x_m, double height_m, bool is_reversed, const char *options)
{
    const char *ends[] = {"{x: -1200, y: 0, height: 30}",
                          text("{x: %g, y: 0, height: %g}", x_m, height_m)};
    run_scene(text("frequency: 868 MHz\nterrain: {flat: 0}\nfoliage: wood.csv\nmap: off\n"
                   "transmitters: [%s]\nreceivers: [%s]\n",
                   ends[is_reversed], ends[!is_reversed]),
              text("--threads 1 %s", options));
    return csv_column("receivers.csv", "excess_loss_db").values[0];
}

#define WOOD "WKT,height\n\"POLYGON((-1000 -99,0 -99,0 99,-1000 99,-1000 -99))\",18\n"

/* The height gain of ITU-R P.2108, section 3.1, with the true distance to the clutter. */
static double height_loss_db(double depth_m, double distance_m)
{
    const double v = 0.342 * sqrt(0.868 * depth_m * atan(depth_m / distance_m) * 180 / M_PI);
    return 6.9 + 20 * log10(hypot(v - 0.1, 1) + v - 0.1) - 6.03;
}

Test(wood, the_lee_continues_the_wood_and_follows_the_height_gain)
{
    write_file("wood.csv", WOOD);
    expect_near(lee_db(5, 1.5, false, ""), lee_db(-5, 1.5, false, ""), 0.5);
    const double wanted_db = lee_db(0, 19.8, false, "") + height_loss_db(16.5, 100);
    for (int is_reversed = 0; is_reversed < 2; is_reversed++) {
        expect_near(lee_db(100, 1.5, is_reversed, ""), wanted_db, 1.5);
        expect_near(lee_db(100, 1.5, is_reversed, "--set cell=8 --set method=radials"), wanted_db,
                    1.5);
    }
    cr_expect_gt(csv_column("receivers.csv", "error_db").values[0], 5);

    write_file("wood.csv", WOOD "\"POLYGON((0 -99,300 -99,300 99,0 99,0 -99))\",3\n");
    expect_near(lee_db(100, 1.5, false, ""), wanted_db, 1.5);
}

/* On the lattice one pulse from above the canopy serves both receivers. */
Test(wood, trees_count_only_where_they_are_in_the_way)
{
    write_file("wood.csv", WOOD);
    run_scene("frequency: 868 MHz\nterrain: {flat: 0}\nmap: off\n"
              "area: {center: {x: 50, y: 0}, size: [600, 160]}\n"
              "transmitters: [{x: 100, y: 0, height: 1.5}]\n"
              "receivers: [{x: 20, y: 0, height: 1.5}, {x: 330, y: 0, height: 1.5},\n"
              "            {x: -200, y: 0, height: 22}]\n",
              "--threads 1");
    const double *open_db = csv_column("receivers.csv", "excess_loss_db").values;
    run_again(0, "--threads 1 --set foliage=wood.csv");
    const double *march_db = csv_column("receivers.csv", "excess_loss_db").values;
    for (int i = 0; i < 2; i++)
        expect_near(march_db[i], open_db[i], 0.2);
    run_again(0, "--threads 1 --set foliage=wood.csv --set cell=8 --set method=volume");
    for (int i = 1; i < 3; i++)
        expect_near(csv_column("receivers.csv", "excess_loss_db").values[i], march_db[i], 2);
}

/* The cut in height puts the probes above the canopy on another rank than those within it. */
Test(wood, the_levels_survive_a_cut_in_height_and_a_stop)
{
    write_rasters(ten);
    run_scene(GROUND "land_cover: {file: cover.asc, classes: [{value: 10, height: 40 m}]}\n"
                     "area: {center: {x: 0, y: 0}, size: [500, 200]}\ncell: 16\n"
                     "transmitters: [{x: -200, y: 0, height: 2}]\n"
                     "receivers: [{x: 200, y: 8, height: 1.5}]\n",
              "--threads 1");
    const char *checksum = summary_checksum();
    cr_assert_eq(shell("cp out/path_loss.tif out/receivers.csv ."), 0);
    background_stop_at(
        2,
        text("%s run scene.yaml -o out --threads 1 --checkpoint-every 0.002 --delay 0.001",
             launcher(0)),
        "out/checkpoint/run-1/manifest", SIGUSR1);
    run_again(2, "--threads 1 --resume --grid 1x1x2");
    cr_expect_gt(summary_number("resumed_from_step"), 0);
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_eq(
        shell("cmp path_loss.tif out/path_loss.tif && cmp receivers.csv out/receivers.csv"), 0);
}
