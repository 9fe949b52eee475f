/*
 * Buildings, foliage and land cover from files, through the whole program: that every format and
 * coordinate system puts them in the same place, and that each assumption gets a warning.
 */
#include "src/geo/clutter/shapes.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(clutter);

/* Returns a rectangle in UTM 32N, given in metres east of 500000 and north of 5000000. */
static char *ring(double west, double south, double east, double north)
{
    west += 5e5, east += 5e5, south += 5e6, north += 5e6;
    return text("[[%.1f, %.1f], [%.1f, %.1f], [%.1f, %.1f], [%.1f, %.1f], [%.1f, %.1f]]", west,
                south, east, south, east, north, west, north, west, south);
}

static char *feature(const char *properties, const char *type, const char *coordinates)
{
    return text("{\"type\": \"Feature\", \"properties\": {%s}, \"geometry\": {\"type\": \"%s\", "
                "\"coordinates\": %s}}",
                properties, type, coordinates);
}

static void write_layer(const char *path, const char *features)
{
    write_file(path, text("{\"type\": \"FeatureCollection\", \"crs\": {\"type\": \"name\", "
                          "\"properties\": {\"name\": \"EPSG:32632\"}},\n\"features\": [%s]}",
                          features));
}

/* The centre is at 500000, 5000000. */
#define TOWN                                                                                       \
    "frequency: 400 MHz\nterrain: {flat: 50}\ncell: 4\n"                                           \
    "area: {center: {lat: 45.153477183, lon: 9}, size: [160, 120]}\n"                              \
    "transmitters: [{name: mast, x: -70, y: 0, height: 5}]\n"

static double loss_at(double east_m, double north_m)
{
    const struct raster map = read_raster("out/path_loss.tif", 1);
    return raster_at(&map, 5e5 + east_m, 5e6 + north_m);
}

static void write_town(void)
{
    write_layer("town.geojson",
                text("%s, %s, %s",
                     feature("\"name\": \"Court\", \"h\": 12", "Polygon",
                             text("[%s, %s]", ring(-24, -24, 24, 24), ring(-16, -16, 16, 16))),
                     feature("\"h\": 9", "MultiPolygon",
                             text("[[%s], [%s]]", ring(40, 32, 56, 48), ring(48, 32, 64, 48))),
                     feature("\"h\": 1", "Polygon", text("[%s]", ring(52, 36, 72, 44)))));
}

Test(clutter, every_format_and_coordinate_system_gives_the_same_town)
{
    write_town();
    run_scene(TOWN, "");
    const double open_db = loss_at(30, 2);
    run_again(0, "--set 'buildings={file: town.geojson, height: h}'");
    cr_expect(isnan(loss_at(-18, 2)) && isnan(loss_at(50, 42)) && isnan(loss_at(58, 42)),
              "overlaps stay solid");
    cr_expect_gt(loss_at(2, 2), open_db, "a courtyard has a value: %g", loss_at(2, 2));
    cr_expect(!isnan(loss_at(70, 42)), "so has a roof below the map");
    cr_expect_gt(loss_at(30, 2), open_db + 10);
    const double shadow_db = loss_at(30, 2);
    static const char *const copies[][2] = {
        {"town.shp", "EPSG:2154"}, {"town.gpkg", "EPSG:3857"}, {"degrees.geojson", "EPSG:4326"}};
    for (int i = 0; i < 3; i++) {
        cr_assert_eq(shell(text("ogr2ogr -t_srs %s %s town.geojson", copies[i][1], copies[i][0])),
                     0);
        run_again(0, text("--set 'buildings={file: %s, height: h}'", copies[i][0]));
        cr_expect_float_eq(loss_at(30, 2), shadow_db, 0.01, "%s: %g, not %g", copies[i][0],
                           loss_at(30, 2), shadow_db);
    }
    cr_assert_eq(shell("ogr2ogr bare.shp town.geojson && rm bare.prj"), 0);
    run_again(0, "--set 'buildings={file: bare.shp, height: h}'");
    cr_expect_float_eq(loss_at(30, 2), shadow_db, 0.01);
    expect_in_file("log", "bare.shp names no coordinate system");
}

Test(clutter, openstreetmap_gives_heights_storeys_and_woods)
{
    const char *nodes = "";
    for (int i = 0; i < 16; i++)
        nodes =
            text("%s<node id='%d' lat='%.5f' lon='%.5f'/>", nodes, i + 1,
                 45.1533 + (i & 2 ? 2e-4 : 0), 8.9995 + (i >> 2) * 3e-4 + ((i + 1) & 2 ? 2e-4 : 0));
    static const char *const tags[] = {
        "<tag k='building' v='yes'/><tag k='height' v='40 ft'/>",
        "<tag k='building' v='house'/><tag k='building:levels' v='2'/>",
        "<tag k='natural' v='wood'/>", "<tag k='amenity' v='parking'/>"};
    for (int i = 0; i < 4; i++)
        nodes = text("%s<way id='%d'><nd ref='%d'/><nd ref='%d'/><nd ref='%d'/><nd ref='%d'/><nd "
                     "ref='%d'/>%s</way>",
                     nodes, i + 1, 4 * i + 1, 4 * i + 2, 4 * i + 3, 4 * i + 4, 4 * i + 1, tags[i]);
    write_file("map.osm", text("<?xml version='1.0'?>\n<osm version='0.6'>%s</osm>\n", nodes));
    check_scene(TOWN "buildings: map.osm\nfoliage: {file: map.osm, default_height: 18}\n", "");
    expect_in_file("log", "2 from map.osm, 6 to 12.2 m high");
    expect_in_file("log", "1 from map.osm, 18 to 18 m high");
}

Test(clutter, nothing_is_dropped_or_assumed_in_silence)
{
    write_layer("odd.geojson",
                text("%s, %s, %s, %s, %s",
                     feature("\"name\": \"Barn\"", "Polygon", text("[%s]", ring(0, 0, 20, 20))),
                     feature("\"name\": \"Bow\", \"height\": 8", "Polygon",
                             "[[[500030, 5000000], [500060, 5000030], [500060, 5000000], [500030, "
                             "5000030], [500030, 5000000]]]"),
                     feature("\"name\": \"Flag\", \"height\": 8", "Point", "[500000, 5000040]"),
                     feature("\"name\": \"Kiosk\", \"height\": 3", "Polygon",
                             text("[%s]", ring(-41, 39, -39, 41))),
                     feature("\"height\": 3", "Polygon", text("[%s]", ring(900, 900, 920, 920)))));
    check_scene(TOWN "buildings: odd.geojson\nreceivers: [{name: Desk, x: 10, y: 10, height: 2}]\n",
                "");
    expect_in_file(
        "log", "1 feature(s) have no height and get the default of 10 m, first feature 0 (Barn)");
    expect_in_file("log", "1 broken polygon(s) were repaired, first feature 1 (Bow)");
    expect_in_file("log",
                   "1 feature(s) have no usable shape and are left out, first feature 2 (Flag)");
    expect_in_file("log", "1 footprint(s) fall between the cells of 4 m, and cast a shadow but no "
                          "echo, first feature 3 (Kiosk)");
    expect_in_file("log", "1 more lie outside the area");
    expect_in_file("log", "first 'Desk' in the building feature 0 (Barn)");
    expect_in_file("log", "concrete from 1 to 100 GHz only");

    write_layer("far.geojson", feature("", "Polygon", text("[%s]", ring(900, 900, 920, 920))));
    check_scene(TOWN "foliage: far.geojson\n", "");
    expect_in_file("log", "far.geojson misses the area");

    write_layer("mast.geojson", feature("\"name\": \"Hall\", \"height\": 7", "Polygon",
                                        text("[%s]", ring(-80, -10, -60, 10))));
    expect_refusal(TOWN "buildings: mast.geojson\n",
                   "scene.yaml:5:16: transmitter 'mast' is inside a building, feature 0 (Hall), "
                   "which ends 7.0 m");
    expect_refusal(TOWN "buildings: {file: odd.geojson, height: tall}\n",
                   "has no field 'tall'; it has name, height");
    expect_refusal(TOWN "buildings: nothing.shp\n", "cannot open nothing.shp");
    expect_refusal(TOWN "buildings: odd.geojson\nmethod: radials\n", "need 'method: volume'");
    write_file("cut.geojson", "{\"type\": \"FeatureCollection\", \"features\": [{\"type\": \"Fea");
    expect_refusal(TOWN "buildings: cut.geojson\n", "cut.geojson");
}

Test(clutter, a_building_stands_on_the_terrain)
{
    write_file("slope.asc", "ncols 4\nnrows 2\nxllcorner -200\nyllcorner -100\ncellsize 100\n100 "
                            "110 120 130\n100 110 120 130\n");
    write_file("hall.geojson", "{\"type\": \"Polygon\", \"coordinates\": [[[-10, -10], [10, -10], "
                               "[10, 10], [-10, 10], [-10, -10]]]}");
    const char *scene = "frequency: 400 MHz\nterrain: {file: slope.asc}\ncell: 4\narea: {size: "
                        "[100, 100]}\nbuildings: {file: hall.geojson, height: 20}\n";
    check_scene(text("%stransmitters: [{x: 0, y: 0, altitude: 135.2}]\n", scene), "");
    expect_refusal(text("%stransmitters: [{x: 0, y: 0, altitude: 134.8}]\n", scene),
                   "inside a building");
}

Test(clutter, land_cover_acts_like_the_same_wood_as_a_polygon)
{
    write_layer("wood.geojson", feature("", "Polygon", text("[%s]", ring(0, -100, 100, 100))));
    run_scene(TOWN, "--set 'foliage={file: wood.geojson, height: 15, attenuation: 0.5 dB/m}'");
    const double wooded_db = loss_at(50, 2);
    write_file("cover.asc",
               "ncols 2\nnrows 2\nxllcorner 499900\nyllcorner 4999900\ncellsize 100\n7 10\n7 10\n");
    write_file("classes.csv", "value,name,height,attenuation\n10,trees,15,0.5\n");
    run_again(0, "--set 'land_cover={file: cover.asc, crs: \"EPSG:32632\", classes: classes.csv}'");
    cr_expect_float_eq(loss_at(50, 2), wooded_db, 0.05);
    expect_in_file("log", "50% of the area has classes that the table lacks, first 7");

    run_again(0, "--set ground=metal");
    const double metal_db = loss_at(50, 2);
    cr_expect_gt(wooded_db, metal_db + 10);
    run_again(0, "--set 'land_cover={file: cover.asc, classes: [{value: 7, ground: metal}, {value: "
                 "10, ground: metal}]}'");
    cr_expect_float_eq(loss_at(50, 2), metal_db, 0.01);
}

Test(clutter, the_index_finds_what_a_search_of_everything_does)
{
    enum { EDGES = 200, CIRCLES = 50 };
    struct shapes shapes = {0};
    for (int circle = 0; circle < CIRCLES; circle++) {
        struct edge edges[EDGES];
        for (int i = 0; i < EDGES; i++)
            for (int end = 0; end < 2; end++)
                for (int axis = 0; axis < 2; axis++)
                    (end ? edges[i].to : edges[i].from)[axis] =
                        circle * (37 + 16 * axis) % 100 +
                        (1 + circle / 4.0) *
                            cos(2 * M_PI * ((i + end) % EDGES) / EDGES - axis * M_PI / 2);
        shapes_add(&shapes, (struct shape_properties){.kind = circle}, edges, EDGES);
    }
    shapes_index(&shapes, &(struct rectangle){{0, 0}, {100, 100}});
    for (int i = 0; i < 10000; i++) {
        const double point[2] = {fmod(i * 7.31, 120) - 10, fmod(i * 1.77, 120) - 10};
        const struct shape_range near = shapes_near(&shapes, point);
        for (int circle = 0; circle < CIRCLES; circle++) {
            const double outside =
                hypot(point[0] - circle * 37 % 100, point[1] - circle * 53 % 100) -
                (1 + circle / 4.0);
            bool found = false;
            for (size_t j = 0; j < near.count; j++)
                found |= near.items[j]->properties.kind == circle &&
                         shape_contains(&shapes, near.items[j], point);
            if (fabs(outside) > 0.01 && found != (outside < 0))
                cr_assert_fail("circle %d at %g, %g", circle, point[0], point[1]);
        }
    }
    shapes_free(&shapes);
}
