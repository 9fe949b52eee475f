/*
 * The forward step. It enforces the rule of the clocks: a tile may step from t once its six
 * neighbours have reached t. Any order of steps that keeps this rule gives the same bits.
 */
#ifndef SYNC_TILES_FORWARD_STEP_H
#define SYNC_TILES_FORWARD_STEP_H

#include "sync/tiles/worker.h"

/*
 * Steps the tiles that are at `step` and may go on, in up to `max_count` stacks along y, starting
 * with `stack`. Returns how many stacks in a row are then past `step`, which may be none.
 */
int forward_step_stacks(struct worker *worker, int32_t stack, int max_count, int step);

#endif
