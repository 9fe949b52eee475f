/*
 * The receiving half of the halo exchange. Whichever thread polls the transport hands each packet
 * to the inboxes of the patches that it concerns. The thread that holds a patch then enters the
 * halos in their histories, and detects the stragglers.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_RECEIVE_H
#define SYNC_TILES_HALO_EXCHANGE_RECEIVE_H

#include "sync/tiles/worker.h"

/*
 * Delivers the packets that have arrived, and returns whether there were any. Only one thread may
 * call it at a time.
 */
bool receive_poll(struct boundary *boundary, const struct block *block,
                  const struct patches *patches);

/* Processes the inbox of the worker's patch, and adds to that patch's stragglers. */
void receive_inbox(struct worker *worker);

/*
 * Sends each peer a marker, and returns when all that the peers sent before their own markers is in
 * the inboxes. Of several calls with no collective between them, only the last guarantees that.
 */
void receive_drain(struct boundary *boundary, const struct block *block,
                   const struct patches *patches);

#endif
