/*
 * Input files as people really save them, in any encoding, separator, unit and notation. Each must
 * give what the clean file gives, or an error that names the cause. The fuzzer's corpus runs here
 * too.
 */
#include "base/numbers.h"
#include "src/scene/scene.h"
#include "tests/fuzz/targets.h"
#include "tests/support/program.h"

#include <arpa/inet.h>
#include <glob.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

PROGRAM_SUITE(files);

/* Loads a scene with this key, and returns its receivers and profile as text, or the error. */
static char *read_sites(const char *key)
{
    write_file("scene.yaml",
               text("frequency: 1e8\ntransmitters: [{x: 0, height: 9, y: 0}]\n%s", key));
    struct scene scene;
    struct error error = {0};
    char *found =
        scene_load(&scene, "scene.yaml", NULL, 0, &error) ? "" : text("%s", error.message);
    for (size_t i = 0; !error.kind && i < scene.radio.receivers.count; i++) {
        const struct site *site = &scene.radio.receivers.items[i];
        found = text("%s%s %.17g %.17g %.9g%s\n", found, site->label.name, site->place.y,
                     site->place.x, site->z_m, site->has_altitude ? " up" : "");
    }
    for (size_t i = 0; !error.kind && i < scene.radio.terrain.profile.count; i++)
        found = text("%s%.9g %.9g\n", found, scene.radio.terrain.profile.items[i].distance_m,
                     scene.radio.terrain.profile.items[i].elevation_m);
    scene_free(&scene);
    return found;
}

static char *read_table(const char *content)
{
    write_file("sites.csv", content);
    return read_sites("receivers: sites.csv");
}

static const char clean[] = "name,lat,lon,height\nCafé,-37.3,113.51,30.48\n=1+1,4.125,-8,1524\n";

static uint32_t draw(uint64_t *bits, uint32_t count)
{
    return (uint32_t)((*bits = scramble(*bits)) % count);
}

#define PICK(bits, ...)                                                                            \
    ((const char *[]){__VA_ARGS__}[draw(bits, COUNT_OF(((const char *[]){__VA_ARGS__})))])

/* Returns the content of the clean file, with each choice of notation drawn at random. */
static char *spell(uint64_t *bits)
{
    const char *separator = PICK(bits, ",", ";", "\t"), *ending = PICK(bits, "\n", "\r\n", "\r");
    const bool has_feet = draw(bits, 2), has_commas = draw(bits, 2);
    const char *cells[3][5] = {
        {PICK(bits, "name", "Name", "SITE", "Site name"),
         PICK(bits, "lat", "Latitude", "LAT (deg)"), PICK(bits, "lon", "lng", "Longitude", "Long"),
         has_feet ? PICK(bits, "Height (ft)", "height_ft", "Antenna height [feet]")
                  : PICK(bits, "height", "Height (m)", "HEIGHT_M", "Height AGL (m)"),
         "Remark"},
        {"Café", PICK(bits, "-37.3", "37.3 S", "S37°18'", "37°18'00\"S", "-37:18"),
         PICK(bits, "113.51", "113d30m36sE", "E 113 30.6", "113°30'36''"),
         has_feet ? "100" : "30.48", "a, b; c"},
        {"=1+1", PICK(bits, "4.1250", "4°7'30\"N", "+4.125"),
         PICK(bits, "-8", "8W", "352", "8° 0' 0\" west"),
         has_feet ? "5000" : PICK(bits, "1524", "5000 ft", "1 524.0"), ""}};
    const uint32_t turn = draw(bits, 5);
    char *file =
        text("%s%s", PICK(bits, "", "Sites, north; 2024", "sep=x", "Name of this list"), ending);
    for (int row = 0; row < 3; row++) {
        for (uint32_t i = 0; i < 5; i++) {
            const uint32_t column = (i + turn) % 5;
            char *cell = "";
            for (const char *c = cells[row][column]; *c; c++)
                cell = text("%s%s", cell,
                            *c == '"'                            ? "\"\""
                            : *c == '.' && has_commas && row > 0 ? ","
                                                                 : text("%c", *c));
            const char *quote =
                strchr(cell, *separator) || strchr(cell, '"') || !draw(bits, 4) ? "\"" : "";
            file = text("%s%s%s%s%s%s", file, PICK(bits, "", "", " "), quote, cell, quote,
                        i < 4 ? separator : ending);
        }
        file = text("%s%s", file,
                    draw(bits, 3) ? "" : text("%s%s", draw(bits, 2) ? "" : separator, ending));
    }
    return file;
}

Test(files, a_site_list_means_the_same_however_it_is_spelt)
{
    const char *wanted = read_table(clean);
    cr_assert(strstr(wanted, "Café -37.299999999999997 113.51000000000001 30.48\n"), "%s", wanted);
    for (uint64_t seed = 0, bits = 0; seed < 400; bits = ++seed) {
        const char *file = spell(&bits);
        write_file("sites.csv", text("%s%s", seed % 16 == 1 ? "\xef\xbb\xbf" : "", file));
        if (seed % 8 == 0)
            cr_assert_eq(shell(text("iconv -f UTF-8 -t %s sites.csv -o sites.csv",
                                    PICK(&bits, "UTF-16", "UTF-16LE", "UTF-16BE", "WINDOWS-1252"))),
                         0);
        const char *found = read_sites("receivers: sites.csv");
        cr_assert_str_eq(found, wanted, "seed %lu:\n%s\n%s", seed, file, found);
    }
}

Test(files, what_could_be_read_two_ways_is_named)
{
    static const char *const cases[][2] = {
        {"x,y,height\n\"1,200\",2,3",
         "sites.csv:2: '1,200' under 'x' could have decimals or thousands"},
        {"x;y;height\n1,5;2;3\n1.200;2;3", "sites.csv:3: '1.200' under 'x' could have"},
        {"lat,lon,height\n37,3,-113,5,2",
         "sites.csv:2: this row has 5 cells, but the header has 3; a cell with a comma"},
        {"Latitude,lng,Long,height\n1,2,3,4",
         "sites.csv:1: both 'lng' and 'Long' could be the column lon"},
        {"lat,lon,height\n-37S,2,3", "sites.csv:2: lat must be a number of degrees"},
        {"lat,lon,height\n37E,2,3", "not '37E'"},
        {"lat,lon,height\n37°61',2,3", "not '37°61''"},
        {"x,y,Height (yd)\n1,2,3",
         "height must be a length in m, km, cm, mm, ft or mi, not '3 yd'"},
        {"name,x,y,height\n\xcc\xee\xf1\xea\xe2\xe0,1,2,3",
         "sites.csv:2: this is not wholly UTF-8, UTF-16 or Windows-1252"},
        {"PK\3\4", "sites.csv: this is a workbook"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        cr_expect(strstr(read_table(cases[i][0]), cases[i][1]), "%s", read_table(cases[i][0]));
    cr_expect_str_eq(read_table("x,y,height\n\"1,200\",2,3.5"), "rx1 2 1200 3.5\n");
    cr_expect_str_eq(read_table("x,y,Latitude,Longitude,height,Alt\n1,2,3,4,5,6"), "rx1 2 1 5\n");
    cr_expect(strstr(read_sites("receivers: [{x: 1,5, y: 2, height: 3}]"),
                     "write decimals with a point"));
    cr_expect(strstr(read_sites("cell: 1,500"), "could have decimals or thousands"));
}

Test(files, profiles_scenes_and_measurements_get_the_same_care)
{
    write_file("route.csv", "Route 7\r\rElevation (ft);Distance (km)\r100;0\r1.000,0;1,25\r");
    cr_expect_str_eq(read_sites("terrain: {profile: route.csv}"), "0 30.48\n1250 304.8\n");
    cr_expect_str_eq(read_sites("receivers:\r\n- name: Caf\xe9\r\n  lat: 4\xb0 7' 30,0\" N\r\n  "
                                "lon: 8 W\r\n  height: 2,5 m\r\n"),
                     "Café 4.125 -8 2.5\n");

    run_scene("{frequency: 100 MHz, terrain: {flat: 0}, cell: 10 m, area: {size: [400, 400]}, "
              "transmitters: [{x: 0, y: 0, height: 9}]}",
              "");
    char *plain = "x,y,power_dbm,frequency_mhz\n",
         *saved = "Drive test\r\nFrequency (GHz);Easting;Northing;RX power [dBW]\r\n";
    for (int i = 0; i < 36; i++) {
        plain =
            text("%s%d.5,%d,-%d.25,100\n", plain, i % 6 * 60 - 170, i / 6 * 60 - 160, 50 + i % 7);
        saved =
            text("%s0,1;%d,5;%d;-%d,25\r\n", saved, i % 6 * 60 - 170, i / 6 * 60 - 160, 80 + i % 7);
    }
    write_file("plain.csv", plain);
    write_file("saved.csv", saved);
    cr_expect_eq(shell(text("%s calibrate out plain.csv -o a && %s calibrate out saved.csv -o b && "
                            "cmp a/calibrated.tif b/calibrated.tif",
                            launcher(0), launcher(0))),
                 0, "%s", read_file("log"));
}

Test(files, sites_come_from_kml_gpx_and_geojson)
{
    const char *wanted = read_table(clean);
    const char *placemark =
        "<Folder><Placemark><name>%s</name><Point><altitudeMode>relativeToGround</"
        "altitudeMode><coordinates>%s</coordinates></Point></Placemark></Folder>";
    write_file("sites.kml", text("<kml "
                                 "xmlns='http://www.opengis.net/kml/"
                                 "2.2'><Document>%s%s<Placemark><LineString><coordinates>0,0 "
                                 "1,1</coordinates></LineString></Placemark></Document></kml>",
                                 text(placemark, "Café", "113.51,-37.3,30.48"),
                                 text(placemark, "=1+1", "-8,4.125,1524")));
    const char *feature =
        "{\"type\": \"Feature\", \"properties\": {\"Site\": \"%s\", \"Height (ft)\": %d}, "
        "\"geometry\": {\"type\": \"Point\", \"coordinates\": [%s]}}";
    write_file("sites.geojson", text("{\"type\": \"FeatureCollection\", \"features\": [%s, %s]}",
                                     text(feature, "Café", 100, "113.51, -37.3"),
                                     text(feature, "=1+1", 5000, "-8, 4.125, 7")));
    write_file(
        "sites.gpx",
        "<gpx version='1.1' creator='test'><wpt lat='-37.3' "
        "lon='113.51'><ele>7</ele><name>Café</name></wpt>"
        "<wpt lat='4.125' "
        "lon='-8'><name>=1+1</name><extensions><height>1524</height></extensions></wpt></gpx>");
    cr_assert_eq(shell("cp sites.kml doc.kml && zip sites.kmz doc.kml"), 0);
    static const char *const keys[] = {"sites.kml", "sites.kmz", "sites.geojson",
                                       "[{file: sites.gpx, height: 100 ft}]"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const char *found = read_sites(text("receivers: %s", keys[i]));
        cr_expect_str_eq(found, wanted, "%s: %s", keys[i], found);
    }
    write_file("scene.yaml",
               "{frequency: 1e8, terrain: {flat: 0}, area: {size: [900, 900], center: {lat: 4.125, "
               "lon: -8}}, transmitters: [{x: 0, y: 0, height: 9}], receivers: sites.gpx}");
    cr_expect_eq(shell(text("%s check scene.yaml", launcher(0))), 0);
    expect_in_file("log", "1 site(s) have no height in their file");
    write_file("sites.geojson", text(feature, "a", 1, "500000, 4000000"));
    cr_expect(
        strstr(read_sites("receivers: sites.geojson"), "sites.geojson, point 1: lat is 4000000"));
}

Test(files, what_is_beyond_a_limit_is_refused)
{
    cr_assert_eq(shell("truncate -s 300M big.csv && seq -s, 20000 >wide.csv"), 0);
    cr_expect(strstr(read_sites("receivers: big.csv"), "larger than the limit of 256 MiB"));
    cr_expect(strstr(read_sites("receivers: wide.csv"), "more than 10000 columns"));
    cr_expect(strstr(
        read_sites(text("a: &a %0100000d\nb: &b [*a, *a, *a, *a, *a, *a]\nc: &c [*b, *b, *b, *b, "
                        "*b, *b]\nd: &d [*c, *c, *c, *c, *c, *c]\ne: [*d, *d, *d, *d]",
                        0)),
        "aliases that expand"));
    cr_assert_eq(shell("(echo x,y,height; seq -f '%g,1,2' 40000) >many.csv"), 0);
    expect_refusal("{frequency: 1e8, terrain: {flat: 0}, cell: 50, transmitters: many.csv, "
                   "receivers: many.csv}",
                   "1.6e+09 links between them");
}

/* The server is the test's own, on loopback. It answers nothing, and only counts. */
Test(files, no_file_leads_to_the_network_unless_that_is_allowed)
{
    struct sockaddr_in address = {AF_INET, .sin_addr = {htonl(INADDR_LOOPBACK)}};
    const int server = socket(AF_INET, SOCK_STREAM | SOCK_NONBLOCK, 0);
    cr_assert(bind(server, (struct sockaddr *)&address, sizeof address) == 0 &&
              listen(server, 16) == 0 &&
              getsockname(server, (struct sockaddr *)&address, &(socklen_t){sizeof address}) == 0);
    const char *url = text("http://127.0.0.1:%d/a.tif", ntohs(address.sin_port));
    const char *raster = "<VRTDataset rasterXSize='99' "
                         "rasterYSize='99'><GeoTransform>-500,10,0,500,0,-10</"
                         "GeoTransform><VRTRasterBand dataType='Float32' band='1'>"
                         "<SimpleSource><SourceFilename>%s</SourceFilename></SimpleSource></"
                         "VRTRasterBand></VRTDataset>";
    const char *vector =
        "<OGRVRTDataSource><OGRVRTLayer "
        "name='buildings'><SrcDataSource>%s</SrcDataSource></OGRVRTLayer></OGRVRTDataSource>";
    const char *const files[][2] = {
        {"terrain: {file: lead}", text(raster, text("/vsicurl/%s", url))},
        {"terrain: {file: lead}",
         text(raster, text("/vsizip//vsicurl_streaming/%s.zip/a.tif", url))},
        {"terrain: {file: lead}", text(raster, text("/vsicurl?url=%s", url))},
        {"terrain: {file: lead}", text(raster, url)},
        {"terrain: {file: lead}", text(raster, text("NETCDF:\"%s\":z", url))},
        {"terrain: {file: lead}",
         text("<WCS_GDAL><ServiceURL>%s</ServiceURL><CoverageName>a</CoverageName></WCS_GDAL>",
              url)},
        {"terrain: {flat: 0}, buildings: lead", text(vector, url)},
        {"terrain: {flat: 0}, buildings: lead",
         text(vector, text("PG:host=127.0.0.1 port=%d dbname=a connect_timeout=1",
                           ntohs(address.sin_port)))},
        {text("terrain: {file: '%s', crs: '%s'}", source_file("examples/cumberland.tif"), url), ""},
        {text("terrain: {file: '/vsicurl/%s'}", url), ""},
        {"terrain: {flat: 0}, receivers: lead", text(vector, url)},
    };
    setenv("GDAL_HTTP_TIMEOUT", "1", 1);
    setenv("no_proxy", "127.0.0.1", 1);
    for (size_t i = 0; i < COUNT_OF(files); i++) {
        write_file("lead", files[i][1]);
        expect_refusal(text("{frequency: 1e8, area: {size: [200, 200]}, transmitters: [{x: 0, y: "
                            "0, height: 9}], %s}",
                            files[i][0]),
                       i < 4 || i >= 9 ? "needs --allow-network" : "");
        cr_expect_lt(accept(server, NULL, NULL), 0, "%s %s", files[i][0], files[i][1]);
    }
    cr_assert_eq(shell("mkdir in && cp scene.yaml remote.yaml"), 0);
    write_file("in/a.vrt", files[0][1]);
    cr_assert_eq(shell("tar czf in.tgz in"), 0);
    for (int i = 0; i < 2; i++) {
        expect_refusal(text("{frequency: 1e8, transmitters: [{x: 0, y: 0, height: 9}], terrain: "
                            "{file: %s}}",
                            i ? "in" : "in.tgz"),
                       "needs --allow-network");
        cr_expect_lt(accept(server, NULL, NULL), 0);
    }
    shell(text("timeout -s KILL 1.5 %s check remote.yaml --allow-network", launcher(0)));
    cr_expect_geq(accept(server, NULL, NULL), 0);
    close(server);
}

Test(files, init_writes_a_scene_that_runs_and_replaces_nothing)
{
    cr_assert_eq(shell(text("mkdir 'a: b' && gdalwarp -t_srs EPSG:2274 '%s' 'a: b/\"x\" #1.tif' && "
                            "%s init a:*/*.tif && %s check scene.yaml",
                            source_file("examples/cumberland.tif"), launcher(0), launcher(0))),
                 0, "%s", read_file("log"));
    expect_in_file("log", "3000 x 3000 m");
    cr_expect_null(strstr(read_file("log"), "off the terrain"));
    write_file("scene.yaml", "mine");
    cr_expect_eq(shell(text("%s init a:*/*.tif", launcher(0))), 2);
    cr_expect_str_eq(read_file("scene.yaml"), "mine");
}

/*
 * Replays the fuzzer's corpus, and seeded mutations of each input. A target aborts on a fault.
 */
Test(files, the_parsers_take_any_bytes)
{
    for (const struct fuzz_target *target = fuzz_targets; target->name; target++) {
        glob_t inputs;
        cr_assert_eq(
            glob(text("%s/%s/*", source_file("tests/fuzz/corpus"), target->name), 0, NULL, &inputs),
            0);
        for (size_t i = 0; i < inputs.gl_pathc; i++) {
            struct stat status;
            cr_assert_eq(stat(inputs.gl_pathv[i], &status), 0);
            const uint32_t size = (uint32_t)status.st_size;
            for (uint64_t seed = 0, bits = 0; seed < 150; bits = ++seed) {
                char *bytes = read_file(inputs.gl_pathv[i]);
                for (uint64_t change = 0; change < seed % 5; change++)
                    bytes[draw(&bits, size)] =
                        draw(&bits, 2) ? bytes[draw(&bits, size)] : (char)draw(&bits, 256);
                target->run(bytes, seed % 7 == 6 ? draw(&bits, size) : size);
            }
        }
        globfree(&inputs);
    }
}

/* At latitude 60, the file is 1,112 m wide and 2,224 m long. The area takes 0.6 of the shorter
 * side. */
Test(files, init_fits_the_area_into_the_middle_of_a_small_file)
{
    write_file("a.asc",
               "ncols 2\nnrows 2\nxllcorner 10\nyllcorner 59.99\ncellsize 0.01\n1 1\n1 1\n");
    cr_assert_eq(shell(text("%s init a.asc", launcher(0))), 0);
    expect_in_file("scene.yaml",
                   "center: {lat: 60.000000, lon: 10.010000}\n  size: [660 m, 660 m]");
    expect_near(number_after(read_file("scene.yaml"), "north, lat:"), 60 + 220 / 111195.0, 1e-6);

    /* This one is 4,000 by 2,000 US survey feet, and the second is 609.6 m. */
    write_file(
        "b.vrt",
        "<VRTDataset rasterXSize='40' "
        "rasterYSize='20'><SRS>EPSG:2274</SRS><GeoTransform>2000000,100,0,"
        "600000,0,-100</GeoTransform><VRTRasterBand dataType='Float32' band='1'/></VRTDataset>");
    cr_assert_eq(shell(text("%s init b.vrt -o b.yaml", launcher(0))), 0);
    expect_in_file("b.yaml", "center: {x: 2002000.0, y: 599000.0}\n  size: [360 m, 360 m]");
}

Test(files, tables_and_documents_may_have_the_habits_of_their_tools)
{
    static const char *const tables[] = {
        "x|y|height\n1|2|3",
        "x,y,height\n# a remark\nx,y,height\n1,2,3\n\x1a",
        "x,y,height\n\357\273\2771,2,3,,",
        "x,y,height in cm\n\302\2401\302\240,2 ,300",
        "x,y,height (ft)\n1,2,3 m",
        "x;y;height (mm)\n1;2;3'000",
        "x;y;height\n1,000;2;3",
        "x,y,height (km)\n1,2,\"0,003\"",
        "x,y,height (km)\n1,2,\"0,0030\"",
        "x,y,height (mm)\n1,2,\"3000,000\"",
        "x,y,height\n1,2,\"3,000e0\"",
        "x,y,height (mm)\n0.100e1,2,\"3,000.0\"",
    };
    for (size_t i = 0; i < COUNT_OF(tables); i++)
        cr_expect_str_eq(read_table(tables[i]), "rx1 2 1 3\n", "%s: %s", tables[i],
                         read_table(tables[i]));
    cr_expect_str_eq(read_table("id,site,x,y,height\n7,a,1,2,3"), "a 2 1 3\n");
    cr_expect(strstr(read_table("x,y,height,remark\n1,2,3,\"a\nb\"\n1,c,3"), "sites.csv:4:"));
    cr_expect(strstr(read_table("x,x,y,height\n1,1,2,3"), "two columns are named 'x'"));
    cr_assert_eq(shell("printf 'x,y,height\\n1,2,3' | iconv -t UTF-32 >sites.csv"), 0);
    cr_expect_str_eq(read_sites("receivers: sites.csv"), "rx1 2 1 3\n");

    cr_expect_str_eq(read_sites("receivers: [{x: &a 9, y: &a 2, height: *a}]"), "rx1 2 9 2\n");
    static const char *const documents[][2] = {
        {"cell: *a", "has no anchor"},
        {"---\ncell: 1", "a second document"},
        {"[a]: 1", "a key must be plain text"},
        {"area: {size: [1]}", "a list of 2 to 3 numbers"},
        {"area: {size: [1, 2, 3, 4]}", "a list of 2 to 3 numbers"},
        {"cell: {a: 1}", "not a list or a map"},
        {"obstacles: 1", "must be a list"}};
    for (size_t i = 0; i < COUNT_OF(documents); i++)
        cr_expect(strstr(read_sites(documents[i][0]), documents[i][1]), "%s",
                  read_sites(documents[i][0]));
}
