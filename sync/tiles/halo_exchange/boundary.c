/*
 * Each rank derives its links, its peers and their policies from the partition and the mode, so
 * setting up needs no communication. News of changed halos travels with the GVT reductions.
 */
#include "sync/tiles/halo_exchange/boundary.h"

#include "base/numbers.h"

#include <stdlib.h>

/*
 * This exceeds the spread of the clocks along a boundary, so that the ranks reach the same verdict.
 */
enum { INACTIVE_STEPS = 64 };

enum speculation_policy speculation_policy_of(enum sync_mode mode, int rank)
{
    if (mode == SYNC_AUTO)
        return POLICY_SPECULATE_IF_INACTIVE;
    return mode == SYNC_OPTIMISTIC || (mode == SYNC_MIXED && rank % 2) ? POLICY_SPECULATE
                                                                       : POLICY_WAIT;
}

static int peer_index(struct boundary *boundary, int rank, enum sync_mode mode)
{
    size_t index = 0;
    while (index < boundary->peers.count && boundary->peers.items[index].rank != rank)
        index++;
    if (index == boundary->peers.count)
        LIST_PUSH(boundary->transport, &boundary->peers,
                  (struct peer){rank, speculation_policy_of(mode, rank)});
    return (int)index;
}

void boundary_init(struct boundary *boundary, const struct block *block,
                   const struct partition *partition, enum sync_mode mode)
{
    boundary->policy = speculation_policy_of(mode, transport_rank(boundary->transport));
    atomic_init(&boundary->latest_speculation, NO_DEPENDENCY);

    boundary->links =
        transport_calloc(boundary->transport, (size_t)block->link_count, sizeof *boundary->links);
    for (const struct tile *tile = block->tiles + 1; tile < block_end(block); tile++) {
        for (int side = 0; tile->at_boundary && side < SIDES; side++) {
            struct link *link = boundary_link(boundary, tile, side);
            if (!link)
                continue;
            int at[AXES], beyond[AXES];
            box_position(&block->positions, tile->position, at);
            layout_neighbour(&block->layout, at, side, beyond);
            link->peer = peer_index(boundary, partition_owner(partition, beyond), mode);
            link->final_through = -1;
            link->received.lag = block->model.codec ? 2 : 0;
        }
    }
}

void boundary_free(struct boundary *boundary, const struct block *block)
{
    for (int32_t i = 0; boundary->links && i < block->link_count; i++) {
        history_free(&boundary->links[i].received);
        history_free(&boundary->links[i].sent);
    }
    free(boundary->links);
    free(boundary->peers.items);
    *boundary = (struct boundary){.transport = boundary->transport, .gvt = boundary->gvt};
}

/*
 * The mark, whose maximum GVT shares among the ranks, is the level from which all counts as
 * inactive.
 */
void boundary_note_change(const struct boundary *boundary, int level)
{
    if (boundary->gvt)
        atomic_max_int(&boundary->gvt->mark, level + INACTIVE_STEPS);
}

bool boundary_is_active(const struct boundary *boundary, int level)
{
    return level < atomic_load_explicit(&boundary->gvt->mark, memory_order_relaxed);
}
