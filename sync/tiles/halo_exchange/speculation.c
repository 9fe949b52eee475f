#include "sync/tiles/halo_exchange/speculation.h"

#include "base/numbers.h"
#include "sync/tiles/rollback/step_log.h"
#include "sync/tiles/view.h"

/*
 * On a busy cut doubt feeds itself: a face in doubt makes the answer to it doubtful, long after the
 * last guess. So at these steps a new face is taken only when it is final, which clears all doubt.
 */
enum { CLEARING_STEPS = 32 };

/* A face that has cost a rollback is not guessed again while it changes with every step. */
static bool is_good_bet(const struct worker *worker, const struct link *link, int step)
{
    const struct cut *cut = worker->cut;
    if (cut->stance == STANCE_WAITS || step >= worker->horizon)
        return false;
    if (cut->stance == STANCE_BETS_ON_QUIET)
        return !cut_is_busy(cut, step);
    const struct face *newest = link->heard.newest;
    if (step % CLEARING_STEPS == 0 && history_at(&link->heard, step)->level == step)
        return false;
    return !(link->lost_bet && newest->count > 0 && newest->level == step - 1);
}

bool bet_on_faces(const struct worker *worker, const struct tile *tile, struct step_inputs *in)
{
    for (int side = 0; side < SIDES; side++) {
        const struct link *link = cut_link(worker->cut, tile, side);
        in->faces[side] = NULL;
        if (!link)
            continue;
        if (in->step > link->final_through && in->step >= worker->gvt) {
            if (!is_good_bet(worker, link, in->step))
                return false;
            in->basis = in->step;
            raise_atomic(&worker->cut->latest_bet, in->step);
        }
        in->faces[side] = history_at(&link->heard, in->step);
        in->around[side] = in->faces[side]->loud ? loud_flag(in->step + 1) : 0;
    }
    return true;
}

struct halo_endpoint bet_link_end(struct worker *worker, const struct tile *tile, int side,
                                  tile_state state, int level)
{
    struct halo_endpoint end = {.level = level, .received_before = view_silence};
    if (level < 0 || !(state & awake_flag(level)))
        return end;
    end.count = face_pack(worker->block, tile, side, level, worker->room.packed);
    end.own = worker->room.packed;
    if (worker->block->model.codec) {
        const struct face *heard = history_at(&cut_link(worker->cut, tile, side)->heard, level - 1);
        end.received_before = heard && heard->count ? heard->cells : view_silence;
    }
    return end;
}

/* Decoding reads the level that the step overwrites, so a reversal needs the result from a log. */
static const int32_t *decode(struct worker *worker, const struct tile *tile, int side,
                             const struct step_inputs *in)
{
    const struct tile_model *model = &worker->block->model;
    struct halo_endpoint end = bet_link_end(worker, tile, side, tile_own_state(tile), in->step - 1);
    end.count = in->faces[side]->count;
    int32_t *cells = worker->room.coded;
    if (in->log)
        cells = log_room(worker, in->log, (size_t)end.count * sizeof *cells);
    model->codec->decode(model->self, &end, in->faces[side]->cells, cells);
    return cells;
}

void bet_show_faces(struct worker *worker, const struct tile *tile, const struct step_inputs *in,
                    struct tile_view *view)
{
    for (int side = 0; side < SIDES; side++) {
        const struct face *face = in->faces[side];
        if (!face || face->count == 0)
            continue;
        const int32_t *cells =
            worker->block->model.codec ? decode(worker, tile, side, in) : face->cells;
        if (in->log)
            in->log->faces[side] = cells;
        view->sides[side] = face_unpack(worker->block, tile, side, cells, &worker->room);
    }
}
