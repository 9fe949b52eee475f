/*
 * The figures that a run announces, against the manual's formulas and against what then happens:
 * the cell, the stretch and its error, thresholds, and the estimates of work, time and memory.
 */
#include "base/clock.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(plan);

#define METRE_WAVE "frequency: 299792458\ntransmitters: [{x: 0, y: 0, height: 10}]\n"

static double ramp_m(double x_m, double y_m)
{
    return 200 + 0.06 * x_m + 0.08 * y_m;
}

Test(plan, the_stretch_follows_the_manual)
{
    write_grid("ramp.asc", 30, 30, 50, ramp_m);
    check_scene(METRE_WAVE
                "terrain: {file: ramp.asc}\narea: {size: [1000, 1000]}\ncell: 10\nthreshold: 90\n",
                "");
    expect_in_file("log", "10 m across, 1 m high, stretch 10.00");
    expect_near(logged_number("Threshold", "sleep"), 90, 0);

    check_scene(METRE_WAVE
                "terrain: {file: ramp.asc}\nreceivers: [{x: 0, y: 500, height: 2}]\nmap: off\n"
                "cell: 2.5\nobstacles: [{from: [9, 9, 0], to: [30, 30, 220]}]\n",
                "");
    expect_in_file("log", "stretch 5.00");
    expect_near(logged_number("Floor", "shadows to"), 72, 6);
}

Test(plan, the_chosen_cell_is_the_finest_that_the_budget_affords)
{
    static const struct {
        const char *name;
        double updates;
    } budgets[] = {{"draft", 5e9}, {"normal", 5e10}, {"fine", 5e11}, {"2e8", 2e8}};
    for (size_t i = 0; i < sizeof budgets / sizeof *budgets; i++) {
        check_scene(METRE_WAVE "terrain: {flat: 0}\narea: {size: [9 km, 6 km]}\nmethod: volume\n",
                    text("--set budget=%s", budgets[i].name));
        expect_near(logged_number("Time estimate", "for") / budgets[i].updates, 0.7, 0.3);
    }
    check_scene(METRE_WAVE "area: {size: [4, 4]}\nmethod: volume\n", "");
    expect_near(logged_number("Cell", ""), 0.1, 0);
    check_scene(METRE_WAVE "terrain: {flat: 0}\narea: {size: [6 km, 8 km]}\nmethod: radials\n",
                "--set solver=lattice");
    expect_near(logged_number("Cell", ""), 2.5, 0.5); /* for 2,000 cells along 5 km */
    expect_near(logged_number("Radials", ""), 360, 0);
    expect_near(logged_number("Radials", "transmitter,"), 2 * M_PI * 5000 / 360, 0.2);
}

/* The estimate of time assumes 5e8 updates a second on each thread. */
Test(plan, a_lattice_is_estimated_by_its_cells_its_steps_and_its_threads)
{
    check_scene("lattice: {size: [200, 250, 320], steps: 5000}\nsources: [{at: [1, 1, 1]}]\n",
                "--threads 4");
    expect_in_file("log", "about 40 s for 8e+10 cell updates");
    expect_near(logged_number("Memory", "about"), 128 + 6, 6); /* two levels of 4 bytes, in MB */
    cr_assert_eq(shell(text("%s check scene.yaml --threads 1", launcher(2))), 0);
    expect_in_file("log", "about 80 s for 8e+10 cell updates");

    const double started_s = clock_seconds();
    run_again(0, "--threads 1 --set lattice.steps=2");
    cr_expect_leq(summary_seconds("total"), clock_seconds() - started_s);
    expect_near(summary_number("peak_memory_bytes"), 128e6 + 100e6, 100e6);
    expect_near(summary_number("cells"), 16e6, 0);
    expect_near(logged_number("Computed", "steps and"), 32e6, 0);
    expect_near(logged_number("Computed", " s,") * summary_seconds("step"), 32e6, 0.2e6);
    cr_expect_leq(summary_seconds("setup") + summary_seconds("step"), summary_seconds("total"));
    cr_expect_gt(summary_seconds("setup"), 0);

    check_scene("lattice: {size: [9, 9, 9], steps: 5}\nsources: [{at: [1, 1, 1], voltage: "
                "-30}]\nthreshold: 60\n",
                "");
    expect_near(logged_number("Threshold", "below"), 0.03, 0);
}

Test(plan, the_estimates_of_a_radio_scene_come_true)
{
    run_scene("frequency: 30 MHz\ncell: 20\nterrain: {flat: 0}\narea: {size: [2400, "
              "1200]}\nthreshold: off\n"
              "transmitters: [{x: -900, y: 0, height: 10}, {x: 900, y: 0, height: 10}]\n",
              "--threads 1");
    expect_near(2 * logged_number("Run length", "about") / summary_number("steps"), 1, 0.25);
    expect_near(logged_number("Time estimate", "for") / summary_number("cell_updates"), 1.2, 0.45);
    expect_near(summary_number("stretch"), sqrt(10 * 20 / (299.792458 / 30)), 1e-6);
}

static double planned_cells(void)
{
    const double along_x = logged_number("Grid", "");
    char *rest = (char *)text_after(text_after(read_file("log"), "\nGrid"), " x ");
    const double along_y = strtod(rest, &rest);
    return along_x * along_y * number_after(rest, " x ");
}

/* Each cell holds two time levels of 4 bytes. The absorber adds some tenths to that. A pixel has
 * a level and an error. */
Test(plan, a_radio_scene_needs_two_levels_for_each_cell_and_a_map_for_each_transmitter)
{
    check_scene("frequency: 299792458\ncell: 0.1\nthreshold: off\narea: {size: [40, 30, 30]}\n"
                "map: {height: 0}\ntransmitters: [{x: 0, y: 0, height: 0}]\n",
                "");
    const double megabytes = logged_number("Memory", "about"),
                 updates = logged_number("Time estimate", "for");
    const double cells = planned_cells();
    expect_near(updates / cells / logged_number("Run length", "about"), 1, 0.05);
    cr_assert_eq(shell(text("(echo x,y,height; seq -f %%g,0,0 0 0.1 10) >many.csv && %s check "
                            "scene.yaml --set transmitters=many.csv",
                            launcher(0))),
                 0);
    expect_near(logged_number("Memory", "about") - megabytes, 100 * 8e-6 * 400 * 300, 12);
    check_scene(read_file("scene.yaml"), "--set area.size.2=20");
    expect_near(1e6 * (megabytes - logged_number("Memory", "about")) / (cells - planned_cells()),
                10, 2);
}

Test(plan, late_echoes_are_left_out_where_the_manual_says)
{
    write_grid("ramp.asc", 30, 30, 5, ramp_m);
    write_file("block.geojson",
               "{\"type\": \"Polygon\", \"coordinates\": [[[9, 9], [19, 9], [19, 19], [9, 9]]]}");
    static const struct {
        const char *keys;
        bool is_gated;
    } cases[] = {
        {"terrain: {flat: 0}\ncell: 0.2", true},
        {"terrain: {flat: 0}\ncell: 1\nechoes: all", false},
        {"terrain: {file: ramp.asc}\ncell: 0.2", false}, /* a stretch of 1.41 */
        {"terrain: {file: ramp.asc}\ncell: 0.25", true}, /* and of 1.58 */
        {"terrain: {flat: 0}\ncell: 0.2\nbuildings: block.geojson", false},
        {"terrain: {flat: 0}\ncell: 0.25\nbuildings: block.geojson", true},
        {"terrain: {flat: 0}\ncell: 1\nwalls: block.geojson", false},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        check_scene(text(METRE_WAVE "area: {size: [40, 40]}\n%s", cases[i].keys), "");
        cr_expect_eq(strstr(read_file("log"), "late echoes are left out") != NULL,
                     cases[i].is_gated, "%s", cases[i].keys);
    }
}

/* A screen seals off the eastern quarter of the area. */
Test(plan, the_share_of_the_map_below_the_floor_is_counted)
{
    run_scene("frequency: 30 MHz\ncell: 10\narea: {center: {x: 0, y: 0}, size: [200, 40, 4]}\nmap: "
              "{height: 0}\n"
              "transmitters: [{x: 0, y: 0, height: 0}, {x: -30, y: 0, height: 0}]\n"
              "obstacles: [{from: [44, -999, -999], to: [46, 999, 999]}]\n",
              "");
    expect_near(logged_number("Below the floor", ""), 25, 0);
    expect_near(summary_number("covered_share"), 0.7 / 0.75, 1e-9); /* That quarter is undecided. */
}

/* Tops count up to half the area's diagonal over the stretch, which is 50 m above the sites here.
 */
Test(plan, the_grid_reaches_over_the_obstacles_whose_tops_matter)
{
    check_scene(
        METRE_WAVE
        "terrain: {flat: 0}\ncell: 10\narea: {size: [800, 600]}\nobstacles:\n"
        "- {from: [50, 0, 0], to: [90, 40, 55]}\n- {from: [50, 60, 0], to: [90, 99, 200]}\n",
        "");
    expect_near(logged_number("Grid", "starts at"), 55 + 18, 10);
}
