/*
 * A tile's logs form a chain from the newest to the oldest. Nothing here frees them: each part is
 * stamped when it is allocated, and fossil collection reuses it once GVT has passed the stamp.
 */
#include "sync/tiles/rollback/step_log.h"

#include "base/numbers.h"

/*
 * Logging a lossy step costs about as much as taking it. Far from the boundary, a tile may be
 * uncommitted and well ahead of GVT, and loses nothing by waiting until it is committed.
 */
enum { LOSSY_WINDOW = 8 };

bool step_log_open(struct worker *worker, struct tile *tile, struct step_inputs *in)
{
    assert(in->speculative_dependency >= worker->gvt && worker->tile_logs);
    const bool decides = worker->block->overlap.sleep && ends_epoch(in->step);
    const bool is_lossy = tile_own_state(tile) & awake_flag(in->step) && tile->data->log_bytes > 0;
    const bool uses_halos =
        tile->is_ghost || (tile->at_boundary && worker->block->overlap.depth == 1);
    if (!uses_halos && !decides && !is_lossy)
        return true;
    if (is_lossy && in->step >= min_int(worker->window_end, worker->gvt + LOSSY_WINDOW))
        return false;
    struct fossils *fossils = &worker->patch->fossils;
    if (fossils_waiting(fossils, worker->gvt) > worker->patch_budget_bytes)
        return false;

    struct tile_log *tile_log = tile_log_of(worker, tile);
    struct step_log *log = worker_alloc(worker, sizeof *log);
    *log = (struct step_log){log->fossil, tile_log->newest, .before = tile_own_state(tile)};
    fossils_retire(fossils, &log->fossil, in->speculative_dependency);
    tile_log->newest = (struct logged_step){log, in->step + 1};
    in->log = log;
    return true;
}

void *step_log_alloc(struct worker *worker, const struct step_log *log, size_t bytes)
{
    struct fossil *header = worker_alloc(worker, CHUNK_BYTES + bytes);
    fossils_retire(&worker->patch->fossils, header, log->fossil.stamp);
    return (char *)header + CHUNK_BYTES;
}

void *step_log_alloc_for_model(struct worker *worker, const struct tile *tile, struct step_log *log)
{
    if (tile->data->log_bytes > 0)
        log->model = step_log_alloc(worker, log, tile->data->log_bytes);
    return log->model;
}

static struct fossil *retire_payload(struct worker *worker, const struct step_log *log,
                                     void *payload, size_t bytes)
{
    struct fossil *carrier = worker_alloc(worker, sizeof *carrier);
    carrier->payload = payload;
    carrier->payload_bytes = (uint32_t)bytes;
    fossils_retire(&worker->patch->fossils, carrier, log->fossil.stamp);
    return carrier;
}

void step_log_keep_memory(struct worker *worker, struct tile *tile, struct step_log *log)
{
    if (!tile->cells)
        return;
    log->cells = retire_payload(worker, log, tile->cells, tile_bytes(tile));
    log->data = retire_payload(worker, log, tile->data, tile->data->bytes);
    tile->cells = NULL;
    tile->data = NULL;
}

/* A sleeping tile's only steps are its decisions and refreshes, and those are logged while
 * uncommitted. */
int tile_log_last_step(const struct worker *worker, const struct tile *tile)
{
    const tile_state state = tile_own_state(tile);
    const int before = state_clock(state) - 1;
    return state & awake_flag(before) ? before : tile_log_of(worker, tile)->newest.end - 1;
}

int tile_log_first_step(const struct worker *worker, const struct tile *tile, int step)
{
    int first = step;
    for (struct logged_step at = tile_log_of(worker, tile)->newest; at.end > step;
         at = at.log->older)
        first = step_log_follow(worker, at)->before & awake_flag(at.end - 1) ? step : at.end - 1;
    return first;
}
