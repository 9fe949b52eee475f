/*
 * Antennas, tracks and scenes with many radios, through the whole program. Most scenes are in free
 * space, so that powers, SINR and covered areas follow from Friis's formula.
 */
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(network);

/* The grid has a stretch of 8. The receivers are north, east, south, and north 10 degrees down. */
#define COMPASS                                                                                    \
    "frequency: 1 GHz\ncell: 2\nmap: off\narea: {size: [50, 90]}\n"                                \
    "receivers: [{x: 0, y: 40, height: 10}, {x: 40, y: 0, height: 10}, {x: 0, y: -40, height: "    \
    "10},\n"                                                                                       \
    "  {x: 0, y: 40, height: 2.947, gain: 3 dBd, cable_loss: 1}]\n"

static void check_gains(const char *antenna, double north, double east, double south, double down)
{
    run_scene(text(COMPASS "transmitters: [{x: 0, y: 0, height: 10, power: 20, %s}]\n", antenna),
              "");
    const double *gain_db = csv_column("receivers.csv", "transmit_gain_db").values,
                 wanted_db[] = {north, east, south, down};
    const double *loss_db = csv_column("receivers.csv", "path_loss_db").values,
                 *power_dbm = csv_column("receivers.csv", "power_dbm").values;
    for (int i = 0; i < 4; i++) {
        cr_expect_float_eq(gain_db[i], wanted_db[i], 0.03, "%s: receiver %d has %.2f", antenna, i,
                           gain_db[i]);
        cr_expect_float_eq(power_dbm[i], 20 + wanted_db[i] + (i == 3 ? 4.15 : 0) - loss_db[i],
                           0.05);
    }
    cr_expect_float_eq(csv_column("receivers.csv", "excess_loss_db").values[0], 0, 0.3,
                       "path loss has no gains");
}

Test(network, patterns_take_true_angles)
{
    check_gains("pattern: dipole, cable_loss: 2 dB", 0.15, 0.15, 0.15, -0.04);
    check_gains("pattern: sector, gain: 17, beamwidth: 180, vertical_beamwidth: 20, tilt: 10", 14,
                14, 2, 17);
    const char *cut = "";
    for (int angle = 0; angle < 360; angle++)
        cut = text("%s%d\t%d,%d\r\n", cut, angle, angle / 10, angle % 10);
    write_file(
        "panel.msi",
        text("NAME Panel\r\nGAIN 10 dBd\r\nHORIZONTAL 360\r\n%sVERTICAL 360\r\n%s", cut, cut));
    check_gains("pattern: panel.msi, azimuth: 270", 3.15, -5.85, -14.85, 2.15);
    write_file("yagi.az", "90\n0 1\n90 0.5\n180 0.1\n270 0.25\n360 1\n");
    write_file("yagi.el", "0 0\n-10 0.5\n0 1\n20 0\n90 0\n");
    check_gains("pattern: yagi.az, gain: 6", -6.04, 6, -0.02, -12.06);

    write_file("short.msi", "HORIZONTAL 360\n0 0\nVERTICAL 360\n");
    expect_refusal(COMPASS "transmitters: [{x: 0, y: 0, height: 1, pattern: short.msi}]\n",
                   "short.msi:3: the cut on line 1 promises 360 rows");
}

/*
 * Three degrees from its meridian at latitude 60, the map's north is 2.6 degrees off the true one.
 */
Test(network, azimuth_counts_from_true_north)
{
    run_scene("frequency: 100 MHz\ncell: 10\nmap: off\nreceivers: [{lat: 60.002, lon: 11.99, "
              "height: 0}]\n"
              "transmitters: [{lat: 60, lon: 11.99, height: 0, pattern: sector, beamwidth: 5, "
              "gain: 0}]\n",
              "");
    cr_expect_float_eq(csv_column("receivers.csv", "transmit_gain_db").values[0], 0, 0.02);
}

#define THREE                                                                                      \
    "frequency: 433 MHz\ncell: 10\narea: {center: {x: 0, y: 0}, size: [410, 210, 6]}\nmap: "       \
    "{height: 0}\n"                                                                                \
    "transmitters: [{name: a, x: -150, y: 0, height: 0}, {name: b, x: 150, y: 0, height: 0, "      \
    "power: 20},\n"                                                                                \
    "  {name: c, x: 0, y: 90, height: 0, power: 0, channel: 2}]\n"                                 \
    "receivers: [{name: r, x: 50, y: 0, height: 0}]\n"

static double friis_db(double range_m)
{
    return friis_loss_db(range_m, 433e6);
}

Test(network, best_server_sinr_and_covered_area)
{
    run_scene(THREE "noise: -50 dBm\n",
              text("--set sensitivity=%g --set transmitters.0.power=20", 20 - friis_db(50)));
    const double noise = 1e-5, from_a = pow(10, 2 - friis_db(200) / 10),
                 from_b = pow(10, 2 - friis_db(100) / 10);
    const double wanted_db = 10 * log10(from_b / (from_a + noise));
    cr_expect_float_eq(csv_column("receivers.csv", "sinr_db").values[1], wanted_db, 0.2);
    cr_expect_float_eq(csv_column("receivers.csv", "sinr_db").values[2],
                       50 - friis_db(hypot(50, 90)), 0.2, "its channel is its own");
    expect_in_file("out/receivers.csv", ",b,,,,,0.10,,,no\n");

    const int pixel = 10 * 41 + 25;
    cr_expect_eq(read_raster("out/coverage.tif", 2).values[pixel], 2);
    cr_expect_eq(read_raster("out/coverage.tif", 2).values[10 * 41 + 15], 1);
    cr_expect_float_eq(read_raster("out/coverage.tif", 3).values[pixel], wanted_db, 0.2);
    cr_expect_float_eq(read_raster("out/path_loss.tif", 2).values[pixel],
                       csv_column("receivers.csv", "path_loss_db").values[1], 0.1);
    cr_expect_float_eq(summary_number("covered_km2"), 2 * M_PI * 0.05 * 0.05, 0.0015);
}

Test(network, groups_of_ranks_change_nothing)
{
    run_scene(THREE "link_matrix: on\n", "");
    const char *checksum = summary_checksum(), *matrix = read_file("out/link_matrix.csv"),
               *table = read_file("out/receivers.csv");
    const double updates = summary_number("cell_updates");
    cr_expect_float_eq(csv_column("link_matrix.csv", "b").values[0], friis_db(300), 0.2);
    cr_expect_float_eq(csv_column("link_matrix.csv", "a").values[3], friis_db(200), 0.2);
    cr_expect(isnan(csv_column("link_matrix.csv", "r").values[3]));
    for (int ranks = 3; ranks <= 4; ranks++) {
        run_again(ranks, ranks == 3 ? "--threads 1 --groups 3"
                                    : "--threads 1 --groups 2 --sync optimistic --delay 0.0002");
        expect_in_file("log", "Side by side");
        cr_expect_str_eq(summary_checksum(), checksum);
        cr_expect_str_eq(read_file("out/link_matrix.csv"), matrix);
        cr_expect_str_eq(read_file("out/receivers.csv"), table);
        cr_expect_eq(summary_number("cell_updates"), updates);
        cr_expect_eq(summary_number("rollbacks") > 0, ranks == 4);
    }
    cr_expect_eq(shell(text("%s run scene.yaml -o out --groups 2", launcher(3))), 2);
}

Test(network, a_summed_field_has_the_power_of_all)
{
    run_scene(THREE "transmit: together\n",
              "--set transmitters.0.power=20 --set receivers.0.x=-100");
    cr_expect_eq(csv_column("receivers.csv", "power_dbm").count, 1);
    const double wanted = pow(10, 2 - friis_db(50) / 10) + pow(10, 2 - friis_db(250) / 10) +
                          pow(10, -friis_db(hypot(100, 90)) / 10);
    cr_expect_float_eq(csv_column("receivers.csv", "power_dbm").values[0], 10 * log10(wanted), 0.5);
}

Test(network, a_ceiling_changes_little_within_its_range)
{
    const char *scene =
        "frequency: 10 MHz\nterrain: {flat: 0}\ncell: [100, 10]\nmap: off\narea: {size: [3 km, 1 "
        "km]}\n"
        "transmitters: [{x: 0, y: 0, height: 10}]\nreceivers: [{x: 1300, y: 0, height: 2}]\n";
    run_scene(scene, "");
    const double open_db = csv_column("receivers.csv", "path_loss_db").values[0];
    cr_expect_eq(summary_number("stretch"), 10);
    run_again(0, "--set ceiling=100");
    cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[0], open_db, 1);
    expect_in_file("log", "paths longer than 1.33 km");
    expect_refusal(text("%sceiling: 5\n", scene), "above the ceiling");
    cr_expect_eq(
        shell(text("%s check scene.yaml --set ceiling= --set 'frequency=1 GHz'", launcher(0))), 2);
    expect_in_file("log", "may be at most 1.73 m high");
}

/* Computes each link in both directions, and then lets reciprocity choose the direction. */
static void check_swap(const char *scene, const char *one, const char *others)
{
    run_scene(text("%smap: off\ntransmitters: [%s]\nreceivers: [%s]\n", scene, one, others), "");
    const struct column_values there = csv_column("receivers.csv", "path_loss_db");
    run_scene(text("%smap: off\nreceivers: [%s]\ntransmitters: [%s]\n", scene, one, others),
              "--set reciprocity=off");
    const double steps = summary_number("steps"),
                 *back_db = csv_column("receivers.csv", "path_loss_db").values;
    run_again(0, "");
    cr_expect_lt(summary_number("steps"), 0.7 * steps, "the one receiver sends for all");
    for (int i = 0; i < there.count; i++) {
        cr_log_info("swapped: %.2f dB and %.2f dB", there.values[i], back_db[i]);
        cr_expect_float_eq(back_db[i], there.values[i], 0.5);
        cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[i], there.values[i],
                           0.02);
    }
}

Test(network, a_link_loses_the_same_both_ways)
{
    check_swap(text("frequency: 144 MHz\ncell: 8\nterrain: {file: '%s'}\n",
                    source_file("examples/cumberland.tif")),
               "{lat: 36.588, lon: -84.208, height: 20}",
               "{lat: 36.5885, lon: -84.201, height: 2}, {lat: 36.587, lon: -84.214, height: 5}");
    write_file("block.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[20, -15], [45, -10], "
                                "[40, 25], [15, 20], [20, -15]]]}");
    write_file("tree.geojson",
               "{\"type\": \"LineString\", \"coordinates\": [[55, -30], [55, 30]]}");
    check_swap("frequency: 900 MHz\ncell: 2\nterrain: {flat: 0}\narea: {size: [100, "
               "80]}\nbuildings: {file: block.geojson, height: 8}\nfoliage: tree.geojson\n",
               "{x: 0.3, y: 0.9, height: 6}",
               "{x: 70.7, y: 3.1, height: 1.5}, {x: 30.4, y: -24.6, height: 2}");
}

Test(network, sites_move_along_tracks)
{
    write_file("drive.gpx",
               "<?xml version='1.0'?>\n<gpx version='1.1' creator='test'><trk><trkseg>"
               "<trkpt lat='50.001' lon='9'><time>2020-01-02T03:04:05Z</time></trkpt><trkpt "
               "lat='50.002' lon='9'/></trkseg></trk></gpx>\n");
    const char *scene = "frequency: 433 MHz\ncell: 10\nmap: off\n";
    run_scene(
        text("%stransmitters: [{lat: 50, lon: 9, height: 1.5}]\nreceivers: drive.gpx\n", scene),
        "");
    cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[1], friis_db(222.4), 0.2);
    expect_in_file("out/receivers.csv", "03:04:05");

    write_file("walk.csv", "x;y\n100;0\n100;60\n140;60\n");
    run_scene(text("%sreceivers: [{x: 0, y: 0, height: 2}]\ntransmitters: {name: van, track: "
                   "walk.csv, spacing: 25, height: 2}\n",
                   scene),
              "");
    const struct column_values along = csv_column("receivers.csv", "track_m");
    cr_assert_eq(along.count, 5);
    cr_expect_eq(along.values[3], 75);
    cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[3],
                       friis_db(hypot(115, 60)), 0.2);
    expect_in_file("out/receivers.csv", "\nvan-4,rx1,");
    write_file("drive.gpx", "<gpx><trk>");
    expect_refusal(text("%stransmitters: drive.gpx\n", scene), "drive.gpx");
}
