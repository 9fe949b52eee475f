/*
 * The tile scheduler: runs a two-level stencil on ranks and threads, and knows nothing of waves.
 *
 * Each tile has a clock, and may step from t as soon as its six neighbours have reached t. A rank
 * that speculates guesses the faces of other ranks, and undoes what came of a wrong guess. Modes,
 * threads, ranks and the order of the sweep only decide the speed.
 */
#ifndef SYNC_TILES_SCHEDULER_H
#define SYNC_TILES_SCHEDULER_H

#include "perf/profile/profile.h"
#include "sync/tiles/layout.h"
#include "sync/tiles/model.h"

enum sync_mode {
    SYNC_AUTO,         /* optimistic while all cuts are quiet, and otherwise conservative */
    SYNC_STEPPED,      /* algorithm 2 of Seal and Perumalla: a barrier after every step */
    SYNC_CONSERVATIVE, /* wait for neighbours only, and compute while faces travel */
    SYNC_OPTIMISTIC,   /* take a face that has not been heard of as unchanged */
    SYNC_MIXED,        /* odd ranks are optimistic, and even ones conservative */
};

/* Ends with NULL. */
extern const char *const sync_mode_names[];

struct scheduler;

struct scheduler_options {
    enum sync_mode mode;
    const struct team *team;
    struct profile *profile; /* may be NULL. It exports the counts before COUNT_ROLLBACK_BYTES. */
    bool sleep;              /* a tile stays awake only while it or a neighbour is loud */
    bool even_load; /* all columns of tiles cost the same, so threads need not share out work */

    int expected_steps; /* if above 0, the first split follows the work expected until then */
    bool migrate;
    size_t rollback_bytes; /* the budget of this rank for what only a rollback needs */

    /* Above 0, the run starts there, and `restore` must give it its tiles with scheduler_load(). */
    int first_step;
    bool (*restore)(void *context, struct scheduler *scheduler, struct error *error);

    /* May be NULL. Called now and then by the thread that called scheduler_advance(). */
    void (*progress)(void *context, int step);
    void *context;
};

enum scheduler_count {
    COUNT_UPDATES, /* of cells, less those reversed */
    COUNT_UPDATES_REVERSED,
    COUNT_ROLLBACKS,
    COUNT_MESSAGES,
    COUNT_HALOS,            /* in those messages */
    COUNT_HALOS_NOT_RESENT, /* sent before a rollback, and the same after it */
    COUNT_MIGRATIONS,       /* tiles that changed their rank after step 0 */
    COUNT_GVT_ROUNDS,       /* the same on every rank */
    COUNT_FOSSILS_REUSED,
    COUNT_ROLLBACK_BYTES, /* the most that has waited for GVT, summed over the patches */
    SCHEDULER_COUNTS,
};

extern const char *const scheduler_count_names[SCHEDULER_COUNTS];

/*
 * Collective, like scheduler_advance() and scheduler_checksum(). NULL on all ranks, or on none.
 * The model starts out with the cells of layout_block().
 */
struct scheduler *scheduler_create(struct transport *transport, const struct layout *layout,
                                   const struct tile_model *model,
                                   const struct scheduler_options *options, struct error *error);
void scheduler_destroy(struct scheduler *scheduler);

/* Brings every tile to step `until` for good, and leaves no message in flight. */
bool scheduler_advance(struct scheduler *scheduler, int until, struct error *error);

/*
 * The steps that one pass through memory takes on this rank. A pause in between costs part of one.
 */
int scheduler_pass_steps(const struct scheduler *scheduler);

/* For checkpoints, at the start of an epoch. A reader passes over the tiles of other ranks. */
struct box scheduler_cells(const struct scheduler *scheduler);
void scheduler_save(const struct scheduler *scheduler, struct stream *stream);
void scheduler_load(struct scheduler *scheduler, struct stream *stream);

/* Of both levels of the whole field. It does not depend on the layout. */
uint64_t scheduler_checksum(struct scheduler *scheduler);

/* Shows this rank's cells that are not zero. */
void scheduler_visit(const struct scheduler *scheduler,
                     void (*visit)(void *context, const int at[AXES], int32_t value),
                     void *context);

/* Of this rank. */
void scheduler_counts(const struct scheduler *scheduler, uint64_t counts[SCHEDULER_COUNTS]);

/* What a tile position costs even while it sleeps. */
size_t scheduler_bytes_per_tile(void);

#endif
