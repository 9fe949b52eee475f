/*
 * Estimates the work to come, and finds a partition that would share it evenly. As in Deelman and
 * Szymanski (2002), section 5, the load is the pending work and not the work done. It is counted
 * and not timed, so the same run always makes the same migrations.
 */
#ifndef SYNC_TILES_BALANCE_LOAD_H
#define SYNC_TILES_BALANCE_LOAD_H

#include "sync/tiles/block.h"
#include "sync/tiles/options.h"

/*
 * If another partition pays off for the steps until `to`, creates it in `better` and returns true.
 * The call is collective, and all tiles must be at step `from`.
 */
bool load_propose(struct transport *transport, const struct block *block,
                  const struct partition *current, int from, int to, struct partition *better);

/* Returns the side of the squares of stacks to deal out cyclically, or 0 to give each rank a box.
 */
int load_dealt_stacks(const struct block *block, const struct scheduler_options *options);

#endif
