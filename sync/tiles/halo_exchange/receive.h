/*
 * Receiving. Whichever thread polls the transport hands each packet to the inboxes of the patches
 * that it concerns. The thread that holds a patch then enters the faces, and finds the stragglers.
 */
#ifndef SYNC_TILES_HALO_EXCHANGE_RECEIVE_H
#define SYNC_TILES_HALO_EXCHANGE_RECEIVE_H

#include "sync/tiles/worker.h"

/* For one thread at a time. True if there was any. */
bool mail_sort(struct cut *cut, const struct block *block, const struct patches *patches);

/* Reads the inbox of the worker's patch. */
void mail_read(struct worker *worker);

/*
 * Returns when all that the peers sent before their own call is in the inboxes. Fences with no
 * collective between them count as one: only the last makes that promise.
 */
void mail_fence(struct cut *cut, const struct block *block, const struct patches *patches);

/* Enters a change in one of a link's histories. */
void mail_enter(struct worker *worker, struct history *history, const struct record *record,
                const void *cells);

/* Retires what the link has heard, as far as a tile at `clock` has left it behind. */
void mail_pass(struct worker *worker, const struct tile *tile, struct link *link, int clock);

#endif
