/*
 * Estimates the work to come, and finds a partition that would share it evenly. As in Deelman and
 * Szymanski (2002), section 5, the load is the pending work and not the work done. It is counted
 * and not timed, so the same run always makes the same migrations.
 */
#ifndef SYNC_TILES_BALANCE_LOAD_H
#define SYNC_TILES_BALANCE_LOAD_H

#include "sync/tiles/balance/partition.h"
#include "sync/tiles/block.h"

/*
 * If another partition pays off for the steps until `to`, creates it in `better` and returns true.
 * The call is collective, and all tiles must be at step `from`.
 */
bool load_propose(struct transport *transport, const struct block *block,
                  const struct partition *current, int from, int to, struct partition *better);

#endif
