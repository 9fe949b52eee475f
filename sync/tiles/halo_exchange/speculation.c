/*
 * A final halo is always accepted. Whether any other is accepted depends on the rank's policy, the
 * optimism window, and whether speculating on this link has caused a rollback before.
 */
#include "sync/tiles/halo_exchange/speculation.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/link.h"
#include "sync/tiles/rollback/step_log.h"

/*
 * Speculative halos make the neighbour's replies speculative, long after the last prediction. So
 * every 32nd step accepts a new halo only when it is final, which commits both sides.
 */
enum { FINAL_ONLY_PERIOD = 32 };

/* A halo that has caused a rollback is not predicted again while it changes with every step. */
static bool may_speculate(const struct worker *worker, const struct link *link, int step)
{
    const struct boundary *boundary = worker->boundary;
    if (boundary->policy == POLICY_WAIT || step >= worker->window_end)
        return false;
    if (boundary->policy == POLICY_SPECULATE_IF_INACTIVE)
        return !boundary_is_active(boundary, step);
    const struct halo *newest = link->received.newest;
    if (step % FINAL_ONLY_PERIOD == 0 &&
        history_at(&link->received, step, worker->gvt)->level == step)
        return false;
    return !(link->mispredicted && newest->count > 0 && newest->level == step - 1);
}

bool speculation_select_halos(const struct worker *worker, const struct tile *tile,
                              struct step_inputs *in)
{
    for (int side = 0; side < SIDES; side++) {
        const struct link *link = boundary_link(worker->boundary, tile, side);
        in->halos[side] = NULL;
        if (!link)
            continue;
        if (in->step > link->final_through && in->step >= worker->gvt) {
            if (!may_speculate(worker, link, in->step))
                return false;
            in->speculative_dependency = in->step;
            atomic_max_int(&worker->boundary->latest_speculation, in->step);
        }
        in->halos[side] = history_at(&link->received, in->step, worker->gvt);
        in->neighbour_states[side] = in->halos[side]->active ? active_flag(in->step + 1) : 0;
    }
    return true;
}

/* Decoding reads the level that the step overwrites, so a reversal needs the result from a log. */
static const int32_t *decode(struct worker *worker, const struct tile *tile, int side,
                             const struct step_inputs *in)
{
    const struct tile_model *model = &worker->block->model;
    struct halo_endpoint end =
        link_endpoint(worker, tile, side, tile_own_state(tile), in->step - 1);
    end.count = in->halos[side]->count;
    int32_t *cells = worker->buffers.coded;
    if (in->log)
        cells = step_log_alloc(worker, in->log, (size_t)end.count * sizeof *cells);
    model->codec->decode(model->self, &end, in->halos[side]->cells, cells);
    return cells;
}

void speculation_apply_halos(struct worker *worker, const struct tile *tile,
                             const struct step_inputs *in, struct tile_view *view)
{
    for (int side = 0; side < SIDES; side++) {
        const struct halo *halo = in->halos[side];
        if (!halo || halo->count == 0)
            continue;
        const int32_t *cells =
            worker->block->model.codec ? decode(worker, tile, side, in) : halo->cells;
        if (in->log)
            in->log->halos[side] = cells;
        view->sides[side] = halo_unpack(worker->block, tile, side, cells, &worker->buffers);
    }
}
