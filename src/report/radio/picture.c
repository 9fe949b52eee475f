/*
 * The map is scaled to fit a fixed size with north up. The captions go above and below it, and the
 * legend to its right.
 */
#include "src/report/radio/picture.h"

#include "base/numbers.h"
#include "src/report/radio/shading.h"

#include <cairo.h>
#include <math.h>

/* Sizes are in pixels. */
enum {
    MAP_WIDTH = 1040,
    MAP_HEIGHT = 900,
    MIN_BODY_WIDTH = 760,
    MIN_BODY_HEIGHT = 440,
    MARGIN = 32,
    HEADER = 96,
    FOOTER = 76,
    LEGEND_WIDTH = 180,
    SWATCH = 26,
    MAX_LABELLED_SITES = 30,
};

struct canvas {
    cairo_t *cairo;
    const struct radio_job *job;
    struct level_scale scale;
    double pixel_m;
    int map_width, map_height, body_width, body_height;
};

static struct colour colour_without_value(const struct radio_job *job, const double point_m[2])
{
    const struct pixels *pixels = &job->plan.pixels;
    if (!job->world.has_map)
        return no_value_colour;
    double at[2];
    pixels_locate(pixels, point_m, at);
    for (int corner = 0; corner < 4; corner++) {
        const int column = clamp_int((int)floor(at[X]) + corner % 2, 0, pixels->width - 1),
                  row = clamp_int((int)floor(at[Y]) + corner / 2, 0, pixels->height - 1);
        const enum bound_kind kind = shading_bound_kind(job, (size_t)row * pixels->width + column);
        if (kind != BOUND_NONE)
            return bound_colours[kind];
    }
    return no_value_colour;
}

static bool map_colour_at(const void *context, int column, int row, struct colour *colour)
{
    const struct canvas *canvas = context;
    const struct world *world = &canvas->job->world;
    const double point_m[2] = {world->area.from[X] + (column + 0.5) * canvas->pixel_m,
                               world->area.to[Y] - (row + 0.5) * canvas->pixel_m};
    if (!shading_level(canvas->job, &canvas->scale, point_m, colour))
        *colour = colour_without_value(canvas->job, point_m);
    *colour = shading_basemap(world, *colour, point_m, canvas->pixel_m);
    return true;
}

static void draw_sites(const struct canvas *canvas, const struct station *stations, size_t count,
                       bool transmit)
{
    const struct rectangle *area = &canvas->job->world.area;
    const struct pen pen = {14, ink, transmit, true};
    const bool labelled = count <= MAX_LABELLED_SITES;
    for (size_t i = 0; i < count; i += count / 2000 + 1) {
        if (!stations[i].in_area)
            continue;
        double x = MARGIN + (stations[i].at_m[X] - area->from[X]) / canvas->pixel_m;
        double y = HEADER + (area->to[Y] - stations[i].at_m[Y]) / canvas->pixel_m;
        const char *name = stations[i].site->label.name;
        canvas_marker(canvas->cairo, x, y, transmit, labelled ? 5 : 2.5);
        double width = canvas_text_width(canvas->cairo, pen, name);
        bool fits_right = x + 12 + width < MARGIN + canvas->body_width;
        if (labelled)
            canvas_text(canvas->cairo, pen, fits_right ? x + 12 : x - 12 - width, y + 5, "%s",
                        name);
    }
}

/* Draws a key for each kind of place under the floor, and returns the height that they took. */
static double draw_bounds(const struct canvas *canvas, double left, double top)
{
    const struct pen pen = {12, ink, false, false};
    double least_db[BOUND_KINDS], y = top;
    shading_least_bounds(canvas->job, least_db);
    for (enum bound_kind kind = 0; kind < BOUND_KINDS; kind++) {
        if (isnan(least_db[kind]))
            continue;
        canvas_colour(canvas->cairo, bound_colours[kind]);
        cairo_rectangle(canvas->cairo, left, y + 12, SWATCH, SWATCH);
        cairo_fill(canvas->cairo);
        canvas_text(canvas->cairo, pen, left + SWATCH + 10, y + 22, "%s",
                    kind == BOUND_UNDECIDED ? "Undecided: loss" : "Not covered: loss");
        canvas_text(canvas->cairo, pen, left + SWATCH + 10, y + 37, "at least %.0f dB",
                    least_db[kind]);
        y += SWATCH + 10;
    }
    return y - top;
}

static void draw_legend(const struct canvas *canvas)
{
    cairo_t *cairo = canvas->cairo;
    const struct level_scale *scale = &canvas->scale;
    const struct pen pen = {14, ink, false, false};
    const double left = MARGIN + canvas->body_width + 28, text_left = left + SWATCH + 10;
    double y = HEADER + 28;
    if (scale->bands)
        canvas_text(cairo, (struct pen){14, ink, true, false}, left, HEADER + 12, "Received power");
    shading_draw_legend(cairo, scale, left, y, SWATCH);
    y += scale->bands * SWATCH;
    y += draw_bounds(canvas, left, y);
    canvas_colour(cairo, no_value_colour);
    cairo_rectangle(cairo, left, y + 16, SWATCH, SWATCH);
    cairo_fill(cairo);
    canvas_text(cairo, pen, text_left, y + 34, "No value");
    canvas_marker(cairo, left + SWATCH / 2.0, y + 70, true, 5);
    canvas_text(cairo, pen, text_left, y + 74, "Transmitter");
    if (canvas->job->world.scene->receivers.count > 0) {
        canvas_marker(cairo, left + SWATCH / 2.0, y + 98, false, 5);
        canvas_text(cairo, pen, text_left, y + 103, "Receiver");
    }
}

/* Draws a scale bar of 1, 2 or 5 times a power of ten, and an arrow to grid north. */
static void draw_scale(const struct canvas *canvas)
{
    cairo_t *cairo = canvas->cairo;
    const double max_m = 240 * canvas->pixel_m, decade_m = pow(10, floor(log10(max_m)));
    const double bar_m = decade_m * (max_m >= 5 * decade_m ? 5 : max_m >= 2 * decade_m ? 2 : 1);
    const double length = bar_m / canvas->pixel_m, y = HEADER + canvas->body_height + 18;
    for (int half = 0; half < 2; half++) {
        cairo_rectangle(cairo, MARGIN + half * length / 2, y, length / 2, 7);
        canvas_fill_and_outline(cairo, half ? paper : ink, ink);
    }
    const struct pen pen = {14, ink, false, false};
    canvas_text(cairo, pen, MARGIN + length + 10, y + 9, "%s", format_amount(bar_m, "m").text);

    const double x = MARGIN + canvas->body_width - 8;
    cairo_move_to(cairo, x, y - 6);
    cairo_line_to(cairo, x + 6, y + 12);
    cairo_line_to(cairo, x, y + 7);
    cairo_line_to(cairo, x - 6, y + 12);
    cairo_close_path(cairo);
    canvas_fill_and_outline(cairo, ink, ink);
    canvas_text(cairo, pen, x - 24, y + 9, "N");
}

static void draw_captions(const struct canvas *canvas)
{
    const struct world *world = &canvas->job->world;
    const struct radio_scene *scene = world->scene;
    const struct pen title = {24, ink, true, false}, line = {15, faint, false, false};
    const struct short_text frequency = format_amount(scene->frequency_hz, "Hz");
    if (scene->transmitters.count > 1) {
        canvas_text(canvas->cairo, title, MARGIN, 46, "%s of %zu transmitters at %s",
                    scene->together ? "Summed field" : "Strongest", scene->transmitters.count,
                    frequency.text);
    } else {
        const struct site *site = scene->transmitters.items;
        canvas_text(canvas->cairo, title, MARGIN, 46, "%s: %.3g dBm at %s", site->label.name,
                    site->power_dbm, frequency.text);
    }
    if (scene->has_map)
        canvas_text(canvas->cairo, line, MARGIN, 74,
                    "Power %g m above %s, into an isotropic antenna, %s polarization",
                    scene->map_height_m, world->has_ground ? "ground" : "z = 0",
                    polarization_names[scene->polarization]);
    else
        canvas_text(canvas->cairo, line, MARGIN, 74, "Sites only: this scene asks for no map");

    const double center_m[2] = {world_center_m(world, X), world_center_m(world, Y)};
    const struct place center = frame_place(&world->frame, center_m);
    const int decimals = center.is_geographic ? 4 : 0;
    const struct estimate *estimate = &canvas->job->plan.estimate;
    struct short_text error = {""};
    if (!isnan(canvas->job->errors.rms_db))
        snprintf(error.text, sizeof error.text, "  ·  estimated error %.1f dB",
                 canvas->job->errors.rms_db);
    canvas_text(canvas->cairo, (struct pen){13, faint, false, false}, MARGIN,
                HEADER + canvas->body_height + 54, "Centre %s %.*f, %s %.*f  ·  %s  ·  %.3g m %s%s",
                center.is_geographic ? "lon" : "x", decimals, center.x,
                center.is_geographic ? "lat" : "y", decimals, center.y, frame_name(&world->frame),
                estimate->resolution_m, estimate->map_step_m > 0 ? "pixels" : "cells", error.text);
}

byte_list picture_draw(const struct radio_job *job)
{
    const struct world *world = &job->world;
    struct canvas canvas = {.job = job, .scale = shading_scale(job)};
    canvas.pixel_m = fmax(world_size_m(world, X) / MAP_WIDTH, world_size_m(world, Y) / MAP_HEIGHT);
    canvas.map_width = (int)fmax(round(world_size_m(world, X) / canvas.pixel_m), 1);
    canvas.map_height = (int)fmax(round(world_size_m(world, Y) / canvas.pixel_m), 1);
    canvas.body_width = (int)fmax(canvas.map_width, MIN_BODY_WIDTH);
    canvas.body_height = (int)fmax(canvas.map_height, MIN_BODY_HEIGHT);

    canvas.cairo = canvas_open(MARGIN + canvas.body_width + LEGEND_WIDTH,
                               HEADER + canvas.body_height + FOOTER, false);
    canvas_set_pixels(canvas.cairo, MARGIN, HEADER, canvas.map_width, canvas.map_height,
                      map_colour_at, &canvas);
    draw_legend(&canvas);
    draw_scale(&canvas);
    draw_captions(&canvas);
    draw_sites(&canvas, world->receivers, world->receiver_count, false);
    draw_sites(&canvas, world->transmitters, world->transmitter_count, true);
    return canvas_to_png(canvas.cairo);
}
