/* A pause that moves nothing doubles the interval to the next check. A check alone costs little. */
#include "sync/tiles/balance/load_check.h"

#include "base/numbers.h"
#include "sync/balance/split.h"

#include <math.h>

enum { FIRST_INTERVAL = 16, MIN_INTERVAL = 32, MAX_INTERVAL = 128 };

/* The sample is taken halfway, at a step that decides on sleep. */
static void schedule(struct load_check *check, struct block *block, int steps, bool is_wanted)
{
    check->sample_step = is_wanted ? check->step + steps / 2 - 1 : STEP_NEVER;
    check->step = is_wanted ? check->step + steps : STEP_NEVER;
    check->is_uneven = false;
    atomic_store_explicit(&block->sampled_load, 0, memory_order_relaxed);
    atomic_store_explicit(&block->sample_step, check->sample_step, memory_order_relaxed);
}

void load_check_init(struct load_check *check, struct transport *transport, struct block *block,
                     int step, bool is_wanted)
{
    *check = (struct load_check){.step = step,
                                 .interval = MIN_INTERVAL,
                                 .unavoidable_imbalance = 1,
                                 .butterfly = {transport, .channel = CHANNEL_LOAD}};
    schedule(check, block, FIRST_INTERVAL, is_wanted);
}

void load_check_poll(struct load_check *check, struct block *block)
{
    struct tally *tally = &check->butterfly.tally;
    if (!check->is_reducing) {
        const int64_t load = atomic_load_explicit(&block->sampled_load, memory_order_relaxed);
        *tally = (struct tally){.load = load, .heaviest_load = load};
        butterfly_start(&check->butterfly);
    }
    check->is_reducing = !butterfly_poll(&check->butterfly);
    if (check->is_reducing)
        return;
    const double mean = fmax((double)tally->load / transport_ranks(check->butterfly.transport), 1);
    check->imbalance = fmax((double)tally->heaviest_load / mean, 1);
    check->unavoidable_imbalance = fmin(check->unavoidable_imbalance, check->imbalance);
    check->is_uneven = split_pays_off((uint64_t)tally->heaviest_load,
                                      (uint64_t)(check->unavoidable_imbalance * mean));
    if (!check->is_uneven)
        schedule(check, block, check->interval, true);
}

void load_check_resume(struct load_check *check, struct block *block, bool has_moved)
{
    check->unavoidable_imbalance = has_moved ? 1 : check->imbalance;
    check->interval = has_moved ? MIN_INTERVAL : min_int(2 * check->interval, MAX_INTERVAL);
    schedule(check, block, check->interval, true);
}
