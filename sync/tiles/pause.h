/*
 * Decides where a segment ends, without holding up any rank before that is needed.
 *
 * Now and then each rank contributes its status to a reduction, and goes on stepping. Only if some
 * rank wants a pause do all report how far they have come, and then stop at the latest of those
 * steps. The load travels in a reduction of its own, and pauses the ranks only if it is uneven.
 */
#ifndef SYNC_TILES_PAUSE_H
#define SYNC_TILES_PAUSE_H

#include "sync/tiles/state.h"

/* Starts a segment that ends at `until` at the latest. No other thread may be running. */
void pause_begin_segment(struct scheduler *s, int until);

/* Advances the reductions, and may end the segment. The caller must hold the poll lock. */
void pause_poll(struct scheduler *s);

/* Returns whether an error, a busy boundary or the scheduler's user wants this rank to pause. */
bool pause_is_wanted(const struct scheduler *s);

/* Returns whether all of this rank's patches have reached the time level. */
bool pause_has_reached(const struct scheduler *s, int level);

#endif
