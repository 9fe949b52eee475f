/*
 * Draws the voltage of each of the first few probes against the step, as inline SVG for
 * report.html. Each chart is scaled to its own peak.
 */
#include "src/report/lattice/files.h"

#include "src/util/output/html.h"

#include <math.h>

enum { MAX_CHARTS = 12, LEFT = 90, WIDTH = 900, HALF_HEIGHT = 70, MIDDLE = 80 };

static double volts_at(const struct lattice_job *job, size_t probe, int step)
{
    return job->probe_volts[(size_t)step * job->scene->probes.count + probe];
}

/* Where many steps share a pixel, the line visits their minimum and maximum, so no peak is lost. */
static void write_line(FILE *out, const struct lattice_job *job, size_t probe, double peak)
{
    const int steps = job->scene->steps, steps_per_pixel = steps / WIDTH + 1;
    fputs("<polyline fill=\"none\" stroke=\"#33619f\" stroke-width=\"1.3\" points=\"", out);
    for (int first = 0; first <= steps; first += steps_per_pixel) {
        double low = INFINITY, high = -INFINITY;
        for (int step = first; step < first + steps_per_pixel && step <= steps; step++) {
            low = fmin(low, volts_at(job, probe, step));
            high = fmax(high, volts_at(job, probe, step));
        }
        double x = LEFT + (double)WIDTH * first / fmax(steps, 1);
        fprintf(out, "%.1f,%.1f ", x, MIDDLE - HALF_HEIGHT * low / peak);
        if (high > low)
            fprintf(out, "%.1f,%.1f ", x, MIDDLE - HALF_HEIGHT * high / peak);
    }
    fputs("\"/>", out);
}

static void write_chart(FILE *out, const struct lattice_job *job, size_t index)
{
    const struct probe_spec *probe = &job->scene->probes.items[index];
    double peak = 0;
    for (int step = 0; step <= job->scene->steps; step++)
        peak = fmax(peak, fabs(volts_at(job, index, step)));
    peak = peak > 0 ? peak : 1;

    fputs("<section><h2>", out);
    html_text(out, probe->label.name);
    fprintf(out, " at [%d, %d, %d]</h2>\n", probe->at[X], probe->at[Y], probe->at[Z]);
    fputs("<svg viewBox=\"0 0 1000 180\" role=\"img\" aria-label=\"Voltage by step\" "
          "font-size=\"13\" fill=\"#5a6270\" text-anchor=\"end\">",
          out);
    for (int sign = -1; sign <= 1; sign++) {
        int y = MIDDLE - sign * HALF_HEIGHT;
        fprintf(out,
                "<path d=\"M%d %dh%d\" stroke=\"#dfe2e8\"/><text x=\"%d\" y=\"%d\">%.3g</text>",
                LEFT, y, WIDTH, LEFT - 8, y + 4, sign * peak);
    }
    fprintf(out, "<text x=\"%d\" y=\"172\">0</text><text x=\"%d\" y=\"172\">step %d</text>",
            LEFT + 4, LEFT + WIDTH, job->scene->steps);
    write_line(out, job, index, peak);
    fputs("</svg></section>\n", out);
}

void lattice_sections_write(FILE *out, const struct lattice_job *job)
{
    for (size_t i = 0; i < job->scene->probes.count && i < MAX_CHARTS; i++)
        write_chart(out, job, i);
    if (job->scene->probes.count > MAX_CHARTS)
        fputs("<p class=\"aside\">The other probes are in probes.csv.</p>\n", out);
}
