/*
 * Elevation files in their many formats, projections and units. A known hill is converted with
 * GDAL's own tools, and each copy must give the same ground and a map that lies in the right place.
 */
#include "base/numbers.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(terrain);

/* Returns the height of a tilted plane with a hill, at an offset in degrees from the middle. */
static double hill_m(double east, double north)
{
    return 300 + 4000 * east + 2000 * north + 40 * exp(-(east * east + north * north) / 9e-6);
}

static void tool(const char *command)
{
    cr_assert_eq(shell(command), 0, "%s\n%s", command, read_file("log"));
}

/*
 * Writes hill.tif, with 80 by 80 pixels of 0.0003 degrees. A square of `hole` pixels in the middle
 * is void.
 */
static void make_hill(double lon, double lat, int hole)
{
    const char *grid = text(
        "ncols 80\nnrows 80\nxllcorner %.6f\nyllcorner %.6f\ncellsize 0.0003\nNODATA_value -9999\n",
        lon - 0.012, lat - 0.012);
    for (int row = 0; row < 80; row++) {
        const char *line = "";
        for (int column = 0; column < 80; column++) {
            bool is_void = abs(2 * row - 79) < hole && abs(2 * column - 79) < hole;
            line = text("%s%.3f ", line,
                        is_void ? -9999 : hill_m((column - 39.5) * 0.0003, (39.5 - row) * 0.0003));
        }
        grid = text("%s%s\n", grid, line);
    }
    write_file("hill.asc", grid);
    tool("gdal_translate -q -a_srs EPSG:4326 hill.asc hill.tif");
}

static double wrapped(double lon)
{
    return lon > 180 ? lon - 360 : lon;
}

static const double spots[][2] = {{0.004, 0.001}, {-0.003, -0.004}, {0.00005, 0.003}};

static char *hill_scene(const char *terrain, double lon, double lat)
{
    const char *receivers = "";
    for (size_t i = 0; i < COUNT_OF(spots); i++)
        receivers = text("%s{lon: %.6f, lat: %.6f, height: 10}, ", receivers,
                         wrapped(lon + spots[i][0]), lat + spots[i][1]);
    return text("frequency: 30 MHz\ncell: 20\nterrain: %s\nmap: {height: 10}\n"
                "area: {center: {lon: %.6f, lat: %.6f}, size: [1040, 1040]}\n"
                "transmitters: [{lon: %.6f, lat: %.6f, height: 30}]\nreceivers: [%s]\n",
                terrain, lon, lat, lon - 0.003, lat + 0.002, receivers);
}

/* The ground under each receiver is right, and the map has that receiver's level at its place. */
static void check_hill(const char *terrain, double lon, double lat)
{
    run_scene(hill_scene(terrain, lon, lat), "");
    const struct column_values altitudes = csv_column("receivers.csv", "altitude_m");
    const struct column_values losses = csv_column("receivers.csv", "path_loss_db");
    for (size_t i = 0; i < COUNT_OF(spots); i++) {
        cr_expect_float_eq(altitudes.values[i], hill_m(spots[i][0], spots[i][1]) + 10, 0.3,
                           "%s: %.2f m", terrain, altitudes.values[i]);
        cr_expect_float_eq(
            raster_at_degrees("out/path_loss.tif", wrapped(lon + spots[i][0]), lat + spots[i][1]),
            losses.values[i], 1, "%s, receiver %zu", terrain, i + 1);
    }
}

Test(terrain, projections_and_units)
{
    make_hill(-105.5, 40.1, 0);
    check_hill("{file: hill.tif}", -105.5, 40.1);
    cr_expect_eq(summary_number("warnings"), 0);
    const double distance_m = csv_column("receivers.csv", "distance_m").values[0];

    static const int systems[] = {32613, 3857, 2231}; /* UTM, Web Mercator, and one in feet */
    for (size_t i = 0; i < COUNT_OF(systems); i++) {
        tool(
            text("gdalwarp -q -overwrite -r cubic -t_srs EPSG:%d hill.tif warped.tif", systems[i]));
        check_hill("{file: warped.tif}", -105.5, 40.1);
        cr_expect_float_eq(csv_column("receivers.csv", "distance_m").values[0], distance_m, 0.5);
    }
    expect_in_file("out/summary.json", "set terrain.unit");

    tool("gdal_translate -q -scale 0 0.3048 0 1 hill.tif feet.tif");
    check_hill("{file: feet.tif, unit: ft}", -105.5, 40.1);
    tool("gdal_translate -q -a_srs EPSG:4269+6360 feet.tif marked.tif");
    check_hill("{file: marked.tif}", -105.5, 40.1);
}

Test(terrain, formats_archives_and_mosaics)
{
    make_hill(11.3, -47.2, 0);
    check_hill("{file: hill.asc}", 11.3, -47.2);
    expect_in_file("out/summary.json", "read as WGS 84 degrees");
    tool("zip -q tiles.zip hill.tif scene.yaml");
    check_hill("{file: tiles.zip}", 11.3, -47.2);
    const struct column_values whole = csv_column("receivers.csv", "path_loss_db");

    tool("gdal_translate -q -srcwin 0 0 40 80 hill.tif west.tif && "
         "gdal_translate -q -srcwin 40 0 40 80 hill.tif east.tif && "
         "gdal_translate -q -srcwin 39 0 41 80 hill.tif overlap.tif");
    check_hill("{file: [west.tif, overlap.tif]}", 11.3, -47.2);
    check_hill("{file: [west.tif, east.tif]}", 11.3, -47.2);
    cr_expect_eq(summary_number("warnings"), 0);
    for (int i = 0; i < whole.count; i++)
        cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[i], whole.values[i],
                           0.011);
}

Test(terrain, usgs_dem)
{
    make_hill(-105.5, 40.1, 0);
    tool("gdalwarp -q -r cubic -t_srs EPSG:26913 -tr 10 10 -tap -dstnodata -32767 hill.tif utm.tif "
         "&& "
         "gdal_translate -q -of USGSDEM utm.tif hill.dem");
    run_scene(hill_scene("{file: hill.dem}", -105.5, 40.1), "");
    const struct column_values altitudes = csv_column("receivers.csv", "altitude_m");
    for (size_t i = 0; i < COUNT_OF(spots); i++) /* the writer keeps whole metres */
        cr_expect_float_eq(altitudes.values[i], hill_m(spots[i][0], spots[i][1]) + 10, 1);
}

Test(terrain, across_a_utm_edge_and_longitudes_0_and_180)
{
    static const double longitudes[] = {-108, 0, 180};
    for (size_t i = 0; i < COUNT_OF(longitudes); i++) {
        make_hill(longitudes[i], 17, 0);
        check_hill("{file: hill.tif}", longitudes[i], 17);
        cr_expect_eq(summary_number("warnings"), 0);
    }
    tool("gdal_translate -q -srcwin 0 0 40 80 hill.tif west.tif && "
         "gdal_translate -q -srcwin 40 0 40 80 -a_ullr -180 17.012 -179.988 16.988 hill.tif "
         "east.tif");
    check_hill("{file: [west.tif, east.tif]}", 180, 17);
    cr_expect_eq(summary_number("warnings"), 0);
}

Test(terrain, voids_and_edges_are_reported)
{
    make_hill(20, 10, 6);
    run_scene(hill_scene("{file: hill.tif}", 20, 10),
              "--set 'receivers.0={lon: 20, lat: 10, height: 1}'");
    expect_in_file("log", "voids in the terrain, filled");
    expect_in_file("log", "1 site(s) stand on ground that was filled in");
    cr_expect_float_eq(csv_column("receivers.csv", "altitude_m").values[0], hill_m(0, 0), 10);

    run_again(0, "--set 'area.size=[5260, 1200]' --set cell=40");
    expect_in_file("log", "% of the area is off the terrain");
    cr_expect(isnan(raster_at_degrees("out/path_loss.tif", 20.018, 10)));
    cr_expect_not(isnan(raster_at_degrees("out/path_loss.tif", 20.010, 10)));
}

Test(terrain, zero_is_sea_unless_turned_off)
{
    make_hill(20, 10, 0);
    tool("gdal_translate -q -scale 0 1 0 0 hill.tif sea.tif");
    /* Flat ground would get another grid, so the reference is this file with sea as its ground. */
    run_scene(hill_scene("{file: sea.tif, sea_level: off}", 20, 10), "--set ground=sea");
    const double over_sea = csv_column("receivers.csv", "path_loss_db").values[0];
    run_scene(hill_scene("{file: sea.tif}", 20, 10), "");
    cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[0], over_sea, 0.02);
    run_again(0, "--set terrain.sea_level=off");
    cr_expect_gt(csv_column("receivers.csv", "path_loss_db").values[0], over_sea + 3);
    run_scene(hill_scene("{file: hill.tif, sea_level: 400}", 20, 10), "");
    cr_expect_float_eq(csv_column("receivers.csv", "path_loss_db").values[0], over_sea, 0.02);
}

Test(terrain, bad_sites_and_files_are_refused)
{
    make_hill(-105.5, 40.1, 0);
    const char *scene =
        "frequency: 30 MHz\nterrain: {file: %s}\ntransmitters:\n  - {name: mast, %s}\n";
    expect_refusal(text(scene, "hill.tif", "lon: 105.5, lat: 40.1, height: 5"),
                   "scene.yaml:4:5: site 'mast'");
    expect_in_file("log", "sign of the longitude");
    expect_refusal(text(scene, "hill.tif", "lon: -105.4, lat: 40.1, height: 5"),
                   "is off the terrain");
    expect_refusal(text(scene, "hill.tif", "lon: -105.5, lat: 40.1, altitude: 100"),
                   "m below ground");
    expect_refusal(text(scene, "hill.tif", "x: 0, y: 0, height: 5"), "needs lat and lon");
    expect_refusal(text(scene, "none.tif", "x: 0, y: 0, height: 5"), "none.tif: No such file");
    expect_refusal(text(scene, "scene.yaml", "x: 0, y: 0, height: 5"), "as terrain");
    tool("head -c 9000 hill.tif > cut.tif");
    expect_refusal(text(scene, "cut.tif", "lon: -105.5, lat: 40.1, height: 5"),
                   "cut.tif: cannot read");
}

Test(terrain, the_warning_names_a_cell_that_cures_it)
{
    const char *check =
        text("%s check '%s' --set area.size=[800,800] --set receivers= --set frequency=200MHz",
             launcher(0), source_file("examples/cumberland.yaml"));
    tool(text("%s --set cell=40", check));
    const char *advice = strstr(read_file("log"), "'cell: ");
    cr_assert_not_null(advice);
    tool(text("%s --set cell=%g", check, strtod(advice + 7, NULL)));
    cr_assert_null(strstr(read_file("log"), "warning"));
    tool(text("%s check '%s'", launcher(0), source_file("examples/cumberland.yaml")));
    cr_assert_null(strstr(read_file("log"), "warning"), "the demo must raise no warning");
}

/* The loss is least at the mast, wherever GDAL's own tools say that the mast is. */
static void check_real_file(const char *name, double lon, double lat)
{
    const char *path = shared_data(text("terrain/%s", name));
    run_scene(text("frequency: 50 MHz\ncell: 25\nterrain: {file: '%s'}\n"
                   "area: {center: {lon: %.6f, lat: %.6f}, size: [1500, 1200]}\n"
                   "transmitters: [{lon: %.6f, lat: %.6f, height: 12}]\n"
                   "receivers: [{lon: %.6f, lat: %.6f, height: 2}]\n",
                   path, lon + 0.003, lat - 0.001, lon, lat, lon, lat),
              "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    float least = INFINITY;
    for (int i = 0; i < map.width * map.height; i++)
        least = fminf(least, map.values[i]);
    cr_expect_float_eq(raster_at_degrees("out/path_loss.tif", lon, lat), least, 3, "%s", name);

    tool(text("gdalwarp -q -overwrite -r cubic -ot Float32 %s -t_srs EPSG:4326 -te %.7f %.7f %.7f "
              "%.7f -ts 1 1 '%s' spot.tif",
              strstr(name, ".asc") ? "-s_srs EPSG:4326" : "", lon - 1e-6, lat - 1e-6, lon + 1e-6,
              lat + 1e-6, path));
    cr_expect_float_eq(csv_column("receivers.csv", "altitude_m").values[0] - 2,
                       read_raster("spot.tif", 1).values[0], 1, "%s", name);
}

Test(terrain, real_files_give_maps_in_the_right_place)
{
    check_real_file("n00_e006_3arc_v2.dt1", 6.7412, 0.3107);
    expect_in_file("out/report.html", "<th>Sea</th>");
    check_real_file("N44W072.hgt", -71.6123, 44.5071);
    check_real_file("zion_srtm.tif", -113.0514, 37.2871);
    check_real_file("red_butte_dem.tif", -111.7803, 40.7951);
    check_real_file("colorado_srtmgl3.asc", -105.5012, 40.1507);

    tool(text("zip -qj N44W072.hgt.zip '%s'", shared_data("terrain/N44W072.hgt")));
    run_scene("frequency: 50 MHz\ncell: 50\nterrain: {file: N44W072.hgt.zip}\n"
              "transmitters: [{lon: -71.6123, lat: 44.5071, height: 12}]\n",
              "");
    cr_expect_lt(raster_at_degrees("out/path_loss.tif", -71.6123, 44.5071), 50);
}

Test(terrain, a_real_file_in_local_metres)
{
    run_scene(text("frequency: 100 MHz\ncell: 5\nterrain: {file: '%s'}\n"
                   "transmitters: [{x: 452.5, y: 252.5, height: 4}]\n",
                   shared_data("terrain/hugo_site.asc")),
              "");
    const struct raster map = read_raster("out/path_loss.tif", 1);
    cr_assert_eq(map.width * 5, 760);
    cr_assert_eq(map.height * 5, 550);
    int best = map.width * map.height / 2 + map.width / 2;
    for (int i = 0; i < map.width * map.height; i++)
        best = map.values[i] < map.values[best] ? i : best;
    const int row = best / map.width, column = best % map.width;
    cr_expect_float_eq(map.to_world[0] + 5 * (column + 0.5), 452.5, 5.1);
    cr_expect_float_eq(map.to_world[3] - 5 * (row + 0.5), 252.5, 5.1);
    cr_expect(isnan(map.values[0]), "the corner is far from any data");
}
