#include "src/report/picture.h"

#include <cairo.h>
#include <math.h>
#include <stdlib.h>

/* In pixels. */
enum {
    MAP_WIDTH = 1040,
    MAP_HEIGHT = 900,
    LEAST_BODY_WIDTH = 760,
    LEAST_BODY_HEIGHT = 440,
    MARGIN = 32,
    HEADER = 96,
    FOOTER = 76,
    LEGEND_WIDTH = 180,
    SWATCH = 26,
    MOST_LABELLED_SITES = 30,
};

static const struct colour ink = {0.11, 0.13, 0.17}, faint = {0.38, 0.41, 0.46}, paper = {1, 1, 1},
                           signal_red = {0.84, 0.15, 0.16};

struct canvas {
    cairo_t *cairo;
    const struct radio_job *job;
    struct level_scale scale;
    double pixel_m;
    int map_width, map_height, body_width, body_height;
};

struct pen {
    double size;
    struct colour colour;
    bool bold, halo;
};

static void use_colour(cairo_t *cairo, struct colour colour)
{
    cairo_set_source_rgb(cairo, colour.red, colour.green, colour.blue);
}

static double use_pen(cairo_t *cairo, struct pen pen, const char *text)
{
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           pen.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, pen.size);
    cairo_text_extents_t extents;
    cairo_text_extents(cairo, text, &extents);
    return extents.x_advance;
}

__attribute__((format(printf, 5, 6))) static void
write_text(cairo_t *cairo, struct pen pen, double x, double y, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vprintf(format, arguments);
    va_end(arguments);
    use_pen(cairo, pen, text);
    cairo_move_to(cairo, x, y);
    cairo_text_path(cairo, text);
    if (pen.halo) {
        use_colour(cairo, paper);
        cairo_set_line_width(cairo, 3.5);
        cairo_stroke_preserve(cairo);
    }
    use_colour(cairo, pen.colour);
    cairo_fill(cairo);
    free(text);
}

static void fill_and_outline(cairo_t *cairo, struct colour fill, struct colour outline)
{
    use_colour(cairo, fill);
    cairo_fill_preserve(cairo);
    use_colour(cairo, outline);
    cairo_set_line_width(cairo, 1.5);
    cairo_stroke(cairo);
}

static void paint_map(const struct canvas *canvas, size_t transmitter)
{
    cairo_surface_t *surface = cairo_get_target(canvas->cairo);
    const struct rectangle *area = &canvas->job->world.area;
    cairo_surface_flush(surface);
    uint32_t *pixels = allocated(cairo_image_surface_get_data(surface));
    const size_t stride = (size_t)cairo_image_surface_get_stride(surface) / sizeof *pixels;
    for (int row = 0; row < canvas->map_height; row++) {
        for (int column = 0; column < canvas->map_width; column++) {
            const double point_m[2] = {area->from[X] + (column + 0.5) * canvas->pixel_m,
                                       area->to[Y] - (row + 0.5) * canvas->pixel_m};
            struct colour c =
                shading_at(canvas->job, &canvas->scale, transmitter, point_m, canvas->pixel_m);
            pixels[(HEADER + row) * stride + MARGIN + column] =
                (uint32_t)(lround(255 * c.red) << 16 | lround(255 * c.green) << 8 |
                           lround(255 * c.blue));
        }
    }
    cairo_surface_mark_dirty(surface);
}

static void draw_marker(cairo_t *cairo, double x, double y, bool transmits, double radius)
{
    cairo_new_path(cairo);
    if (transmits) {
        cairo_move_to(cairo, x, y - 11);
        cairo_line_to(cairo, x + 9, y + 6);
        cairo_line_to(cairo, x - 9, y + 6);
        cairo_close_path(cairo);
        fill_and_outline(cairo, signal_red, paper);
    } else {
        cairo_arc(cairo, x, y, radius, 0, 2 * M_PI);
        fill_and_outline(cairo, paper, ink);
    }
}

static void draw_sites(const struct canvas *canvas, const struct station *stations, size_t count,
                       bool transmit)
{
    const struct rectangle *area = &canvas->job->world.area;
    const struct pen pen = {14, ink, transmit, true};
    const bool labelled = count <= MOST_LABELLED_SITES;
    for (size_t i = 0; i < count; i += count / 2000 + 1) {
        if (!stations[i].in_area)
            continue;
        double x = MARGIN + (stations[i].at_m[X] - area->from[X]) / canvas->pixel_m;
        double y = HEADER + (area->to[Y] - stations[i].at_m[Y]) / canvas->pixel_m;
        const char *name = stations[i].site->label.name;
        draw_marker(canvas->cairo, x, y, transmit, labelled ? 5 : 2.5);
        double width = use_pen(canvas->cairo, pen, name);
        bool fits_right = x + 12 + width < MARGIN + canvas->body_width;
        if (labelled)
            write_text(canvas->cairo, pen, fits_right ? x + 12 : x - 12 - width, y + 5, "%s", name);
    }
}

static void draw_legend(const struct canvas *canvas)
{
    cairo_t *cairo = canvas->cairo;
    const struct level_scale *scale = &canvas->scale;
    const struct pen pen = {14, ink, false, false};
    const double left = MARGIN + canvas->body_width + 28, text_left = left + SWATCH + 10;
    double y = HEADER + 28;
    if (scale->bands)
        write_text(cairo, (struct pen){14, ink, true, false}, left, HEADER + 12, "Received power");
    for (int band = scale->bands - 1; band >= 0; band--) {
        use_colour(cairo, shading_band_colour(scale, band));
        cairo_rectangle(cairo, left, y, SWATCH, SWATCH);
        cairo_fill(cairo);
        y += SWATCH;
        if (band > 0)
            write_text(cairo, pen, text_left, y + 5, "%.0f dBm",
                       scale->lowest_dbm + band * scale->band_db);
    }
    use_colour(cairo, no_value_colour);
    cairo_rectangle(cairo, left, y + 16, SWATCH, SWATCH);
    cairo_fill(cairo);
    write_text(cairo, pen, text_left, y + 34, "No value");
    draw_marker(cairo, left + SWATCH / 2.0, y + 70, true, 0);
    write_text(cairo, pen, text_left, y + 74, "Transmitter");
    if (canvas->job->world.scene->receivers.count > 0) {
        draw_marker(cairo, left + SWATCH / 2.0, y + 98, false, 5);
        write_text(cairo, pen, text_left, y + 103, "Receiver");
    }
}

/* A bar of 1, 2 or 5 times a power of ten, and an arrow to the frame's north. */
static void draw_scale(const struct canvas *canvas)
{
    cairo_t *cairo = canvas->cairo;
    const double most_m = 240 * canvas->pixel_m, decade_m = pow(10, floor(log10(most_m)));
    const double bar_m = decade_m * (most_m >= 5 * decade_m ? 5 : most_m >= 2 * decade_m ? 2 : 1);
    const double length = bar_m / canvas->pixel_m, y = HEADER + canvas->body_height + 18;
    for (int half = 0; half < 2; half++) {
        cairo_rectangle(cairo, MARGIN + half * length / 2, y, length / 2, 7);
        fill_and_outline(cairo, half ? paper : ink, ink);
    }
    const struct pen pen = {14, ink, false, false};
    write_text(cairo, pen, MARGIN + length + 10, y + 9, "%s", say_amount(bar_m, "m").text);

    const double x = MARGIN + canvas->body_width - 8;
    cairo_move_to(cairo, x, y - 6);
    cairo_line_to(cairo, x + 6, y + 12);
    cairo_line_to(cairo, x, y + 7);
    cairo_line_to(cairo, x - 6, y + 12);
    cairo_close_path(cairo);
    fill_and_outline(cairo, ink, ink);
    write_text(cairo, pen, x - 24, y + 9, "N");
}

static void draw_captions(const struct canvas *canvas, size_t transmitter)
{
    const struct world *world = &canvas->job->world;
    const struct radio_scene *scene = world->scene;
    const struct pen title = {24, ink, true, false}, line = {15, faint, false, false};
    const struct phrase frequency = say_amount(scene->frequency_hz, "Hz");
    if (transmitter == PICTURE_STRONGEST && scene->transmitters.count > 1) {
        write_text(canvas->cairo, title, MARGIN, 46, "Strongest of %zu transmitters at %s",
                   scene->transmitters.count, frequency.text);
    } else {
        const struct site *site =
            &scene->transmitters.items[transmitter == PICTURE_STRONGEST ? 0 : transmitter];
        write_text(canvas->cairo, title, MARGIN, 46, "%s: %.3g dBm at %s", site->label.name,
                   site->power_dbm, frequency.text);
    }
    if (scene->has_map)
        write_text(canvas->cairo, line, MARGIN, 74,
                   "Power %g m above %s, between isotropic antennas, %s polarization",
                   scene->map_height_m, world->has_ground ? "ground" : "z = 0",
                   polarization_names[scene->polarization]);
    else
        write_text(canvas->cairo, line, MARGIN, 74, "Sites only: this scene asks for no map");

    const double center_m[2] = {world_center_m(world, X), world_center_m(world, Y)};
    const struct place center = frame_place(&world->frame, center_m);
    const int decimals = center.is_geographic ? 4 : 0;
    write_text(canvas->cairo, (struct pen){13, faint, false, false}, MARGIN,
               HEADER + canvas->body_height + 54,
               "Centre %s %.*f, %s %.*f  ·  %s  ·  %.3g m cells  ·  estimated error %.1f dB",
               center.is_geographic ? "lon" : "x", decimals, center.x,
               center.is_geographic ? "lat" : "y", decimals, center.y, frame_name(&world->frame),
               canvas->job->plan.grid.cell_m[X], canvas->job->plan.estimated_error_db);
}

static cairo_status_t append_bytes(void *list, const unsigned char *bytes, unsigned count)
{
    for (unsigned i = 0; i < count; i++)
        LIST_ADD((byte_list *)list, bytes[i]);
    return CAIRO_STATUS_SUCCESS;
}

byte_list picture_draw(const struct radio_job *job, size_t transmitter)
{
    const struct world *world = &job->world;
    struct canvas canvas = {.job = job, .scale = shading_scale(job)};
    canvas.pixel_m = fmax(world_size_m(world, X) / MAP_WIDTH, world_size_m(world, Y) / MAP_HEIGHT);
    canvas.map_width = (int)fmax(round(world_size_m(world, X) / canvas.pixel_m), 1);
    canvas.map_height = (int)fmax(round(world_size_m(world, Y) / canvas.pixel_m), 1);
    canvas.body_width = (int)fmax(canvas.map_width, LEAST_BODY_WIDTH);
    canvas.body_height = (int)fmax(canvas.map_height, LEAST_BODY_HEIGHT);

    cairo_surface_t *surface =
        cairo_image_surface_create(CAIRO_FORMAT_RGB24, MARGIN + canvas.body_width + LEGEND_WIDTH,
                                   HEADER + canvas.body_height + FOOTER);
    canvas.cairo = cairo_create(surface);
    cairo_set_line_join(canvas.cairo, CAIRO_LINE_JOIN_ROUND);
    use_colour(canvas.cairo, paper);
    cairo_paint(canvas.cairo);
    paint_map(&canvas, transmitter);
    draw_legend(&canvas);
    draw_scale(&canvas);
    draw_captions(&canvas, transmitter);
    draw_sites(&canvas, world->receivers, world->scene->receivers.count, false);
    if (transmitter == PICTURE_STRONGEST)
        draw_sites(&canvas, world->transmitters, world->scene->transmitters.count, true);
    else
        draw_sites(&canvas, &world->transmitters[transmitter], 1, true);

    byte_list png = {0};
    cairo_surface_write_to_png_stream(surface, append_bytes, &png);
    cairo_destroy(canvas.cairo);
    cairo_surface_destroy(surface);
    return png;
}
