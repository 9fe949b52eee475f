/*
 * Selective sends, and lazy cancellation.
 *
 * A face is sent only if it differs from what the receiver believes for that level. That one test
 * spares both a face that has not changed, and one that comes out the same after a rollback. A
 * receiver that will not guess gets a null message in its place. Records for one rank travel
 * together.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_SEND_H
#define SYNC_TILES_HALO_EXCHANGE_SEND_H

#include "sync/tiles/worker.h"

/* For a tile at a cut that has just made `level`, and is about to take on `state`. */
void send_faces(struct worker *worker, const struct tile *tile, tile_state state, int level);

/* A thread must flush before it drops a patch, or records for one link could cross. */
void send_flush(struct worker *worker);

/* Sends even what a cork holds back. Any thread may, while the worker's own is at rest. */
void send_outbox(struct worker *worker);

#endif
