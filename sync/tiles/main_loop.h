/* The main loop of the tile scheduler, which executes one segment of a run on all threads. */
#ifndef SYNC_TILES_MAIN_LOOP_H
#define SYNC_TILES_MAIN_LOOP_H

#include "sync/tiles/state.h"

/*
 * Runs the threads until the tiles of all ranks are at one step and cannot be rolled back. That is
 * `until`, or an earlier one if the ranks must pause. In the stepped mode it waits for no other
 * rank.
 */
void main_loop_run_segment(struct scheduler *s, int until);

#endif
