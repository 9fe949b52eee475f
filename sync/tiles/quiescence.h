/*
 * Between two segments the scheduler is quiescent: all tiles are at one committed step, and no
 * message is in flight. These functions reach that state, and build a block's links and patches in
 * it.
 */
#ifndef SYNC_TILES_QUIESCENCE_H
#define SYNC_TILES_QUIESCENCE_H

#include "sync/tiles/state.h"

/*
 * Checks, for assertions, that all tiles are at the scheduler's step for good, and that no message
 * is in flight. A peer's marker follows all its halos, so none is on its way once all markers have
 * arrived.
 */
bool quiescence_holds(const struct scheduler *s);

/* Sends all that the patches have held back. */
void quiescence_send_outboxes(struct scheduler *s);

/* Delivers and processes every message, and tells all ranks if one is out of memory. */
bool quiescence_drain(struct scheduler *s, struct error *error);

/* Builds the links, patches and logs of the current block, and exchanges the first halos. */
bool quiescence_open_block(struct scheduler *s, struct error *error);

/* Frees what quiescence_open_block() built. */
void quiescence_close_block(struct scheduler *s);

/* Returns the peak over the current patches and those of all earlier blocks. */
uint64_t quiescence_peak_rollback_bytes(const struct scheduler *s);

#endif
