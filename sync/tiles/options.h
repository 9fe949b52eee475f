/*
 * The modes, options and counters of the tile scheduler. They are part of the interface in
 * scheduler.h, and stand apart from it so that the scheduler's lower modules can use them too.
 */
#ifndef SYNC_TILES_OPTIONS_H
#define SYNC_TILES_OPTIONS_H

#include "base/error.h"
#include "numa/team.h"
#include "perf/profile/profile.h"

enum sync_mode {
    SYNC_AUTO,         /* optimistic while no halo changes anywhere, and otherwise conservative */
    SYNC_STEPPED,      /* a barrier after every step: Seal and Perumalla (2009), algorithm 2 */
    SYNC_CONSERVATIVE, /* wait for neighbours only, and compute while halos travel */
    SYNC_OPTIMISTIC,   /* predict that a halo that has not arrived is unchanged */
    SYNC_MIXED,        /* odd ranks are optimistic, and even ones conservative */
};

enum balance_mode {
    BALANCE_OFF,
    BALANCE_ON,     /* tiles migrate, or on many ranks a moving load is dealt out cyclically */
    BALANCE_CYCLIC, /* small squares of stacks are always dealt out cyclically */
};

struct scheduler;

struct scheduler_options {
    enum sync_mode mode;
    const struct team *team;
    struct profile *profile; /* may be NULL; receives the counts before COUNT_ROLLBACK_BYTES */
    bool sleep;              /* a tile stays awake only while it or a neighbour is active */
    bool even_load;          /* all stacks of tiles cost the same, so threads need not steal work */

    int expected_steps; /* if above 0, the first partition follows the work expected until then */
    enum balance_mode balance;
    bool needs_boxes; /* each rank must own one box of tiles, so none are dealt out */
    int halo_depth; /* 1 or more; it is lowered where the mode, the model or the blocks need that */
    bool starts_plain;     /* halos get that depth only once a boundary turns out to be busy */
    size_t rollback_bytes; /* this rank's budget for memory that only a rollback needs */

    /* If first_step is above 0, the run starts there, and `restore` must call scheduler_load(). */
    int first_step;
    bool (*restore)(void *context, struct scheduler *scheduler, struct error *error);

    /* The thread in scheduler_advance() calls this now and then, unless it is NULL. */
    void (*progress)(void *context, int step);

    /* Any one thread calls this often, unless it is NULL. True asks all ranks to pause soon. */
    bool (*wants_pause)(void *context);
    void *context;
};

enum scheduler_count {
    COUNT_UPDATES, /* cell updates, less those that were reversed */
    COUNT_UPDATES_REVERSED,
    COUNT_ROLLBACKS,
    COUNT_MESSAGES,         /* packets sent to other ranks */
    COUNT_HALOS,            /* halos in those packets */
    COUNT_HALOS_NOT_RESENT, /* halos that were sent before a rollback, and the same after it */
    COUNT_MIGRATIONS,       /* tiles that changed their rank after the first partition */
    COUNT_GVT_ROUNDS,       /* the same number on every rank */
    COUNT_FOSSILS_REUSED,
    COUNT_GHOST_UPDATES,  /* cell updates in ghost tiles, which the other counts leave out */
    COUNT_PAUSES,         /* meetings of all ranks; the same number on every rank */
    COUNT_ROLLBACK_BYTES, /* the peak of memory that waited for GVT, summed over the patches */
    COUNT_HALO_DEPTH,     /* the deepest that was used; the same on every rank */
    SCHEDULER_COUNTS,
};

#endif
