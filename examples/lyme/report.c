/*
 * The Lyme model's output. The tallied changes are summed into the populations over time, and the
 * nodes' tallies become a map of the infection's spread.
 */
#include "lyme.h"

#include <math.h>
#include <stdlib.h>

static void write_population(struct ebb_report *files, const int64_t *changes)
{
    static const char *const names[QUANTITIES] = {
        "mice",           "infected_mice",   "deer",   "births",          "deaths",
        "larvae",         "infected_larvae", "nymphs", "infected_nymphs", "adults",
        "infected_adults"};
    static double days[MAX_INTERVALS], counts[QUANTITIES][MAX_INTERVALS];
    const double end = ebb_report_end(files), interval = interval_days(end);
    const size_t rows = (size_t)ceil(end / interval) + 1;
    struct ebb_series all[QUANTITIES + 2] = {{"day", .numbers = days}}, *each = all + 1;
    for (int i = 0; i < QUANTITIES; i++) {
        each[i] = (struct ebb_series){names[i], .numbers = counts[i]};
        for (size_t row = 0; row < rows; row++) {
            days[row] = fmin((double)row * interval, end);
            counts[i][row] = (row ? counts[i][row - 1] : 0) + (double)changes[row * QUANTITIES + i];
        }
    }
    ebb_write_csv(files, "population.csv", all, rows);
    const struct ebb_series *ticks = each + TICKS;
    const struct ebb_series shown[] = {all[0],     each[MICE], each[INFECTED_MICE],
                                       each[DEER], ticks[0],   ticks[2],
                                       ticks[3],   ticks[4],   {0}};
    ebb_write_plot(
        files, "population.svg",
        &(struct ebb_plot){"Hosts and unfed ticks", "number", shown, rows, .is_logarithmic = true});
}

static void write_spread(struct ebb_report *files, const int64_t *tallies)
{
    const size_t nodes = (size_t)forest.columns * forest.rows;
    double *x_m = calloc(4 * nodes, sizeof *x_m);
    if (!x_m)
        abort();
    double *y_m = x_m + nodes, *infected = y_m + nodes, *first_day = infected + nodes;
    for (size_t node = 0; node < nodes; node++) {
        const int64_t *own = tallies + node * NODE_TALLIES;
        const size_t column = node / forest.rows, row = node % forest.rows;
        x_m[node] = NODE_M * ((double)column + 0.5);
        y_m[node] = NODE_M * ((double)row + 0.5);
        infected[node] = (double)own[INFECTED_TICKS];
        first_day[node] = own[FIRST_INFECTED_DAY] ? (double)own[FIRST_INFECTED_DAY] - 1 : NAN;
    }
    const struct ebb_series table[] = {{"x_m", .numbers = x_m},
                                       {"y_m", .numbers = y_m},
                                       {"infected_ticks", .numbers = infected},
                                       {"first_infected_day", .numbers = first_day},
                                       {0}};
    ebb_write_csv(files, "spread.csv", table, nodes);
    ebb_write_map(files, "spread.svg",
                  &(struct ebb_map){"When infected ticks first appeared", "day", "m",
                                    forest.columns, forest.rows, NODE_M, first_day});
    free(x_m);
}

void report(struct ebb_report *files, const int64_t *tallies)
{
    write_population(files, tallies + first_change());
    write_spread(files, tallies);
}
