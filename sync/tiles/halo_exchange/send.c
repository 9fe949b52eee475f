#include "sync/tiles/halo_exchange/send.h"

#include "base/numbers.h"
#include "sync/tiles/halo_exchange/receive.h"
#include "sync/tiles/halo_exchange/speculation.h"
#include "sync/tiles/view.h"

#include <string.h>

static void dispatch(struct worker *worker, struct parcel *parcel)
{
    if (worker->cut->gvt)
        gvt_depart(worker->cut->gvt, parcel->packet, parcel->earliest_change);
    transport_send(worker->cut->transport, parcel->packet);
    worker->counts[COUNT_MESSAGES]++;
}

void send_outbox(struct worker *worker)
{
    for (size_t i = 0; i < worker->outbox.count; i++)
        dispatch(worker, &worker->outbox.items[i]);
    worker->outbox.count = 0;
}

void send_flush(struct worker *worker)
{
    if (worker->cut->corked || worker->outbox.count == 0)
        return;
    const enum phase phase = stopwatch_enter(worker->watch, PHASE_COMMUNICATION);
    send_outbox(worker);
    stopwatch_enter(worker->watch, phase);
}

/* Only a rank's last parcel may be added to, or its records would change their order. */
static struct parcel *parcel_with_room(struct worker *worker, int rank, size_t bytes)
{
    struct transport *transport = worker->cut->transport;
    size_t end = worker->outbox.count;
    while (end > 0 && worker->outbox.items[end - 1].packet->peer != rank)
        end--;
    if (end > 0 && worker->outbox.items[end - 1].packet->used + bytes <= PACKET_CAPACITY)
        return &worker->outbox.items[end - 1];
    if (end > 0)
        send_flush(worker);
    LIST_PUSH(transport, &worker->outbox,
              (struct parcel){transport_packet(transport, CHANNEL_MODEL, rank), STEP_NEVER});
    return &worker->outbox.items[worker->outbox.count - 1];
}

static void post(struct worker *worker, int rank, const struct record *record, const int32_t *cells)
{
    const size_t face_bytes = (size_t)record->count * sizeof *cells;
    struct parcel *parcel = parcel_with_room(worker, rank, sizeof *record + face_bytes);
    unsigned char *out = parcel->packet->bytes + parcel->packet->used;
    memcpy(out, record, sizeof *record);
    memcpy(out + sizeof *record, cells, face_bytes);
    parcel->packet->used += sizeof *record + face_bytes;
    if (record->is_change)
        parcel->earliest_change = min_int(parcel->earliest_change, record->level);
    worker->counts[COUNT_HALOS] += record->count > 0;
}

/* Sets the record's count and its loud flag, and returns the cells. */
static const int32_t *make_face(struct worker *worker, const struct tile *tile, int side,
                                tile_state state, struct record *record)
{
    const struct tile_model *model = &worker->block->model;
    const struct halo_endpoint end = bet_link_end(worker, tile, side, state, record->level);
    record->count = end.count;
    if (!end.own)
        return view_silence;

    /* Between decisions the flag is carried along, so that it makes no change of its own. */
    const struct face *before =
        history_at(&cut_link(worker->cut, tile, side)->sent, record->level - 1);
    record->loud =
        ends_epoch(record->level) ? state & loud_flag(record->level + 1) : before && before->loud;
    if (!model->codec)
        return end.own;
    model->codec->encode(model->self, &end, before && before->count ? before->cells : view_silence,
                         worker->room.coded);
    return worker->room.coded;
}

static bool is_believed(const struct history *sent, const struct record *record,
                        const int32_t *cells)
{
    const struct face *face = history_at(sent, record->through);
    return face && face->level <= record->level && face->count == record->count &&
           face->loud == record->loud &&
           memcmp(face->cells, cells, (size_t)record->count * sizeof *cells) == 0;
}

static bool wants_null_message(const struct cut *cut, const struct peer *peer, int level)
{
    return peer->stance == STANCE_WAITS ||
           (peer->stance == STANCE_BETS_ON_QUIET && cut_is_busy(cut, level));
}

static void send_face(struct worker *worker, const struct tile *tile, int side, tile_state state,
                      int level)
{
    struct link *link = cut_link(worker->cut, tile, side);
    const struct peer *peer = &worker->cut->peers.items[link->peer];
    struct record record = {.side = side ^ 1,
                            .level = level,
                            .through = state_clock(state),
                            .is_final = tile_basis(tile) < worker->gvt};
    const int32_t *cells = make_face(worker, tile, side, state, &record);
    record.is_change = !is_believed(&link->sent, &record, cells);
    if (record.is_change) {
        mail_enter(worker, &link->sent, &record, cells);
    } else {
        worker->counts[COUNT_HALOS_NOT_RESENT] +=
            record.count && history_at(&link->sent, level)->level == level;
        record.count = 0;
    }

    if (record.is_change || (record.is_final && wants_null_message(worker->cut, peer, level))) {
        int at[AXES];
        box_position(&worker->block->positions, tile->position, at);
        layout_neighbour(&worker->block->layout, at, side, record.at);
        post(worker, peer->rank, &record, cells);
    }
    history_pass(&link->sent, &worker->patch->fossils, level, 0, record.is_final ? level : -1);
    mail_pass(worker, tile, link, state_clock(state));
}

void send_faces(struct worker *worker, const struct tile *tile, tile_state state, int level)
{
    for (int side = 0; side < SIDES; side++)
        if (cut_link(worker->cut, tile, side))
            send_face(worker, tile, side, state, level);
}
