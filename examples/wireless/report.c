/*
 * The wireless model's output: a table with a row for each flow, computed from the tallies, and
 * plots of delivery and delay against the number of hops.
 */
#include "wireless.h"

#include <math.h>
#include <stdlib.h>

enum column {
    NAME,
    SOURCE,
    DESTINATION,
    HOPS,
    DELIVERY,
    MEAN_DELAY,
    THROUGHPUT,
    COUNTS,
    COLUMNS = COUNTS + TALLIES - 1
};

static const char *const names[COLUMNS] = {
    "flow",          "source",           "destination", "hops",      "delivery",
    "mean_delay_ms", "throughput_bit_s", "sent",        "delivered", "collisions",
    "buffer_full",   "channel_busy",     "no_answer"};

static void fill_row(const struct flow *flow, const int64_t *tallies, double end_s, double *row,
                     size_t rows)
{
    const double sent = (double)tallies[SENT], delivered = (double)tallies[DELIVERED];
    row[HOPS * rows] = flow->hop_count;
    row[DELIVERY * rows] = sent > 0 ? delivered / sent : NAN;
    row[MEAN_DELAY * rows] = delivered > 0 ? 1e-6 * (double)tallies[DELAY_NS] / delivered : NAN;
    row[THROUGHPUT * rows] =
        sent > 0 ? 8 * flow->bytes * delivered / (end_s - fmax(flow->start_s, 0)) : NAN;
    for (size_t tally = 0, column = COUNTS; tally < TALLIES; tally++)
        if (tally != DELAY_NS)
            row[column++ * rows] = (double)tallies[tally];
}

void report(struct ebb_report *files, const int64_t *tallies)
{
    const size_t rows = network.flow_count;
    double *numbers = zeros(COLUMNS * rows, sizeof *numbers);
    const char **texts = zeros(HOPS * rows, sizeof *texts);
    for (size_t i = 0; i < rows; i++) {
        const struct flow *flow = &network.flows[i];
        texts[NAME * rows + i] = flow->name;
        texts[SOURCE * rows + i] = network.nodes[flow->source].name;
        texts[DESTINATION * rows + i] = network.nodes[flow->destination].name;
        fill_row(flow, tallies + i * TALLIES, ebb_report_end(files), numbers + i, rows);
    }
    struct ebb_series table[COLUMNS + 1] = {0};
    for (size_t i = 0; i < COLUMNS; i++)
        table[i] = (struct ebb_series){names[i], i < HOPS ? NULL : numbers + i * rows,
                                       i < HOPS ? texts + i * rows : NULL};
    ebb_write_csv(files, "flows.csv", table, rows);
    ebb_write_plot(files, "delivery.svg",
                   &(struct ebb_plot){"Delivery of each flow", "share of its packets",
                                      (struct ebb_series[]){table[HOPS], table[DELIVERY], {0}},
                                      rows, .has_dots = true});
    ebb_write_plot(files, "delay.svg",
                   &(struct ebb_plot){"Delay of each flow", "ms",
                                      (struct ebb_series[]){table[HOPS], table[MEAN_DELAY], {0}},
                                      rows, .has_dots = true});
    free(numbers);
    free(texts);
}
