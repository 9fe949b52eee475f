/*
 * A patch is a rectangle of stacks that one thread holds at a time. It is the unit of work stealing
 * between threads, and a member of the threads' GVT protocol with an inbox of its own.
 */
#ifndef SYNC_TILES_PATCH_H
#define SYNC_TILES_PATCH_H

#include "base/numbers.h"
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

/* The messages that a patch has gathered for one peer travel in one packet. */
struct halo_batch {
    struct packet *packet;
    int earliest_change, earliest_use; /* in the unit of boundary_time() */
};

/* A patch that has no news would find that all its deferred visits still have to wait. */
enum readiness { PATCH_BLOCKED, PATCH_MAY_RUN_AHEAD, PATCH_HAS_NEWS };

typedef LIST(struct packet *) packet_list;
typedef LIST(struct visit) visit_list;

struct patch {
    /*
     * Others read these two without the lock. Whoever brings news exchanges `readiness` afterwards,
     * and the worker exchanges it before it looks for them.
     */
    _Alignas(CHUNK_BYTES) atomic_int readiness;
    atomic_int next_level; /* see patch_publish_level() */

    /*
     * This lock guards the patch's tiles, and the fields from here to inbox_lock. It is taken with
     * acquire and released with release.
     */
    atomic_flag lock;
    int from[2], to[2];       /* the range of x and y, as indices of the subdomain */
    int pass_start, pass_end; /* the steps between which the current pass runs */
    int next_strip;
    visit_list deferred;   /* every visit that the sweep has passed and that is still due */
    int earliest_deferred; /* their earliest step, or STEP_NEVER if there are none */
    int latest_level;      /* the latest that any of its tiles has computed */
    LIST(struct straggler) stragglers;
    LIST(struct halo_batch) outbox;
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

/* Each thread owns an equal share of consecutive patches, whose memory is on its NUMA node. */
struct patches {
    struct patch *items;
    int count;
    bool wraps;   /* the first and the last along an axis may be neighbours */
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

/* Returns the earliest time level that the patch has yet to compute, apart from its stragglers. */
static inline int patch_next_level(const struct patch *patch)
{
    return min_int(patch->pass_start, patch->earliest_deferred) + 1;
}

/* Shows that level to other threads. Whoever may have changed it calls this before unlocking. */
static inline void patch_publish_level(struct patch *patch)
{
    atomic_store_explicit(&patch->next_level, patch_next_level(patch), memory_order_release);
}

/* These tell patches that something has happened that their tiles may have waited for. */
static inline void patch_notify(struct patch *patch)
{
    atomic_exchange_explicit(&patch->readiness, PATCH_HAS_NEWS, memory_order_acq_rel);
}

void patches_notify_around(const struct patches *patches, const struct patch *patch);
void patches_notify_all(const struct patches *patches);

static inline bool patch_try_lock(struct patch *patch)
{
    return !atomic_flag_test_and_set_explicit(&patch->lock, memory_order_acquire);
}

static inline void patch_unlock(struct patch *patch)
{
    atomic_flag_clear_explicit(&patch->lock, memory_order_release);
}

#endif
