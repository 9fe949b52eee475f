/* Draws charts on a canvas: linear axes, lines, dots, a legend and a colour bar. */
#ifndef SRC_REPORT_DRAW_CHART_H
#define SRC_REPORT_DRAW_CHART_H

#include "src/report/draw/canvas.h"

struct chart {
    cairo_t *cairo;
    int left, top, width, height; /* the plot area, in pixels */
    double x[2], y[2];            /* the values at the left and right, and at the bottom and top */
    int keys;                     /* the entries in its legend so far */
};

/* These two convert a value to a pixel coordinate of the canvas. */
double chart_x(const struct chart *chart, double x);
double chart_y(const struct chart *chart, double y);

/* Draws the frame, ticks and labels, which need 64 pixels to the left, 48 below and 30 above. */
void chart_axes(const struct chart *chart, const char *title, const char *x_label,
                const char *y_label);

/* Call chart_line_to() for each point, and chart_stroke() after the last. A NaN makes a gap. */
void chart_line_to(const struct chart *chart, double x, double y, bool *is_drawing);
void chart_stroke(const struct chart *chart, struct colour colour, double width);

void chart_dot(const struct chart *chart, double x, double y, struct colour colour, double radius);

/* These two draw a legend entry and a colour bar to the right of the chart, in 170 pixels. */
void chart_key(struct chart *chart, struct colour colour, const char *text);
void chart_colour_bar(const struct chart *chart, const char *title, double dark, double light);

#endif
