/*
 * The tile scheduler: runs a two-level stencil on ranks and threads, and knows nothing of waves.
 *
 * Each tile has a clock, and may step from t as soon as its six neighbours have reached t. That
 * rule alone makes a run correct. Threads, ranks and the order of the sweep only decide its speed.
 */
#ifndef SYNC_TILES_SCHEDULER_H
#define SYNC_TILES_SCHEDULER_H

#include "base/error.h"
#include "numa/pool.h"
#include "sync/tiles/layout.h"
#include "sync/transport/transport.h"

enum {
    /* Tiles fall asleep and wake only at multiples of this. Tiles must be as wide to sleep. */
    EPOCH_STEPS = 4,
    STEP_NEVER = (1 << 27) - 1,
    TILE_MAX_HEIGHT = 1024,
    TILE_MAX_CELLS = 4096, /* of which at most four along x and along y */
};

/* A model's promise: the tile matters from step `first` to step `last` only. */
struct tile_life {
    int first; /* STEP_NEVER for a tile that takes no part, such as one below ground */
    int last;
};

/* What a model keeps for a tile that is awake. Its own record starts with this one. */
struct tile_data {
    size_t bytes;        /* of the whole record, as taken from the pool */
    uint32_t live_cells; /* that one step updates */
};

/* The functions are called from all threads at once, but from one at a time for a given tile. */
struct tile_model {
    void *self;

    /* Asked about the tiles of this rank, and about those beside them. */
    struct tile_life (*life)(void *self, const struct box *cells);

    /*
     * Returns the tile's record, or NULL when out of memory. The field is zero. At step 0, `start`
     * is its level 0, for the model to fill; later it is NULL.
     */
    struct tile_data *(*wake)(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start);

    /* Replaces level step - 1 by level step + 1. If asked to `listen`, says whether that is loud.
     */
    bool (*step)(void *self, struct tile_data *data, const struct tile_view *view, int step,
                 bool listen);

    /*
     * May be NULL. A record that wake() hands out for many tiles, and that is never given back.
     * Such tiles are single columns of one height that never sleep. They may go to step_columns().
     */
    struct tile_data *plain;
    void (*step_columns)(void *self, const struct column_run *run, int step);
};

enum sync_mode {
    SYNC_STEPPED,      /* algorithm 2 of Seal and Perumalla: a barrier after every step */
    SYNC_CONSERVATIVE, /* wait for neighbours only, and compute while faces travel */
};

/* Ends with NULL. */
extern const char *const sync_mode_names[];

struct scheduler_options {
    enum sync_mode mode;
    int threads;
    bool sleep;     /* a tile stays awake only while it or a neighbour is loud */
    bool even_load; /* all columns of tiles cost the same, so threads need not share out work */

    /* May be NULL. Called now and then by the thread that called scheduler_advance(). */
    void (*progress)(void *context, int step);
    void *progress_context;
};

struct scheduler_counts {
    uint64_t cell_updates;
    uint64_t messages;
};

struct scheduler;

/* Collective, like scheduler_advance() and scheduler_checksum(). NULL on all ranks, or on none. */
struct scheduler *scheduler_create(struct transport *transport, const struct layout *layout,
                                   const struct tile_model *model,
                                   const struct scheduler_options *options, struct error *error);
void scheduler_destroy(struct scheduler *scheduler);

/* Brings every tile to step `until`, and leaves no message in flight. */
bool scheduler_advance(struct scheduler *scheduler, int until, struct error *error);

/* Of both levels of the whole field. It does not depend on the layout. */
uint64_t scheduler_checksum(struct scheduler *scheduler);

/* Of this rank. */
struct scheduler_counts scheduler_counts(const struct scheduler *scheduler);

/* What a tile position costs even while it sleeps. */
size_t scheduler_bytes_per_tile(void);

#endif
