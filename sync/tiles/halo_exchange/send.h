/*
 * The sending half of the halo exchange: the selective sends of Seal and Perumalla (2009), section
 * 4.1, and lazy cancellation.
 *
 * A halo is sent only if it differs from what the receiver believes for that time level. That one
 * test spares both a halo that has not changed, and one that comes out the same after a rollback. A
 * receiver that will not speculate gets a null message in its place.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_SEND_H
#define SYNC_TILES_HALO_EXCHANGE_SEND_H

#include "sync/tiles/worker.h"

/* Queues the halos of a boundary tile for `level`, which it reaches as it takes on `state`. */
void send_halos(struct worker *worker, const struct tile *tile, tile_state state, int level);

/*
 * Sends what is due in the outbox of the worker's patch, unless sends are deferred. A thread must
 * call it after it has stepped a patch. A plain halo is due at once. A deep one is due when the
 * patch has nothing more to add to its stage, so that each stage takes one packet.
 */
void send_flush(struct worker *worker);

/* Sends all of that outbox, even if sends are deferred. */
void send_outbox(struct worker *worker);

#endif
