/*
 * A patch is a rectangle of stacks that one thread holds at a time. It is the unit of work stealing
 * between threads, and a member of the threads' GVT protocol with an inbox of its own.
 */
#ifndef SYNC_TILES_PATCH_H
#define SYNC_TILES_PATCH_H

#include "numa/team.h"
#include "sync/gvt/fast_gvt.h"
#include "sync/optimism/fossils.h"
#include "sync/tiles/block.h"

#include <pthread.h>

/* A visit steps `stacks` consecutive stacks from `step`. */
struct visit {
    int32_t stack, stacks;
    int step;
};

/* A straggler names a tile that must undo its steps from `step` on. */
struct straggler {
    struct tile *tile;
    int step;
};

typedef LIST(struct packet *) packet_list;
typedef LIST(struct visit) visit_list;

struct patch {
    /*
     * This lock guards the patch's tiles, and all fields before inbox_lock. It is taken with
     * acquire and released with release.
     */
    _Alignas(CHUNK_BYTES) atomic_flag lock;
    int from[2], to[2];       /* the range of x and y, from the block's corner */
    int pass_start, pass_end; /* the steps between which the current pass runs */
    int next_strip;
    visit_list deferred;   /* every visit that the sweep has passed and that is still due */
    int earliest_deferred; /* their earliest step, or STEP_NEVER if there are none */
    LIST(struct straggler) stragglers;
    struct gvt_member member;
    struct fossils fossils; /* its pool serves the patch's tiles too */

    pthread_mutex_t inbox_lock;
    packet_list inbox;

    /*
     * This names the worker whose rollback holds the patch or waits for it. Relaxed accesses
     * suffice, because `lock` orders the data.
     */
    _Atomic(const void *) reserved_by;
};

/* Each thread owns `per_thread` consecutive patches, whose memory is on its NUMA node. */
struct patches {
    struct patch *items;
    int count, per_thread;
    int parts[2]; /* the number of patches along x and along y */
};

/*
 * Divides a block whose tiles are all at `step` into patches. `round` is the last round of the
 * threads' GVT.
 */
void patches_init(struct patches *patches, struct transport *transport, const struct block *block,
                  const struct team *team, bool even_load, int step, unsigned round);
void patches_free(struct patches *patches);

/* Returns the patch that contains a stack. */
struct patch *patches_find(const struct patches *patches, const struct block *block, int32_t stack);

/* Records a visit that must be tried again. */
void patch_defer(struct patch *patch, struct transport *transport, int32_t stack, int step);

/*
 * Sorts the deferred visits after a rollback has added some. After a deep one, restarts the sweep.
 */
void patch_reorder(struct patch *patch);

/* Returns the earliest time level that the patch has yet to compute or recompute. */
int patch_next_level(const struct patch *patch);

static inline bool patch_try_lock(struct patch *patch)
{
    return !atomic_flag_test_and_set_explicit(&patch->lock, memory_order_acquire);
}

static inline void patch_unlock(struct patch *patch)
{
    atomic_flag_clear_explicit(&patch->lock, memory_order_release);
}

#endif
