/*
 * The SVG plots and maps that the model library draws, through the example models. Each is read by
 * its own tick labels and key, and compared with the model's table.
 */
#include "tests/support/models.h"
#include "tests/support/pictures.h"

#include <math.h>

PROGRAM_SUITE(svg);

/* A tick of x is a short vertical stroke, and one of y a horizontal line. Its label follows it. */
static struct axes svg_axes(const char *svg, bool is_logarithmic)
{
    struct axes axes = {0};
    int counts[2] = {0};
    for (char *rest = (char *)svg; (rest = strstr(rest, "<path d=\"M"));) {
        const double x = strtod(rest + strlen("<path d=\"M"), &rest), y = strtod(rest, &rest);
        const bool is_y = *rest == 'h';
        const double value = number_after(text_after(rest, "<text"), ">");
        struct chart_axis *axis = is_y ? &axes.y : &axes.x;
        const int end = counts[is_y]++ > 0;
        axis->pixels[end] = is_y ? y : x;
        axis->values[end] = is_y && is_logarithmic ? log10(value) : value;
    }
    cr_assert(counts[0] > 2 && counts[1] > 1);
    cr_expect(axis_pixel(axes.x, 1) > axis_pixel(axes.x, 0) &&
              axis_pixel(axes.y, 1) < axis_pixel(axes.y, 0));
    return axes;
}

static void check_series(const char *svg, const char *table, const char *x_name, const char *name,
                         bool is_logarithmic)
{
    const struct axes axes = svg_axes(svg, is_logarithmic);
    const struct column_values xs = csv_column(table, x_name), ys = csv_column(table, name);
    const double bottom = number_after(text_after(svg, "viewBox=\"0 0 "), " ");
    char *rest = (char *)text_after(text_after(svg, text(">%s</text>\n<path", name)), " d=\"");
    for (int row = 0; row < xs.count; row++) {
        const double value = is_logarithmic ? log10(ys.values[row]) : ys.values[row];
        if (!isfinite(value))
            continue;
        rest += strcspn(rest, "ML") + 1;
        expect_near(strtod(rest, &rest), axis_pixel(axes.x, xs.values[row]), 0.3);
        const double y = strtod(rest, &rest);
        expect_near(y, axis_pixel(axes.y, value), 0.3);
        cr_expect(y > 0 && y < bottom);
    }
}

/* Each shade has a key "from VALUE", and a path of unit squares under a matrix. */
static void check_map(const char *svg)
{
    const struct axes axes = svg_axes(svg, false);
    const struct column_values days = csv_column("spread.csv", "first_infected_day");
    const double *x_m = csv_column("spread.csv", "x_m").values,
                 *y_m = csv_column("spread.csv", "y_m").values;
    int drawn = 0, infected = 0;
    for (const char *key = svg; (key = strstr(key, ">from ")); key++) {
        const double from = number_after(key, ">from "),
                     to = strstr(key + 1, ">from ") ? number_after(key + 1, ">from ") : INFINITY;
        char *rest = (char *)text_after(key, "matrix(");
        double matrix[6];
        for (int i = 0; i < 6; i++)
            matrix[i] = strtod(rest, &rest);
        for (rest += strlen(")\" d=\""); *rest == 'M'; rest += strlen("h1v1h-1z")) {
            const double x = matrix[4] + matrix[0] * (strtod(rest + 1, &rest) + 0.5);
            const double y = matrix[5] + matrix[3] * (strtod(rest, &rest) + 0.5);
            for (int i = 0; i < days.count; i++)
                drawn +=
                    hypot(axis_pixel(axes.x, x_m[i]) - x, axis_pixel(axes.y, y_m[i]) - y) < 1 &&
                    days.values[i] > from - 0.1 && days.values[i] < to + 0.1;
        }
    }
    for (int i = 0; i < days.count; i++)
        infected += !isnan(days.values[i]);
    cr_expect(infected > 30 && drawn == infected, "%d of %d", drawn, infected);
}

Test(svg, a_logarithmic_plot_and_a_map_show_their_tables)
{
    run_model(0, "lyme",
              "--columns 18 --rows 11 --nests 99 --mice 80 --deer 3 --focus 50 --end 700 "
              "--interval 35 --threads 1");
    const char *plot = read_file("out/population.svg");
    check_series(plot, "population.csv", "day", "mice", true);
    check_series(plot, "population.csv", "day", "nymphs", true);
    check_series(plot, "population.csv", "day", "infected_nymphs", true);
    check_series(plot, "population.csv", "day", "adults", true);
    check_map(read_file("out/spread.svg"));
}

Test(svg, a_plot_of_dots_shows_its_table)
{
    run_model(0, "wireless", "--nodes 60 --flows 12 --hops 3 --channels 1 --end 2 --threads 1");
    check_series(read_file("out/delay.svg"), "flows.csv", "hops", "mean_delay_ms", false);
    check_series(read_file("out/delivery.svg"), "flows.csv", "hops", "delivery", false);
    const struct column_values hops = csv_column("flows.csv", "hops");
    cr_assert_eq(hops.count, 12);
    for (int i = 0; i < hops.count; i++)
        cr_expect(hops.values[i] >= 1 && hops.values[i] <= 3);
}
