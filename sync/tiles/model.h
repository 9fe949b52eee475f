/*
 * The interface between the tile scheduler and a model. A model is a stencil with two time levels
 * whose steps can be undone, and whose tiles can move between ranks. In this folder, "level" always
 * means a time level: step t reads level t, and replaces level t - 1 by level t + 1.
 */
#ifndef SYNC_TILES_MODEL_H
#define SYNC_TILES_MODEL_H

#include "base/grid.h"
#include "numa/pool.h"
#include "sync/transport/stream.h"

enum {
    /* Tiles sleep and wake only at multiples of this, and must be this many cells wide to sleep. */
    EPOCH_STEPS = 4,
    STEP_NEVER = (1 << 27) - 1,
    TILE_MAX_HEIGHT = 1024,
    TILE_MAX_CELLS = 4096,
};

static inline bool ends_epoch(int step)
{
    return (step + 1) % EPOCH_STEPS == 0;
}

/* The model guarantees that the tile matters only from step `first` to step `last`. */
struct tile_lifetime {
    int first; /* STEP_NEVER for a tile that takes no part, such as one below ground */
    int last;
};

/* The model's record for an awake tile starts with this struct. */
struct tile_data {
    size_t bytes;        /* the size of the whole record, as allocated from the pool */
    uint32_t live_cells; /* the number of cells that one step updates */
    uint32_t log_bytes;  /* the size of the state that one step destroys */
};

struct tile_step {
    struct tile_view view;
    int step;
    bool reports_activity; /* the scheduler asks whether the new level is active */
    bool is_catch_up;      /* the tile is waking, and its neighbours saw it asleep in this step */
    bool is_ghost; /* another rank owns the tile: cells may be stale, so record and check nothing */
    void *log;     /* NULL if the step destroys nothing, or cannot be rolled back */
};

/* These zeros stand in for a neighbour that is asleep, below ground or outside the grid. */
extern const int32_t tile_zero_halo[TILE_MAX_CELLS + CHUNK_CELLS];

/* Returns the zeros as one side of a view. The cell below a tile is the last of its chunk. */
static inline const int32_t *tile_zero_side(int side)
{
    return side == Z_LOW ? tile_zero_halo + CHUNK_CELLS - 1 : tile_zero_halo;
}

/* Returns a mask with bit 1 << side set wherever the view has those zeros. */
unsigned tile_inactive_sides(const struct tile_view *view);

/* An endpoint is one end of the links that cross a subdomain boundary. Each halo has `count` packed
 * cells. */
struct halo_endpoint {
    int level, count;
    const int32_t *own; /* the tile's outer layer; NULL if it had no field at that level */
    const int32_t *received_before; /* what the other end had sent for the level before */
};

/* A codec lets a model send something other than the halos themselves. It may change results. */
struct halo_codec {
    /* Computes what to send for the end's level, given what was sent for the level before. */
    void (*encode)(void *self, const struct halo_endpoint *end, const int32_t *sent_before,
                   int32_t *out);

    /* Reconstructs the neighbour's halo from what it sent for the level after this end's. */
    void (*decode)(void *self, const struct halo_endpoint *end, const int32_t *received,
                   int32_t *out);
};

/*
 * A migration changes the rank's block. It has a stream for each rank that cells may leave for, and
 * one for each that they may arrive from. To avoid deadlock, a model must write and flush all
 * departures before it reads any arrival.
 */
struct block_migration {
    int rank;
    struct box cells; /* a box around the new block */
    LIST(struct stream) departures, arrivals;

    /* Returns the rank that owns a cell after the migration. */
    int (*new_owner)(const struct block_migration *move, const int cell[AXES]);
};

struct tile_model {
    void *self;

    /* All threads call the next five functions at once, but only one at a time for a given tile. */

    /* Returns a tile's lifetime. It is asked for this rank's tiles and for their neighbours. */
    struct tile_lifetime (*lifetime)(void *self, const struct box *cells);

    /*
     * Creates the record of a tile whose field is zero, or returns NULL when out of memory. At step
     * 0, `start` is the tile's level 0, for the model to fill. Later it is NULL.
     */
    struct tile_data *(*wake)(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start);

    /*
     * Replaces level step - 1 by level step + 1. If the step `reports_activity`, returns whether
     * the new level is active.
     */
    bool (*step)(void *self, struct tile_data *data, const struct tile_step *step);

    /*
     * Undoes the tile's last step(), given the same arguments. Unless it `is_last` in the tile's
     * rollback, it need not restore what the next undo() will overwrite anyway.
     */
    void (*undo)(void *self, struct tile_data *data, const struct tile_step *step, bool is_last);

    /* Does the same as step(), for several tiles that have the `shared_data` record. */
    void (*step_columns)(void *self, const struct column_run *run, int step);

    /*
     * This optional record is one that wake() returns for many tiles, and that is never freed. Such
     * tiles are called uniform, and need no log. In a model that has one, every tile is a whole
     * column, and none sleeps or is absent.
     */
    struct tile_data *shared_data;

    const struct halo_codec *codec; /* may be NULL; with a codec, tiles never migrate */

    /*
     * The remaining functions serve migration, which happens between epochs while no tile steps.
     * save() and load() serve checkpoints too, and deep halos, for which all threads call them at
     * any step. Each may be NULL.
     */

    /*
     * Transfers the data that cells have even while their tile sleeps. It runs before tiles move.
     */
    void (*migrate_cells)(void *self, struct block_migration *move);

    /*
     * These write and read what has changed in a record since wake(). load() gets a fresh record.
     */
    void (*save)(void *self, const struct tile_data *data, struct stream *stream);
    void (*load)(void *self, struct tile_data *data, struct stream *stream);
};

#endif
