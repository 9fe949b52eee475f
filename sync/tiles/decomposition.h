/*
 * Chooses how a grid is decomposed: the grid of ranks, the height of the tiles and the depth of the
 * halos. One model of the time of a step serves all three. None of them changes a result.
 */
#ifndef SYNC_TILES_DECOMPOSITION_H
#define SYNC_TILES_DECOMPOSITION_H

#include "sync/tiles/balance/partition.h"
#include "sync/tiles/overlap.h"
#include "sync/transport/speed.h"

/*
 * Sets layout->ranks, unless it is set already. If `height_is_free`, it may also lower the tiles,
 * so that the grid can be split along z. It assumes a typical network, so that the same job always
 * has the same layout. A depth of 0 in `overlap` means that the depth is still open.
 */
void decomposition_choose_layout(struct layout *layout, int ranks, struct overlap overlap,
                                 bool height_is_free);

/* Returns the halo depth with which a step is fastest on this network. */
int decomposition_choose_depth(const struct layout *layout, bool sleep,
                               const struct transport_speed *speed);

/* Returns the deepest overlap, up to the wanted one, that the partition and the model allow. */
struct overlap decomposition_fit_overlap(const struct partition *partition, struct overlap wanted);

#endif
