/* Cutting a row of loads into parts of nearly equal weight, and whether that is worth a move. */
#ifndef SYNC_BALANCE_SPLIT_H
#define SYNC_BALANCE_SPLIT_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Part k gets the items from cuts[k] to before cuts[k + 1]. A row with no load is cut by length.
 * Returns the load of the heaviest part.
 */
uint64_t cuts_choose(const uint64_t *loads, int count, int parts, int *cuts);

/* Moving work costs time and loads are estimates, so a small gain would only cause thrashing. */
bool cuts_pay_off(uint64_t heaviest_now, uint64_t heaviest_then);

#endif
