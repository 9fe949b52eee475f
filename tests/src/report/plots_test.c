/*
 * The charts of routes, slices, echoes, wave fronts and probes. Each is read by its own axes and
 * colour bar, and compared with theory or with the table that it illustrates.
 */
#include "tests/support/pictures.h"

#include <endian.h>
#include <math.h>
#include <zlib.h>

PROGRAM_SUITE(plots);

static const double light_m_ns = 0.299792458;

static struct rgb colour_in(const struct picture *picture, struct axes axes, double x, double y)
{
    return colour_at(picture, axis_pixel(axes.x, x), axis_pixel(axes.y, y));
}

static void expect_drawn(const struct picture *picture, struct axes axes, const char *key, double x,
                         double y)
{
    cr_expect(is_drawn_at(picture, axis_pixel(axes.x, x), axis_pixel(axes.y, y),
                          key_colour(picture, key)),
              "%s does not pass through %g, %g", key, x, y);
}

static bool is_soil(struct rgb colour)
{
    return colour.red > colour.green && colour.green > colour.blue && colour.red < 130;
}

static double ramp_m(double x_m)
{
    return 20 + 0.01 * (x_m - 500);
}

Test(plots, a_route_shows_its_ground_its_sites_and_its_losses)
{
    write_file("ramp.csv", "distance_m,elevation_m\n500,20\n2500,40\n");
    record_captions();
    run_scene("frequency: 100 MHz\ncell: 10\nterrain: {profile: ramp.csv}\nmap: {height: 4}\n"
              "transmitters: [{name: mast, x: 800, height: 15, power: 20, gain: 6}]\n"
              "receivers: [{x: 2000, height: 25}]\n",
              "");
    const struct picture picture = read_picture("out/coverage.png", "Along the route");
    const struct axes field = read_axes(&picture, "Along the route"),
                      chart = read_axes(&picture, "Path loss 4 m above the ground");
    const struct column_values x_m = csv_column("along_route.csv", "distance_m");
    const double *loss_db = csv_column("along_route.csv", "path_loss_db").values;
    cr_assert_eq(x_m.count, 200);
    for (int i = 55; i < x_m.count; i += 20) {
        const double x = 505 + 10 * i;
        expect_near(x_m.values[i], x, 0);
        expect_near(csv_column("along_route.csv", "elevation_m").values[i], ramp_m(x), 0.011);
        expect_near(csv_column("along_route.csv", "power_dbm").values[i], 26 - loss_db[i], 0.011);
        expect_drawn(&picture, chart, "mast", x, loss_db[i]);
        expect_drawn(&picture, chart, "Free space", x, friis_loss_db(x - 800, 100e6));
        cr_expect(is_soil(colour_in(&picture, field, x, ramp_m(x) - 1)));
        cr_expect_not(is_soil(colour_in(&picture, field, x, ramp_m(x) + 1)));
    }
    cr_expect_gt(colour_distance(key_colour(&picture, "mast"), key_colour(&picture, "Free space")),
                 30);
    const double link_db = csv_column("receivers.csv", "path_loss_db").values[0];
    expect_drawn(&picture, chart, "mast", 2000, link_db);
    expect_near(colour_bar_value(&picture, "Path loss (dB)", colour_in(&picture, field, 2030, 61)),
                link_db, 2);
    const struct rgb mast = colour_in(&picture, field, 800, ramp_m(800) + 15);
    cr_expect(mast.red > 200 && mast.green < 60, "the transmitter is a red triangle");
    cr_expect_gt(brightness(colour_in(&picture, field, 2000, ramp_m(2000) + 25)), 254);
    expect_in_file("out/report.html", "Length<b>2 km<");
}

Test(plots, a_slice_and_an_impulse_response_show_free_space)
{
    record_captions();
    run_scene("frequency: 300 MHz\ncell: 0.1\narea: {center: {x: 0, y: 0}, size: [5, 2, 2]}\n"
              "map: off\nimpulse_response: on\nfield: on\nreceivers: [{name: r, x: 2, y: 0, "
              "height: 0.5}]\n"
              "transmitters: [{name: a, x: 0, y: 0, height: 0.5}, {name: b, x: -2, y: 0.6, height: "
              "0.4}]\n"
              "slices: [{name: cut, from: {x: -2, y: 0.6}, to: {x: 2, y: -0.6}, transmitter: b}]\n",
              "");
    const struct picture slice = read_picture("out/slices.png", "cut: the field of b at 300 MHz");
    const struct axes plane = read_axes(&slice, "cut");
    for (int i = 0; i < 12; i++) {
        const double along_m = 1.1 + 0.26 * i, altitude_m = -0.87 + 0.57 * (i % 4);
        expect_near(colour_bar_value(&slice, "Path loss (dB)",
                                     colour_in(&slice, plane, along_m, altitude_m)),
                    friis_loss_db(hypot(along_m, altitude_m - 0.4), 300e6), 1);
    }

    const struct picture echoes = read_picture("out/impulse_response.png", "Impulse responses");
    const struct axes axes = read_axes(&echoes, "Impulse responses");
    expect_drawn(&echoes, axes, "a to r", 2 / light_m_ns, 0);
    expect_drawn(&echoes, axes, "b to r", hypot(4, 0.6) / light_m_ns, 0);

    const struct raster layer = read_raster("NETCDF:out/field.nc:path_loss_2", 11);
    cr_assert_eq(shell("gdalinfo NETCDF:out/field.nc:path_loss_2"), 0);
    const double z_m = number_after(text_after(read_file("log"), "Band 11 "), "NETCDF_DIM_z=");
    expect_near(z_m, 0, 0.35);
    expect_near(raster_at(&layer, -0.95, -0.85),
                friis_loss_db(hypot(hypot(1.05, 1.45), z_m - 0.4), 300e6), 0.3);
}

static uint32_t word_at(const unsigned char *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

static void write_chunk(FILE *out, const char *type, const unsigned char *body, uint32_t size)
{
    const uint32_t words[] = {
        htobe32(size), htobe32((uint32_t)crc32(crc32(0, (const Bytef *)type, 4), body, size))};
    cr_assert(fwrite(words, 4, 1, out) + fwrite(type, 4, 1, out) + fwrite(body, 1, size, out) +
                  fwrite(words + 1, 4, 1, out) ==
              3 + size);
}

/* Extracts a frame after the first, and checks the chunks against the APNG specification. */
static struct picture read_frame(int wanted)
{
    const unsigned char *film = (unsigned char *)read_file("out/wavefront.png"), *chunk = film + 33;
    FILE *out = fopen("frame.png", "wb");
    cr_assert(out && fwrite(film, 1, 33, out) == 33);
    uint32_t sequence = 0, announced = 0;
    int frame = -1;
    for (; memcmp(chunk + 4, "IEND", 4) != 0; chunk += 12 + word_at(chunk)) {
        const uint32_t size = word_at(chunk);
        const bool is_control = !memcmp(chunk + 4, "fcTL", 4),
                   is_data = !memcmp(chunk + 4, "fdAT", 4);
        cr_assert_eq(word_at(chunk + 8 + size), crc32(0, chunk + 4, size + 4));
        cr_assert(!(is_control || is_data) || word_at(chunk + 8) == sequence++);
        cr_assert(!is_control || !memcmp(chunk + 12, film + 16, 8),
                  "each frame has the whole size");
        announced = memcmp(chunk + 4, "acTL", 4) ? announced : word_at(chunk + 8);
        frame += is_control;
        if (is_data && frame == wanted)
            write_chunk(out, "IDAT", chunk + 12, size - 4);
    }
    write_chunk(out, "IEND", chunk, 0);
    cr_assert(fclose(out) == 0 && announced == (uint32_t)frame + 1);
    return read_picture("frame.png", NULL);
}

/* Returns the middle of the brightest pixels along the top row of the map, as a share of its width.
 */
static double front_share(int frame)
{
    const struct picture picture = read_frame(frame);
    const int width = picture.bands->width;
    double peak = 0, sum = 0, count = 0;
    for (int x = 0; x < width; x++)
        peak = fmax(peak, brightness(colour_at(&picture, x, 31)));
    cr_expect(peak > 180 && brightness(colour_at(&picture, width - 1, 31)) < 150, "%g", peak);
    for (int x = 0; x < width; x++) {
        const bool is_bright = brightness(colour_at(&picture, x, 31)) > peak - 10;
        sum += is_bright ? x + 0.5 : 0;
        count += is_bright;
    }
    return sum / count / width;
}

/* At ten cells a wavelength, a pulse on the lattice is some 4% slower than light. */
Test(plots, the_wave_front_moves_at_the_speed_of_light_by_its_captions)
{
    record_captions();
    run_scene("frequency: 433 MHz\ncell: 10\narea: {center: {x: 750, y: 0}, size: [1600, 100, 6]}\n"
              "map: {height: 0}\nanimation: on\ntransmitters: [{x: 0, y: 0, height: 0}]\n",
              "");
    double times_us[48];
    const char *rest = read_file("captions");
    for (int frame = 0; frame < 48; frame++) {
        rest = text_after(rest, "The wave front after");
        times_us[frame] = strtod(rest, NULL);
    }
    const double early_m = 1600 * front_share(12) - 50, late_m = 1600 * front_share(30) - 50;
    expect_near((late_m - early_m) / (times_us[30] - times_us[12]), 1000 * light_m_ns, 15);
    expect_near(times_us[30] / times_us[0], 31, 0.3);
    cr_expect_lt(early_m, 1000 * light_m_ns * times_us[12]);
}

Test(plots, a_probes_chart_follows_its_column_of_the_table)
{
    run_scene("lattice: {size: [12, 10, 8], steps: 30}\nsources: [{at: [2, 3, 4], voltage: -5}]\n"
              "probes: [{at: [2, 3, 4]}, {name: far, at: [6, 4, 3]}]\n",
              "");
    expect_in_file("out/report.html", "Cells<b>960 <");
    expect_in_file("out/report.html", "Steps<b>30<");
    expect_in_file("out/report.html", "Cell updates<b>28.8 k<");
    const char *chart = text_after(read_file("out/report.html"), "far at [6, 4, 3]");
    const double left = number_after(chart, "<path d=\"M"),
                 width = number_after(text_after(chart, "d=\"M"), "h");
    struct chart_axis volts;
    for (int line = 0; line < 3; line++) {
        chart = text_after(chart, text("<path d=\"M%g ", left));
        volts.pixels[line > 0] = strtod(chart, NULL);
        volts.values[line > 0] = number_after(text_after(chart, "<text"), ">");
    }
    cr_expect(volts.values[1] > 0 && volts.pixels[1] < volts.pixels[0], "positive is upward");
    const double *values = csv_column("probes.csv", "far").values;
    char *rest = (char *)text_after(chart, "points=\"");
    for (int step = 0; step <= 30; step++) {
        expect_near(strtod(rest, &rest), left + width * step / 30, 0.1);
        expect_near(strtod(rest + 1, &rest), axis_pixel(volts, values[step]), 0.5);
        cr_expect_leq(fabs(values[step]), 1.005 * volts.values[1]);
    }
}
