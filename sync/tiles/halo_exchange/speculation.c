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

/* A halo that has caused a rollback is not predicted again while it changes with every exchange. */
static bool may_speculate(const struct worker *worker, const struct link *link, int level)
{
    const struct boundary *boundary = worker->boundary;
    if (boundary->policy == POLICY_WAIT || level >= worker->window_end)
        return false;
    if (boundary->policy == POLICY_SPECULATE_IF_INACTIVE)
        return !boundary_is_active(boundary, level);
    const struct halo *newest = link->received.newest;
    const int depth = worker->block->overlap.depth;
    if (level % FINAL_ONLY_PERIOD < depth &&
        history_at(&link->received, level, worker->gvt)->level == level)
        return false;
    return !(link->mispredicted && newest->count > 0 && newest->level == level - depth);
}

/* Returns the link's halo for a time level, or NULL if the tile should wait for it. */
static const struct halo *select_halo(const struct worker *worker, const struct link *link,
                                      int level, struct step_inputs *in)
{
    if (level > link->final_through && link_time_of_use(link, level) > worker->gvt_time) {
        if (!may_speculate(worker, link, level))
            return NULL;
        in->speculative_dependency = level;
        atomic_max_int(&worker->boundary->latest_speculation, level);
        boundary_want_gvt(worker->boundary, level);
    }
    return history_at(&link->received, level, worker->gvt);
}

bool speculation_select_halos(const struct worker *worker, const struct tile *tile,
                              struct step_inputs *in)
{
    for (int side = 0; side < SIDES; side++) {
        const struct link *link = boundary_link(worker->boundary, tile, side);
        in->halos[side] = link ? select_halo(worker, link, in->step, in) : NULL;
        if (link && !in->halos[side])
            return false;
        if (link)
            in->neighbour_states[side] = in->halos[side]->active ? active_flag(in->step + 1) : 0;
    }
    return true;
}

bool speculation_select_refresh(const struct worker *worker, const struct tile *tile,
                                struct step_inputs *in)
{
    in->refresh = select_halo(worker, boundary_refresh_link(worker->boundary, worker->block, tile),
                              in->step + 1, in);
    return in->refresh != NULL;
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
