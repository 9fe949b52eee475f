/*
 * Impulse responses, slices and the 3D field against free space and a single echo, and the place of
 * the KMZ overlay. plots_test.c and maps_test.c read the pictures themselves.
 */
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(views);

#define OPEN_AIR                                                                                   \
    "frequency: 300 MHz\ncell: 0.1\narea: {center: {x: 0, y: 0}, size: [8, 4, 3]}\nmap: {height: " \
    "0}\n"                                                                                         \
    "transmitters: [{x: -3, y: 0, height: 0}]\nreceivers: [{x: -1, y: 0, height: 0}]\n"

static double friis_db(double range_m)
{
    return friis_loss_db(range_m, 300e6);
}

Test(views, an_echo_comes_at_its_delay_and_makes_the_spread)
{
    run_scene(OPEN_AIR "impulse_response: on\n", "");
    cr_expect_lt(csv_column("receivers.csv", "delay_spread_ns").values[0],
                 0.2 * csv_column("receivers.csv", "delay_resolution_ns").values[0]);
    run_again(0, "--set 'obstacles=[{from: [3, -99, -99], to: [99, 99, 99]}]'");
    const double share = 0.04, late_ns = 8 / 0.299792458;
    cr_expect_float_eq(csv_column("receivers.csv", "delay_spread_ns").values[0],
                       late_ns * sqrt(share) / (1 + share), 0.4);

    const struct column_values delays = csv_column("impulse_response.csv", "delay_ns");
    const double *gain_db = csv_column("impulse_response.csv", "gain_db").values;
    int peaks[2] = {0, delays.count - 1};
    for (int i = 0; i < delays.count; i++)
        if (gain_db[i] > gain_db[peaks[delays.values[i] > 20]])
            peaks[delays.values[i] > 20] = i;
    for (int i = 0; i < 2; i++) {
        cr_expect_float_eq(delays.values[peaks[i]], (i ? 10 : 2) / 0.299792458, 1.3);
        cr_expect_float_eq(-gain_db[peaks[i]], friis_db(i ? 10 : 2), 1);
    }
}

Test(views, slices_and_the_field_hold_the_free_space_loss_on_any_ranks)
{
    run_scene(
        OPEN_AIR
        "field: on\nanimation: on\nslices: [{name: cut, from: {x: -3, y: 0}, to: {x: 3, y: 1}}]\n",
        "");
    const struct column_values loss = csv_column("slices.csv", "path_loss_db");
    const double *along_m = csv_column("slices.csv", "distance_m").values,
                 *altitude_m = csv_column("slices.csv", "altitude_m").values;
    cr_assert_gt(loss.count, 1000);
    double worst_db = 0;
    for (int i = 0; i < loss.count; i++)
        if (along_m[i] > 1)
            worst_db =
                fmax(worst_db, fabs(loss.values[i] - friis_db(hypot(along_m[i], altitude_m[i]))));
    cr_expect_lt(worst_db, 0.5);

    /* GDAL makes a band of each layer. The first is at -1.6 m. */
    const struct raster layer = read_raster("out/field.nc", 17);
    cr_expect_float_eq(layer.values[5 * layer.width + 70], friis_db(hypot(6.05, 1.45)), 0.3);
    cr_expect_eq(shell("test $(grep -a -o fcTL out/wavefront.png | wc -l) = 48"), 0);

    const char *checksum = summary_checksum();
    cr_assert_eq(shell("cp -r out first"), 0);
    run_again(4, "--threads 1 --grid 2x2x1");
    cr_expect_str_eq(summary_checksum(), checksum);
    cr_expect_eq(
        shell("for f in field.nc slices.csv wavefront.png; do cmp first/$f out/$f || exit; done"),
        0, "%s", read_file("log"));

    run_scene(OPEN_AIR, "");
    cr_expect_neq(shell("ls out/field.nc || ls out/slices.csv"), 0);
    expect_refusal(OPEN_AIR "slices: [{from: {x: 0, y: 0}, to: {x: 30, y: 0}}]\n",
                   "has an end outside the area");
}

#define ZONE_EDGE                                                                                  \
    "frequency: 100 MHz\ncell: 10\nterrain: {flat: 0}\narea: {center: {lat: 60, lon: 11.99}, "     \
    "size: [900, 600]}\n"                                                                          \
    "transmitters: [{name: '</script><b>&', lat: 60.0015, lon: 11.996, height: 10}, {lat: "        \
    "59.999, lon: 11.985, height: 10, power: 0}]\n"

Test(views, the_kmz_lies_where_the_map_does_and_names_stay_text)
{
    run_scene(ZONE_EDGE, "");
    cr_assert_eq(shell("ogrinfo -al out/coverage.kmz"), 0);
    expect_in_file("log", "Name (String) = </script><b>&");
    expect_in_file("log", "(11.996 60.0015 10)");

    /* The strongest band is the only one with more than 240 of red. */
    cr_assert_eq(shell("unzip -q out/coverage.kmz && side() { sed -n "
                       "\"s|.*<$1>\\([^<]*\\)<.*|\\1|p\" doc.kml; } && "
                       "gdal_translate -q -b 1 -a_srs WGS84 -a_ullr $(side west) $(side north) "
                       "$(side east) $(side south) power.png red.tif"),
                 0, "%s", read_file("log"));
    cr_expect_gt(raster_at_degrees("red.tif", 11.996, 60.0015), 240);
    cr_expect_lt(raster_at_degrees("red.tif", 11.996, 59.9985), 240);
    cr_expect_lt(raster_at_degrees("red.tif", 11.984, 60.0015), 240);

    cr_expect(!strstr(read_file("out/report.html"), "<b>&") &&
              !strstr(read_file("out/report.html"), "http"));
    expect_in_file("out/report.html", "\"name\":\"Best server\"");
    expect_in_file("out/path_loss.qml", "singlebandpseudocolor");
}
