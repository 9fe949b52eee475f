/*
 * Balances a ring of strips by its heaviest chain, after Deelman and Szymanski (2002), section 5.
 *
 * A chain is a run of neighbouring strips. The one with the most load above the mean sheds half of
 * that through each of its ends, and this fixes what must cross every other border. No other choice
 * has a smaller largest transfer.
 */
#ifndef SYNC_BALANCE_RING_H
#define SYNC_BALANCE_RING_H

#include <stdint.h>

/* Strip k has widths[k] columns, and follows strip k - 1. The first starts at column `first`. */
struct ring {
    int strips, columns, first;
    int *widths;
};

/*
 * Moves the borders, unless no strip is more than `tolerance` above the mean, or the heaviest would
 * gain less than half that. A column moves no further than to a neighbouring strip, and a strip
 * keeps at least one column. Returns how many columns moved, or -1 when out of memory.
 */
int ring_balance(struct ring *ring, const uint64_t *column_loads, double tolerance);

#endif
