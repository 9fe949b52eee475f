#include "sync/tiles/halo.h"

#include "base/numbers.h"

#include <sched.h>
#include <string.h>

/* Followed by a face, if the state says that it is awake at its clock. */
struct record {
    int at[AXES]; /* the tile whose ghost this is */
    int side;     /* of that tile */
    tile_state state;
};

static bool has_face(tile_state state)
{
    return state & awake_flag(state_clock(state));
}

/* A face as `runs` of `pieces` each. A piece is a chunk, or one cell of a level face. */
struct face_shape {
    int runs, pieces;
    ptrdiff_t run_stride, piece_stride;
    size_t piece_bytes;
};

static struct face_shape face_shape(const int footprint[2], int height, int side)
{
    const ptrdiff_t along_x = cell_offset(footprint, 1, 0, 0), along_y = CHUNK_CELLS;
    if (side / 2 == Z)
        return (struct face_shape){footprint[X], footprint[Y], along_x, along_y, sizeof(int32_t)};
    return (struct face_shape){divide_up(height, CHUNK_CELLS), footprint[side / 2 == X ? Y : X],
                               cell_offset(footprint, 0, 0, CHUNK_CELLS),
                               side / 2 == X ? along_y : along_x, CHUNK_BYTES};
}

static size_t face_bytes(struct face_shape shape)
{
    return (size_t)shape.runs * (size_t)shape.pieces * shape.piece_bytes;
}

static void copy_face(int32_t *face, unsigned char *packed, struct face_shape shape, bool pack)
{
    for (int run = 0; run < shape.runs; run++) {
        for (int piece = 0; piece < shape.pieces; piece++, packed += shape.piece_bytes) {
            void *cells = face + run * shape.run_stride + piece * shape.piece_stride;
            memcpy(pack ? packed : cells, pack ? cells : packed, shape.piece_bytes);
        }
    }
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

    const int *footprint = block->layout.tile_size;
    const struct face_shape shape = face_shape(footprint, tile->size[Z], side);
    unsigned char *out =
        reserve(halo, outbox, side, sizeof record + (has_face(state) ? face_bytes(shape) : 0));
    memcpy(out, &record, sizeof record);
    if (has_face(state))
        copy_face(tile_face(tile, footprint, side, state_clock(state)), out + sizeof record, shape,
                  true);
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
static size_t apply_record(struct halo *halo, unsigned char *in)
{
    struct block *block = halo->block;
    struct record record;
    memcpy(&record, in, sizeof record);
    struct tile *ghost = &block->tiles[block_find(block, record.at)->neighbours[record.side]];

    const int *footprint = block->layout.tile_size;
    const struct face_shape shape = face_shape(footprint, ghost->size[Z], record.side);
    if (has_face(record.state)) {
        if (!ghost->cells)
            ghost->cells = pool_take(block->pool, tile_bytes(ghost));
        if (!ghost->cells)
            transport_abort(halo->transport, "out of memory for a neighbour's faces");
        copy_face(tile_face(ghost, footprint, record.side ^ 1, state_clock(record.state)),
                  in + sizeof record, shape, false);
    } else if (ghost->cells && !(record.state & STATE_AWAKE)) {
        pool_give(block->pool, ghost->cells, tile_bytes(ghost));
        ghost->cells = NULL;
    }
    atomic_store_explicit(&ghost->state, record.state, memory_order_release);
    return sizeof record + (has_face(record.state) ? face_bytes(shape) : 0);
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
