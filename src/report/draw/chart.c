/*
 * Ticks fall on round values. An axis may run in either direction, and lines are clamped to the top
 * and bottom of the plot area.
 */
#include "src/report/draw/chart.h"

#include <cairo.h>
#include <math.h>
#include <stdio.h>

static struct pen label_pen(void)
{
    return (struct pen){13, ink, false, false};
}

double chart_x(const struct chart *chart, double x)
{
    return chart->left + chart->width * (x - chart->x[0]) / (chart->x[1] - chart->x[0]);
}

double chart_y(const struct chart *chart, double y)
{
    return chart->top + chart->height * (chart->y[1] - y) / (chart->y[1] - chart->y[0]);
}

/* Returns a tick spacing of 1, 2 or 5 times a power of ten. */
static double tick_step(const double range[2], double max_ticks)
{
    const double min_step = fabs(range[1] - range[0]) / max_ticks,
                 decade = pow(10, floor(log10(min_step)));
    return decade * (min_step > 5 * decade ? 10 : min_step > 2 * decade ? 5 : 2);
}

static void draw_ticks(const struct chart *chart, bool along_x)
{
    const double *range = along_x ? chart->x : chart->y;
    const double step = tick_step(range, along_x ? chart->width / 70.0 : chart->height / 30.0);
    const double first = ceil(fmin(range[0], range[1]) / step), bottom = chart->top + chart->height;
    for (int i = 0; i < 64 && (first + i) * step <= fmax(range[0], range[1]); i++) {
        const double value = (first + i) * step;
        const double at = round(along_x ? chart_x(chart, value) : chart_y(chart, value)) + 0.5;
        char text[32];
        snprintf(text, sizeof text, "%.8g", value + 0.0);
        const double width = canvas_text_width(chart->cairo, label_pen(), text);
        canvas_text(chart->cairo, label_pen(), along_x ? at - width / 2 : chart->left - 8 - width,
                    along_x ? bottom + 19 : at + 4, "%s", text);
        cairo_move_to(chart->cairo, along_x ? at : chart->left - 4, along_x ? chart->top : at);
        cairo_line_to(chart->cairo, along_x ? at : chart->left + chart->width,
                      along_x ? bottom + 4 : at);
        cairo_set_source_rgba(chart->cairo, 0.4, 0.4, 0.45, 0.22);
        cairo_set_line_width(chart->cairo, 1);
        cairo_stroke(chart->cairo);
    }
}

void chart_axes(const struct chart *chart, const char *title, const char *x_label,
                const char *y_label)
{
    cairo_t *cairo = chart->cairo;
    const struct pen pen = label_pen();
    draw_ticks(chart, true);
    draw_ticks(chart, false);
    cairo_rectangle(cairo, chart->left - 0.5, chart->top - 0.5, chart->width + 1,
                    chart->height + 1);
    canvas_colour(cairo, faint);
    cairo_stroke(cairo);
    canvas_text(cairo, (struct pen){16, ink, true, false}, chart->left, chart->top - 12, "%s",
                title);
    canvas_text(cairo, pen,
                chart->left + (chart->width - canvas_text_width(cairo, pen, x_label)) / 2,
                chart->top + chart->height + 40, "%s", x_label);
    const double width = canvas_text_width(cairo, pen, y_label);
    cairo_save(cairo);
    cairo_translate(cairo, chart->left - 52, chart->top + (chart->height + width) / 2);
    cairo_rotate(cairo, -M_PI / 2);
    canvas_text(cairo, pen, 0, 0, "%s", y_label);
    cairo_restore(cairo);
}

void chart_line_to(const struct chart *chart, double x, double y, bool *is_drawing)
{
    const double row = fmin(fmax(chart_y(chart, y), chart->top), chart->top + chart->height);
    if (!isnan(y))
        (*is_drawing ? cairo_line_to : cairo_move_to)(chart->cairo, chart_x(chart, x), row);
    *is_drawing = !isnan(y);
}

void chart_stroke(const struct chart *chart, struct colour colour, double width)
{
    canvas_colour(chart->cairo, colour);
    cairo_set_line_width(chart->cairo, width);
    cairo_stroke(chart->cairo);
}

void chart_dot(const struct chart *chart, double x, double y, struct colour colour, double radius)
{
    if (isnan(x + y))
        return;
    cairo_new_path(chart->cairo);
    cairo_arc(chart->cairo, chart_x(chart, x), chart_y(chart, y), radius, 0, 2 * M_PI);
    canvas_colour(chart->cairo, colour);
    cairo_fill(chart->cairo);
}

void chart_key(struct chart *chart, struct colour colour, const char *text)
{
    const double x = chart->left + chart->width + 16, y = chart->top + 10 + 22 * chart->keys++;
    cairo_rectangle(chart->cairo, x, y - 2, 16, 4);
    canvas_colour(chart->cairo, colour);
    cairo_fill(chart->cairo);
    canvas_text(chart->cairo, label_pen(), x + 22, y + 4, "%s", text);
}

void chart_colour_bar(const struct chart *chart, const char *title, double dark, double light)
{
    enum { STEPS = 50, LABELS = 5 };
    const double x = chart->left + chart->width + 16, top = chart->top + 26,
                 height = chart->height - 32;
    canvas_text(chart->cairo, label_pen(), x, chart->top + 10, "%s", title);
    for (int i = 0; i < STEPS; i++) {
        cairo_rectangle(chart->cairo, x, top + height * i / STEPS, 18, height / STEPS + 1);
        canvas_colour(chart->cairo, colour_of_level(1 - (i + 0.5) / STEPS));
        cairo_fill(chart->cairo);
    }
    for (int i = 0; i <= LABELS; i++)
        canvas_text(chart->cairo, label_pen(), x + 26, top + height * i / LABELS + 5, "%.0f",
                    light + (dark - light) * i / LABELS);
}
