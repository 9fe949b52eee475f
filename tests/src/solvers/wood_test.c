/* Terminals in a wood on the lattice, against ITU-R P.833 and the march. */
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
    static const double places_m[] = {-300, 0, 400, 470, 700};
    for (int method = 0; method < 2; method++) {
        run_again(0, text("--threads 1 --set cell=8 --set method=%s", methods[method]));
        const struct raster map = read_raster("out/path_loss.tif", 1);
        for (int i = 0; i < 5; i++)
            expect_near(raster_at(&map, places_m[i], 1), raster_at(&march, places_m[i], 1), 3);
    }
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
    const struct background run = background_start(
        2, text("%s run scene.yaml -o out --threads 1 --checkpoint-every 0.002 --delay 0.001",
                launcher(0)));
    background_await(run, "out/checkpoint/run-1/manifest");
    background_signal(run, 1, SIGUSR1);
    cr_assert_eq(background_end(run), 75, "%s", read_file("background.log"));
    run_again(2, "--threads 1 --resume --grid 1x1x2");
    cr_expect_gt(summary_number("resumed_from_step"), 0);
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_eq(
        shell("cmp path_loss.tif out/path_loss.tif && cmp receivers.csv out/receivers.csv"), 0);
}
