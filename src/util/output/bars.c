/* Draws the legend, the axis and one row for each bar, all scaled to the longest bar or whisker. */
#include "src/util/output/bars.h"

#include "src/util/output/html.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>

enum { LEFT = 230, WIDTH = 590, ROW = 24, LEGEND = 30, AXIS = 40 };

/* The colours are from Okabe and Ito's palette, which colour-blind readers can tell apart. */
static const char *const colours[BAR_MAX_PARTS] = {"#0072b2", "#009e73", "#e69f00", "#d55e00",
                                                   "#999"};

struct bar *bars_add(struct bar_chart *chart, const char *label, double value)
{
    struct bar bar = {.parts = {value}};
    snprintf(bar.label, sizeof bar.label, "%s", label);
    snprintf(bar.note, sizeof bar.note, "%.3g", value);
    LIST_ADD(&chart->bars, bar);
    return &chart->bars.items[chart->bars.count - 1];
}

static double bar_length(const struct bar *bar)
{
    double sum = 0;
    for (int part = 0; part < BAR_MAX_PARTS; part++)
        sum += bar->parts[part];
    return fmax(sum, bar->high);
}

static void write_axis(FILE *out, const struct bar_chart *chart, double longest, int top,
                       int bottom)
{
    double tick = pow(10, floor(log10(longest)));
    tick /= longest / tick < 2 ? 5 : longest / tick < 5 ? 2 : 1;
    for (int i = 0; i * tick <= longest; i++) {
        const double x = LEFT + WIDTH * i * tick / longest;
        fprintf(out,
                "<path d=\"M%.1f %dV%d\" stroke=\"#dfe2e8\"/><text x=\"%.1f\" y=\"%d\" "
                "text-anchor=\"middle\">%.4g</text>",
                x, top, bottom, x, bottom + 15, i * tick);
    }
    fprintf(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"middle\">%s</text>\n", LEFT + WIDTH / 2,
            bottom + 34, chart->unit);
}

static void write_bar(FILE *out, const struct bar_chart *chart, const struct bar *bar, double scale,
                      int y)
{
    fprintf(out, "<text x=\"%d\" y=\"%d\" text-anchor=\"end\">", LEFT - 8, y + 16);
    html_text(out, bar->label);
    fputs("</text>", out);
    double x = LEFT;
    for (int part = 0; part < chart->parts; x += scale * bar->parts[part++])
        fprintf(out,
                "<rect x=\"%.1f\" y=\"%d\" width=\"%.1f\" height=\"%d\" fill=\"%s\"><title>%s "
                "%.4g</title></rect>",
                x, y + 3, scale * bar->parts[part], ROW - 6, colours[part],
                chart->part_names ? chart->part_names[part] : chart->unit, bar->parts[part]);
    if (bar->high > bar->low)
        fprintf(out, "<path d=\"M%.1f %dv10v-5H%.1fv-5v10\" fill=\"none\" stroke=\"#1c212b\"/>",
                LEFT + scale * bar->low, y + 7, LEFT + scale * bar->high);
    fprintf(out, "<text x=\"%.1f\" y=\"%d\">", LEFT + scale * bar_length(bar) + 6, y + 16);
    html_text(out, bar->note);
    fputs("</text>\n", out);
}

void bars_write(FILE *out, struct bar_chart *chart, const char *aside)
{
    assert(chart->parts >= 1 && chart->parts <= BAR_MAX_PARTS);
    double longest = 0;
    for (size_t i = 0; i < chart->bars.count; i++)
        longest = fmax(longest, bar_length(&chart->bars.items[i]));
    longest = longest > 0 ? longest : 1;
    const int top = chart->part_names ? LEGEND : 0, bottom = top + ROW * (int)chart->bars.count;
    fprintf(out,
            "<section><h2>%s</h2>\n<svg viewBox=\"0 0 1000 %d\" role=\"img\" aria-label=\"%s\" "
            "font-size=\"13\" fill=\"#5a6270\">",
            chart->title, bottom + AXIS, chart->title);
    for (int part = 0; chart->part_names && part < chart->parts; part++)
        fprintf(out,
                "<rect x=\"%d\" y=\"4\" width=\"12\" height=\"12\" fill=\"%s\"/><text x=\"%d\" "
                "y=\"15\">%s</text>",
                LEFT + 140 * part, colours[part], LEFT + 140 * part + 17, chart->part_names[part]);
    write_axis(out, chart, longest, top, bottom);
    for (size_t i = 0; i < chart->bars.count; i++)
        write_bar(out, chart, &chart->bars.items[i], WIDTH / longest, top + ROW * (int)i);
    fprintf(out, "</svg><p class=\"aside\">%s</p></section>\n", aside);
    free(chart->bars.items);
}
