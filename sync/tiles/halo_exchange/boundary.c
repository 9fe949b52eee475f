#include "sync/tiles/halo_exchange/boundary.h"

#include "base/numbers.h"

#include <stdlib.h>

/* Longer than the tiles along a cut are apart in time, so that the ranks come to one view. */
enum { QUIET_STEPS = 64 };

enum stance stance_of(enum sync_mode mode, int rank)
{
    if (mode == SYNC_AUTO)
        return STANCE_BETS_ON_QUIET;
    return mode == SYNC_OPTIMISTIC || (mode == SYNC_MIXED && rank % 2) ? STANCE_BETS : STANCE_WAITS;
}

static int peer_index(struct cut *cut, int rank, enum sync_mode mode)
{
    size_t index = 0;
    while (index < cut->peers.count && cut->peers.items[index].rank != rank)
        index++;
    if (index == cut->peers.count)
        LIST_PUSH(cut->transport, &cut->peers, (struct peer){rank, stance_of(mode, rank)});
    return (int)index;
}

void cut_init(struct cut *cut, const struct block *block, const struct partition *partition,
              enum sync_mode mode)
{
    cut->stance = stance_of(mode, transport_rank(cut->transport));
    atomic_init(&cut->latest_bet, BASIS_NONE);
    cut->lag = block->model.codec ? 2 : 0;
    cut->links = transport_check_alloc(cut->transport,
                                       calloc((size_t)block->link_count + 1, sizeof *cut->links));
    for (const struct tile *tile = block->tiles + 1; tile < block_end(block); tile++) {
        for (int side = 0; tile->at_cut && side < SIDES; side++) {
            struct link *link = cut_link(cut, tile, side);
            if (!link)
                continue;
            int at[AXES], beyond[AXES];
            box_position(&block->positions, tile->position, at);
            layout_neighbour(&block->layout, at, side, beyond);
            link->peer = peer_index(cut, partition_owner(partition, beyond), mode);
            link->final_through = -1;
        }
    }
}

void cut_free(struct cut *cut, const struct block *block)
{
    for (int32_t i = 0; cut->links && i < block->link_count; i++) {
        history_free(&cut->links[i].heard);
        history_free(&cut->links[i].sent);
    }
    free(cut->links);
    free(cut->peers.items);
    *cut = (struct cut){.transport = cut->transport, .gvt = cut->gvt};
}

/* GVT's mark is the level from which all counts as quiet. */
void cut_note_change(const struct cut *cut, int level)
{
    if (cut->gvt)
        raise_atomic(&cut->gvt->mark, level + QUIET_STEPS);
}

bool cut_is_busy(const struct cut *cut, int level)
{
    return level < atomic_load_explicit(&cut->gvt->mark, memory_order_relaxed);
}
