/*
 * Buildings and land cover as their makers publish them. Each file is made here and loaded into a
 * world within the test's process, and the world is asked what stands where.
 */
#include "src/geo/world/world.h"
#include "src/scene/scene.h"
#include "src/util/input/lengths.h"
#include "tests/support/program.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <gdal.h>
#include <gdal_utils.h>
#include <ogr_srs_api.h>

PROGRAM_SUITE(layers);

static struct scene scene;
static struct world world;
static struct notes notes;
static struct error error;

/* Places count in steps of 0.0001 degrees from here, which are 8 m east and 11 m north. */
static double origin[2] = {-71.5, 44.5};

static void unload(void)
{
    if (world.scene)
        world_free(&world);
    scene_free(&scene);
    notes_free(&notes);
    world = (struct world){0};
    notes = (struct notes){0};
    error = (struct error){0};
}

static bool try_load(const char *keys)
{
    if (world.scene || error.kind)
        unload();
    write_file("scene.yaml", text("frequency: 1.1 GHz\nterrain: {flat: 100}\narea: {center: {lat: "
                                  "%f, lon: %f}, size: [2000, 100]}\n"
                                  "transmitters: [{x: -990, y: -45, height: 900}]\n%s\n",
                                  origin[Y], origin[X], keys));
    return scene_load(&scene, "scene.yaml", NULL, 0, &error) &&
           world_build(&world, &scene.radio, &notes, &error);
}

static void load(const char *keys)
{
    cr_assert(try_load(keys), "%s: %s", keys, error.message);
}

static void expect_error(const char *keys, const char *cause)
{
    cr_expect(!try_load(keys) && strstr(error.message, cause), "%s: %s", keys, error.message);
}

static bool warns(const char *wanted)
{
    for (size_t i = 0; i < notes.warnings.count; i++)
        if (strstr(notes.warnings.items[i], wanted))
            return true;
    return false;
}

static const double *place(double east, double height_m)
{
    static double point_m[AXES];
    frame_locate(&world.frame, (struct place){true, origin[X] + east * 1e-4, .y = origin[Y] + 1e-4},
                 point_m);
    point_m[Z] = 100 + height_m;
    return point_m;
}

/* Returns the height of the building that stands on a place to the millimetre, or 0. */
static double roof_m(double east)
{
    const struct shape *building = clutter_building_at(world.clutter, place(east, 0));
    return building ? round(1e3 * (building->properties.top_m - 100)) / 1e3 : 0;
}

static bool is_solid(double east, double height_m)
{
    return clutter_building_around(world.clutter, place(east, height_m)) != NULL;
}

static double corner(double west, double east, int index, int axis)
{
    return origin[axis] + 1e-4 * (axis == Y ? index & 2 : (index + 1) & 2 ? east : west);
}

static const char *nodes = "";

/* Returns a closed way, and adds its nodes to `nodes`. The tags are written as "k=v k=v". */
static char *way(int id, double west, double east, const char *tags)
{
    const char *inner = "";
    for (int i = 0; i < 5; i++) {
        inner = text("%s<nd ref='%d'/>", inner, 4 * id + i % 4);
        if (i < 4)
            nodes = text("<node id='%d' lon='%.7f' lat='%.7f'/>%s", 4 * id + i,
                         corner(west, east, i, X), corner(west, east, i, Y), nodes);
    }
    char key[40], value[40];
    for (int length; sscanf(tags, " %39[^=]=%39s%n", key, value, &length) == 2; tags += length)
        inner = text("%s<tag k=\"%s\" v=\"%s\"/>", inner, key, value);
    return text("<way id='%d'>%s</way>", id, inner);
}

static void write_osm(const char *path, const char *first, const char *second)
{
    write_file(path, text("<?xml version='1.0'?>\n<osm version='0.6'>%s%s</osm>", first, second));
}

static char *feature(double west, double east, const char *properties)
{
    const char *ring = "";
    for (int i = 0; i < 5; i++)
        ring = text("%s%s[%.7f, %.7f]", ring, i ? ", " : "", corner(west, east, i % 4, X),
                    corner(west, east, i % 4, Y));
    char *json = text("{'type': 'Feature', 'properties': {%s}, 'geometry': {'type': 'Polygon', "
                      "'coordinates': [[%s]]}}",
                      properties, ring);
    for (char *quote = json; (quote = strchr(quote, '\''));)
        *quote = '"';
    return json;
}

static void write_features(const char *path, const char *features)
{
    write_file(path, text("{\"type\": \"FeatureCollection\", \"features\": [%s]}", features));
}

static void convert(const char *to, const char *from, const char *options)
{
    geodata_start();
    char **words = CSLTokenizeString(options);
    GDALVectorTranslateOptions *parsed = GDALVectorTranslateOptionsNew(words, NULL);
    GDALDatasetH source = GDALOpenEx(from, GDAL_OF_VECTOR, NULL,
                                     (const char *[]){"USE_CUSTOM_INDEXING=NO", NULL}, NULL),
                 copy = GDALVectorTranslate(to, NULL, 1, &source, parsed, NULL);
    cr_assert(copy, "%s", geodata_failure());
    GDALClose(copy);
    GDALClose(source);
    GDALVectorTranslateOptionsFree(parsed);
    CSLDestroy(words);
}

Test(layers, lengths_have_feet_inches_and_thousands)
{
    static const struct {
        const char *text;
        double metres;
    } cases[] = {{"7'11\"", 2.413},   {"7' 11''", 2.413},  {"7 ft 11 in", 2.413}, {"7′11″", 2.413},
                 {"40'", 12.192},     {"95\"", 2.413},     {"1,250 ft", 381},     {"1,250'", 381},
                 {"1 250 ft", 381},   {"1.250,0 ft", 381}, {"12,5", 12.5},        {"12,500", 12.5},
                 {"12,500 mm", 12.5}, {"12.500", 12.5},    {"12 metres", 12}};
    for (size_t i = 0; i < sizeof cases / sizeof *cases; i++) {
        const struct typed_length length = length_from_text(cases[i].text, 1);
        cr_expect(fabs(length.metres - cases[i].metres) < 1e-9 && !length.is_ambiguous, "%s: %g",
                  cases[i].text, length.metres);
    }
    expect_near(length_from_text("1,250", 0.3048).metres, 381, 1e-9);
    cr_expect(length_from_text("1,250", 1).is_ambiguous);
    cr_expect(isnan(length_from_text("7'tall", 1).metres) &&
              isnan(length_from_text("-3", 1).metres));
}

Test(layers, openstreetmap_has_parts_and_buildings_off_the_ground_in_any_format)
{
    static const struct {
        double west, east;
        const char *tags;
    } ways[] = {{0, 6, "building=yes height=150"},
                {0, 6, "building:part=yes height=12"},
                {1, 2, "building:part=yes min_height=12 height=150"},
                {10, 16, "building=yes height=20"},
                {12, 13, "building:part=yes building:min_level=2"},
                {20, 22, "building=yes location=underground"},
                {23, 25, "building=yes level=-2;-1"},
                {30, 32, "building=bridge min_height=25 height=30"},
                {30, 32, "building=roof height=6"},
                {40, 42, "building=yes height=7'11&quot; layer=-1"},
                {50, 52, "amenity=parking"},
                {60, 62, "indoor=room level=2"},
                {70, 72, "building=bridge height=9"}};
    const char *all = "";
    for (int i = 0; i < 13; i++)
        all = text("%s%s", all, way(i + 1, ways[i].west, ways[i].east, ways[i].tags));
    write_osm("map.osm", nodes, all);
    convert("map.gpkg", "map.osm", "-f GPKG");
    for (int i = 0; i < 2; i++) {
        load(i ? "buildings: map.gpkg\nwalls: map.gpkg" : "buildings: map.osm\nwalls: map.osm");
        cr_expect(roof_m(4) == 12 && roof_m(1.5) == 150, "the parts replace their outline");
        cr_expect(roof_m(11) == 20 && roof_m(15) == 20, "the rest of an outline stays");
        cr_expect(!is_solid(12.5, 5.9) && is_solid(12.5, 6.1) && is_solid(12.5, 19) &&
                  !is_solid(12.5, 21));
        cr_expect(roof_m(21) == 0 && roof_m(24) == 0 && roof_m(31) == 0 && roof_m(51) == 0);
        cr_expect(is_solid(31, 5.8) && !is_solid(31, 24) && is_solid(31, 26) && !is_solid(31, 31));
        expect_near(roof_m(41), 2.413, 1e-6);
        cr_expect(!clutter_wall_at(world.clutter, place(60, 5)) &&
                  clutter_wall_at(world.clutter, place(60, 8)));
        cr_expect(warns("1 feature(s) are tagged as off the ground"));
    }
    load("buildings: {file: map.gpkg, layer: multipolygons}");
    cr_expect(roof_m(51) == 0 && roof_m(41) > 0);
}

/* Overpass prints what was asked for, and then the bare ways and nodes that it refers to. */
Test(layers, openstreetmap_is_read_in_any_order)
{
    const char *house = way(1, 0, 2, "building=yes height=12"), *bare = way(2, 10, 12, ""),
               *twin = way(1, 0, 2, "");
    write_osm("map.osm",
              text("%s<relation id='1'><member type='way' ref='2' role='outer'/><tag k='type' "
                   "v='multipolygon'/>"
                   "<tag k='building' v='yes'/><tag k='height' v='30'/></relation>",
                   house),
              text("%s%s%s", nodes, twin, bare));
    load("buildings: map.osm");
    cr_expect(roof_m(1) == 12 && roof_m(11) == 30 && world.clutter->buildings.all.count == 2);

    const char *inline_nodes = "";
    for (int i = 0; i < 5; i++)
        inline_nodes = text("%s<nd lon='%.7f' lat='%.7f'/>", inline_nodes, corner(0, 2, i % 4, X),
                            corner(0, 2, i % 4, Y));
    write_osm(
        "geom.osm",
        text("<relation id='1'><member type='way' ref='2' role='outer'>%s</member>", inline_nodes),
        "<tag k='type' v='multipolygon'/><tag k='building' v='yes'/></relation>");
    load("buildings: geom.osm");
    cr_expect_eq(roof_m(1), 10);

    write_file("cut.osm", text("<osm version='0.6'>%s%s<way id=3 <", nodes, house));
    expect_error("buildings: cut.osm", "XML pars");
}

Test(layers, overture_has_its_parts_in_a_file_of_their_own)
{
    write_features("building.geojson",
                   text("%s, %s, %s",
                        feature(0, 4, "'height': 80, 'has_parts': true, 'is_underground': false"),
                        feature(10, 12, "'num_floors': 4, 'level': -1"),
                        feature(20, 22, "'is_underground': true")));
    write_features("part.geojson",
                   text("%s, %s",
                        feature(0, 2, "'building_id': 'a', 'is_underground': false, 'height': 8"),
                        feature(2, 4, "'building_id': 'a', 'height': 80, 'min_floor': 2")));
    load("buildings: [building.geojson, part.geojson]");
    cr_expect(roof_m(1) == 8 && !is_solid(3, 5) && is_solid(3, 79) && roof_m(11) == 12 &&
              roof_m(21) == 0);
}

Test(layers, a_city_may_mean_its_lowest_roof_by_min_height)
{
    write_features("city.geojson", feature(0, 2, "'MIN_HEIGHT': 8, 'MAX_HEIGHT': 20"));
    load("buildings: {file: city.geojson, height: MAX_HEIGHT}");
    cr_expect(is_solid(1, 2) && warns("min_height is not used"));
    load("buildings: {file: city.geojson, height: MAX_HEIGHT, base: MIN_HEIGHT}");
    cr_expect(!is_solid(1, 2) && is_solid(1, 9) && !warns("min_height"));
}

/* Copies a file into a zip archive. */
static void pack(const char *member, const char *path)
{
    cr_assert_eq(CPLCopyFile(text("/vsizip/%s", member), path), 0);
}

Test(layers, a_shapefile_in_feet_is_found_in_a_subfolder_of_a_zip)
{
    write_features("town.geojson", feature(0, 2, "'height': 100"));
    convert("town.shp", "town.geojson", "-t_srs EPSG:3437");
    for (const char *const *end = (const char *[]){"shp", "shx", "dbf", "prj", NULL}; *end; end++)
        pack(text("town.zip/export/gis/town.%s", *end), text("town.%s", *end));
    pack("town.zip/__MACOSX/export/gis/._town.shp", "town.prj");
    load("buildings: town.zip");
    cr_expect(roof_m(1) == 100 && warns("are in feet; set 'unit'"));
    load("buildings: {file: town.zip, unit: ft}");
    cr_expect(fabs(roof_m(1) - 30.48) < 1e-6 && !warns("feet"));
}

static char *extruded(double west, double z_m, const char *mode)
{
    const char *ring = "";
    for (int i = 0; i < 5; i++)
        ring = text("%s %.7f,%.7f,%g", ring, corner(west, west + 2, i % 4, X),
                    corner(west, west + 2, i % 4, Y), z_m);
    return text(
        "<Polygon><extrude>1</extrude><altitudeMode>%s</altitudeMode><outerBoundaryIs><LinearRing>"
        "<coordinates>%s</coordinates></LinearRing></outerBoundaryIs></Polygon>",
        mode, ring);
}

Test(layers, extruded_kml_gives_heights)
{
    write_file("town.kml",
               text("<kml "
                    "xmlns='http://www.opengis.net/kml/2.2'><Document><Folder><name>a</"
                    "name><Placemark><MultiGeometry>%s%s"
                    "</MultiGeometry></Placemark></Folder><Folder><name>b</name><Placemark>%s</"
                    "Placemark><Placemark>%s</Placemark></Folder></Document></kml>",
                    extruded(0, 35, "relativeToGround"), extruded(10, 17, "relativeToGround"),
                    extruded(20, 142, "absolute"), extruded(30, 99, "clampToGround")));
    load("buildings: town.kml");
    cr_expect(roof_m(1) == 35 && roof_m(11) == 17 && roof_m(21) == 42 && roof_m(31) == 10);
}

/* Writes a raster in degrees between two longitudes. Its columns repeat two classes. */
static void write_cover(const char *path, double west, double east, int columns, int bands,
                        const int classes[2])
{
    enum { ROWS = 8 };
    geodata_start();
    GDALDatasetH dataset =
        GDALCreate(GDALGetDriverByName("GTiff"), path, columns, ROWS, bands, GDT_Byte, NULL);
    GDALSetGeoTransform(dataset,
                        (double[]){west, (east - west) / columns, 0, origin[Y] + 0.004, 0, -0.001});
    GDALSetProjection(dataset, SRS_WKT_WGS84_LAT_LONG);
    uint8_t *pixels = keep(malloc((size_t)columns * ROWS));
    for (int i = 0; i < columns * ROWS; i++)
        pixels[i] = (uint8_t)classes[i % 2];
    cr_assert_eq(GDALRasterIO(GDALGetRasterBand(dataset, 1), GF_Write, 0, 0, columns, ROWS, pixels,
                              columns, ROWS, GDT_Byte, 0, 0),
                 CE_None);
    cr_assert_eq(GDALBuildOverviews(dataset, "AVERAGE", 2, (int[]){2, 4}, 0, NULL, NULL, NULL),
                 CE_None);
    GDALClose(dataset);
}

static double canopy_m(double east)
{
    return clutter_canopy_at(world.clutter, place(east, 0)).top_m;
}

/* The mean of trees and grass would be shrubs. */
Test(layers, classes_are_not_taken_from_averaged_overviews)
{
    write_cover("cover.tif", -71.52, -71.48, 40000, 1, (int[]){10, 30});
    load("land_cover: {file: cover.tif, classes: worldcover}");
    int trees = 0;
    for (int east = -100; east < 100; east++) {
        cr_assert(canopy_m(east) == 0 || canopy_m(east) == 15);
        trees += canopy_m(east) == 15;
    }
    expect_near(trees, 100, 25);
}

Test(layers, tiles_come_as_a_list_a_folder_or_a_zip)
{
    cr_assert_eq(VSIMkdir("tiles", 0777), 0);
    write_cover("tiles/a.tif", -71.6, -71.5, 8, 3, (int[]){52, 52});
    write_cover("tiles/east.tif", 288.5, 288.6, 8, 1, (int[]){52, 52});
    write_cover("tiles/far.tif", 10, 11, 8, 1, (int[]){11, 11});
    write_cover("tiles/west.tif", -71.6, -71.5, 8, 1, (int[]){23, 23});
    pack("tiles.zip/2021/east.tif", "tiles/east.tif");
    pack("tiles.zip/2021/west.tif", "tiles/west.tif");
    for (const char *const *file =
             (const char *[]){"[tiles/west.tif, tiles/east.tif]", "tiles", "tiles.zip", NULL};
         *file; file++) {
        load(text("land_cover: {file: %s, classes: nlcd}", *file));
        cr_expect(canopy_m(-50) == 10 && canopy_m(50) == 2 && notes.warnings.count == 0, "%s",
                  *file);
    }
    write_features("town.geojson", feature(0, 2, "'height': 9"));
    load("land_cover: {file: tiles, classes: nlcd}\nbuildings: town.geojson");
    cr_expect(canopy_m(-50) == 0 && canopy_m(50) == 2, "buildings are not counted twice");
    expect_error("land_cover: {file: tiles/a.tif, classes: nlcd}", "is a colour picture");
}

Test(layers, a_map_of_the_world_has_no_seam)
{
    for (int i = 0; i < 2; i++) {
        origin[X] = i ? 180 : 0;
        write_cover("world.tif", -origin[X], 360 - origin[X], 36000, 1, (int[]){10, 20});
        load("land_cover: {file: world.tif, classes: worldcover}");
        cr_expect(canopy_m(-110) == 15 && canopy_m(-50) == 2 && canopy_m(50) == 15 &&
                  canopy_m(110) == 2);
    }
}
