#include "sync/tiles/halo.h"

#include <sched.h>
#include <string.h>

/* Followed by one level of the ghost, if the state says that it is awake at its clock. */
struct record {
    int at[AXES]; /* the tile whose ghost this is */
    int side;     /* of that tile */
    tile_state state;
};

static bool has_face(tile_state state)
{
    return state & awake_flag(state_clock(state));
}

void halo_init(struct halo *halo, struct transport *transport, struct block *block)
{
    *halo = (struct halo){.transport = transport, .block = block, .receiving = ATOMIC_FLAG_INIT};
    const struct box *own = &block->positions;
    for (int side = 0; side < SIDES; side++) {
        int edge[AXES] = {own->from[X], own->from[Y], own->from[Z]}, beyond[AXES];
        if (side & 1)
            edge[side / 2] = own->to[side / 2] - 1;
        bool cut = box_volume(own) > 0 && layout_neighbour(&block->layout, edge, side, beyond) &&
                   !box_contains(own, beyond);
        halo->peers[side] = cut ? layout_owner(&block->layout, beyond) : -1;
    }
}

static void send_open(struct halo *halo, struct outbox *outbox, int side)
{
    if (!outbox->open[side])
        return;
    transport_send(halo->transport, outbox->open[side]);
    outbox->open[side] = NULL;
    outbox->messages++;
}

static unsigned char *reserve(struct halo *halo, struct outbox *outbox, int side, size_t bytes)
{
    /* On a periodic axis with two ranks, both sides lead to one peer. */
    if (halo->peers[side & ~1] == halo->peers[side])
        side &= ~1;
    if (outbox->open[side] && outbox->open[side]->used + bytes > PACKET_CAPACITY)
        send_open(halo, outbox, side);
    if (!outbox->open[side])
        outbox->open[side] = transport_packet(halo->transport, halo->peers[side]);
    struct packet *packet = outbox->open[side];
    packet->used += bytes;
    return packet->bytes + packet->used - bytes;
}

static void post_side(struct halo *halo, struct outbox *outbox, const struct tile *tile, int side,
                      tile_state state)
{
    const struct block *block = halo->block;
    struct record record = {.side = side ^ 1, .state = state};
    int at[AXES];
    box_position(&block->positions, tile->position, at);
    layout_neighbour(&block->layout, at, side, record.at);

    /* The ghost over there has the shape of the ghost over here. */
    const struct tile *shape = &block->tiles[tile->neighbours[side]];
    size_t rows = has_face(state) ? (size_t)shape->size[X] * shape->size[Y] : 0;
    size_t row_bytes = shape->row_stride * sizeof(int32_t);
    unsigned char *out = reserve(halo, outbox, side, sizeof record + rows * row_bytes);
    memcpy(out, &record, sizeof record);
    if (rows == 0)
        return;
    struct tile_side face = tile_face(tile, side, state_clock(state));
    for (size_t row = 0; row < rows; row++)
        memcpy(out + sizeof record + row * row_bytes, face.cells + row * face.stride, row_bytes);
}

void halo_post(struct halo *halo, struct outbox *outbox, const struct tile *tile, tile_state state)
{
    for (int side = 0; side < SIDES; side++)
        if (tile->remote_sides >> side & 1)
            post_side(halo, outbox, tile, side, state);
}

void halo_flush(struct halo *halo, struct outbox *outbox)
{
    for (int side = 0; side < SIDES; side++)
        send_open(halo, outbox, side);
}

/* Returns the bytes that the record took. */
static size_t apply_record(struct halo *halo, const unsigned char *in)
{
    struct block *block = halo->block;
    struct record record;
    memcpy(&record, in, sizeof record);
    struct tile *ghost = &block->tiles[block_find(block, record.at)->neighbours[record.side]];

    size_t face_bytes = has_face(record.state) ? tile_bytes(ghost) / 2 : 0;
    if (face_bytes) {
        if (!ghost->cells)
            ghost->cells = pool_take(block->pool, tile_bytes(ghost));
        if (!ghost->cells)
            transport_abort(halo->transport, "out of memory for a neighbour's faces");
        memcpy(tile_level(ghost, state_clock(record.state)), in + sizeof record, face_bytes);
    } else if (ghost->cells && !(record.state & STATE_AWAKE)) {
        pool_give(block->pool, ghost->cells, tile_bytes(ghost));
        ghost->cells = NULL;
    }
    atomic_store_explicit(&ghost->state, record.state, memory_order_release);
    return sizeof record + face_bytes;
}

void halo_receive(struct halo *halo)
{
    if (transport_ranks(halo->transport) == 1 ||
        atomic_flag_test_and_set_explicit(&halo->receiving, memory_order_acquire))
        return;
    for (struct packet *packet; (packet = transport_receive(halo->transport));) {
        halo->fences_heard += packet->used == 0;
        for (size_t offset = 0; offset < packet->used;)
            offset += apply_record(halo, packet->bytes + offset);
        transport_recycle(halo->transport, packet);
    }
    atomic_flag_clear_explicit(&halo->receiving, memory_order_release);
}

/* A fence is an empty packet. */
void halo_fence(struct halo *halo)
{
    for (int side = 0; side < SIDES; side++) {
        if (halo->peers[side] < 0)
            continue;
        transport_send(halo->transport, transport_packet(halo->transport, halo->peers[side]));
        halo->fences_heard--;
    }
    for (halo_receive(halo); halo->fences_heard < 0; halo_receive(halo))
        sched_yield();
}
