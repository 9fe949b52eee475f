/*
 * Volumes over open terrain, which get a coarse grid. They are compared with theory, and with the
 * same scenes on a grid of ten cells a wavelength, which `cell: [ACROSS, HIGH]` asks for.
 */
#include "base/numbers.h"
#include "tests/support/background.h"

#include <math.h>
#include <signal.h>

PROGRAM_SUITE(coarse);

/* The wavelength is 5 m, so the stretch is 4. */
#define SIGNAL "frequency: 59958491.6 Hz\nterrain: {file: ground.asc}\ncell: 8 m\n"
#define TEN_CELLS "--set 'cell=[8, 2]'"
#define HILLS                                                                                      \
    SIGNAL "area: {center: {x: 0, y: 0}, size: [1000, 800]}\n"                                     \
           "transmitters: [{x: -300, y: 100, height: 25}]\n"                                       \
           "receivers: [{x: 336, y: -204, height: 1.5}]\n"

static double hills(double x, double y)
{
    return 60 + 25 * sin(x / 130 + 1) * cos(y / 170) + 0.03 * x;
}

static double level(double x, double y)
{
    (void)x, (void)y;
    return 7;
}

/* The result is NaN if either map lacks a value. */
static double rms_difference(const struct raster *a, const struct raster *b)
{
    cr_assert(a->width == b->width && a->height == b->height);
    cr_assert_arr_eq(a->to_world, b->to_world, sizeof a->to_world);
    double squares = 0;
    for (int i = 0; i < a->width * a->height; i++)
        squares += pow(a->values[i] - b->values[i], 2);
    return sqrt(squares / (a->width * a->height));
}

Test(coarse, the_map_keeps_its_pixels_and_levels_for_a_third_of_the_work)
{
    write_grid("ground.asc", 60, 50, 20, hills);
    run_scene(HILLS, TEN_CELLS);
    const struct raster fine = read_raster("out/path_loss.tif", 1);
    const double updates = summary_number("cell_updates");
    cr_expect_eq(summary_number("spacing_m"), 8);

    run_again(0, "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    expect_near(rms_difference(&map, &fine), 0, 0.8);
    expect_near(summary_number("cell_updates") / updates, 0, 1.0 / 3);
    cr_expect_eq(summary_number("cell_m"), 8);
    expect_near(summary_number("stretch"), 4, 1e-6);
    expect_near(raster_at(&map, 336, -204), csv_column("receivers.csv", "path_loss_db").values[0],
                0.01);
}

Test(coarse, only_air_that_no_probe_depends_on_is_left_out)
{
    write_grid("ground.asc", 60, 50, 20, hills);
    run_scene(HILLS, "--set threshold=off");
    const struct raster whole = read_raster("out/path_loss.tif", 1);
    const double loss_db = csv_column("receivers.csv", "path_loss_db").values[0];

    run_again(0, "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    const double updates = summary_number("cell_updates");
    expect_near(rms_difference(&map, &whole), 0, 0.05);

    run_again(0, "--set map=off");
    expect_near(csv_column("receivers.csv", "path_loss_db").values[0], loss_db, 0.1);
    expect_near(summary_number("cell_updates") / updates, 0, 0.75);
}

/* Beyond the last lobe, the level depends on the wavenumber in that direction as its square. */
Test(coarse, two_rays_hold_in_every_direction_of_a_disc)
{
    write_grid("ground.asc", 20, 20, 100, level);
    run_scene(SIGNAL "ground: metal\npolarization: horizontal\nk_factor: 1e9\nmap: {height: 6}\n"
                     "area: {center: {x: 0, y: 0}, radius: 800}\n"
                     "transmitters: [{x: 0, y: 0, height: 10}, {x: 20, y: 0, height: 14}]\n",
              "");
    for (int band = 1; band <= 2; band++) {
        const struct raster map = read_raster("out/path_loss.tif", band);
        for (int i = 0; i < map.width * map.height; i++) {
            const int column = i % map.width, row = i / map.width;
            const double x = 8 * column - 796, y = 796 - 8 * row;
            const double range_m = hypot(x - 20 * (band - 1), y);
            const double phase = 2 * M_PI / 5 * (6 + 4 * band) * 6 / range_m;
            cr_assert_eq(isnan(map.values[i]) != 0, hypot(x, y) > 800, "at %g, %g", x, y);
            if (range_m > 400 && !isnan(map.values[i]))
                cr_assert_float_eq(map.values[i],
                                   friis_loss_db(range_m, 59958491.6) - 20 * log10(2 * sin(phase)),
                                   0.6, "%g dB at %g, %g", map.values[i], x, y);
        }
    }
}

/* The sea falls by most of a layer. A step in it would be a jump of several decibels. */
Test(coarse, the_curved_sea_has_no_step)
{
    write_grid("ground.asc", 60, 8, 500, level);
    run_scene("frequency: 30 MHz\nterrain: {file: ground.asc, sea_level: 9}\ncell: 100 m\n"
              "k_factor: 1\narea: {center: {x: 0, y: 0}, size: [24 km, 2 km]}\n"
              "transmitters: [{x: 0, y: 0, height: 40}]\n",
              "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    for (int x = 5050; x < 11500; x += 100)
        expect_near(raster_at(&map, x + 100, 50) - raster_at(&map, x, 50), 0.15, 0.15);
}

Test(coarse, scenes_that_need_their_cells_keep_them)
{
    write_grid("ground.asc", 60, 50, 20, hills);
    check_scene(HILLS, "");
    expect_in_file("log", "coarse grid, 10.67 m across and 2.67 m high");
    static const char *const changes[] = {"'cell=[8, 2]'",
                                          "cell=1",
                                          "ceiling=40",
                                          "animation=on",
                                          "impulse_response=on",
                                          "transmit=together",
                                          "'obstacles=[{from: [0, 0, 0], to: [30, 30, 99]}]'"};
    for (size_t i = 0; i < COUNT_OF(changes); i++) {
        check_scene(HILLS, text("--set %s", changes[i]));
        cr_expect_null(strstr(read_file("log"), "coarse"), "%s", changes[i]);
    }
}

Test(coarse, every_layout_gives_the_same_map)
{
    write_grid("ground.asc", 60, 50, 20, hills);
    run_scene(HILLS, "--threads 1 --set 'area.size=[760, 480]'");
    const char *checksum = summary_checksum();
    cr_assert_eq(shell("cp out/path_loss.tif out/coverage.png ."), 0);
    static const char *const options[] = {"--threads 3 --simd scalar", "--threads 1 --grid 1x1x2",
                                          "--threads 2 --sync optimistic --delay 0.0002"};
    for (int i = 0; i < (int)COUNT_OF(options); i++) {
        run_again(i + 1, text("%s --set 'area.size=[760, 480]'", options[i]));
        cr_expect_str_eq(summary_checksum(), checksum, "%s", options[i]);
        cr_expect_eq(
            shell("cmp path_loss.tif out/path_loss.tif && cmp coverage.png out/coverage.png"), 0);
    }
    cr_expect_gt(summary_number("rollbacks"), 0);
}

Test(coarse, a_stopped_run_resumes_on_other_ranks)
{
    write_grid("ground.asc", 60, 50, 20, hills);
    run_scene(HILLS, "");
    const char *checksum = summary_checksum();
    background_stop_at(
        2,
        text("%s run scene.yaml -o out --threads 1 --checkpoint-every 0.002 --delay 0.002",
             launcher(0)),
        "out/checkpoint/*/manifest", SIGUSR1);
    run_again(0, "--resume");
    cr_expect_gt(summary_number("resumed_from_step"), 0);
    cr_expect_str_eq(summary_checksum(), checksum);
}

Test(coarse, a_checkpoint_of_the_first_release_ends_on_its_own_grid)
{
    const char *stored = source_file("tests/fixtures/format-1/checkpoints");
    const char *command = text("run '%s/volume.yaml' -o out", stored);
    cr_assert_eq(shell(text("%s %s " TEN_CELLS, launcher(0), command)), 0);
    const struct raster unbroken = read_raster("out/path_loss.tif", 1);
    cr_assert_eq(shell(text("mkdir out/checkpoint && tar -xzf '%s/volume.tar.gz' -C out/checkpoint "
                            "&& %s %s --threads 1 --resume",
                            stored, launcher(2), command)),
                 0, "%s", read_file("log"));
    const struct raster resumed = read_raster("out/path_loss.tif", 1);
    cr_expect_gt(summary_number("resumed_from_step"), 0);
    cr_expect_eq(summary_number("spacing_m"), 8);
    expect_near(rms_difference(&resumed, &unbroken), 0, 0.001);
}
