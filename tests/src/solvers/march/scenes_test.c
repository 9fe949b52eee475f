/*
 * The march as its users meet it: which solver a scene gets, what is refused, maps against
 * receivers, pictures, advice, and one result in every layout.
 */
#include "tests/support/program.h"

#include "base/numbers.h"

#include <math.h>

PROGRAM_SUITE(march_scenes);

static const char flat[] =
    "frequency: 433 MHz\nterrain: {flat: 0}\ntransmitters: [{x: 0, y: 0, height: 20}]\n";

static double hills(double x, double y)
{
    return 300 + 60 * sin(x / 310 + 1) * cos(y / 430) + 25 * sin((x + 2 * y) / 170);
}

static char *hilly(const char *keys)
{
    write_grid("hills.asc", 220, 220, 30, hills);
    return text("frequency: 433 MHz\nterrain: {file: hills.asc}\ntransmitters: [{x: 0, y: 0, "
                "height: 20}]\n%s",
                keys);
}

static void write_block(double from_m, double to_m, double half_width_m)
{
    write_file("block.geojson",
               text("{\"type\": \"FeatureCollection\", \"features\": [{\"type\": \"Feature\", "
                    "\"properties\": {\"height\": 30}, \"geometry\": {\"type\": \"Polygon\", "
                    "\"coordinates\": [[[%g, %g], [%g, %g], [%g, %g], [%g, %g], [%g, %g]]]}}]}",
                    from_m, -half_width_m, to_m, -half_width_m, to_m, half_width_m, from_m,
                    half_width_m, from_m, -half_width_m));
}

Test(march_scenes, check_says_which_solver_and_why)
{
    write_block(200, 230, 20);
    static const char *const cases[][2] = {
        {"", "march, because the terrain is open"},
        {"method: radials", "march, because the terrain is open"},
        {"solver: lattice", "lattice, because the scene asks for it"},
        {"cell: 20", "lattice, because the scene sets 'cell'"},
        {"method: volume", "lattice, because the scene sets 'method: volume'"},
        {"ceiling: 50", "lattice, because the scene sets a 'ceiling'"},
        {"transmit: together", "lattice, because the scene sets 'transmit: together'"},
        {"animation: on", "lattice, because the scene asks for an 'animation'"},
        {"obstacles: [{from: [50, 0, 0], to: [60, 9, 9]}]",
         "lattice, because the scene has 'obstacles'"},
        {"buildings: block.geojson\narea: {radius: 300}",
         "lattice, because the area has buildings"},
        {"buildings: block.geojson\narea: {radius: 300}\nbudget: draft",
         "lattice, because the area has buildings"},
        {"buildings: block.geojson\narea: {radius: 9 km}", "march, because the area is too large"},
        {"buildings: block.geojson\narea: {radius: 9 km}", "buildings as opaque screens"},
        {"troposcatter: on\ncell: 20", "'troposcatter' has no effect on the lattice"},
        {"refractivity: [[-90, 330], [-10, 320]]", "the table has no effect"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        check_scene(text("%s%s", flat, cases[i][0]), "");
        expect_in_file("log", cases[i][1]);
    }
    check_scene(flat, "--set frequency=10MHz");
    expect_in_file("log", "lattice, because the 'frequency' is outside");
    check_scene(flat, "--set frequency=24GHz --set area.radius=30km");
    expect_in_file("log", "absorption by the air");
}

Test(march_scenes, bad_input_names_the_key_and_the_way_out)
{
    static const char *const cases[][2] = {
        {"solver: march\ncell: 5",
         "scene.yaml:5:1: 'solver: march' cannot be used, because the scene sets 'cell'"},
        {"solver: march\nfield: on", "or set 'solver: auto'"},
        {"solver: marsh", "march"},
        {"refractivity: [[0, 330], [50, 320], [40, 340]]",
         "must rise, but 40 m follows 50 m; sort the rows"},
        {"refractivity: [[0, 330]]", "at least two rows"},
        {"refractivity: [0, 330]", "a height and a modified refractivity"},
        {"refractivity: 1.33", "refractivity"},
        {"refractivity: [[0, 330], [50, 320]]\ncell: 9", "needs the march"},
        {"troposcatter: maybe", "troposcatter"},
        {"area: {radius: 501 km}", "the march reaches 500 km; make the 'area' smaller"},
        {"area: {radius: 5 km, size: [9, 9]}", "not both"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_refusal(text("%s%s", flat, cases[i][0]), cases[i][1]);
    expect_refusal("{solver: march, frequency: 60 GHz, terrain: {flat: 0}, transmitters: [{x: 0, "
                   "y: 0, height: 9}]}",
                   "outside 30 MHz to 40 GHz");
}

Test(march_scenes, a_radius_makes_a_disc_around_the_transmitter_with_either_solver)
{
    for (int lattice = 0; lattice < 2; lattice++) {
        run_scene(text("%sarea: {radius: 400}\nreceivers: [{x: 250, y: 250, height: 2}, {x: 350, "
                       "y: 350, height: 2}]\n%s",
                       flat, lattice ? "cell: 20" : "budget: draft"),
                  "");
        const struct raster map = read_raster("out/path_loss.tif", 1);
        cr_expect(!isnan(raster_at(&map, 0, -375)) && !isnan(raster_at(&map, -265, 265)));
        cr_expect(isnan(raster_at(&map, -310, 310)));
        expect_near(summary_number("covered_km2"), M_PI * 0.16, 0.01);
        expect_near(summary_number("covered_share"), 1, 1e-6);
        expect_in_file("out/receivers.csv", "outside_area");
    }
}

/* Puts receivers on a spiral of pixel centres, and returns the RMS by which the map differs. */
static double map_error_db(const char *keys)
{
    enum { COUNT = 60 };
    run_scene(hilly(text("area: {center: {x: 600, y: -300}, size: [4800, 4800]}\n%s", keys)), "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    const struct raster bounds = read_raster("out/min_path_loss.tif", 1);
    int blank = 0;
    for (int i = 0; i < map.width * map.height; i++)
        blank += isnan(map.values[i]) && isnan(bounds.values[i]);
    cr_assert_eq(blank, 0);
    char *sites = "x,y,height\n";
    double mapped_db[COUNT], squares = 0;
    for (int i = 0; i < COUNT; i++) {
        const double reach = 0.49 * map.width * sqrt((i + 0.5) / COUNT),
                     column = floor(map.width / 2.0 + reach * cos(2.4 * i)),
                     row = floor(map.height / 2.0 + reach * sin(2.4 * i));
        const double x = map.to_world[0] + (column + 0.5) * map.to_world[1],
                     y = map.to_world[3] + (row + 0.5) * map.to_world[5];
        sites = text("%s%g,%g,1.5\n", sites, x, y);
        mapped_db[i] = fmax(raster_at(&map, x, y), raster_at(&bounds, x, y));
    }
    write_file("sites.csv", sites);
    cr_assert_eq(shell(text("%s run scene.yaml -o links --set map=off --set receivers=sites.csv "
                            "--set radials= --set budget=normal",
                            launcher(0))),
                 0);
    const double *loss_db = csv_column_at("links/receivers.csv", "path_loss_db").values,
                 *bound_db = csv_column_at("links/receivers.csv", "min_path_loss_db").values;
    for (int i = 0; i < COUNT; i++)
        squares += pow(fmax(loss_db[i], bound_db[i]) - mapped_db[i], 2);
    return sqrt(squares / COUNT);
}

Test(march_scenes, a_map_agrees_with_receivers_within_its_estimate)
{
    const double error_db = map_error_db("budget: draft\n");
    cr_log_info("%.2f dB RMS, %.2f estimated", error_db, summary_number("estimated_error_db"));
    cr_expect_lt(error_db, 2);
    cr_expect_lt(error_db, 1.5 * summary_number("estimated_error_db"));
}

Test(march_scenes, too_few_radials_get_advice_that_works)
{
    const double coarse_db = map_error_db("budget: draft\nradials: 16\n");
    cr_expect_gt(summary_number("estimated_error_db"), 4);
    const double advised = number_after(read_file("out/summary.json"), "'radials: ");
    const double advised_db = map_error_db(text("budget: draft\nradials: %g\n", advised));
    cr_expect_lt(summary_number("estimated_error_db"), 4);
    cr_expect_eq(summary_number("warnings"), 0);
    cr_expect(coarse_db > 4 && advised_db < 4, "%g and %g dB", coarse_db, advised_db);
}

Test(march_scenes, receivers_beyond_the_count_of_radials_are_interpolated)
{
    char *sites = "x,y,height\n";
    for (int i = 0; i < 130; i++)
        sites =
            text("%s%g,%g,2\n", sites, (200 + 3 * i) * cos(2.4 * i), (200 + 3 * i) * sin(2.4 * i));
    write_file("sites.csv", sites);
    run_scene(hilly("map: off\nreceivers: sites.csv\n"), "");
    const struct column_values own = csv_column("receivers.csv", "path_loss_db");
    run_again(0, "--set radials=128");
    double squares = 0;
    for (int i = 0; i < own.count; i++)
        squares += pow(csv_column("receivers.csv", "path_loss_db").values[i] - own.values[i], 2);
    cr_expect(squares > 0 && sqrt(squares / own.count) < 1.5, "%g", sqrt(squares / own.count));
}

/* The loss between two sites is found twice, once from each end. */
Test(march_scenes, a_link_matrix_is_reciprocal)
{
    run_scene(hilly("map: off\nlink_matrix: on\nreceivers: [{name: a, x: 2500, y: 900, height: 8}, "
                    "{name: b, x: -1900, y: -2100, height: 3}]\n"),
              "");
    const double *to_tx = csv_column("link_matrix.csv", "tx1").values,
                 *to_a = csv_column("link_matrix.csv", "a").values,
                 *to_b = csv_column("link_matrix.csv", "b").values;
    expect_near(to_a[0], to_tx[1], 1);
    expect_near(to_b[0], to_tx[2], 1);
    expect_near(to_b[1], to_a[2], 1);
    cr_expect_gt(to_b[0], friis_loss_db(2830, 433e6) + 10);
    cr_expect_eq(shell("test -s out/slices.png"), 0);
}

/* ITU-R P.526's knife edge, for the direct ray. Rays that bounce are far deeper in the shadow. */
Test(march_scenes, a_building_is_a_screen_and_has_no_level_inside)
{
    write_block(1000, 1003, 400);
    run_scene("{solver: march, budget: draft, radials: 64, frequency: 2.4 GHz, terrain: {flat: 0}, "
              "buildings: block.geojson, transmitters: [{x: 0, y: 0, height: 28}],"
              " receivers: [{x: 2000, y: 0, height: 28}, {x: 1001, y: 0, height: 2}], area: "
              "{radius: 2100}}",
              "");
    const double v = 2.06 * sqrt(2 / 0.1249 * 2 / 1000);
    expect_near(csv_column("receivers.csv", "excess_loss_db").values[0],
                6.9 + 20 * log10(hypot(v - 0.1, 1) + v - 0.1), 1.5);
    expect_in_file("out/receivers.csv", "in_obstacle");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    cr_expect_gt(raster_at(&map, 1100, 0), raster_at(&map, -1100, 0) + 25);
}

Test(march_scenes, a_profile_is_marched_both_ways)
{
    write_file(
        "route.csv",
        "distance_m,elevation_m\n0,10\n600,70\n1000,20\n1500,30\n2000,20\n2400,70\n3000,10\n");
    run_scene("{frequency: 144 MHz, terrain: {profile: route.csv}, transmitters: [{x: 1500, "
              "height: 10}], receivers: [{x: 200, height: 1.5}, {x: 2800, height: 1.5}]}",
              "");
    const double *loss_db = csv_column("receivers.csv", "path_loss_db").values;
    expect_near(loss_db[0], loss_db[1], 0.05);
    cr_expect_gt(loss_db[0], friis_loss_db(1300, 144e6) + 20);
    const struct raster map = read_raster("out/path_loss.tif", 1);
    for (int side = 0; side < 2; side++)
        expect_near(raster_at(&map, 200 + 2600 * side, 0), loss_db[side], 0.5);
    expect_in_file("out/summary.json", "\"method\": \"profile\"");
}

/* A mirror and a direct ray give at most 6 dB. Much more would be a march that has gone unstable.
 */
Test(march_scenes, rough_ground_of_any_material_gains_no_power)
{
    static const char *const grounds[] = {"dry", "average", "sea",
                                          "{permittivity: 2, conductivity: 0}"};
    char *sites = "x,y,height\n";
    for (int i = 0; i < 200; i++)
        sites = text("%s%d,%d,2\n", sites, 15 * i + 15, 15 * i + 15);
    write_file("sites.csv", sites);
    for (size_t i = 0; i < 2 * COUNT_OF(grounds); i++) {
        run_scene(hilly(text("map: off\nreceivers: sites.csv\nbudget: draft\nground: %s\n",
                             grounds[i / 2])),
                  i % 2 ? "--set frequency=60MHz" : "--set frequency=1.8GHz");
        const struct column_values excess = csv_column("receivers.csv", "excess_loss_db");
        const double *bounds_db = csv_column("receivers.csv", "min_path_loss_db").values;
        for (int j = 0; j < excess.count; j++)
            cr_assert(bounds_db[j] > 0 || (excess.values[j] > -15 && excess.values[j] <= 100.01),
                      "%s: %g dB", grounds[i / 2], excess.values[j]);
    }
}

Test(march_scenes, the_profile_advises_on_radials_and_not_on_tiles)
{
    run_scene(hilly("area: {radius: 1500}\nradials: 8\nbudget: draft\n"), "--threads 1 --profile");
    expect_in_file("log", "Marching takes");
    cr_expect_null(strstr(read_file("log"), "unblocked"));
}

Test(march_scenes, every_layout_and_back_end_gives_the_same_files)
{
    run_scene(hilly("area: {radius: 1500}\nradials: 48\nbudget: draft\nreceivers: [{x: 900, y: "
                    "900, height: 2}]\n"),
              "--threads 1");
    const char *checksum = summary_checksum();
    cr_assert_eq(shell("mv out first"), 0);
    static const struct {
        int ranks;
        const char *options;
    } layouts[] = {{0, "--threads 3 --profile"},
                   {0, "--simd scalar"},
                   {2, "--threads 2 --delay 0.001"},
                   {5, "--threads 1"}};
    for (size_t i = 0; i < COUNT_OF(layouts); i++) {
        run_again(layouts[i].ranks, layouts[i].options);
        cr_expect_str_eq(summary_checksum(), checksum);
        cr_expect_eq(shell("diff -r -x summary.json -x report.html -x profile.json first out"), 0,
                     "%s", read_file("log"));
    }
}
