/*
 * Every form of the map must show the same levels at the same places: the picture with its legend
 * and scale bar, the QGIS styles, the page with its tables and viewer, and the KMZ. The scenes are
 * neither square nor symmetric, so that a swapped or mirrored axis shows.
 */
#include "tests/support/pictures.h"

#include <cpl_conv.h>
#include <cpl_string.h>
#include <jansson.h>
#include <math.h>

PROGRAM_SUITE(maps);

/* The area reaches from -105 to 305 m east, and from -55 to 155 m north. */
static const char free_space[] =
    "frequency: 433 MHz\ncell: 10\narea: {center: {x: 100, y: 50}, size: [410, 210, 6]}\n"
    "map: {height: 0}\nsensitivity: -45\nreceivers: [{name: r, x: 150, y: 120, height: 0}]\n"
    "transmitters: [{name: a, x: -50, y: 90, height: 0, power: 20, gain: 3, cable_loss: 1},\n"
    "  {name: b, x: 220, y: 0, height: 0, power: 10}]\n";

static double power_dbm(int transmitter, double x_m, double y_m)
{
    return transmitter == 0 ? 22 - friis_loss_db(hypot(x_m + 50, y_m - 90), 433e6)
                            : 10 - friis_loss_db(hypot(x_m - 220, y_m), 433e6);
}

/* Where the map lies in coverage.png. */
struct map_frame {
    double left, top, pixels_per_m;
};

static bool is_paper(struct rgb colour)
{
    return brightness(colour) > 254;
}

/* The map is the block of colour below the subtitle, and starts at the same margin. */
static struct map_frame find_map(const struct picture *picture, const char *subtitle,
                                 double width_m)
{
    const struct caption *line = find_caption(picture, subtitle);
    int top = (int)line->y + 8, width = 0;
    while (is_paper(colour_at(picture, line->x + 1, top)))
        top++;
    while (!is_paper(colour_at(picture, line->x + width, top)))
        width++;
    return (struct map_frame){line->x, top, width / width_m};
}

static struct rgb map_colour(const struct picture *picture, struct map_frame frame, double east_m,
                             double south_m)
{
    return colour_at(picture, frame.left + east_m * frame.pixels_per_m,
                     frame.top + south_m * frame.pixels_per_m);
}

/* A label of the legend stands at the border between two swatches. `side` is 1 for the upper. */
static struct rgb swatch(const struct picture *picture, const struct caption *label, int side)
{
    return colour_at(picture, label->x - 23, label->y - 5 - 10 * side);
}

static const struct caption *lowest_label(const struct caption *highest)
{
    while (strstr(highest[1].text, "dBm"))
        highest++;
    return highest;
}

static void check_legend(const struct picture *picture, struct map_frame frame)
{
    const struct caption *highest = find_caption(picture, "Received power") + 1,
                         *lowest = lowest_label(highest);
    cr_assert(lowest - highest >= 3 && lowest - highest <= 8);
    for (const struct caption *label = highest; label <= lowest; label++)
        cr_expect_gt(brightness(swatch(picture, label, 1)), brightness(swatch(picture, label, -1)));
    int compared = 0, wrong = 0, above = 0, below = 0;
    for (int x_m = -100; x_m <= 300; x_m += 10) {
        for (int y_m = -50; y_m <= 150; y_m += 10) {
            const double dbm = fmax(power_dbm(0, x_m, y_m), power_dbm(1, x_m, y_m));
            const struct caption *label = highest;
            while (label < lowest && strtod(label->text, NULL) > dbm + 0.2)
                label++;
            const double over_db = dbm - strtod(label->text, NULL);
            above += label == highest && over_db > 0;
            below += over_db < 0;
            compared += fabs(over_db) > 0.2;
            wrong += fabs(over_db) > 0.2 &&
                     colour_distance(map_colour(picture, frame, x_m + 105, 155 - y_m),
                                     swatch(picture, label, over_db > 0 ? 1 : -1)) > 3;
        }
    }
    cr_expect(compared > 600 && wrong <= 6, "%d of %d, and only the markers may differ", wrong,
              compared);
    cr_expect(above > 0 && above < 40 && below > 0 && below < 400,
              "the scale fits the levels: %d, %d", above, below);
}

static void check_scale_bar(const struct picture *picture, struct map_frame frame)
{
    const struct caption *label = find_caption(picture, "Receiver") + 1;
    int end = (int)label->x - 2;
    while (brightness(colour_at(picture, end, label->y - 5)) > 128)
        end--;
    cr_expect_str_eq(strchr(label->text, ' '), " m");
    expect_near(end - frame.left, strtod(label->text, NULL) * frame.pixels_per_m, 2);
}

/* Each class of a QGIS style reaches up to its value. */
static void check_styles(const struct picture *picture)
{
    const struct caption *highest = find_caption(picture, "Received power") + 1;
    const char *style = read_file("out/coverage.qml");
    for (const struct caption *label = highest; label <= lowest_label(highest); label++) {
        const struct rgb c = swatch(picture, label, -1);
        const double dbm = strtod(label->text, NULL);
        expect_in_file("out/coverage.qml",
                       text("value=\"%g\" label=\"up to %g dBm\" color=\"#", dbm, dbm));
        const long bytes =
            strtol(text_after(text_after(style, text("value=\"%g\"", dbm)), "#"), NULL, 16);
        cr_expect_lt(colour_distance(c, (struct rgb){bytes >> 16, bytes >> 8 & 255, bytes & 255}),
                     3);
    }
    expect_in_file("out/coverage.qml", text("value=\"inf\" label=\"over %s\"", highest->text));

    style = read_file("out/path_loss.qml");
    const double farthest_db = friis_loss_db(hypot(350, 140), 433e6);
    expect_near(number_after(style, "classificationMax=\""), farthest_db + 2, 3);
    expect_near(number_after(style, "classificationMin=\""), friis_loss_db(15, 433e6) - 2, 4);
    double loss_db = 0, light = 256;
    for (; (style = strstr(style, "<item")); style++) {
        const long bytes = strtol(text_after(style, "#"), NULL, 16);
        const double next = brightness((struct rgb){bytes >> 16, bytes >> 8 & 255, bytes & 255});
        cr_expect(number_after(style, "value=\"") > loss_db && next < light, "more loss is darker");
        loss_db = number_after(style, "value=\"");
        light = next;
    }
}

Test(maps, the_picture_and_the_styles_show_friis_by_their_legend_and_scale)
{
    record_captions();
    run_scene(free_space, "");
    const struct picture picture =
        read_picture("out/coverage.png", "Strongest of 2 transmitters at 433 MHz");
    const struct map_frame frame = find_map(&picture, "Power 0 m above z = 0", 410);
    check_legend(&picture, frame);
    check_scale_bar(&picture, frame);
    check_styles(&picture);
    const struct caption *key = find_caption(&picture, "Transmitter");
    const struct rgb marker = colour_at(&picture, key->x - 23, key->y - 4);
    cr_expect_lt(colour_distance(map_colour(&picture, frame, 55, 65), marker), 3);
    cr_expect_lt(colour_distance(map_colour(&picture, frame, 325, 155), marker), 3);
    cr_expect(is_paper(map_colour(&picture, frame, 255, 35)), "the receiver is a white dot");
    find_caption(&picture, "Centre x 100, y 50  ·  local metres  ·  10 m cells");
}

static void expect_row(const char *page, const char *start, const double *wanted, int count,
                       double tolerance)
{
    const char *rest = text_after(page, start);
    for (int i = 0; i < count; i++) {
        expect_near(number_after(rest, "class=\"n\">"), wanted[i], tolerance);
        rest = text_after(rest, "class=\"n\">");
    }
}

static json_t *viewer_data(void)
{
    json_t *map = json_loads(text_after(read_file("out/report.html"), "id=\"map\">"),
                             JSON_DISABLE_EOF_CHECK, NULL);
    cr_assert(map && json_dump_file(map, "viewer.json", 0) == 0);
    return map;
}

static unsigned char *decode_base64(const json_t *string, size_t *size)
{
    unsigned char *bytes = (unsigned char *)text("%s", json_string_value(string));
    *size = (size_t)CPLBase64DecodeInPlace(bytes);
    return bytes;
}

/* A layer holds the differences of 16-bit multiples of its step: the low bytes, then the high. */
static void check_layer(json_t *map, int index, const char *name, struct raster wanted)
{
    const json_t *layer = json_array_get(json_object_get(map, "layers"), (size_t)index);
    cr_expect_str_eq(json_string_value(json_object_get(layer, "name")), name);
    size_t size, count = (size_t)wanted.width * (size_t)wanted.height;
    const unsigned char *packed = decode_base64(json_object_get(layer, "data"), &size);
    const unsigned char *bytes = keep(CPLZLibInflate(packed, size, NULL, 0, &size));
    cr_assert_eq(size, 2 * count);
    const double step = json_number_value(json_object_get(layer, "step"));
    const double lowest = json_number_value(json_object_get(layer, "lowest"));
    const double span = json_number_value(json_object_get(layer, "band")) *
                        (double)json_array_size(json_object_get(layer, "colours"));
    size_t right = 0, on_scale = 0;
    int16_t sum = 0;
    for (size_t i = 0; i < count; i++) {
        sum = (int16_t)(sum + bytes[i] + 256 * bytes[count + i]);
        right += fabs(sum * step - wanted.values[i]) < 0.051;
        on_scale += wanted.values[i] >= lowest && wanted.values[i] < lowest + span;
    }
    cr_expect(right == count && on_scale > 0.97 * (double)count, "%s", name);
}

static void check_viewer(void)
{
    json_t *map = viewer_data();
    check_layer(map, 0, "Received power", read_raster("out/coverage.tif", 1));
    check_layer(map, 1, "Best server", read_raster("out/coverage.tif", 2));
    check_layer(map, 2, "SINR", read_raster("out/coverage.tif", 3));
    check_layer(map, 4, "Path loss from b", read_raster("out/path_loss.tif", 2));
    static const struct {
        const char *path;
        double value;
    } fields[] = {{"west", -105}, {"north", 155},     {"across", 410},
                  {"down", 210},  {"pixel", 10},      {"width", 41},
                  {"height", 21}, {"sites.2.x", 150}, {"sites.2.y", 120}};
    for (size_t i = 0; i < sizeof fields / sizeof *fields; i++)
        expect_near(json_number_at("viewer.json", fields[i].path), fields[i].value, 0);
    expect_in_file("viewer.json", "\"y\": 0.0, \"sends\": true");
    expect_in_file("viewer.json", "\"y\": 120.0, \"sends\": false");
    cr_expect_lt(json_number_at("viewer.json", "layers.0.colours.0.0"), 100, "a low power is dark");
    cr_expect_gt(json_number_at("viewer.json", "layers.4.colours.0.0"), 200, "a low loss is light");
    json_decref(map);
}

Test(maps, the_page_and_the_summary_give_the_areas_and_links_of_friis)
{
    run_scene(free_space, "");
    double served_km2[2] = {0};
    for (int x_m = -100; x_m <= 300; x_m += 10) {
        for (int y_m = -50; y_m <= 150; y_m += 10) {
            const int best = power_dbm(1, x_m, y_m) > power_dbm(0, x_m, y_m);
            served_km2[best] += power_dbm(best, x_m, y_m) >= -45 ? 1e-4 : 0;
        }
    }
    const double share = (served_km2[0] + served_km2[1]) / (0.41 * 0.21);
    const char *page = read_file("out/report.html");
    expect_near(summary_number("covered_share"), share, 0.01);
    expect_near(number_after(page, "Covered<b>"), 100 * share, 1);
    expect_near(logged_number("Covered", ""), served_km2[0] + served_km2[1], 0.001);
    expect_near(logged_number("Covered", "km2, or"), 100 * share, 1);
    expect_near(json_number_at("out/summary.json", "transmitters.0.served_km2"), served_km2[0],
                6e-4);
    expect_near(json_number_at("out/summary.json", "transmitters.1.served_km2"), served_km2[1],
                6e-4);
    expect_near(json_number_at("out/summary.json", "transmitters.0.gain_db"), 2, 0);
    expect_near(summary_number("sensitivity_dbm"), -45, 0);
    expect_in_file("out/report.html", "Frequency<b>433 MHz<");
    expect_in_file("out/report.html", "Area<b>410 &times; 210 m<");
    expect_in_file("out/report.html", "Resolution<b>10 m<");
    expect_row(text_after(page, "<h2>Transmitters"), "<td>a</td>",
               (double[]){-50, 90, 0, 0, 20, 2, served_km2[0]}, 7, 0.0011);

    const double range_m = hypot(70, 120), from_b = power_dbm(1, 150, 120);
    expect_row(page, "<td>b</td><td>r</td>",
               (double[]){round(range_m), friis_loss_db(range_m, 433e6), 0, from_b,
                          from_b - power_dbm(0, 150, 120)},
               5, 0.2);
    expect_near(csv_column("receivers.csv", "x_m").values[0], 150, 0);
    expect_near(csv_column("receivers.csv", "y_m").values[0], 120, 0);
    check_viewer();
}

/* A pyramid stands in the west, and the ground falls below the sea in the south-east. */
static double island_m(double x_m, double y_m)
{
    return x_m > 200 && y_m < -100 ? 0 : 10 + fmax(40 - 0.3 * fmax(fabs(x_m + 200), fabs(y_m)), 0);
}

static char *square(double west_m, double south_m)
{
    return text(
        "{\"type\": \"Polygon\", \"coordinates\": [[[%g, %g], [%g, %g], [%g, %g], [%g, %g], "
        "[%g, %g]]]}",
        west_m, south_m, west_m + 80, south_m, west_m + 80, south_m + 80, west_m, south_m + 80,
        west_m, south_m);
}

/* The picture must be 800 m across, around the origin, and have no levels to hide the scenery. */
static void check_scenery(const struct picture *picture, struct map_frame frame)
{
    const struct rgb plain = map_colour(picture, frame, 450, 350),
                     sea = map_colour(picture, frame, 700, 450),
                     wood = map_colour(picture, frame, 690, 110);
    const double level = brightness(plain);
    cr_expect_gt(sea.blue - sea.red, 30);
    cr_expect(wood.green - wood.red > 8 && brightness(wood) < level - 10);
    cr_expect_lt(brightness(map_colour(picture, frame, 540, 110)), level / 2, "the building");
    cr_expect_lt(brightness(map_colour(picture, frame, 100, 475)), level / 2, "the obstacle");
    cr_expect_gt(brightness(map_colour(picture, frame, 130, 250)), level, "the west face is lit");
    cr_expect_gt(brightness(map_colour(picture, frame, 200, 180)), level, "so is the north face");
    cr_expect_lt(brightness(map_colour(picture, frame, 270, 250)), level - 10);
    cr_expect_lt(brightness(map_colour(picture, frame, 200, 320)), level - 10);
}

Test(maps, the_scenery_lies_where_the_inputs_put_it_and_is_lit_from_the_north_west)
{
    write_grid("island.asc", 90, 60, 10, island_m);
    write_file("hall.geojson", square(100, 100));
    write_file("wood.geojson", square(250, 100));
    record_captions();
    run_scene("frequency: 10 MHz\ncell: 40\nterrain: {file: island.asc, sea_level: 2}\n"
              "buildings: hall.geojson\nfoliage: wood.geojson\nmap: off\n"
              "obstacles: [{from: [-340, -240, 0], to: [-260, -210, 60]}]\n"
              "area: {center: {x: 0, y: 0}, size: [800, 500]}\n"
              "transmitters: [{x: 0, y: 0, height: 9}]\nreceivers: [{x: 90, y: 0, height: 9}]\n",
              "");
    const struct picture picture = read_picture("out/coverage.png", "tx1: 30 dBm at 10 MHz");
    check_scenery(&picture, find_map(&picture, "Sites only", 800));

    run_again(0, "--set map= --set cell=50");
    json_t *map = viewer_data();
    size_t size;
    const unsigned char *png = decode_base64(json_object_get(map, "scenery"), &size);
    FILE *out = fopen("scenery.png", "wb");
    cr_assert(out && fwrite(png, 1, size, out) == size && fclose(out) == 0);
    json_decref(map);
    const struct picture scenery = read_picture("scenery.png", NULL);
    check_scenery(&scenery, (struct map_frame){0, 0, scenery.bands->width / 800.0});
}

/* On a central meridian of UTM at latitude 45, a degree has these lengths on the map. */
static const double degree_east_m = 78847 * 0.9996, degree_north_m = 111132 * 0.9996;

Test(maps, the_kmz_the_viewer_and_the_page_agree_on_longitudes_and_latitudes)
{
    record_captions();
    run_scene("frequency: 30 MHz\ncell: 50\nterrain: {flat: 70}\n"
              "area: {center: {lat: 45, lon: 9}, size: [1500, 900]}\n"
              "transmitters: [{name: a, lat: 45.002, lon: 9.005, height: 12}]\n"
              "receivers: [{name: r, lat: 44.999, lon: 8.996, height: 3}]\n",
              "");
    const double east = 750 / degree_east_m, north = 450 / degree_north_m;
    cr_assert_eq(shell("unzip -q out/coverage.kmz"), 0);
    const char *kml = read_file("doc.kml");
    expect_near(number_after(kml, "<north>"), 45 + north, 1e-5);
    expect_near(number_after(kml, "<south>"), 45 - north, 1e-5);
    expect_near(number_after(kml, "<east>"), 9 + east, 1e-5);
    expect_near(number_after(kml, "<west>"), 9 - east, 1e-5);
    expect_in_file("doc.kml", "8.9960000,44.9990000,3.0<");

    json_decref(viewer_data());
    for (int knot = 0; knot < 81; knot += 7) {
        const int row = knot / 9;
        expect_near(json_number_at("viewer.json", text("knots.%d.0", knot)),
                    9 + east * (knot % 9 - 4) / 4, 1e-5);
        expect_near(json_number_at("viewer.json", text("knots.%d.1", knot)),
                    45 + north * (4 - row) / 4, 1e-5);
    }
    expect_in_file("out/report.html", "Area<b>1.5 &times; 0.9 km<");
    expect_row(text_after(read_file("out/report.html"), "<h2>Transmitters"), "<td>a</td>",
               (double[]){9.005, 45.002, 12, 82, 30}, 5, 1e-9);

    /* The overlay has the colours of the picture, at the same shares of the area. */
    const struct picture picture = read_picture("out/coverage.png", "a: 30 dBm"),
                         overlay = read_picture("power.png", NULL);
    find_caption(&picture, "Centre lon 9.0000, lat 45.0000");
    const struct map_frame frame = find_map(&picture, "Power 1.5 m above ground", 1500);
    int same = 0;
    for (int column = 0; column < 20; column++) {
        for (int row = 0; row < 20; row++) {
            const double across = (column + 0.5) / 20, down = (row + 0.5) / 20;
            same += colour_distance(map_colour(&picture, frame, 1500 * across, 900 * down),
                                    colour_at(&overlay, overlay.bands->width * across,
                                              overlay.bands->height * down)) < 3;
        }
    }
    cr_expect_gt(same, 380, "%d", same);
}

/* With 1,210 pixels across, the viewer keeps every second one, and the field every fifth cell. */
Test(maps, a_large_map_is_thinned_without_moving)
{
    run_scene("frequency: 433 MHz\ncell: 10\narea: {center: {x: 0, y: 0}, size: [12100, 60, "
              "2]}\nmap: {height: 0}\n"
              "field: on\ntransmitters: [{x: 500, y: 25, height: 0}]\n",
              "");
    json_t *map = viewer_data();
    struct raster whole = read_raster("out/coverage.tif", 1);
    for (int i = 0; i < 605 * 3; i++)
        whole.values[i] = whole.values[i / 605 * 2 * 1210 + i % 605 * 2];
    check_layer(map, 0, "Received power", (struct raster){605, 3, .values = whole.values});
    json_decref(map);
    expect_near(json_number_at("viewer.json", "pixel"), 20, 0);
    const struct raster layer = read_raster("out/field.nc", 2);
    expect_near(layer.to_world[1], 50, 0);
    expect_near(raster_at(&layer, 855, -25), friis_loss_db(hypot(355, 50), 433e6), 0.3);
}
