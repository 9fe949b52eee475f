#include "sync/tiles/rollback/step_log.h"

#include "base/numbers.h"
#include "sync/tiles/sleep.h"
#include "sync/tiles/view.h"

/*
 * Logging a lossy step costs about as much as taking it. Far from a cut, a tile may be well ahead
 * of GVT and in doubt at once, and loses nothing by waiting until it is sure.
 */
enum { LOSSY_WINDOW = 8 };

bool log_open(struct worker *worker, struct tile *tile, struct step_inputs *in)
{
    const bool decides = worker->block->sleep && ends_epoch(in->step);
    const bool is_lossy = tile_own_state(tile) & awake_flag(in->step) && tile->data->log_bytes > 0;
    if (!tile->at_cut && !decides && !is_lossy)
        return true;
    if (is_lossy && in->step >= min_int(worker->horizon, worker->gvt + LOSSY_WINDOW))
        return false;
    struct fossils *fossils = &worker->patch->fossils;
    if (fossils_waiting(fossils, worker->gvt) > worker->patch_budget_bytes)
        return false;

    struct past *past = past_of(worker, tile);
    struct step_log *log = worker_take(worker, sizeof *log);
    *log = (struct step_log){log->fossil, past->newest, .before = tile_own_state(tile)};
    fossils_retire(fossils, &log->fossil, in->basis);
    past->newest = (struct logged_step){log, in->step + 1};
    in->log = log;
    return true;
}

void *log_room(struct worker *worker, const struct step_log *log, size_t bytes)
{
    struct fossil *room = worker_take(worker, CHUNK_BYTES + bytes);
    fossils_retire(&worker->patch->fossils, room, log->fossil.stamp);
    return (char *)room + CHUNK_BYTES;
}

void *log_room_for_model(struct worker *worker, const struct tile *tile, struct step_log *log)
{
    if (tile->data->log_bytes > 0)
        log->model = log_room(worker, log, tile->data->log_bytes);
    return log->model;
}

static struct fossil *carry(struct worker *worker, const struct step_log *log, void *payload,
                            size_t bytes)
{
    struct fossil *carrier = worker_take(worker, sizeof *carrier);
    carrier->payload = payload;
    carrier->payload_bytes = (uint32_t)bytes;
    fossils_retire(&worker->patch->fossils, carrier, log->fossil.stamp);
    return carrier;
}

static void *unload(struct fossil *carrier)
{
    void *payload = carrier->payload;
    carrier->payload = NULL;
    return payload;
}

void log_keep_memory(struct worker *worker, struct tile *tile, struct step_log *log)
{
    if (!tile->cells)
        return;
    log->cells = carry(worker, log, tile->cells, tile_bytes(tile));
    log->data = carry(worker, log, tile->data, tile->data->bytes);
    tile->cells = NULL;
    tile->data = NULL;
}

/* A sleeper's only steps are its decisions, and those are logged. */
int log_last_step(const struct worker *worker, const struct tile *tile)
{
    const tile_state state = tile_own_state(tile);
    const int before = state_clock(state) - 1;
    return state & awake_flag(before) ? before : past_of(worker, tile)->newest.end - 1;
}

int log_first_step(const struct worker *worker, const struct tile *tile, int step)
{
    int first = step;
    for (struct logged_step at = past_of(worker, tile)->newest; at.end > step; at = at.log->older)
        first = at.log->before & awake_flag(at.end - 1) ? step : at.end - 1;
    return first;
}

static void reverse(struct worker *worker, struct tile *tile, int at, const struct step_log *log)
{
    const struct block *block = worker->block;
    tile_state around[SIDES] = {0};
    look_around(block, tile, at, around);
    struct tile_step step;
    describe_step(block, tile, around, at, &step);
    step.log = log ? log->model : NULL;
    for (int side = 0; log && side < SIDES; side++)
        if (log->faces[side])
            step.view.sides[side] = face_unpack(block, tile, side, log->faces[side], &worker->room);
    block->model.undo(block->model.self, tile->data, &step,
                      past_of(worker, tile)->undo_end == at + 1);
    worker->counts[COUNT_UPDATES] -= tile->data->live_cells;
    worker->counts[COUNT_UPDATES_REVERSED] += tile->data->live_cells;
}

void log_undo(struct worker *worker, struct tile *tile)
{
    const int step = log_last_step(worker, tile);
    struct past *past = past_of(worker, tile);
    const struct step_log *log = past->newest.end == step + 1 ? past->newest.log : NULL;
    const tile_state now = tile_own_state(tile);
    const tile_state heard_loud = ends_epoch(step + 1) ? loud_flag(step + 2) : 0;
    const tile_state before = log ? log->before : state_at(now & ~heard_loud, step);

    const bool was_awake = before & awake_flag(step);
    if (was_awake || now & awake_flag(step + 1))
        reverse(worker, tile, step, log);
    if (!was_awake)
        sleep_release(worker->block, tile);
    if (log && log->cells) {
        tile->cells = unload(log->cells);
        tile->data = unload(log->data);
    }
    if (log)
        past->newest = log->older;

    /* Relaxed: the rollback holds the patches of all who could look. */
    atomic_store_explicit(&tile->basis, min_int(tile_basis(tile), step - 1), memory_order_relaxed);
    atomic_store_explicit(&tile->state, before, memory_order_relaxed);
}
