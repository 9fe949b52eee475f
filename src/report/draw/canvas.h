/* A thin layer over Cairo for the report's pictures: colours, text, markers, and PNG encoding. */
#ifndef SRC_REPORT_DRAW_CANVAS_H
#define SRC_REPORT_DRAW_CANVAS_H

#include "src/util/memory.h"

#include <stdbool.h>
#include <stdint.h>

typedef struct _cairo cairo_t; /* NOLINT(bugprone-reserved-identifier): as cairo.h has it */

struct colour {
    double red, green, blue;
};

extern const struct colour ink, faint, paper, signal_red;

struct pen {
    double size;
    struct colour colour;
    bool bold, halo; /* a halo is a white outline, for labels on a map */
};

struct colour colour_blend(struct colour a, struct colour b, double share_of_b);

/* Returns the colour as 0xRRGGBB. */
static inline uint32_t colour_bytes(struct colour c)
{
    return (uint32_t)(255.99 * c.red) << 16 | (uint32_t)(255.99 * c.green) << 8 |
           (uint32_t)(255.99 * c.blue);
}

/*
 * Returns a colour from dark at 0 to light at 1. The order survives grey print and colour
 * blindness.
 */
struct colour colour_of_level(double share);

/* Returns a distinct colour for each index, for lines and servers. */
struct colour colour_of_series(size_t index);

/* Opens a canvas that is white, or transparent. */
cairo_t *canvas_open(int width, int height, bool is_transparent);

/* Encodes the canvas as a PNG file, and destroys it. free() the items. */
byte_list canvas_to_png(cairo_t *cairo);

/*
 * Sets each pixel of a rectangle to the colour that `at` gives, unless that returns false. The
 * rectangle must lie within the canvas.
 */
void canvas_set_pixels(cairo_t *cairo, int left, int top, int width, int height,
                       bool (*at)(const void *context, int column, int row, struct colour *colour),
                       const void *context);

void canvas_colour(cairo_t *cairo, struct colour colour);
void canvas_fill_and_outline(cairo_t *cairo, struct colour fill, struct colour outline);

/* Selects the pen's font, and returns the width of the text in pixels. */
double canvas_text_width(cairo_t *cairo, struct pen pen, const char *text);
void canvas_text(cairo_t *cairo, struct pen pen, double x, double y, const char *format, ...)
    __attribute__((format(printf, 5, 6)));

/* Draws a triangle for a transmitter, or a circle for a receiver. */
void canvas_marker(cairo_t *cairo, double x, double y, bool transmits, double radius);

#endif
