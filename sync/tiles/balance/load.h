/*
 * The work to come, and the partition that would share it evenly. As in Deelman and Szymanski, load
 * is what is pending and not what was done. It is counted, not timed, so a run's moves repeat.
 */
#ifndef SYNC_TILES_BALANCE_LOAD_H
#define SYNC_TILES_BALANCE_LOAD_H

#include "sync/tiles/balance/partition.h"
#include "sync/tiles/block.h"

/*
 * Collective, with all tiles at step `from`. If another partition pays off for the steps until
 * `to`, makes that in `better` and returns true.
 */
bool load_propose(struct transport *transport, const struct block *block,
                  const struct partition *current, int from, int to, struct partition *better);

#endif
