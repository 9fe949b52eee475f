/*
 * Both kinds of picture share one frame, with its axes, ticks, title and legend. A plot draws one
 * path for each series, and a map one path for each of its eight colour classes.
 */
#include "src/runtime/library/svg.h"

#include "base/numbers.h"
#include "src/util/output/html.h"

#include <math.h>

enum { LEFT = 80, TOP = 44, BOTTOM = 52, LEGEND = 210, MAX_PIXELS = 400 };

static const char *const line_colours[] = {"#0072b2", "#d55e00", "#009e73", "#cc79a7",
                                           "#e69f00", "#56b4e9", "#000000"};
static const char *const shades[] = {"#fff3c4", "#fed976", "#feb24c", "#fd8d3c",
                                     "#f0502a", "#cf1c22", "#970b2c", "#53062b"};

struct frame {
    FILE *out;
    double width, height;
    double x[2], y[2]; /* the ranges of the axes; logarithms on a logarithmic axis */
    bool is_logarithmic;
};

static double x_of(const struct frame *frame, double x)
{
    return LEFT + frame->width * (x - frame->x[0]) / (frame->x[1] - frame->x[0]);
}

static double y_of(const struct frame *frame, double y)
{
    return TOP + frame->height * (frame->y[1] - y) / (frame->y[1] - frame->y[0]);
}

static void put_text(FILE *out, double x, double y, const char *attributes, const char *text)
{
    fprintf(out, "<text x=\"%.1f\" y=\"%.1f\" %s>", x, y, attributes);
    html_text(out, text ? text : "");
    fputs("</text>\n", out);
}

/* Returns a spacing of 1, 2 or 5 times a power of ten that gives at most seven intervals. */
static double tick_step(const double range[2])
{
    const double rough = (range[1] - range[0]) / 7, power = pow(10, floor(log10(rough)));
    return power * (rough > 5 * power ? 10 : rough > 2 * power ? 5 : 2);
}

static void begin(const struct frame *frame, const char *title, const char *x_label,
                  const char *y_label)
{
    FILE *out = frame->out;
    const double bottom = TOP + frame->height;
    fprintf(out,
            "<svg xmlns=\"http://www.w3.org/2000/svg\" viewBox=\"0 0 %.0f %.0f\" "
            "font-family=\"sans-serif\" font-size=\"13\">\n"
            "<rect width=\"100%%\" height=\"100%%\" fill=\"#fff\"/>\n",
            LEFT + frame->width + LEGEND, fmax(bottom + BOTTOM, 260));
    put_text(out, LEFT, 26, "font-size=\"17\"", title);
    put_text(out, LEFT + frame->width / 2, bottom + 42, "text-anchor=\"middle\"", x_label);
    put_text(out, -(TOP + frame->height / 2), 18,
             "text-anchor=\"middle\" transform=\"rotate(-90)\"", y_label);
    const double x_step = tick_step(frame->x),
                 y_step = frame->is_logarithmic ? ceil(tick_step(frame->y)) : tick_step(frame->y);
    for (int i = 0; i < 10; i++) {
        const double x = (ceil(frame->x[0] / x_step) + i) * x_step,
                     y = (ceil(frame->y[0] / y_step) + i) * y_step;
        if (x <= frame->x[1])
            fprintf(out,
                    "<path d=\"M%.1f %.1fv5\" stroke=\"#555\"/><text x=\"%.1f\" y=\"%.1f\" "
                    "text-anchor=\"middle\">%g</text>\n",
                    x_of(frame, x), bottom, x_of(frame, x), bottom + 20, x);
        if (y <= frame->y[1])
            fprintf(out,
                    "<path d=\"M%d %.1fh%.1f\" stroke=\"#e3e5ea\"/><text x=\"%d\" y=\"%.1f\" "
                    "text-anchor=\"end\">%g</text>\n",
                    LEFT, y_of(frame, y), frame->width, LEFT - 6, y_of(frame, y) + 4,
                    frame->is_logarithmic ? pow(10, y) : y);
    }
}

static void end(const struct frame *frame)
{
    fprintf(frame->out,
            "<rect x=\"%d\" y=\"%d\" width=\"%.1f\" height=\"%.1f\" fill=\"none\" "
            "stroke=\"#555\"/>\n</svg>\n",
            LEFT, TOP, frame->width, frame->height);
}

static void put_legend_entry(const struct frame *frame, size_t place, const char *colour,
                             const char *text)
{
    const double x = LEFT + frame->width + 16, y = TOP + 22.0 * (double)place;
    if (colour)
        fprintf(frame->out, "<rect x=\"%.1f\" y=\"%.1f\" width=\"14\" height=\"14\" fill=\"%s\"/>",
                x, y, colour);
    put_text(frame->out, colour ? x + 20 : x, y + 12, "", text);
}

static void widen(double range[2], double value)
{
    range[0] = isfinite(value) ? fmin(range[0], value) : range[0];
    range[1] = isfinite(value) ? fmax(range[1], value) : range[1];
}

/* Widens a range by `share` at each end. A range of one value, or of none, first gets a length. */
static void pad(double range[2], double share)
{
    if (!(range[1] > range[0])) {
        range[0] = isfinite(range[0]) ? range[0] : 0;
        range[1] = range[0] + fmax(fabs(range[0]), 1);
    }
    const double margin = share * (range[1] - range[0]);
    range[0] -= margin;
    range[1] += margin;
}

static double height_of(const struct ebb_plot *plot, const struct ebb_series *series, size_t row)
{
    return !series->numbers       ? NAN
           : plot->is_logarithmic ? log10(series->numbers[row])
                                  : series->numbers[row];
}

void svg_write_plot(FILE *out, const void *content)
{
    const struct ebb_plot *plot = content;
    const double *xs = plot->series->numbers;
    struct frame frame = {out,
                          680,
                          380,
                          {INFINITY, -INFINITY},
                          {plot->is_logarithmic ? INFINITY : 0, -INFINITY},
                          plot->is_logarithmic};
    for (size_t row = 0; xs && row < plot->rows; row++) {
        widen(frame.x, xs[row]);
        for (const struct ebb_series *series = plot->series + 1; series->name; series++)
            widen(frame.y, height_of(plot, series, row));
    }
    pad(frame.x, plot->has_dots ? 0.04 : 0);
    pad(frame.y, 0.04);
    begin(&frame, plot->title, plot->series->name, plot->y_label);
    for (size_t i = 0; plot->series[i + 1].name; i++) {
        const char *colour = line_colours[i % COUNT_OF(line_colours)];
        put_legend_entry(&frame, i, colour, plot->series[i + 1].name);
        fprintf(out,
                "<path fill=\"none\" stroke=\"%s\" stroke-width=\"%d\" stroke-linecap=\"round\" "
                "stroke-linejoin=\"round\" d=\"",
                colour, plot->has_dots ? 7 : 2);
        bool is_drawing = false;
        for (size_t row = 0; xs && row < plot->rows; row++) {
            const double y = height_of(plot, &plot->series[i + 1], row);
            const bool is_there = isfinite(y) && isfinite(xs[row]);
            if (is_there)
                fprintf(out, is_drawing ? "L%.1f %.1f" : "M%.1f %.1fh.1", x_of(&frame, xs[row]),
                        y_of(&frame, y));
            is_drawing = is_there && !plot->has_dots;
        }
        fputs("\"/>\n", out);
    }
    end(&frame);
}

/*
 * Returns the colour class of a pixel, or -1 for none. A pixel shows the largest of its nodes, so
 * that a small peak stays visible.
 */
static int shade_at(const struct ebb_map *map, const double range[2], uint32_t nodes_per_pixel,
                    uint32_t column, uint32_t row)
{
    double largest = NAN;
    for (size_t x = column; x < column + nodes_per_pixel && x < map->columns; x++)
        for (size_t y = row; y < row + nodes_per_pixel && y < map->rows; y++)
            largest = fmax(largest, map->values[x * map->rows + y]);
    const int count = COUNT_OF(shades);
    return isfinite(largest)
               ? min_int((int)(count * (largest - range[0]) / (range[1] - range[0])), count - 1)
               : -1;
}

void svg_write_map(FILE *out, const void *content)
{
    const struct ebb_map *map = content;
    const double longest = fmax(fmax(map->columns, map->rows), 1), pixel = 600 / longest,
                 spacing = map->spacing > 0 ? map->spacing : 1;
    const struct frame frame = {out,
                                pixel * map->columns,
                                pixel * map->rows,
                                {0, spacing * fmax(map->columns, 1)},
                                {0, spacing * fmax(map->rows, 1)},
                                false};
    const uint32_t nodes_per_pixel = (uint32_t)ceil(longest / MAX_PIXELS);
    double range[2] = {INFINITY, -INFINITY};
    for (size_t i = 0; i < (size_t)map->columns * map->rows; i++)
        widen(range, map->values[i]);
    pad(range, 0);
    begin(&frame, map->title, map->length_unit, map->length_unit);
    put_legend_entry(&frame, 0, NULL, map->unit);
    for (size_t shade = 0; shade < COUNT_OF(shades); shade++) {
        char text[40];
        snprintf(text, sizeof text, "from %.4g",
                 range[0] + (range[1] - range[0]) * (double)shade / (int)COUNT_OF(shades));
        put_legend_entry(&frame, shade + 1, shades[shade], text);
        fprintf(out,
                "<path fill=\"%s\" shape-rendering=\"crispEdges\" transform=\"matrix(%g 0 0 %g %d "
                "%g)\" d=\"",
                shades[shade], pixel * nodes_per_pixel, -pixel * nodes_per_pixel, LEFT,
                TOP + frame.height);
        for (uint32_t column = 0; column < map->columns; column += nodes_per_pixel)
            for (uint32_t row = 0; row < map->rows; row += nodes_per_pixel)
                if (shade_at(map, range, nodes_per_pixel, column, row) == (int)shade)
                    fprintf(out, "M%u %uh1v1h-1z", column / nodes_per_pixel, row / nodes_per_pixel);
        fputs("\"/>\n", out);
    }
    end(&frame);
}
