/*
 * The decision needs only the flags in the neighbours' states. An uncommitted decision hands the
 * memory that it would free to its log, because a rollback may need the field again.
 */
#include "sync/tiles/sleep.h"

#include "sync/tiles/rollback/step_log.h"

#include <assert.h>

tile_state sleep_decide(struct worker *worker, struct tile *tile, tile_state own,
                        const struct step_inputs *in)
{
    assert(ends_epoch(in->step));
    const int step = in->step + 1;
    const bool was_awake = own & awake_flag(step - 1);
    const bool expired = step >= tile->last_step;
    tile_state nearby = own;
    for (int side = 0; side < SIDES; side++)
        nearby |= in->neighbour_states[side];
    bool awake = !expired && (in->is_skipped ? was_awake : nearby & active_flag(step));

    /* Neighbours may still read the last level of an epoch, so memory is freed one epoch later. */
    if (!was_awake) {
        if (in->log)
            step_log_keep_memory(worker, tile, in->log);
        block_release_tile(worker->block, tile);
        awake =
            awake && block_allocate_tile(worker->block, tile, worker->patch->fossils.pool, false);
    }

    tile_state kept = own & (awake_flag(step - 1) | active_flag(step));
    if (awake) {
        block_sample_load(worker->block, tile, in->step, 1);
        return state_at(kept | awake_flag(step), step);
    }
    /* A ghost tile may be active without a field. Its neighbours must not see that for ever. */
    return state_at(kept, expired && !kept ? STEP_NEVER : step + EPOCH_STEPS - 1);
}
