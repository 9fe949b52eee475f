/* Sites and tracks from spreadsheets, maps of any format and datum, and SPLAT!'s files. */
#include "base/numbers.h"
#include "src/geo/terrain/frame.h"
#include "tests/support/program.h"
#include "tests/support/site_lists.h"

#include <gdal.h>
#include <math.h>
#include <ogr_api.h>
#include <ogr_srs_api.h>

PROGRAM_SUITE(site_files);

/*
 * Adds a layer of text fields. `fields` and each of `rows` have a bar between their cells. With a
 * `crs`, which is empty for an unknown one, each row starts with its shape in WKT.
 */
static void add_layer(GDALDatasetH file, const char *name, const char *crs, const char *fields,
                      const char *const *rows)
{
    void *system = crs && *crs ? crs_from_text(crs) : NULL;
    OGRLayerH layer = GDALDatasetCreateLayer(file, name, system, crs ? wkbUnknown : wkbNone, NULL);
    cr_assert_not_null(layer);
    for (char *rest = text("%s", fields); rest;) {
        OGRFieldDefnH field = OGR_Fld_Create(strsep(&rest, "|"), OFTString);
        cr_assert_eq(OGR_L_CreateField(layer, field, true), OGRERR_NONE);
        OGR_Fld_Destroy(field);
    }
    for (; *rows; rows++) {
        OGRFeatureH feature = OGR_F_Create(OGR_L_GetLayerDefn(layer));
        char *rest = text("%s", *rows), *wkt = crs ? strsep(&rest, "|") : NULL;
        OGRGeometryH shape = NULL;
        if (wkt && OGR_G_CreateFromWkt(&wkt, NULL, &shape) == OGRERR_NONE)
            OGR_F_SetGeometryDirectly(feature, shape);
        for (int i = 0; rest; i++)
            OGR_F_SetFieldString(feature, i, strsep(&rest, "|"));
        cr_assert_eq(OGR_L_CreateFeature(layer, feature), OGRERR_NONE);
        OGR_F_Destroy(feature);
    }
    OSRDestroySpatialReference(system);
}

#define ROWS(...) ((const char *const[]){__VA_ARGS__, NULL})

static GDALDatasetH create(const char *driver, const char *path)
{
    geodata_start();
    GDALDatasetH file = GDALCreate(GDALGetDriverByName(driver), path, 0, 0, 0, GDT_Unknown, NULL);
    cr_assert_not_null(file, "%s", path);
    return file;
}

static void write_map(const char *driver, const char *path, const char *crs, const char *row)
{
    GDALDatasetH file = create(driver, path);
    add_layer(file, "sites", crs, "Name|AGL_ft", ROWS(row));
    GDALClose(file);
}

static void write_kml(const char *placemarks)
{
    write_file("map.kml", text("<kml xmlns='http://www.opengis.net/kml/2.2'><Document>%s"
                               "</Document></kml>",
                               placemarks));
}

static void expect_site(const struct site *site, double lat, double lon, double height_m)
{
    expect_near(site->place.y, lat, 1e-7);
    expect_near(site->place.x, lon, 1e-7);
    expect_near(site->z_m, height_m, 1e-9);
}

Test(site_files, a_sheet_is_read_like_the_table_that_it_would_be_saved_as)
{
    static const char *const formats[][2] = {{"XLSX", "book.xlsx"}, {"ODS", "book.ods"}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        const char *path = formats[i][1];
        GDALDatasetH file = create(formats[i][0], path);
        add_layer(file, "Notes", NULL, "Read me", ROWS("Nothing here"));
        add_layer(file, "North", NULL, "Our masts|2024|b|c",
                  ROWS("Site|Lat|Lon|Height\n(ft)", " a, \"b\" |36,588|84°12'28.8\"W|100"));
        add_layer(file, "South", NULL, "lat|lon|height", ROWS("1|2|3", "1|2|tall"));
        GDALClose(file);
        const struct loaded_sites loaded = load_transmitters(path, 1);
        expect_site(loaded.sites, 36.588, -84.208, 30.48);
        cr_expect_str_eq(loaded.sites->label.name, "a, \"b\"");
        expect_message(loaded, "besides 'North' have places and are not read");
        expect_message(try_transmitters(text("{file: %s, layer: South}", path)),
                       text("%s:3: height must be", path));
        expect_message(try_transmitters(text("{file: %s, layer: East}", path)),
                       "Notes, North, South");
    }
    write_file("text.xls", "lat\tlon\theight\n1\t2\t3\n");
    expect_site(load_transmitters("text.xls", 1).sites, 1, 2, 3);
    write_file("book.xlsx", "PK\3\4");
    expect_message(try_transmitters("book.xlsx"), "book.xlsx: cannot read");
}

/* 500000, 5000000 of UTM zone 32 is at 9 east and 45.153477183 north. */
Test(site_files, any_vector_format_gives_sites)
{
    static const char *const formats[][2] = {{"ESRI Shapefile", "sites.shp"},
                                             {"GPKG", "sites.gpkg"},
                                             {"FlatGeobuf", "sites.fgb"},
                                             {"MapInfo File", "sites.tab"}};
    for (size_t i = 0; i < COUNT_OF(formats); i++) {
        write_map(formats[i][0], formats[i][1], "EPSG:32632", "POINT (500000 5000000)|a|100");
        const struct loaded_sites loaded = load_transmitters(formats[i][1], 1);
        expect_site(loaded.sites, 45.153477183, 9, 30.48);
        expect_message(loaded, "");
    }
    cr_assert_eq(shell("mkdir in && cp sites.s* sites.dbf sites.prj in && zip -r sites.zip in"), 0);
    expect_site(load_transmitters("sites.zip", 1).sites, 45.153477183, 9, 30.48);
    cr_assert_eq(remove("sites.prj"), 0);
    struct loaded_sites loaded = load_transmitters("sites.shp", 1);
    cr_expect(!loaded.sites->place.is_geographic && loaded.sites->place.x == 500000);
    expect_message(loaded, "no coordinate system, first 'sites', which is read as x and y");

    GDALDatasetH file = create("GPKG", "network.gpkg");
    add_layer(file, "receivers", "WGS84", "height", ROWS("POINT (1 2)|3"));
    add_layer(file, "Transmitters", "WGS84", "height|Owner", ROWS("POINT (4 5)|6|us"));
    GDALClose(file);
    loaded = load_transmitters("network.gpkg", 1);
    expect_site(loaded.sites, 5, 4, 6);
    expect_message(loaded, "not used: 'Owner'");
}

/* In Tokyo, WGS 84 is about 11.7" north and 11.6" west of the old datum. */
Test(site_files, a_map_is_converted_from_its_own_datum)
{
    write_map("GeoJSON", "tokyo.geojson", "EPSG:4301", "POINT (139.75 35.68)|a|9");
    const struct loaded_sites loaded = load_transmitters("tokyo.geojson", 1);
    expect_near((loaded.sites->place.y - 35.68) * 3600, 11.7, 0.2);
    expect_near((loaded.sites->place.x - 139.75) * 3600, -11.6, 0.2);
    expect_message(loaded, "");
    write_map("GPKG", "odd.gpkg", "+proj=longlat +ellps=bessel", "POINT (139.75 35.68)|a|9");
    expect_message(load_transmitters("odd.gpkg", 1), "no known shift to WGS 84");
}

Test(site_files, every_point_of_a_placemark_counts_and_it_may_have_none)
{
    write_kml("<Placemark><name>note</name></Placemark><Placemark><name>a</name><description>b"
              "</description><MultiGeometry><Point><coordinates>1,2</coordinates></Point>"
              "<LineString><coordinates>1,2 3,3</coordinates></LineString><MultiGeometry><Point>"
              "<coordinates>3,4</coordinates></Point></MultiGeometry></MultiGeometry></Placemark>");
    const struct loaded_sites loaded = load_transmitters("{file: map.kml, height: 7}", 2);
    expect_site(&loaded.sites[0], 2, 1, 7);
    expect_site(&loaded.sites[1], 4, 3, 7);
    cr_expect_str_eq(loaded.sites[1].label.name, "a (2)");
    expect_message(loaded, "1 feature(s) have no place and are skipped, first 'note'");
    cr_expect_null(strstr(loaded.messages, "not used"));
}

/* Each part is 55.6 m long, and so holds three points that are 25 m apart. */
static void expect_two_parts(const char *path)
{
    const struct loaded_sites loaded = load_transmitters(text("{track: %s, spacing: 25}", path), 6);
    for (int i = 0; i < 6; i++)
        expect_site(&loaded.sites[i], (i < 3 ? 44.501 : 44.506) + i % 3 * 25 / 111195.0, 7, 1.5);
    expect_message(loaded, "");
}

Test(site_files, lines_are_tracks_and_the_gaps_between_parts_stay_empty)
{
    static const char *const joints[] = {"</trkseg></trk><trk><trkseg>", "</trkseg><trkseg>"};
    for (size_t i = 0; i < COUNT_OF(joints); i++) {
        write_file(
            "drive.gpx",
            text("<gpx version='1.1' creator='test'><trk><trkseg><trkpt lat='44.501' lon='7'>"
                 "<ele>9</ele></trkpt><trkpt lat='44.5015' lon='7'/>%s<trkpt lat='44.506' "
                 "lon='7'/><trkpt lat='44.5065' lon='7'/></trkseg></trk></gpx>",
                 joints[i]));
        expect_two_parts("drive.gpx");
    }
    write_file("drive.csv", "lat,lon,segment\n44.501,7,a\n44.5015,7,a\n44.506,7,b\n44.5065,7,b\n");
    expect_two_parts("drive.csv");
    GDALDatasetH file = create("GPKG", "roads.gpkg");
    add_layer(file, "roads", "WGS84", "time",
              ROWS("LINESTRING (7 44.501, 7 44.5015)", "COMPOUNDCURVE ((7 44.506, 7 44.5065))"));
    GDALClose(file);
    expect_two_parts("roads.gpkg");

    const char *line = "<LineString><coordinates>7,%g,0 7,%g,0</coordinates></LineString>";
    const char *lines = text("<Placemark><MultiGeometry>%s%s%s</MultiGeometry></Placemark>",
                             text(line, 44.501, 44.5013), text(line, 44.5013, 44.5015),
                             text(line, 44.506, 44.5065));
    write_kml(
        text("%s<Placemark><Point><coordinates>7,44</coordinates></Point></Placemark>", lines));
    expect_two_parts("map.kml");
    write_kml(lines);
    const struct site *sites = load_transmitters("{file: map.kml, height: 3}", 6).sites;
    expect_site(&sites[5], 44.5065, 7, 3);
    expect_near(sites[5].track_m, 0.0055 * 111195, 1e-3);
}

Test(site_files, a_qth_file_counts_west_and_in_feet)
{
    static const struct {
        const char *lines;
        double lon, height_m;
    } cases[] = {{"36 35 16.8\n84 12 28.8\n30 meters\n", -84.208, 30},
                 {"36.588\r\n350.5\r\n100.00", 9.5, 30.48},
                 {" 36.588 ; north\n-9 30 0\n10M\n", 9.5, 10},
                 {"36.588\n-200\n10 ft\n", -160, 3.048}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("hill.qth", text("Hill #2\n%s", cases[i].lines));
        const struct site *site = load_transmitters("hill.qth", 1).sites;
        expect_site(site, 36.588, cases[i].lon, cases[i].height_m);
        cr_expect_str_eq(site->label.name, "Hill #2");
    }
    write_file("hill.lrp", "15.000\n");
    expect_message(load_transmitters("hill.qth", 1), "hill.lrp is not read");
    expect_message(load_transmitters("{file: hill.qth, erp: 1 kW}", 1), "");
    write_file("hill.qth", "Hill\n36.588\n84.208\n");
    expect_message(try_transmitters("hill.qth"), "hill.qth:4: a QTH file has four lines");
}

/* Tennessee's state plane is in US survey feet, and has its origin at 600 km and 0 km. */
Test(site_files, eastings_with_a_unit_are_converted_to_that_of_the_terrain)
{
    write_file("sites.csv", "Easting,Northing,height\n1968500,0,9\n1968500 ft,0 ft,9\n"
                            "1968500 ftUS,0,9\n600 km,0 m,9\n");
    const struct site *sites = load_transmitters("sites.csv", 4).sites;
    void *crs = crs_from_text("EPSG:2274");
    for (int i = 0; i < 4; i++) {
        struct frame frame;
        double at_m[2];
        cr_assert(frame_init(&frame, crs, sites[i].place) &&
                  frame_locate(&frame, sites[i].place, at_m));
        expect_near(frame_place(&frame, at_m).x, -86, 1e-7);
        expect_near(frame_place(&frame, at_m).y, 34 + 20 / 60.0, 1e-7);
        frame_free(&frame);
    }
    OSRDestroySpatialReference(crs);
}

Test(site_files, an_obstacle_with_units_stands_where_a_site_with_them_does)
{
    write_file("feet.asc",
               "ncols 2\nnrows 2\nxllcorner 2000000\nyllcorner 600000\ncellsize 900\n1 1\n1 1\n");
    write_file("scene.yaml",
               "{frequency: 1e8, terrain: {file: feet.asc, crs: 'EPSG:2274'}, cell: 9, "
               "transmitters: [{x: 2000500, y: 600500, height: 9}], "
               "obstacles: [{from: [2000400 ft, 600400 ft, 0], to: [2000600 ft, 600600 ft, 30]}]}");
    cr_expect_eq(shell(text("%s check scene.yaml", launcher(0))), 2);
    expect_in_file("log", "inside");
}

Test(site_files, x_and_y_that_may_be_in_another_unit_get_a_warning)
{
    write_file("sites.csv", "X,Y,height\n9.001,45.002,2\n");
    check_scene("{frequency: 1e8, terrain: {flat: 0}, cell: 9, transmitters: [{lat: 45, lon: 9, "
                "height: 9}], receivers: sites.csv}",
                "");
    expect_in_file("log", "look like degrees");
    write_file("feet.asc", "ncols 2\nnrows 2\nxllcorner 2000000\nyllcorner 600000\ncellsize 900\n"
                           "1 1\n1 1\n");
    write_file("sites.csv", "x,y\n2000500,600500\n2000900,600500\n");
    check_scene("{frequency: 1e8, terrain: {file: feet.asc, crs: 'EPSG:2274'}, cell: 9, "
                "transmitters: {track: sites.csv}}",
                "");
    expect_in_file("log", "terrain that is not in metres");
}
