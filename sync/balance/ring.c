/*
 * The running sum of the strips' excess loads gives both the heaviest chain and the flow across
 * each border. Each flow is then rounded to whole columns.
 */
#include "sync/balance/ring.h"

#include <math.h>
#include <stdbool.h>
#include <stdlib.h>

/*
 * Border k lies before strip k. Its column does not wrap, so it may lie outside the ring's range.
 */
struct border {
    int column, shift;
    double excess_before; /* the load of all earlier strips, less their mean share */
};

static double load_between(const struct ring *ring, const uint64_t *loads, int from, int to)
{
    double sum = 0;
    for (int column = from; column < to; column++)
        sum += (double)loads[(column + ring->columns) % ring->columns];
    return sum;
}

static double heaviest_strip(const struct ring *ring, const uint64_t *loads,
                             const struct border *borders)
{
    double heaviest = 0;
    for (const struct border *b = borders; b < borders + ring->strips; b++)
        heaviest = fmax(heaviest,
                        load_between(ring, loads, b->column + b->shift, b[1].column + b[1].shift));
    return heaviest;
}

/* Returns how far a border must move for `flow` to cross it forwards, up to `max_count` columns. */
static int shift_for(const struct ring *ring, const uint64_t *loads, int border, double flow,
                     int max_count)
{
    int count = 0;
    for (double rest = fabs(flow); count < max_count; count++) {
        const int column = flow > 0 ? border - 1 - count : border + count;
        const double load = load_between(ring, loads, column, column + 1);
        if (rest <= load / 2)
            break;
        rest -= load;
    }
    return flow > 0 ? -count : count;
}

static void shift_borders(const struct ring *ring, const uint64_t *loads, struct border *borders,
                          double mean)
{
    /* The heaviest chain runs from the lowest of the running excesses to the greatest. */
    double lowest = 0, greatest = 0;
    for (struct border *b = borders; b < borders + ring->strips; b++) {
        b[1].excess_before =
            b->excess_before + load_between(ring, loads, b->column, b[1].column) - mean;
        lowest = fmin(lowest, b->excess_before);
        greatest = fmax(greatest, b->excess_before);
    }
    for (int k = 0; k < ring->strips; k++) {
        const double flow = borders[k].excess_before - (lowest + greatest) / 2;
        const int before = (k + ring->strips - 1) % ring->strips;
        const int given = flow > 0 ? borders[before].shift : -borders[k + 1].shift;
        const int spare = ring->widths[flow > 0 ? before : k] - 1 - (given > 0 ? given : 0);
        borders[k].shift = shift_for(ring, loads, borders[k].column, flow, spare);
        borders[ring->strips].shift = borders[0].shift;
    }
}

int ring_balance(struct ring *ring, const uint64_t *column_loads, double tolerance)
{
    struct border *borders = calloc((size_t)ring->strips + 1, sizeof *borders);
    if (!borders)
        return -1;
    borders[0].column = ring->first;
    for (int k = 0; k < ring->strips; k++)
        borders[k + 1].column = borders[k].column + ring->widths[k];
    const double mean = load_between(ring, column_loads, 0, ring->columns) / ring->strips;
    const double heaviest = heaviest_strip(ring, column_loads, borders);
    shift_borders(ring, column_loads, borders, mean);
    const bool pays = heaviest > (1 + tolerance) * mean &&
                      heaviest_strip(ring, column_loads, borders) < heaviest - tolerance / 2 * mean;
    int moved = 0;
    for (int k = 0; pays && k < ring->strips; k++) {
        ring->widths[k] += borders[k + 1].shift - borders[k].shift;
        moved += abs(borders[k].shift);
    }
    if (pays)
        ring->first = (ring->first + borders[0].shift + ring->columns) % ring->columns;
    free(borders);
    return moved;
}
