/*
 * Finds out whether the load is uneven, while the ranks go on stepping. Each tile adds its load to
 * a sample as it passes a certain step, and a reduction compares the ranks' samples. No tile passes
 * a later step before the result is known, and there the ranks pause if the load is uneven. Both
 * steps are fixed in advance, so the same run always makes the same migrations.
 */
#ifndef SYNC_TILES_BALANCE_LOAD_CHECK_H
#define SYNC_TILES_BALANCE_LOAD_CHECK_H

#include "sync/tiles/block.h"
#include "sync/transport/butterfly.h"

struct load_check {
    int sample_step, step; /* both are STEP_NEVER if no check is to come */
    int interval;
    bool is_reducing, is_uneven;

    /* These are the heaviest load over the mean: in the sample, and the best that can be had. */
    double imbalance, unavoidable_imbalance;
    struct butterfly butterfly;
};

/* Schedules the first check after `step`, or none at all if not `is_wanted`. */
void load_check_init(struct load_check *check, struct transport *transport, struct block *block,
                     int step, bool is_wanted);

/* Returns whether a segment that ends at `until` takes a sample whose result is not known yet. */
static inline bool load_check_is_open(const struct load_check *check, int until)
{
    return check->sample_step < until && !check->is_uneven;
}

/*
 * Starts or advances the reduction, once this rank's sample is complete. If the load turns out to
 * be even, it schedules the next check.
 */
void load_check_poll(struct load_check *check, struct block *block);

/* Schedules the next check, after the ranks have paused for an uneven load. */
void load_check_resume(struct load_check *check, struct block *block, bool has_moved);

#endif
