/*
 * A canvas is a Cairo image surface in memory. Rasters are written straight into its pixels, and
 * text is drawn as paths so that it can have a halo.
 */
#include "src/report/draw/canvas.h"

#include "base/numbers.h"
#include "src/report/draw/png.h"
#include "src/util/output/unicode.h"

#include <assert.h>
#include <cairo.h>
#include <math.h>
#include <stdlib.h>

const struct colour ink = {0.11, 0.13, 0.17}, faint = {0.38, 0.41, 0.46}, paper = {1, 1, 1},
                    signal_red = {0.84, 0.15, 0.16};

struct colour colour_blend(struct colour a, struct colour b, double share_of_b)
{
    return (struct colour){a.red + (b.red - a.red) * share_of_b,
                           a.green + (b.green - a.green) * share_of_b,
                           a.blue + (b.blue - a.blue) * share_of_b};
}

struct colour colour_of_level(double share)
{
    static const struct colour stops[] = {{0.20, 0.16, 0.42}, {0.20, 0.38, 0.66},
                                          {0.13, 0.60, 0.64}, {0.42, 0.77, 0.45},
                                          {0.86, 0.87, 0.33}, {1.00, 0.96, 0.72}};
    const int last = (int)COUNT_OF(stops) - 1;
    const double position = fmin(fmax(share, 0), 1) * last;
    const int stop = min_int((int)position, last - 1);
    return colour_blend(stops[stop], stops[stop + 1], position - stop);
}

/* Successive hues are a golden angle apart. */
struct colour colour_of_series(size_t index)
{
    const double hue = 4.1 + 2.39996 * (double)index, third = 2 * M_PI / 3;
    return (struct colour){0.52 + 0.36 * cos(hue), 0.5 + 0.22 * cos(hue - third),
                           0.5 + 0.34 * cos(hue + third)};
}

cairo_t *canvas_open(int width, int height, bool is_transparent)
{
    cairo_surface_t *surface = cairo_image_surface_create(
        is_transparent ? CAIRO_FORMAT_ARGB32 : CAIRO_FORMAT_RGB24, width, height);
    cairo_t *cairo = cairo_create(surface);
    cairo_surface_destroy(surface);
    cairo_set_line_join(cairo, CAIRO_LINE_JOIN_ROUND);
    canvas_colour(cairo, paper);
    if (!is_transparent)
        cairo_paint(cairo);
    return cairo;
}

struct pixel_source {
    bool (*at)(const void *context, int column, int row, struct colour *colour);
    const void *context;
};

static void set_row(uint32_t *line, int width, int row, const struct pixel_source *source)
{
    for (int column = 0; column < width; column++) {
        struct colour c;
        if (source->at(source->context, column, row, &c))
            line[column] = 0xff000000U | colour_bytes(c);
    }
}

/* Within a parallel region, idle threads take some of the rows. */
void canvas_set_pixels(cairo_t *cairo, int left, int top, int width, int height,
                       bool (*at)(const void *context, int column, int row, struct colour *colour),
                       const void *context)
{
    assert(left >= 0 && top >= 0);
    cairo_surface_t *surface = cairo_get_target(cairo);
    cairo_surface_flush(surface);
    uint32_t *pixels = allocated(cairo_image_surface_get_data(surface));
    const size_t stride = (size_t)cairo_image_surface_get_stride(surface) / sizeof *pixels;
    const struct pixel_source source = {at, context};
    for (int row = 0; row < height; row++) {
        uint32_t *line = pixels + (top + row) * stride + left;
#pragma omp task
        set_row(line, width, row, &source);
    }
#pragma omp taskwait
    cairo_surface_mark_dirty(surface);
}

void canvas_colour(cairo_t *cairo, struct colour colour)
{
    cairo_set_source_rgb(cairo, colour.red, colour.green, colour.blue);
}

/* Cairo gives a picture up at the first noncharacter. */
static char *mask_noncharacters(char *text)
{
    for (char *next = text; *next; next++)
        for (size_t i = noncharacter_length(next); i-- > 0;)
            next[i] = '?';
    return text;
}

double canvas_text_width(cairo_t *cairo, struct pen pen, const char *text)
{
    cairo_select_font_face(cairo, "sans-serif", CAIRO_FONT_SLANT_NORMAL,
                           pen.bold ? CAIRO_FONT_WEIGHT_BOLD : CAIRO_FONT_WEIGHT_NORMAL);
    cairo_set_font_size(cairo, pen.size);
    cairo_text_extents_t extents;
    char *masked = mask_noncharacters(text_printf("%s", text));
    cairo_text_extents(cairo, masked, &extents);
    free(masked);
    return extents.x_advance;
}

void canvas_text(cairo_t *cairo, struct pen pen, double x, double y, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = mask_noncharacters(text_vprintf(format, arguments));
    va_end(arguments);
    canvas_text_width(cairo, pen, text);
    cairo_move_to(cairo, x, y);
    cairo_text_path(cairo, text);
    if (pen.halo) {
        canvas_colour(cairo, paper);
        cairo_set_line_width(cairo, 3.5);
        cairo_stroke_preserve(cairo);
    }
    canvas_colour(cairo, pen.colour);
    cairo_fill(cairo);
    free(text);
}

void canvas_fill_and_outline(cairo_t *cairo, struct colour fill, struct colour outline)
{
    canvas_colour(cairo, fill);
    cairo_fill_preserve(cairo);
    canvas_colour(cairo, outline);
    cairo_set_line_width(cairo, 1.5);
    cairo_stroke(cairo);
}

void canvas_marker(cairo_t *cairo, double x, double y, bool transmits, double radius)
{
    cairo_new_path(cairo);
    if (transmits) {
        cairo_move_to(cairo, x, y - 2.2 * radius);
        cairo_line_to(cairo, x + 1.8 * radius, y + 1.2 * radius);
        cairo_line_to(cairo, x - 1.8 * radius, y + 1.2 * radius);
        cairo_close_path(cairo);
        canvas_fill_and_outline(cairo, signal_red, paper);
    } else {
        cairo_arc(cairo, x, y, radius, 0, 2 * M_PI);
        canvas_fill_and_outline(cairo, paper, ink);
    }
}

byte_list canvas_to_png(cairo_t *cairo)
{
    cairo_surface_t *surface = cairo_get_target(cairo);
    cairo_surface_flush(surface);
    const byte_list png = png_encode(&(struct image){
        allocated(cairo_image_surface_get_data(surface)),
        (size_t)cairo_image_surface_get_stride(surface) / sizeof(uint32_t),
        cairo_image_surface_get_width(surface), cairo_image_surface_get_height(surface),
        cairo_image_surface_get_format(surface) == CAIRO_FORMAT_ARGB32});
    cairo_destroy(cairo);
    return png;
}
