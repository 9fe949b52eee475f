/*
 * Streets, blocked links and diffuse power, through the whole program, against closed forms, ITU-R
 * models and unstretched runs. The cells are coarse, which is where the correction does most.
 */
#include "tests/support/program.h"

#include <complex.h>
#include <math.h>

PROGRAM_SUITE(town);

static const char *const solvers[] = {"--set solver=march", "--set cell=8"};

/* Returns a building as a feature. It is turned about the origin, anticlockwise. */
static char *block(const double box[4], double height_m, double degrees)
{
    static const int corners[5][2] = {{0, 1}, {2, 1}, {2, 3}, {0, 3}, {0, 1}};
    const char *ring = "";
    for (int i = 0; i < 5; i++) {
        const double complex at =
            (box[corners[i][0]] + I * box[corners[i][1]]) * cexp(I * degrees * M_PI / 180);
        ring = text("%s%s[%.4f, %.4f]", ring, i ? ", " : "", creal(at), cimag(at));
    }
    return text("{\"type\": \"Feature\", \"properties\": {\"height\": %g}, \"geometry\": "
                "{\"type\": \"Polygon\", \"coordinates\": [[%s]]}}",
                height_m, ring);
}

#define BLOCK(west, south, east, north, height_m)                                                  \
    block((double[]){west, south, east, north}, height_m, 0)

/* Returns a block that starts above the ground. */
static char *raised(const char *feature, double base_m)
{
    const char *height = strstr(feature, "\"height\"");
    return text("%.*s\"min_height\": %g, %s", (int)(height - feature), feature, base_m, height);
}

static void write_town(const char *features)
{
    write_file("town.geojson",
               text("{\"type\": \"FeatureCollection\", \"features\": [%s]}", features));
}

static char *street(double width_m, double length_m, double degrees)
{
    return text("%s, %s", block((double[]){30, width_m / 2, length_m, 60}, 20, degrees),
                block((double[]){30, -60, length_m, -width_m / 2}, 20, degrees));
}

static double excess_db(int row)
{
    return csv_column("receivers.csv", "excess_loss_db").values[row];
}

static double knife_edge_db(double v)
{
    return 6.9 + 20 * log10(hypot(v - 0.1, 1) + v - 0.1);
}

#define TOWN "terrain: {flat: 0}\nbuildings: town.geojson\n"

#define STREET                                                                                     \
    TOWN "frequency: 868 MHz\narea: {center: {x: 200, y: 0}, size: [500, 200]}\n"                  \
         "transmitters: [{x: 0, y: 0, height: 6}]\nreceivers: [{x: 100, y: 0, height: 1.5}, "      \
         "{x: 200, y: 0, height: 1.5}, {x: 300, y: 0, height: 1.5}]\n"

Test(town, line_of_sight_down_a_street_is_near_free_space)
{
    write_town(street(15, 400, 0));
    static const char *const options[] = {"--set cell=8", "--set cell=12.5",
                                          "--set solver=march --set budget=draft --set radials=64"};
    for (int i = 0; i < 3; i++) {
        run_scene(STREET, options[i]);
        for (int row = 0; row < 3; row++)
            expect_near(excess_db(row), 0, 8);
        const struct raster map = read_raster("out/path_loss.tif", 1);
        for (int x = 61; x < 400; x += 20)
            for (int y = -3; y <= 3; y += 3)
                expect_near(raster_at(&map, x, y), friis_loss_db(x, 868e6), 8);
    }
}

/* No column of the lattice is in the alley at the first receiver. */
Test(town, a_diagonal_alley_narrower_than_a_cell_carries_the_wave)
{
    write_town(street(3, 260, 36.8699));
    for (int i = 0; i < 2; i++) {
        run_scene(TOWN "frequency: 2.4 GHz\nmap: off\narea: {center: {x: 90, y: 70}, size: [220, "
                       "180]}\ntransmitters: [{x: 0, y: 0, height: 4}]\nreceivers: [{x: 80, y: 60, "
                       "height: 1.5}, {x: 160, y: 120, height: 1.5}]\n",
                  solvers[i]);
        expect_near(excess_db(0), 0, 8);
        expect_near(excess_db(1), 0, 8);
    }
}

/* The columns are 4 m to either side of the alley's middle, so none is open near the sender. */
Test(town, a_transmitter_in_a_gap_that_the_cells_close_sends_down_it)
{
    write_town(text("%s, %s", BLOCK(-30, 1.5, 150, 30, 20), BLOCK(-30, -30, 150, -1.5, 20)));
    run_scene(TOWN "frequency: 868 MHz\narea: {center: {x: 80, y: 0}, size: [320, 96]}\n"
                   "transmitters: [{x: 0, y: 0, height: 4}]\nreceivers: [{x: 40, y: 0, height: "
                   "1.5}, {x: 140, y: 0, height: 1.5}, {x: 100, y: 44, height: 1.5}]\n",
              "--set cell=8");
    expect_in_file("log", "in a gap that cells of 8 m close");
    expect_near(excess_db(0), 0, 8);
    expect_near(excess_db(1), 0, 8);
    const double behind_db = excess_db(2);
    const struct raster map = read_raster("out/path_loss.tif", 1);
    expect_near(raster_at(&map, 100, 44), friis_loss_db(hypot(100, 44), 868e6) + behind_db, 0.5);
    cr_expect(isnan(raster_at(&map, 100, 20)));
    run_again(0, "--set solver=march --set map=off");
    expect_near(excess_db(2), behind_db, 3);

    /* The receiver sends, since it is the only one. */
    run_again(0, "--set cell=8 --set map=off --set 'receivers=[{x: 0, y: 0, height: 4}]' --set "
                 "'transmitters=[{x: 100, y: 44, height: 1.5}, {x: 200, y: 0, height: 1.5}]'");
    expect_near(excess_db(0), behind_db, 0.1);
    expect_near(excess_db(1), 0, 8);
}

/* Over open ground, the two far receivers would be in nulls of the ground's reflection. */
Test(town, a_street_fills_the_nulls_of_the_ground)
{
    write_town(street(30, 400, 0));
    run_scene(STREET "map: off\n", "--set solver=march --set frequency='5 GHz' --set "
                                   "polarization=horizontal --set receivers.1.x=150");
    expect_near(excess_db(1), 0, 8);
    expect_near(excess_db(2), 0, 8);
}

#define LINK                                                                                       \
    TOWN "frequency: 5.8 GHz\nmap: off\ntransmitters: [{x: 0, y: 0, height: 33}]\n"                \
         "receivers: [{x: 2000, y: 0, height: 33}]\n"

static void write_link(const char *between)
{
    write_town(
        text("%s, %s, %s", BLOCK(-10, -10, 10, 10, 30), BLOCK(1990, -10, 2010, 10, 30), between));
}

static const char *const link_solvers[] = {
    "--set solver=march",
    "--set cell=80 --set 'area={center: {x: 1000, y: 0}, size: [2080, 160]}'"};

Test(town, a_tower_in_a_link_is_neither_invisible_nor_an_endless_wall)
{
    write_link(BLOCK(990, -10, 1010, 10, 60));
    for (int i = 0; i < 2; i++) {
        run_scene(LINK, link_solvers[i]);
        expect_near(excess_db(0), 19, 5);
    }
    write_link(BLOCK(990, -10, 1010, 10, 1));
    run_scene(LINK "obstacles: [{from: [990, -10, 0], to: [1010, 10, 60]}]\n", link_solvers[1]);
    expect_near(excess_db(0), 19, 5);
}

Test(town, links_past_lone_buildings_are_marched_unless_a_wall_gives_an_echo)
{
    const char *tower = BLOCK(990, -10, 1010, 10, 60);
    write_link(text("%s, %s", tower, BLOCK(400, 50, 440, 80, 60)));
    run_scene(LINK, "");
    expect_in_file("log", "march, because the links pass only lone buildings");
    expect_near(excess_db(0), 19, 5);
    write_link(text("%s, %s", tower, BLOCK(960, 50, 1040, 80, 60)));
    check_scene(LINK, "");
    expect_in_file("log", "lattice, because the area has buildings");
}

static char *quarters(const double heights_m[4])
{
    return text("%s, %s, %s, %s", BLOCK(990, -10, 1000, 0, heights_m[0]),
                BLOCK(1000, -10, 1010, 0, heights_m[1]), BLOCK(990, 0, 1000, 10, heights_m[2]),
                BLOCK(1000, 0, 1010, 10, heights_m[3]));
}

/* At the second receiver, diffuse power carries the level. */
Test(town, the_way_a_building_is_cut_into_polygons_does_not_matter)
{
    const char *const cuts[] = {
        BLOCK(990, -10, 1010, 10, 60), quarters((double[]){60, 60, 60, 60}),
        quarters((double[]){60, 59.8, 60.2, 60.1}),
        text("%s, %s", BLOCK(990, -10, 1010, 10, 50), BLOCK(990, -10, 1010, 10, 60))};
    double whole_db[2];
    for (int i = 0; i < 4; i++) {
        write_link(cuts[i]);
        run_scene(LINK, "--set solver=march --set 'receivers=[{x: 2000, y: 0, height: 33}, "
                        "{x: 1025, y: 2, height: 1.5}]'");
        for (int row = 0; row < 2; row++) {
            whole_db[row] = i == 0 ? excess_db(row) : whole_db[row];
            expect_near(excess_db(row), whole_db[row], 0.5);
        }
    }
}

/*
 * ITU-R P.526's screen of finite width, with the powers of its three edges added. The screen is
 * thinner than a step or a cell, and off the axis. The ground adds 2 dB to the paths beside it.
 */
Test(town, a_thin_screen_in_a_roof_top_link_follows_p526)
{
    write_link(BLOCK(701.2, -8, 701.3, 20, 60));
    const double unit_m = sqrt(0.05169 * 701 * 1299 / 2000 / 2);
    const double sides =
        pow(10, -knife_edge_db(8 / unit_m) / 10) + pow(10, -knife_edge_db(20 / unit_m) / 10);
    const double wanted_db = -10 * log10(1.59 * sides + pow(10, -knife_edge_db(27 / unit_m) / 10));
    for (int i = 0; i < 2; i++) {
        run_scene(LINK "diffuse: off\n", link_solvers[i]);
        expect_near(excess_db(0), wanted_db, 2);
    }
}

Test(town, a_roof_top_link_that_clears_a_tower_keeps_its_level)
{
    for (int i = 0; i < 2; i++) {
        write_link(BLOCK(990, 20, 1010, 40, 1));
        run_scene(LINK, link_solvers[i]);
        const double open_db = excess_db(0);
        write_link(BLOCK(990, 20, 1010, 40, 60));
        run_again(0, link_solvers[i]);
        expect_near(excess_db(0), open_db, 2);
    }
}

/* The houses outside the area are not loaded, and the lattice continues the row in their place. */
Test(town, a_terrace_across_the_whole_area_is_an_endless_wall)
{
    const char *row = BLOCK(981, -10, 1019, 10, 40);
    for (int y = 10; y < 200; y += 20)
        row = text("%s, %s, %s", row, BLOCK(981, y, 1019, y + 20, 40),
                   BLOCK(981, -y - 20, 1019, -y, 40));
    write_town(row);
    run_scene(LINK "area: {center: {x: 1000, y: 0}, size: [2120, 120]}\n", "--set solver=march");
    const double marched_db = excess_db(0);
    cr_expect_gt(marched_db, knife_edge_db(7 / sqrt(0.05169 * 500 / 2)));
    run_again(0, "--set cell=40");
    expect_near(excess_db(0), marched_db, 3);
}

/* ITU-R P.1411's reflected and diffracted paths around a corner of 16 m streets, for 0.8 to 2 GHz.
 */
static double corner_loss_db(double first_m, double second_m, double frequency_hz)
{
    const double width_m = 16, way_db = friis_loss_db(first_m + second_m, frequency_hz);
    const double reflected_db =
        first_m * second_m * 3.86 / pow(M_PI / 2, 3.5) / (width_m * width_m);
    const double diffracted_db =
        10 * log10(first_m * second_m / (first_m + second_m)) +
        40 / M_PI * (atan(first_m / width_m) + atan(second_m / width_m) - M_PI / 2);
    return way_db - 10 * log10(pow(10, -reflected_db / 10) + pow(10, -diffracted_db / 10));
}

/*
 * Only fine cells have the reflections. The others are held to the recommendation's simpler model,
 * which is meant for 2 GHz and up: 20 dB at the corner, and an exponent of 6 beyond it.
 */
Test(town, around_a_street_corner_the_level_follows_p1411)
{
    write_town(text("%s, %s, %s, %s", BLOCK(-40, 8, 92, 140, 20), BLOCK(108, 8, 160, 140, 20),
                    BLOCK(-40, -40, 92, -8, 20), BLOCK(108, -40, 160, -8, 20)));
    for (int i = 0; i < 3; i++) {
        run_scene(TOWN "frequency: 868 MHz\nmap: off\narea: {center: {x: 60, y: 50}, size: [190, "
                       "170]}\ntransmitters: [{x: 0, y: 0, height: 6}]\n"
                       "receivers: [{x: 100, y: 50, height: 1.5}, {x: 100, y: 100, height: 1.5}]\n",
                  i < 2 ? solvers[i] : "--set cell=0.6");
        for (int row = 0; row < 2; row++) {
            const double side_m = 50 + 50 * row;
            expect_near(csv_column("receivers.csv", "path_loss_db").values[row],
                        i < 2 ? friis_loss_db(100, 868e6) + 20 +
                                    60 * log10((100 + side_m) / (100 + 8 + 30))
                              : corner_loss_db(100, side_m, 868e6),
                        8);
        }
    }
}

static char *courtyard(void)
{
    return text("%s, %s, %s, %s", BLOCK(160, -40, 175, 40, 15), BLOCK(215, -40, 230, 40, 15),
                BLOCK(175, -40, 215, -20, 15), BLOCK(175, 20, 215, 40, 15));
}

#define COURTYARD                                                                                  \
    TOWN "frequency: 900 MHz\nmap: off\narea: {center: {x: 115, y: 0}, size: [260, 120]}\n"        \
         "transmitters: [{x: 0, y: 0, height: 25}]\nreceivers: [{x: 202, y: 0, height: 1.5}]\n"

/* ITU-R P.2108's terminal below clutter of 15 m, which is 27 m away. */
Test(town, a_courtyard_follows_p2108)
{
    write_town(courtyard());
    const double v = 0.342 * sqrt(0.9 * 13.5 * atan(13.5 / 27) * 180 / M_PI);
    for (int i = 0; i < 2; i++) {
        run_scene(COURTYARD, solvers[i]);
        expect_near(excess_db(0), knife_edge_db(v) - 6.03, 8);
    }
}

/* Two outer walls of 10.8 dB and 10 m within at 0.5 dB/m, by 3GPP TR 38.901. */
Test(town, power_passes_through_a_building_unless_it_is_metal_or_diffuse_is_off)
{
    write_town(BLOCK(500, -3000, 510, 3000, 300));
    run_scene(TOWN "frequency: 900 MHz\nsolver: march\nmap: off\n"
                   "transmitters: [{x: 0, y: 0, height: 20}]\n"
                   "receivers: [{x: 1000, y: 0, height: 20}]\n",
              "");
    expect_near(excess_db(0), 2 * 10.8 + 5, 0.7);
    write_town(
        text("%s, %s", BLOCK(500, -3000, 504, 3000, 300), BLOCK(504, -3000, 510, 3000, 290)));
    run_again(0, "");
    expect_near(excess_db(0), 2 * 10.8 + 5, 0.7);
    run_again(0, "--set diffuse=off");
    cr_expect_gt(excess_db(0), 35);
    run_again(0, "--set 'buildings={file: town.geojson, material: metal}'");
    cr_expect_gt(excess_db(0), 35);
}

Test(town, the_level_is_the_same_in_both_directions)
{
    write_town(text("%s, %s", courtyard(), block((double[]){70, -6, 85, 4}, 30, 3)));
    run_scene(COURTYARD, "--set cell=8");
    const double forward_db = excess_db(0);
    run_again(0, "--set cell=8 --set 'transmitters=[{x: 202, y: 0, height: "
                 "1.5}]' --set 'receivers=[{x: 0, y: 0, height: 25}]'");
    expect_near(excess_db(0), forward_db, 0.3);
}

static double ridge_m(double x, double y)
{
    (void)y;
    return 40 * exp(-pow((x + 150) / 40, 2));
}

/* Without them, the street is in line of sight. */
Test(town, a_hill_a_wood_or_a_wall_before_the_street_still_casts_its_shadow)
{
    write_town(street(15, 300, 0));
    write_grid("ridge.asc", 80, 30, 10, ridge_m);
    write_file("wood.geojson",
               "{\"type\": \"Polygon\", \"coordinates\": [[[-250, -99], [-50, -99], "
               "[-50, 99], [-250, 99], [-250, -99]]]}");
    run_scene(TOWN
              "frequency: 868 MHz\ncell: 20\nmap: off\narea: {center: {x: 0, y: 0}, size: [660, "
              "140]}\ntransmitters: [{x: -300, y: 0, height: 12}]\n"
              "receivers: [{x: 200, y: 0, height: 1.5}]\n",
              "");
    expect_near(excess_db(0), 0, 8);
    static const char *const shadows[] = {
        "'terrain={file: ridge.asc}'", "'foliage={file: wood.geojson, height: 40}'",
        "'obstacles=[{from: [-100, -99, 0], to: [-99.4, 99, 60], material: concrete}]'"};
    for (int i = 0; i < 3; i++) {
        run_again(0, text("--set %s", shadows[i]));
        cr_expect(!(excess_db(0) < 15), "%s: %g", shadows[i], excess_db(0));
    }
}

Test(town, a_summed_field_is_corrected_as_its_transmitters_are)
{
    write_town(street(15, 400, 0));
    run_scene(STREET "map: off\n", "--set cell=12.5");
    const double alone_dbm = csv_column("receivers.csv", "power_dbm").values[2];
    run_again(0,
              "--set cell=12.5 --set transmit=together --set 'transmitters=[{x: 0, y: 1, height: "
              "6}, {x: 0, y: -1, height: 6}]'");
    expect_near(csv_column("receivers.csv", "power_dbm").values[2], alone_dbm + 3, 0.5);
}

Test(town, the_report_says_that_a_slice_is_not_corrected)
{
    write_town(street(15, 400, 0));
    run_scene(STREET "slices: [{from: {x: 0, y: 0}, to: {x: 300, y: 0}}]\n", "--set cell=12.5");
    expect_in_file("out/report.html", "it is not corrected among buildings");
}

/* At 50 MHz, cells of 0.6 m have no stretch. The pillar is 1.6 wavelengths wide. */
Test(town, a_stretched_run_agrees_with_an_unstretched_one_behind_a_pillar)
{
    write_town(BLOCK(15, -4.8, 17.4, 4.8, 30));
    run_scene(TOWN
              "frequency: 50 MHz\ncell: 0.6\nmap: off\ndiffuse: off\n"
              "area: {center: {x: 15, y: 0}, size: [33.6, 19.2]}\n"
              "transmitters: [{x: 0, y: 0, height: 3}]\nreceivers: [{x: 30, y: 0, height: 3}]\n",
              "");
    const double exact_db = excess_db(0);
    run_again(0, "--set cell=2.4");
    expect_near(excess_db(0), exact_db, 2);
}

#define BRIDGE                                                                                     \
    TOWN "frequency: 1 GHz\nmap: off\nreciprocity: off\ndiffuse: off\n"                            \
         "area: {center: {x: 100, y: 0}, size: [240, 64]}\n"                                       \
         "transmitters: [{x: 0, y: 0, height: 12}]\n"

/* The bridge is from 20 to 40 m up. The rays pass it at 9, 34 and 13 m. An obstacle acts alike. */
Test(town, a_bridge_blocks_only_what_meets_it)
{
    const char *scene = BRIDGE "receivers: [{x: 200, y: 0, height: 6}, {x: 200, y: 0, height: 56}, "
                               "{x: 100, y: 0, height: 13}, {x: 100, y: 0, height: 30}]\n";
    write_town(raised(BLOCK(96, -200, 104, 200, 40), 20));
    for (int i = 0; i < 2; i++) {
        run_scene(scene, solvers[i]);
        expect_near(excess_db(0), -1, 4);
        cr_expect_gt(excess_db(1), 10, "%s: %g", solvers[i], excess_db(1));
        expect_near(excess_db(2), -1, 4);
        cr_expect(isnan(excess_db(3)), "the last receiver is in the bridge");
    }
    const double building_db = excess_db(1);
    write_town(BLOCK(0, 900, 9, 909, 9));
    run_again(0, "--set cell=8 --set 'obstacles=[{from: [96, -200, 20], to: [104, 200, 40], "
                 "material: concrete}]' --set 'receivers=[{x: 200, y: 0, height: 56}]'");
    expect_near(excess_db(0), building_db, 1.5);
}

/* The mast sees the roof's edge 15 degrees below it, and the receivers stand under the roof. */
Test(town, the_lattice_owns_up_to_its_error_under_a_roof)
{
    const char *scene = BRIDGE "receivers: [{x: 36, y: 0, height: 1.5}, {x: 44, y: 0, height: "
                               "1.5}, {x: 56, y: 0, height: 1.5}]\n";
    write_town(raised(BLOCK(26, -200, 70, 200, 5), 4));
    run_scene(scene, solvers[0]);
    const double marched_db[] = {excess_db(0), excess_db(1), excess_db(2)};
    run_scene(scene, "--set cell=4");
    for (int i = 0; i < 3; i++) {
        expect_near(excess_db(i), marched_db[i],
                    1.5 * csv_column("receivers.csv", "error_db").values[i]);
    }
}

/* The ground is met at Brewster's angle, and the screen ends 4 m below the ray. */
Test(town, the_underside_of_a_screen_is_a_knife_edge)
{
    write_town(raised(BLOCK(99.9, -200, 100.1, 200, 200), 22));
    run_scene(BRIDGE "receivers: [{x: 200, y: 0, height: 26}]\n",
              "--set solver=march --set 'transmitters=[{x: 0, y: 0, height: 26}]'");
    expect_near(excess_db(0), knife_edge_db(4 * sqrt(2 / 0.2998 / 50)), 1.5);
}

/* The lattice's cells close the alley, so its levels come from the correction alone. */
Test(town, an_alley_carries_the_wave_under_a_gateway)
{
    const char
        *sides = text("%s, %s", BLOCK(-30, 1.5, 150, 30, 20), BLOCK(-30, -30, 150, -1.5, 20)),
        *scene = TOWN
        "frequency: 2.4 GHz\nmap: off\ncell: 8\narea: {center: {x: 80, y: 0}, size: [240, 96]}\n"
        "transmitters: [{x: 0, y: 0, height: 3}]\nreceivers: [{x: 100, y: 0, height: 3}]\n";
    write_town(text("%s, %s", sides, raised(BLOCK(10, -1.5, 30, 1.5, 20), 7)));
    run_scene(scene, "");
    expect_near(excess_db(0), 0, 6);
    write_town(text("%s, %s", sides, raised(BLOCK(10, -1.5, 30, 1.5, 20), 0.5)));
    run_scene(scene, "");
    cr_expect_gt(excess_db(0), 15);
}
