/*
 * Each rank derives its links, its peers and their policies from the partition and the mode, so
 * setting up needs no communication. News of changed halos travels with the GVT reductions.
 */
#include "sync/tiles/halo_exchange/boundary.h"

#include <stdlib.h>

/*
 * This exceeds the spread of the clocks along a boundary, so that the ranks reach the same verdict.
 */
enum { INACTIVE_STEPS = 64 };

/* A GVT round is assumed to take no longer than this many steps. */
enum { RENEWAL_STEPS = 24 };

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

static void make_plain_links(struct boundary *boundary, const struct block *block,
                             const struct partition *partition, enum sync_mode mode)
{
    boundary->links =
        transport_calloc(boundary->transport, (size_t)block->link_count, sizeof *boundary->links);
    for (const struct tile *tile = block->tiles + 1; tile < block_end(block); tile++) {
        for (int side = 0; tile->at_boundary && side < SIDES; side++) {
            struct link *link = boundary_link(boundary, tile, side);
            if (!link)
                continue;
            int at[AXES], beyond[AXES];
            block_position(block, tile, at);
            layout_neighbour(&block->layout, at, side, beyond);
            link->peer = peer_index(boundary, partition_owner(partition, beyond), mode);
            link->final_through = -1;
            link->received.lag = block->model.codec ? 2 : 0;
        }
    }
}

struct nearby_block {
    int rank;
    struct box owned;
};

typedef LIST(struct nearby_block) block_list;

/* Returns whether some tile of the box `a` is near enough to `b` to be a ghost tile of it. */
static bool is_nearby(const struct block *block, const struct box *a, const struct box *b)
{
    bool nearby = box_volume(a) > 0 && box_volume(b) > 0;
    for (int axis = 0; nearby && axis < AXES; axis++) {
        const int count = layout_tiles(&block->layout).to[axis];
        int gap = max_int(a->from[axis] - b->to[axis], b->from[axis] - a->to[axis]);
        if (block->layout.periodic)
            gap = min_int(gap, count - gap - box_length(a, axis) - box_length(b, axis));
        nearby = gap < overlap_tiles(block->overlap, &block->layout, axis);
    }
    return nearby;
}

/* Lists the blocks that this rank may have to refresh, after its own. */
static block_list find_nearby_blocks(struct transport *transport, const struct block *block,
                                     const struct partition *partition)
{
    block_list blocks = {0};
    const struct nearby_block own = {transport_rank(transport), block->subdomain.owned};
    LIST_PUSH(transport, &blocks, own);
    for (int rank = 0; box_volume(&own.owned) > 0 && rank < transport_ranks(transport); rank++) {
        const struct nearby_block other = {rank, partition_block(partition, rank)};
        if (rank != own.rank && is_nearby(block, &own.owned, &other.owned))
            LIST_PUSH(transport, &blocks, other);
    }
    return blocks;
}

static void make_deep_links(struct boundary *boundary, struct block *block,
                            const struct partition *partition, enum sync_mode mode)
{
    struct transport *transport = boundary->transport;
    const int own_rank = transport_rank(transport);
    const block_list blocks = find_nearby_blocks(transport, block, partition);
    LIST(struct link) links = {0};
    boundary->first_links = transport_calloc(
        transport, (size_t)(block_end(block) - block->tiles) + 1, sizeof *boundary->first_links);
    for (struct tile *tile = block->tiles + 1; tile < block_end(block); tile++) {
        int at[AXES], source[AXES];
        block_position(block, tile, at);
        FOR_EACH (const struct nearby_block, holder, &blocks) {
            struct link link = {.final_through = -1};
            if (!overlap_locate(block->overlap, &block->layout, &holder->owned, at, &link.ghost))
                continue;
            overlap_source(&holder->owned, at, &link.ghost, source);
            const int sender = partition_owner(partition, source);
            if (holder->rank != own_rank && sender != own_rank)
                continue;
            link.peer = peer_index(boundary, sender == own_rank ? holder->rank : sender, mode);
            LIST_PUSH(transport, &links, link);
            tile->at_boundary = block->stack_at_boundary[block_stack_of(block, tile)] = true;
        }
        boundary->first_links[tile - block->tiles + 1] = (int32_t)links.count;
    }
    boundary->links = links.items;
    block->link_count = (int32_t)links.count;
    free(blocks.items);
}

void boundary_init(struct boundary *boundary, struct block *block,
                   const struct partition *partition, enum sync_mode mode)
{
    boundary->policy = speculation_policy_of(mode, transport_rank(boundary->transport));
    atomic_init(&boundary->latest_speculation, NO_DEPENDENCY);
    atomic_init(&boundary->gvt_wanted, -1);
    if (block->overlap.depth == 1)
        make_plain_links(boundary, block, partition, mode);
    else
        make_deep_links(boundary, block, partition, mode);
}

void boundary_free(struct boundary *boundary, const struct block *block)
{
    for (int32_t i = 0; boundary->links && i < block->link_count; i++) {
        history_free(&boundary->links[i].received);
        history_free(&boundary->links[i].sent);
    }
    free(boundary->links);
    free(boundary->first_links);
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

void boundary_note_awake_start(const struct boundary *boundary, int level)
{
    if (boundary->gvt)
        atomic_max_int(&boundary->gvt->mark, level + 2 * EPOCH_STEPS);
}

bool boundary_is_active(const struct boundary *boundary, int level)
{
    return level < atomic_load_explicit(&boundary->gvt->mark, memory_order_relaxed);
}

void boundary_renew_activity(struct boundary *boundary, int level)
{
    if (boundary->policy == POLICY_SPECULATE_IF_INACTIVE && boundary_is_active(boundary, level) &&
        !boundary_is_active(boundary, level + RENEWAL_STEPS))
        boundary_want_gvt(boundary, min_int(boundary_gvt(boundary), level));
}

bool boundary_has_changed_after(const struct boundary *boundary, int level)
{
    return boundary->gvt && boundary_is_active(boundary, level + INACTIVE_STEPS);
}
