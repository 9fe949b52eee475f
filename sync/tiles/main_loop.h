/* The main loop of the tile scheduler, which executes one segment of a run on all threads. */
#ifndef SYNC_TILES_MAIN_LOOP_H
#define SYNC_TILES_MAIN_LOOP_H

#include "sync/tiles/state.h"

/* Runs the threads until all tiles of this rank are at step `until` and cannot be rolled back. */
void main_loop_run_segment(struct scheduler *s, int until);

#endif
