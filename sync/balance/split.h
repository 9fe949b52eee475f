/*
 * Splits a row of loads into contiguous parts of nearly equal weight, and decides whether a new
 * split is worth a migration.
 */
#ifndef SYNC_BALANCE_SPLIT_H
#define SYNC_BALANCE_SPLIT_H

#include <stdbool.h>
#include <stdint.h>

/*
 * Fills in `bounds`, so that part k gets the items from bounds[k] to before bounds[k + 1]. A row
 * with no load is split by length. Returns the load of the heaviest part.
 */
uint64_t split_by_load(const uint64_t *loads, int count, int parts, int *bounds);

/*
 * Returns whether the gain justifies a migration. Moving work costs time and loads are estimates,
 * so a small gain would only cause thrashing.
 */
bool split_pays_off(uint64_t heaviest_now, uint64_t heaviest_then);

#endif
