/*
 * The world in metres, before any solver sees it: the area, the ground, and the sizes and places of
 * buildings, walls and trees. Each is compared with the geometry that the test put into its files.
 */
#include "tests/support/world.h"

#include <math.h>

PROGRAM_SUITE(world);

#define MAST "frequency: 1 GHz\ntransmitters: [{x: 0, y: 0, height: 90}]\n"
#define SQUARE MAST "area: {size: [200, 200]}\n"

static void expect_area(double west_m, double south_m, double east_m, double north_m)
{
    expect_near(world.area.from[X], west_m, 0.01);
    expect_near(world.area.from[Y], south_m, 0.01);
    expect_near(world.area.to[X], east_m, 0.01);
    expect_near(world.area.to[Y], north_m, 0.01);
}

static double slope_m(double x_m, double y_m)
{
    return 100 + 0.1 * x_m + 0.05 * y_m;
}

Test(world, the_default_area_has_a_margin_for_the_fresnel_zones)
{
    const char *link =
        "transmitters: [{x: 0, y: 0, height: 9}]\nreceivers: [{x: 800, y: -600, height: 9}]\n";
    build(text("%sfrequency: 1 GHz", link));
    expect_area(-100, -700, 900, 100);
    build(text("%sfrequency: 29979245.8", link));
    expect_area(-150, -750, 950, 150);
    build(text("%sfrequency: 1 GHz\nterrain: {flat: 0}\nk_factor: 2\narea: {size: [900, 700]}",
               link));
    expect_area(-50, -650, 850, 50);
    expect_near(world_curvature_drop_m(&world, 3400, 3700), 25e6 / (4 * 6371e3), 1e-9);
    build(MAST);
    expect_area(-1000, -1000, 1000, 1000);
    write_grid("slope.asc", 30, 20, 10, slope_m);
    build(MAST "terrain: {file: slope.asc}");
    expect_area(-150, -100, 150, 100);

    build(MAST
          "area: {center: {x: 0, y: 0, height: 80}, size: [20, 40, 30]}\nreceivers: [{x: 0, y: 19, "
          "height: 66}, {x: 11, y: 0, height: 80}, {x: 0, y: -21, height: 80}, {x: 0, y: 0, "
          "height: 64}]");
    expect_in_file("log", "3 receiver(s) are outside the area and get no value, first 'rx2'");
    expect_in_file("log", "the map, at a height of 1.5 m, is outside the area");
}

Test(world, the_frame_is_the_utm_zone_of_the_centre_and_local_metres_count_from_there)
{
    static const char *const zones[][2] = {{"lat: -33, lon: 151", "zone 56S"},
                                           {"lat: 1, lon: -0.1", "zone 30N"},
                                           {"lat: 85, lon: 0", "UPS North"},
                                           {"lat: 45.153477183, lon: 9", "zone 32N"}};
    for (int i = 0; i < 4; i++) {
        build(text("frequency: 1e8\narea: {center: {%s}, size: [99, 99]}\ntransmitters: [{x: 10, "
                   "y: -20, height: 1}]",
                   zones[i][0]));
        cr_expect(strstr(frame_name(&world.frame), zones[i][1]), "%s", frame_name(&world.frame));
    }
    expect_near(world.transmitters->at_m[X], 500010, 0.01);
    expect_near(world.transmitters->at_m[Y], 4999980, 0.01);
}

static double bowl_m(double x_m, double y_m)
{
    return slope_m(x_m, y_m) + 0.004 * x_m * x_m + 0.002 * y_m * y_m;
}

/* Bicubic interpolation is exact on a paraboloid, where bilinear would be off by 0.1 m. */
Test(world, elevations_follow_the_scale_the_offset_and_the_unit_of_their_file)
{
    write_grid("bowl.asc", 30, 30, 10, bowl_m);
    static const struct {
        const char *unit;
        double metres;
    } units[] = {
        {"", 1}, {"metre", 1}, {"cm", 0.01}, {"ft", 0.3048}, {"US survey foot", 1200.0 / 3937}};
    for (size_t i = 0; i < sizeof units / sizeof *units; i++) {
        write_file(
            "bowl.vrt",
            text("<VRTDataset rasterXSize='30' rasterYSize='30'><GeoTransform>-150,10,0,150,0,-10"
                 "</GeoTransform><VRTRasterBand dataType='Float32' band='1'><UnitType>%s</UnitType>"
                 "<Scale>2</Scale><Offset>5000</Offset><SimpleSource><SourceFilename>bowl.asc"
                 "</SourceFilename></SimpleSource></VRTRasterBand></VRTDataset>",
                 units[i].unit));
        build(SQUARE "terrain: {file: bowl.vrt}");
        expect_near(dem_height(&world.dem, 31, -48), (5000 + 2 * bowl_m(31, -48)) * units[i].metres,
                    0.001);
    }
    write_file("route.csv", "distance_m,elevation_m\n-100,10\n100,50\n400,20\n");
    build(MAST "terrain: {profile: route.csv}");
    expect_area(-100, 0, 400, 0);
    expect_near(dem_height(&world.dem, -50, 0), 20, 0.001);
    expect_near(dem_height(&world.dem, 300, 0), 30, 0.001);
}

static double holed_m(double x_m, double y_m)
{
    return fabs(x_m - 40) < 20 && fabs(y_m + 40) < 10 ? -9999 : slope_m(x_m, y_m);
}

static double half_void_m(double x_m, double y_m)
{
    (void)y_m;
    return x_m > 20 ? -9999 : 50;
}

Test(world, voids_sea_and_missing_terrain_are_given_as_their_shares_of_the_area)
{
    write_grid("holed.asc", 60, 60, 5, holed_m);
    build(SQUARE "terrain: {file: holed.asc, sea_level: 95}");
    expect_near(dem_height(&world.dem, 40, -40), slope_m(40, -40), 0.1);
    expect_near(dem_height(&world.dem, -90, -90), 95, 0);
    expect_near(logged_number("Sea", ""), 25, 1);
    expect_near(logged_number("warning:", ""), 2, 0.6);
    expect_near(logged_number("Terrain", ".asc,"), 95, 0);
    expect_near(logged_number("Terrain", " to "), 115, 1);

    build(MAST "terrain: {file: holed.asc}\narea: {center: {x: -100, y: 100}, size: [200, 400]}");
    expect_near(logged_number("warning:", ""), 100 - 75 * 0.625, 1);

    /* Ground is trusted for 10 pixels into a void, which is up to x = 70 m. */
    write_grid("half.asc", 60, 60, 5, half_void_m);
    build(SQUARE "terrain: {file: half.asc}");
    expect_near(number_after(text_after(read_file("log"), "around them"), "warning:"), 15, 1.5);
    expect_failure(SQUARE "terrain: {file: half.asc}\nreceivers: [{x: 90, y: 0, height: 1}]",
                   "no data around it");
}

Test(world, a_slip_in_a_place_is_named)
{
    write_file("a.asc", "ncols 2\nnrows 2\nxllcorner 20\nyllcorner 10\ncellsize 0.01\n1 1\n1 1\n");
    const char *scene_text =
        "frequency: 1e8\nterrain: {file: a.asc}\ntransmitters: [{%s, height: 1}]";
    expect_failure(text(scene_text, "lat: -10.01, lon: 20.01"), "sign of the latitude");
    expect_failure(text(scene_text, "lat: 20.01, lon: 10.01"), "seem to be swapped");
    expect_failure(text(scene_text, "lat: 10.021, lon: 20.01"), "lon 20 to 20.02, lat 10 to 10.02");
    expect_failure(SQUARE "terrain: {flat: 5}\nreceivers: [{x: 1, y: 1, altitude: 3}]",
                   "2 m below ground, which is at 5.0 m");
    expect_failure(SQUARE "receivers: [{lat: 1, lon: 1, height: 1}]",
                   "the scene is in local metres");
    expect_failure(MAST "area: {center: {x: 300, y: -70}, size: [9, 9]}",
                   "-300 m east and 70 m north");
}

static char *feature(const char *properties, const char *type, const char *coordinates)
{
    return text("{\"type\": \"Feature\", \"properties\": {%s}, \"geometry\": {\"type\": \"%s\", "
                "\"coordinates\": %s}}",
                properties, type, coordinates);
}

static void write_layer(const char *features)
{
    write_file("layer.geojson",
               text("{\"type\": \"FeatureCollection\", \"features\": [%s]}", features));
}

static double roof_height_m(const char *properties, const char *keys)
{
    write_layer(feature(properties, "Polygon",
                        "[[[20, 40], [30, 40], [60, 40], [60, 60], [20, 60], [20, 40]]]"));
    build(text(SQUARE "terrain: {file: slope.asc}\nbuildings: {file: layer.geojson, %s}", keys));
    return clutter_building_at(world.clutter, (double[]){55, 45})->properties.top_m -
           slope_m(40, 50);
}

Test(world, a_roof_has_its_height_above_the_mean_ground_in_any_unit)
{
    write_grid("slope.asc", 30, 30, 10, slope_m);
    expect_near(roof_height_m("\"height\": 50", "unit: ft"), 15.24, 0.001);
    expect_near(roof_height_m("\"height\": \"12 m\"", "unit: ft"), 12, 0.001);
    expect_near(roof_height_m("\"height\": \"50'\"", ""), 15.24, 0.001);
    expect_near(roof_height_m("\"building:height\": \"7,5\", \"floors\": 9", ""), 7.5, 0.001);
    expect_near(roof_height_m("\"height\": 50", "height: 4"), 4, 0.001);
    expect_near(roof_height_m("\"height\": -9999, \"floors\": 4", ""), 12, 0.001);
    expect_near(roof_height_m("\"n\": 4", "storeys: n, storey_height: 2.5, unit: ft"), 10, 0.001);
    expect_near(roof_height_m("\"height\": 9999", "default_height: 6"), 6, 0.001);

    write_layer(text("%s, %s",
                     feature("\"height\": 9", "Polygon", "[[[0, 9], [9, 9], [9, 20], [0, 9]]]"),
                     feature("\"height\": 5", "Polygon", "[[[0, 9], [50, 9], [9, 50], [0, 9]]]")));
    build(SQUARE "terrain: {flat: 0}\nbuildings: layer.geojson");
    expect_near(clutter_building_at(world.clutter, (double[]){8, 11})->properties.top_m, 9, 0);
    expect_in_file("log", "2 from layer.geojson, 5 to 9 m high, concrete");
}

static double canopy_top_m(double x_m, double y_m)
{
    return clutter_canopy_at(world.clutter, (double[]){x_m, y_m}).top_m;
}

Test(world, a_crown_is_round_and_a_row_of_trees_has_round_ends)
{
    write_layer(text("%s, %s, %s",
                     feature("\"r\": 10, \"b\": 4, \"height\": 14", "Point", "[50, -20]"),
                     feature("", "LineString", "[[-60, 0], [-20, 30]]"),
                     feature("\"r\": 10", "Point", "[105, 0]")));
    build(SQUARE "terrain: {flat: 30}\nfoliage: {file: layer.geojson, radius: r, base: b}");
    for (int i = 0; i < 9; i++) {
        expect_near(canopy_top_m(50 + 9.5 * cos(0.7 * i), -20 + 9.5 * sin(0.7 * i)), 14, 0);
        expect_near(canopy_top_m(50 + 10.1 * cos(0.7 * i), -20 + 10.1 * sin(0.7 * i)), 0, 0);
    }
    const struct canopy tree = clutter_canopy_at(world.clutter, (double[]){50, -20});
    cr_expect(tree.base_m == 4 && tree.loss_db_m == 0.19 && world.clutter->canopy_top_m == 14);
    for (int side = -1; side <= 1; side += 2) {
        expect_near(canopy_top_m(-40 - side * 0.6 * 2.8, 15 + side * 0.8 * 2.8), 10, 0);
        expect_near(canopy_top_m(-40 - side * 0.6 * 3.1, 15 + side * 0.8 * 3.1), 0, 0);
        expect_near(canopy_top_m(-40 + side * 0.8 * 27.8, 15 + side * 0.6 * 27.8), 10, 0);
        expect_near(canopy_top_m(-40 + side * 0.8 * 28.1, 15 + side * 0.6 * 28.1), 0, 0);
    }
    expect_near(canopy_top_m(98, 0), 10, 0); /* its trunk is outside the area */
}

static double quarter(double x_m, double y_m)
{
    return 1 + (x_m > 20) + 2 * (y_m > -40);
}

Test(world, land_cover_lies_where_its_raster_does)
{
    write_grid("cover.asc", 12, 8, 20, quarter);
    build(SQUARE
          "terrain: {flat: 0}\nland_cover: {file: cover.asc, classes: [{value: 1, height: 1}, "
          "{value: 2, height: 2}, {value: 3, height: 3, attenuation: 0.7}]}");
    cr_expect(canopy_top_m(19, -41) == 1 && canopy_top_m(21, -41) == 2 &&
              canopy_top_m(19, -39) == 3);
    cr_expect(canopy_top_m(21, -39) == 0 && canopy_top_m(-99, 79) == 3 &&
              canopy_top_m(-99, 81) == 0);
    cr_expect_eq(clutter_canopy_at(world.clutter, (double[]){0, 0}).loss_db_m, 0.7);
    cr_expect_eq(world.clutter->canopy_top_m, 3);
    expect_near(logged_number("warning", "no class for"), 20, 0.2);
    expect_in_file("log", "24% of the area has classes that the table lacks, first 4");
    expect_in_file("log", "3 classes over 56% of the area");
}

static const struct slab *wall_at(double x_m, double y_m, double altitude_m)
{
    const struct shape *wall = clutter_wall_at(world.clutter, (double[]){x_m, y_m, altitude_m});
    return wall ? &world.clutter->slabs.items[wall->properties.kind] : NULL;
}

Test(world, a_wall_has_its_thickness_its_base_its_top_and_its_material)
{
    write_layer(text("%s, %s",
                     feature("\"thickness\": 1, \"b\": 2, \"height\": 5, \"m\": \"Brick\"",
                             "LineString", "[[10, 0], [50, 30]]"),
                     feature("", "LineString", "[[-9, -9], [-9, 9]]")));
    build(SQUARE "terrain: {flat: 30}\nwalls: {file: layer.geojson, base: b, material_field: m}");
    cr_assert(wall_at(30, 15, 32.1) && wall_at(30, 15, 34.9) &&
              wall_at(30 - 0.6 * 0.49, 15 + 0.8 * 0.49, 33));
    cr_expect(!wall_at(30, 15, 31.9) && !wall_at(30, 15, 35.1) &&
              !wall_at(30 + 0.6 * 0.51, 15 - 0.8 * 0.51, 33));
    cr_expect(!wall_at(50.08, 30.06, 33) && !wall_at(9.92, -0.06, 33));
    cr_expect_str_eq(wall_at(30, 15, 33)->material.name, "brick");
    cr_expect(wall_at(-9.09, 0, 32.9) && wall_at(-9, 0, 20) && !wall_at(-9.11, 0, 31) &&
              !wall_at(-9, 0, 33.1));
    expect_in_file("log", "1 feature(s) name no known material and are taken as concrete");

    struct wall_crossing crossings[MAX_CROSSINGS];
    const struct edge northward = {{30, 10}, {30, 30}};
    cr_assert_eq(clutter_crossings(world.clutter, northward, 33, crossings), 1);
    expect_near(crossings->share, 0.25, 1e-9);
    expect_near(crossings->cosine, 0.8, 1e-9);
    cr_expect_eq(clutter_crossings(world.clutter, northward, 31, crossings), 0);
    cr_expect_eq(clutter_crossings(world.clutter, northward, 36, crossings), 0);
    cr_expect_eq(clutter_crossings(world.clutter, (struct edge){{49, 40}, {54, 20}}, 33, crossings),
                 0);
}

/* Concrete loses 33 dB/m at 1 GHz. */
Test(world, a_thin_box_that_lets_the_signal_through_is_a_wall)
{
    build(SQUARE "obstacles:\n- {from: [10, 20, 1], to: [50, 21, 9], material: concrete}\n"
                 "- {from: [10, 30, 1], to: [50, 32, 9], material: concrete}\n"
                 "- {from: [10, 40, 1], to: [11.9, 41, 9], material: wood}\n"
                 "- {from: [10, 500, 1], to: [11, 501, 9]}\n");
    cr_assert_eq(world.obstacles.count, 3);
    cr_expect(!world.obstacles.items[0].is_solid && world.obstacles.items[1].is_solid &&
              world.obstacles.items[2].is_solid);
    cr_expect(wall_at(11, 20.05, 1.1) && wall_at(49, 20.95, 8.9) && !wall_at(30, 21.05, 5) &&
              !wall_at(30, 20.5, 0.9));
    expect_in_file("log", "scene.yaml:7: a box that is no wall is opaque");
    expect_in_file("log", "scene.yaml:8: this obstacle is outside the area");
    cr_expect_null(strstr(read_file("log"), "GHz only"));
}

/* A quarter-wave layer of index n reflects (n^2 - 1) / (n^2 + 1), and none at Brewster's angle. */
Test(world, a_lossless_slab_follows_optics)
{
    const struct slab slab = {.material = {.name = "", .permittivity = 4}, .thickness_m = 0.125};
    expect_near(slab_coefficients(&slab, LIGHT_M_S, 0, true).reflection, 0.6, 1e-9);
    expect_near(slab_coefficients(&slab, 2 * LIGHT_M_S, 0, true).reflection, 0, 1e-9);
    expect_near(slab_coefficients(&slab, LIGHT_M_S, atan(2), false).reflection, 0, 1e-9);
    const struct slab_response oblique = slab_coefficients(&slab, LIGHT_M_S, 1, true);
    expect_near(hypot(oblique.reflection, oblique.transmission), 1, 1e-9);
}

static void write_raster(const char *path, const char *georeference, const char *band)
{
    write_file(
        path,
        text("<VRTDataset rasterXSize='30' rasterYSize='30'>%s<VRTRasterBand dataType='Float32' "
             "band='1'>%s</VRTRasterBand></VRTDataset>",
             georeference, band));
}

Test(world, files_that_cannot_be_placed_or_used_are_refused_or_get_a_warning)
{
    const char *placed = "<GeoTransform>-150,10,0,150,0,-10</GeoTransform>";
    write_raster("local.vrt", placed, "");
    write_raster("nowhere.vrt", "", "");
    write_raster("red.vrt", placed, "<ColorInterp>Red</ColorInterp>");
    write_raster("void.vrt", placed, "<NoDataValue>0</NoDataValue>");
    write_raster("deep.vrt", placed, "<Offset>-32768</Offset>");
    write_raster("utm.vrt", text("<SRS>EPSG:32632</SRS>%s", placed), "");
    write_file("degrees.geojson", feature("", "LineString", "[[9, 45], [9.001, 45]]"));
    write_layer(feature("", "Polygon", "[[[20, 40], [60, 40], [60, 60], [20, 40]]]"));
    static const char *const cases[][2] = {
        {"terrain: {file: nowhere.vrt}", "does not say where its pixels lie"},
        {"terrain: {file: red.vrt}", "is a colour picture"},
        {"terrain: {file: void.vrt}", "no elevations anywhere"},
        {"terrain: {file: deep.vrt}", "no elevations anywhere"},
        {"terrain: {file: [local.vrt, utm.vrt]}", "make no mosaic"},
        {"terrain: {file: local.vrt, crs: none}", "unknown crs"},
        {"land_cover: {file: local.vrt, classes: []}", "needs terrain"},
        {"terrain: {flat: 0}\nland_cover: {file: nowhere.vrt, classes: []}", "does not say where"},
        {"walls: degrees.geojson", "is in degrees, but the scene is in local metres"},
        {"walls: {file: layer.geojson, crs: none}", "unknown crs"},
        {"walls: {file: layer.geojson, layer: other}", "set 'layer' to one of"},
    };
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++)
        expect_failure(text(SQUARE "%s", cases[i][0]), cases[i][1]);
    expect_failure(
        "frequency: 1e8\nterrain: {file: local.vrt}\ntransmitters: [{lat: 1, lon: 1, height: 1}]",
        "places need x and y");

    build(SQUARE "buildings: layer.geojson\nfoliage: {file: layer.geojson, base: 10}");
    expect_in_file("log", "no ground to stand on");
    expect_in_file("log", "1 feature(s) end below their base");
    build(SQUARE "terrain: {file: local.vrt}");
    cr_expect_null(strstr(read_file("log"), "Sea"), "zero is sea only in a georeferenced file");
    build(SQUARE "terrain: {file: utm.vrt}\nground: metal");
    cr_expect_null(strstr(read_file("log"), "Sea"));
}

Test(world, a_layer_without_a_coordinate_system_is_read_in_the_first_that_reaches_the_area)
{
    static const char *const trees[][2] = {{"9.000254 45.153387", "WGS 84 degrees"},
                                           {"500020 4999990", "UTM zone 32N"},
                                           {"20 -10", "local metres"}};
    for (int i = 0; i < 3; i++) {
        write_file("trees.csv", text("WKT,height\nPOINT (%s),7\n", trees[i][0]));
        build(MAST
              "area: {center: {lat: 45.153477183, lon: 9}, size: [200, 200]}\nfoliage: trees.csv");
        expect_in_file("log", trees[i][1]);
        expect_near(canopy_top_m(500020, 4999990), 7, 0);
    }
}

/* The pixels are a tenth of the DEM's spacing, so the file is averaged as it is read. */
Test(world, a_fine_file_is_thinned_in_place_and_the_earlier_of_a_mosaic_counts)
{
    write_grid("fine.asc", 200, 120, 0.5, slope_m);
    write_grid("low.asc", 40, 4, 200, quarter);
    build(MAST "terrain: {file: [fine.asc, low.asc]}\narea: {size: [7680, 40]}");
    expect_near(dem_height(&world.dem, 11, -7), slope_m(11, -7), 0.02);
    cr_expect_lt(dem_height(&world.dem, 500, 0), 5);
}
