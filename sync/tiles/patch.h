/*
 * A patch is a rectangle of stacks that one thread holds at a time. It is the unit that threads
 * take over from each other, and a member of the GVT protocol, with an inbox of its own.
 */
#ifndef SYNC_TILES_PATCH_H
#define SYNC_TILES_PATCH_H

#include "numa/team.h"
#include "sync/gvt/fast_gvt.h"
#include "sync/optimism/fossils.h"
#include "sync/tiles/block.h"

#include <pthread.h>

/* To stacks that follow one another. */
struct visit {
    int32_t stack, stacks;
    int step;
};

/* A tile that must take back its steps from `step` on. */
struct straggler {
    struct tile *tile;
    int step;
};

typedef LIST(struct packet *) packet_list;
typedef LIST(struct visit) visit_list;

struct patch {
    /* Taken with acquire and dropped with release: it guards all up to the inbox, and the tiles. */
    _Alignas(CHUNK_BYTES) atomic_flag held;
    int from[2], to[2];       /* x and y, from the block's corner */
    int pass_start, pass_end; /* the steps that the current pass goes between */
    int next_strip;
    visit_list put_off;   /* every visit that the sweep has passed and that is still due */
    int earliest_put_off; /* STEP_NEVER for none */
    LIST(struct straggler) stragglers;
    struct gvt_member member;
    struct fossils fossils; /* its pool serves the patch's tiles too */

    pthread_mutex_t inbox_lock;
    packet_list inbox;

    /*
     * The worker whose rollback holds the patch or waits for it. Relaxed: `held` orders the data.
     */
    _Atomic(const void *) claimant;
};

/* Each thread has the same number of patches, in a row. They are near its node. */
struct patches {
    struct patch *items;
    int count, per_thread;
    int parts[2]; /* along x and y */
};

/* With all tiles at `step`, and `round` the last of the threads' GVT. False when out of memory. */
bool patches_init(struct patches *patches, const struct block *block, const struct team *team,
                  bool even_load, int step, unsigned round);
void patches_free(struct patches *patches);

struct patch *patches_find(const struct patches *patches, const struct block *block, int32_t stack);

void patch_put_off(struct patch *patch, struct transport *transport, int32_t stack, int step);

/* After a rollback has put visits off. */
void patch_reorder(struct patch *patch);

/* The earliest level that the patch has yet to make, or to make again. */
int patch_next_level(const struct patch *patch);

static inline bool patch_try_hold(struct patch *patch)
{
    return !atomic_flag_test_and_set_explicit(&patch->held, memory_order_acquire);
}

static inline void patch_drop(struct patch *patch)
{
    atomic_flag_clear_explicit(&patch->held, memory_order_release);
}

#endif
