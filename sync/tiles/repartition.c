/* Every change is a migration. One that keeps the partition only rebuilds the ghost tiles. */
#include "sync/tiles/repartition.h"

#include "sync/tiles/balance/load.h"
#include "sync/tiles/balance/migration.h"
#include "sync/tiles/decomposition.h"
#include "sync/tiles/quiescence.h"

#include <assert.h>

/* Where a resumed run starts, the first partition follows the work of this many steps. */
enum { RESUMED_LOAD_STEPS = 32 };

/* Tiles that start awake with nothing in them have fallen asleep after this many steps. */
enum { SETTLING_STEPS = 3 * EPOCH_STEPS };

/* The stepped mode and a codec both rest on one halo for each step. */
static struct overlap overlap_for(const struct scheduler *s, const struct partition *partition)
{
    const bool is_plain =
        s->options.mode == SYNC_STEPPED || s->block.model.codec || s->deepens_after != STEP_NEVER;
    return decomposition_fit_overlap(
        partition, (struct overlap){is_plain ? 1 : s->options.halo_depth, s->options.sleep});
}

/* Closes the block, and builds the one of a partition, which may be the current one. */
static void change_block(struct scheduler *s, const struct partition *partition)
{
    assert(quiescence_holds(s));
    stopwatch_enter(s->workers->watch, PHASE_COMMUNICATION);
    const bool was_open = s->patches.count > 0;
    quiescence_close_block(s);
    const struct migration migration = {s->transport,
                                        &s->partition,
                                        partition,
                                        overlap_for(s, partition),
                                        team_pool(s->options.team, 0),
                                        s->step};
    const uint64_t sent = migrate(&migration, &s->block);
    stopwatch_enter(s->workers->watch, PHASE_OTHER);
    s->workers->counts[COUNT_MIGRATIONS] += was_open ? sent : 0;
    if (partition != &s->partition) {
        partition_free(&s->partition);
        s->partition = *partition;
    }
}

/* A codec's results depend on the subdomain boundaries, so those stay where the user expects. */
static bool may_repartition(const struct scheduler *s)
{
    const int *ranks = s->block.layout.ranks;
    return ranks[X] * ranks[Y] > 1 && !s->block.model.codec;
}

/* The block starts out equal and with plain halos. This gives it what the run is to start with. */
static void choose_first_block(struct scheduler *s)
{
    const struct scheduler_options *options = &s->options;
    const int until = s->step ? s->step + RESUMED_LOAD_STEPS : options->expected_steps;
    const int dealt_stacks = may_repartition(s) ? load_dealt_stacks(&s->block, options) : 0;
    struct partition better;
    if (dealt_stacks > 0) {
        partition_init(&better, &s->block.layout);
        transport_check_alloc(s->transport, better.bounds);
        better.dealt_stacks = dealt_stacks;
        change_block(s, &better);
    } else if (options->expected_steps > s->step && may_repartition(s) &&
               load_propose(s->transport, &s->block, &s->partition, s->step, until, &better)) {
        change_block(s, &better);
    } else if (overlap_for(s, &s->partition).depth > 1) {
        change_block(s, &s->partition);
    }
}

bool repartition_for_load(struct scheduler *s, int steps, struct error *error)
{
    struct partition better;
    if (!load_propose(s->transport, &s->block, &s->partition, s->step, s->step + steps, &better))
        return false;
    change_block(s, &better);
    quiescence_open_block(s, error);
    return true;
}

bool repartition_start(struct scheduler *s, struct error *error)
{
    const bool may_deepen = s->options.starts_plain && overlap_for(s, &s->partition).depth > 1;
    if (may_deepen)
        s->deepens_after = s->step + SETTLING_STEPS;
    choose_first_block(s);
    const bool migrates =
        s->options.balance != BALANCE_OFF && may_repartition(s) && !s->partition.dealt_stacks;
    load_check_init(&s->load_check, s->transport, &s->block, s->step, migrates && s->options.sleep);
    if (quiescence_open_block(s, error) && migrates && !s->options.sleep)
        repartition_for_load(s, 1, error);
    return !error->kind;
}

bool repartition_if_busy(struct scheduler *s, struct error *error)
{
    if (s->deepens_after == STEP_NEVER || s->step % EPOCH_STEPS != 0)
        return true;
    const bool is_busy = boundary_has_changed_after(&s->boundary, s->deepens_after);
    if (transport_max(s->transport, is_busy) == 0)
        return true;
    s->deepens_after = STEP_NEVER;
    change_block(s, &s->partition);
    return quiescence_open_block(s, error);
}
