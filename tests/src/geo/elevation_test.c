/*
 * Elevation files as agencies give them out: with depths, gaps, odd units, undeclared voids and
 * masks, in mosaics, folders and archives. Each must give the ground that the test put into it.
 */
#include "base/numbers.h"
#include "tests/support/world.h"

#include <gdal.h>
#include <math.h>
#include <ogr_srs_api.h>

PROGRAM_SUITE(elevation);

/* Heights are functions of metres east and north of this place in a UTM zone. */
static double middle_m[2] = {500000, 4800000};
static const char *zone = "EPSG:32633";

/* What is left out makes a Float32 file of 60 by 40 pixels of 100 m, around the middle. */
struct tile {
    double (*height)(double x_m, double y_m);
    double west_m, north_m, pixel_m;
    int columns, rows;
    const char *crs, *unit, *driver;
    GDALDataType type;
    double nodata;
};

static void write_tile(const char *path, struct tile tile)
{
    if (tile.columns == 0)
        tile.west_m = -3000, tile.north_m = 2000, tile.pixel_m = 100, tile.columns = 60,
        tile.rows = 40;
    void *crs = crs_from_text(tile.crs ? tile.crs : zone);
    GDALDatasetH dataset = GDALCreate(GDALGetDriverByName("MEM"), "", tile.columns, tile.rows, 1,
                                      tile.type ? tile.type : GDT_Float32, NULL);
    GDALSetSpatialRef(dataset, crs);
    GDALSetGeoTransform(dataset, (double[]){middle_m[X] + tile.west_m, tile.pixel_m, 0,
                                            middle_m[Y] + tile.north_m, 0, -tile.pixel_m});
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    GDALSetRasterUnitType(band, tile.unit);
    if (tile.nodata != 0)
        GDALSetRasterNoDataValue(band, tile.nodata);
    double *values = keep(allocate((size_t)tile.columns * tile.rows, sizeof *values));
    for (int row = 0; row < tile.rows; row++)
        for (int column = 0; column < tile.columns; column++)
            values[row * tile.columns + column] =
                tile.height(tile.west_m + (column + 0.5) * tile.pixel_m,
                            tile.north_m - (row + 0.5) * tile.pixel_m);
    cr_assert_eq(GDALRasterIO(band, GF_Write, 0, 0, tile.columns, tile.rows, values, tile.columns,
                              tile.rows, GDT_Float64, 0, 0),
                 CE_None);
    GDALClose(GDALCreateCopy(GDALGetDriverByName(tile.driver ? tile.driver : "GTiff"), path,
                             dataset, false, NULL, NULL, NULL));
    GDALClose(dataset);
    OSRDestroySpatialReference(crs);
}

#define TILE(path, ...) write_tile(path, (struct tile){.height = __VA_ARGS__})

static char *scene_over(const char *terrain, double mast_x_m, double width_m, double depth_m)
{
    return text("frequency: 1e8\nterrain: {file: %s}\ntransmitters: [{x: %f, y: %f, height: 9}]\n"
                "area: {center: {x: %f, y: %f}, size: [%f, %f]}\n",
                terrain, middle_m[X] + mast_x_m, middle_m[Y], middle_m[X], middle_m[Y], width_m,
                depth_m);
}

static char *scene_on(const char *terrain)
{
    return scene_over(terrain, -2400, 5000, 1000);
}

static double ground_m(double x_m, double y_m)
{
    return dem_height(&world.dem, middle_m[X] + x_m, middle_m[Y] + y_m);
}

static bool is_sea(double x_m)
{
    return dem_flags(&world.dem, middle_m[X] + x_m, middle_m[Y]) & DEM_SEA;
}

static void expect_no_warning(void)
{
    cr_expect_null(strstr(read_file("log"), "warning"), "%s", read_file("log"));
}

static void expect_level(double height_m)
{
    expect_near(world.statistics.lowest_m, height_m, 0.002);
    expect_near(world.statistics.highest_m, height_m, 0.002);
}

static void expect_twin(const char *terrain, const char *clean)
{
    build(scene_on(clean));
    const struct dem wanted = world.dem;
    world.dem = (struct dem){0};
    keep(wanted.heights_m), keep(wanted.flags);
    build(scene_on(terrain));
    cr_assert_eq(dem_nodes(&world.dem), dem_nodes(&wanted));
    size_t different = 0;
    for (size_t i = 0; i < dem_nodes(&wanted); i++)
        different += fabsf(world.dem.heights_m[i] - wanted.heights_m[i]) > 1e-3 ||
                     world.dem.flags[i] != wanted.flags[i];
    cr_expect_eq(different, 0, "%s differs at %zu nodes", terrain, different);
}

static double low_m; /* what the functions below put where they are low */

static double strait(double x_m, double y_m)
{
    return fabs(x_m) < 2000 ? low_m : 60 + y_m / 100;
}

static double trough(double x_m, double y_m)
{
    return fabs(x_m) < 2000 ? low_m * (1 - fabs(x_m) / 2000) : strait(x_m, y_m);
}

static double basin(double x_m, double y_m)
{
    return fabs(y_m) < 1500 ? trough(x_m, y_m) : 60;
}

static double level(double x_m, double y_m)
{
    (void)x_m, (void)y_m;
    return low_m;
}

static double plane(double x_m, double y_m)
{
    return 500 + 0.02 * x_m + 0.01 * y_m;
}

static double trough_depth(double x_m, double y_m)
{
    return -trough(x_m, y_m);
}

Test(elevation, depths_are_sea_as_if_it_were_stored_as_zero)
{
    TILE("zero.tif", strait);
    low_m = -150;
    TILE("floor.tif", trough);
    expect_twin("floor.tif", "zero.tif");
    expect_in_file("log", "if it is dry land, set terrain.sea_level to off");
    build(scene_on("floor.tif, sea_level: off"));
    expect_near(ground_m(1000, 0), -75, 0.01);

    low_m = -5;
    TILE("down.tif", trough_depth, .crs = "EPSG:32633+5715");
    expect_twin("down.tif", "zero.tif");
    expect_no_warning();
}

static double polder_and_sea(double x_m, double y_m)
{
    return x_m < -500 ? -4 + y_m / 1e4 : x_m < 0 ? low_m : -30 - x_m / 1000;
}

Test(elevation, dry_land_below_sea_level_stays_land)
{
    low_m = -80;
    TILE("basin.tif", basin);
    build(scene_on("basin.tif")); /* only the file shows that it is closed, not the area */
    expect_near(ground_m(1000, 0), -40, 0.01);
    expect_in_file("log", "taken as dry land; if it is under water, set terrain.sea_level to 0");
    build(scene_on("basin.tif, sea_level: 0"));
    cr_expect(is_sea(1000));

    TILE("valley.tif", trough);
    build(scene_over("valley.tif", 500, 5000, 1000)); /* the only site stands in it */
    expect_near(ground_m(1000, 0), -40, 0.01);

    low_m = 6;
    TILE("dike.tif", polder_and_sea);
    build(text("%sreceivers: [{x: 499750, y: 4800000, height: 2}]", scene_on("dike.tif")));
    expect_near(ground_m(-1500, 0), -4, 0.01);
    cr_expect(!is_sea(-1500) && is_sea(1500) && ground_m(1500, 0) == 0);

    zone = "EPSG:32631", middle_m[X] = 610000, middle_m[Y] = 5800000, low_m = -1;
    TILE("holland.tif", polder_and_sea); /* its pixels miss the dike */
    build(text("%sreceivers: [{x: 609990, y: 5800000, height: 2}]", scene_on("holland.tif")));
    expect_near(ground_m(-1500, 0), -4, 0.01);
}

Test(elevation, known_depressions_are_land_although_they_run_off_the_file)
{
    static const struct {
        const char *zone;
        double x_m, y_m, floor_m;
    } places[] = {{"EPSG:32636", 737000, 3490000, -430},  /* the Dead Sea */
                  {"EPSG:32611", 520000, 4010000, -86},   /* Death Valley */
                  {"EPSG:32645", 690000, 4728000, -154}}; /* Turpan */
    for (size_t i = 0; i < COUNT_OF(places); i++) {
        zone = places[i].zone, low_m = places[i].floor_m;
        middle_m[X] = places[i].x_m, middle_m[Y] = places[i].y_m;
        TILE("rift.tif", trough);
        build(scene_on("rift.tif"));
        expect_near(ground_m(1000, 0), low_m / 2, 0.01);
        expect_in_file("log", "taken as dry (see terrain.sea_level)");
        expect_no_warning();
    }
}

static double holed_plane(double x_m, double y_m)
{
    return fabs(x_m - 1000) < 150 && fabs(y_m) < 150 ? low_m : plane(x_m, y_m);
}

Test(elevation, a_key_makes_sea_of_nodata_and_missing_tiles)
{
    TILE("zero.tif", strait);
    low_m = -9999;
    TILE("gap.tif", strait, .nodata = -9999);
    TILE("west.tif", strait, -3000, 2000, 100, 10, 40);
    TILE("east.tif", strait, 2000, 2000, 100, 10, 40);
    static const char *const files[] = {"gap.tif", "[west.tif, east.tif]"};
    for (int i = 0; i < 2; i++) {
        build(scene_on(files[i]));
        expect_in_file("log", "if that is sea, set terrain.voids to sea");
        expect_twin(text("%s, voids: sea", files[i]), "zero.tif");
        expect_no_warning();
        expect_twin(text("%s, sea_level: 0", files[i]), "zero.tif");
        build(scene_on(text("%s, sea_level: 0, voids: fill", files[i])));
        expect_near(ground_m(0, 0), 60, 0.1);
        build(scene_over(text("%s, voids: sea, sea_level: 3", files[i]), 0, 5000, 1000));
        expect_near(world.transmitters->at_m[Z], 12, 0);
    }
    expect_failure(scene_over(files[1], 0, 5000, 1000), "for a site at sea, set terrain.voids");
    TILE("holed.tif", holed_plane);
    build(scene_on("holed.tif, voids: sea"));
    expect_near(ground_m(1000, 0), plane(1000, 0), 0.1);
}

Test(elevation, the_unit_comes_from_the_band_the_system_or_the_prj)
{
    static const struct {
        const char *unit;
        double metres;
    } units[] = {{"centimetre", 0.01},      {"Decimeters", 0.1}, {"mm", 0.001},
                 {"Foot_US", 0.3048006},    {"0.1 m", 0.1},      {"m a.s.l.", 1},
                 {"feet (NAVD88)", 0.3048}, {"unspecified", 1},  {"fathoms", 1.8288}};
    low_m = 4000;
    for (size_t i = 0; i < COUNT_OF(units); i++) {
        TILE("a.tif", level, .unit = units[i].unit);
        build(scene_on("a.tif"));
        expect_level(4000 * units[i].metres);
    }
    for (const char *const *unit = (const char *[]){"cubit", "dB", "m/s", NULL}; *unit; unit++) {
        TILE("a.tif", level, .unit = *unit);
        expect_failure(scene_on("a.tif"), text("'%s', which is no known unit", *unit));
    }
    build(scene_on("a.tif, unit: cm"));
    expect_level(40);

    TILE("a.asc", level, .driver = "AAIGrid");
    const char *prj = "Projection UTM\nZone 33\nDatum WGS84\nZunits %s\nUnits METERS\nParameters\n";
    const char *wkt = read_file("a.prj");
    write_file("a.prj", text(prj, "FEET"));
    build(scene_on("a.asc"));
    expect_level(1219.2);
    write_file("a.prj",
               text("%s,VERTCS[\"NAVD_1988\",VDATUM[\"North_American_Vertical_Datum_1988\"]"
                    ",PARAMETER[\"Direction\",1.0],UNIT[\"Foot\",0.3048]]",
                    wkt));
    build(scene_on("a.asc"));
    expect_level(1219.2);
    write_file("a.prj", text(prj, "100"));
    cr_assert_eq(shell("gzip a.asc"), 0);
    build(scene_on("a.asc.gz"));
    expect_level(40);
    expect_near(frame_place(&world.frame, middle_m).x, 15, 1e-6);
}

Test(elevation, ellipsoidal_heights_get_a_warning_and_make_no_sea)
{
    low_m = -90;
    middle_m[X] = 78, middle_m[Y] = 9;
    TILE("gnss.tif", level, -0.02, 0.02, 0.001, 40, 40, .crs = "EPSG:4979");
    build(
        "frequency: 1e8\nterrain: {file: gnss.tif}\ntransmitters: [{lat: 9, lon: 78, height: 9}]");
    expect_in_file("log", "gnss.tif has ellipsoidal heights");
    expect_level(-90);
}

static double speckled(double x_m, double y_m)
{
    return fmod(fabs(3 * x_m + 7 * y_m), 97) < 1 ? low_m : 1000 + 0.1 * x_m;
}

Test(elevation, undeclared_voids_are_found_before_pixels_are_averaged)
{
    static const double voids[] = {-9999, -999, -99, -32768, -1000, 32767, -3e38};
    for (size_t i = 0; i < COUNT_OF(voids); i++) {
        low_m = voids[i];
        TILE("fine.tif", speckled, -3000, 30, 1, 6000, 60);
        build(scene_over("fine.tif", 0, 5900, 20));
        double worst_m = 0;
        for (int x_m = -2900; x_m < 2900; x_m += 3)
            worst_m = fmax(worst_m, fabs(ground_m(x_m, 1) - 1000 - 0.1 * x_m));
        cr_expect_lt(worst_m, 0.05, "%g: %g m", low_m, worst_m);
    }
    low_m = -999;
    TILE("holed.tif", holed_plane);
    build(scene_on("holed.tif"));
    expect_near(ground_m(1000, 0), plane(1000, 0), 0.1);
    expect_in_file("log", "pixels of -999, far from all its other values");
    low_m = -99;
    TILE("pit.tif", holed_plane);
    build(scene_on("pit.tif, nodata: off"));
    cr_expect_lt(ground_m(1000, 0), -90);

    low_m = 0;
    TILE("zeros.tif", holed_plane);
    build(scene_on("zeros.tif"));
    expect_in_file("log", "if they are voids, set terrain.nodata to 0");
    build(scene_on("zeros.tif, nodata: 0"));
    expect_near(ground_m(1000, 0), plane(1000, 0), 0.1);
}

Test(elevation, tiles_on_different_grids_join_without_a_step)
{
    low_m = 500;
    for (int i = 0; i < 2; i++) {
        double (*height)(double, double) = i ? plane : level;
        TILE("fine.tif", height, -203, 155, 7, 60, 40);
        TILE("north.tif", height, -3000, 900, 45, 134, 20);
        TILE("south_west.tif", height, -3000, 0, 30, 100, 30);
        TILE("south_east.tif", height, 0, 0, 20, 150, 45);
        build(scene_over("[fine.tif, south_west.tif, north.tif, south_east.tif]", 0, 900, 900));
        expect_no_warning();
        double worst_m = 0;
        for (int y_m = -440; y_m < 440; y_m += 2)
            for (int x_m = -440; x_m < 440; x_m += 2)
                worst_m = fmax(worst_m, fabs(ground_m(x_m, y_m) - height(x_m, y_m)));
        cr_expect_lt(worst_m, i ? 0.7 : 0.002); /* the rise over half a coarse pixel */
    }
}

Test(elevation, masks_hillshades_and_pictures_are_not_elevations)
{
    low_m = 6;
    cr_assert_eq(shell("mkdir -p p/AUX p/DEM"), 0);
    TILE("p/AUX/N44_HEM.tif", level);
    TILE("p/AUX/layer.tif", level, .type = GDT_Byte);
    TILE("p/AUX/N44_slope.tif", level);
    TILE("p/DEM/north_slope_DEM.tif", plane);
    cr_assert_eq(shell("gdaldem hillshade -q p/DEM/*.tif p/AUX/b.tif && zip -qr p.zip p/AUX p/DEM"),
                 0);
    expect_twin("p.zip", "p/DEM/north_slope_DEM.tif");
    expect_in_file("log", "4 raster(s)");
    expect_no_warning();
    expect_failure(scene_on("p/AUX/N44_HEM.tif"), "is named like a mask");
    expect_failure(scene_on("p/AUX/b.tif"), "like a hillshade");
    build(scene_on("p/AUX/layer.tif"));
    expect_in_file("log", "but is read as elevations; set terrain.unit");
    build(scene_on("p/AUX/N44_HEM.tif, unit: m"));
    expect_level(6);

    TILE("p/DEM/surface.tif", level);
    build(scene_on("p"));
    expect_in_file("log", "p/DEM/north_slope_DEM.tif hides p/DEM/surface.tif");
}

Test(elevation, folders_and_archives_give_the_ground_of_their_tiles)
{
    cr_assert_eq(shell("mkdir -p tiles/more && ln -s .. tiles/more/loop && echo a >tiles/README"),
                 0);
    TILE("whole.tif", plane);
    for (int i = 0; i < 80; i++)
        TILE(text("tiles/%d.tif", i), plane, -3000 + 300 * (i % 20),
             2000 - 1000 * (i >= 20) - 1000 * (i >= 40) - 1000 * (i >= 60), 100, 3, 10);
    cr_assert_eq(
        shell("gzip -k whole.tif && tar czf a.tar.gz tiles/*.tif && cd tiles && "
              "gzip 25.tif && zip -qm more/b.zip 26.tif && tar cf ../c.tar *.tif* more/b.zip"),
        0);
    /* Its pixels are cut off, and are finer than the others, but it is far away. */
    TILE("far.tif", plane, 50000, 0, 1, 200, 200);
    cr_assert_eq(shell("head -c 9000 far.tif >tiles/far.tif"), 0);
    static const char *const paths[] = {"whole.tif.gz", "a.tar.gz", "c.tar", "tiles/"};
    for (size_t i = 0; i < COUNT_OF(paths); i++) {
        expect_twin(paths[i], "whole.tif");
        expect_no_warning();
    }
    write_file("tiles/broken.tif", "II*");
    build(scene_on("tiles"));
    expect_in_file("log", "1 file(s) are left out; cannot read tiles/broken.tif as terrain: ");
    cr_assert_eq(shell("mkdir empty"), 0);
    expect_failure(scene_on("empty"), "it holds no rasters");
}

Test(elevation, of_a_folder_of_srtm_tiles_only_those_under_the_area_are_opened)
{
    cr_assert_eq(shell("mkdir srtm && cd srtm && head -c 2884802 /dev/zero | tr '\\0' '\\1' | "
                       "gzip -1 >S34W071.hgt.gz && echo a >N10E010.hgt && echo a >S34W070.hgt.zip"),
                 0);
    const char *content =
        "frequency: 1e8\nterrain: {file: srtm}\ntransmitters: [{lat: -33.5, lon: %g, height: 9}]";
    build(text(content, -70.5));
    expect_level(257);
    expect_no_warning();
    expect_failure(text(content, -70.001), "cannot read srtm/S34W070.hgt.zip as terrain");
}

Test(elevation, the_reason_of_a_failure_in_gdal_is_given)
{
    TILE("a.tif", plane);
    cr_assert_eq(shell("mkdir in && gdal_translate -q -of VRT a.tif in/a.vrt && "
                       "head -c 5000 a.tif >cut.tif && rm a.tif"),
                 0);
    expect_failure(scene_on("cut.tif"), "Read error");
    write_file("cut.zip", "PK\3\4");
    expect_failure(scene_on("cut.zip"), "the archive is damaged");
    expect_failure(scene_on("in"), "a.tif: No such file");
    expect_failure(scene_on("cut.tif, crs: 'EPSG:1'"), "crs not found");
}
