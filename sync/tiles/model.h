/* What the tile scheduler asks of a model: a two-level stencil that can be undone and moved. */
#ifndef SYNC_TILES_MODEL_H
#define SYNC_TILES_MODEL_H

#include "base/grid.h"
#include "numa/pool.h"
#include "sync/transport/stream.h"

enum {
    /* Tiles fall asleep and wake only at multiples of this. Tiles must be as wide to sleep. */
    EPOCH_STEPS = 4,
    STEP_NEVER = (1 << 27) - 1,
    TILE_MAX_HEIGHT = 1024,
    TILE_MAX_CELLS = 4096,
};

static inline bool ends_epoch(int step)
{
    return (step + 1) % EPOCH_STEPS == 0;
}

/* A model's promise: the tile matters from step `first` to step `last` only. */
struct tile_lifetime {
    int first; /* STEP_NEVER for a tile that takes no part, such as one below ground */
    int last;
};

/* What a model keeps for a tile that is awake. Its own record starts with this one. */
struct tile_data {
    size_t bytes;        /* of the whole record, as taken from the pool */
    uint32_t live_cells; /* that one step updates */
    uint32_t log_bytes;  /* for what one step destroys */
};

struct tile_step {
    struct tile_view view;
    int step;
    bool reports_activity; /* the scheduler asks whether the new level is loud */
    bool
        is_catch_up; /* by a tile that is waking, and that its neighbours saw asleep in this step */
    void *log;       /* NULL if the step destroys nothing, or cannot be rolled back */
};

/* Bit 1 << side where the neighbour is asleep or absent, or the grid ends. */
unsigned tile_inactive_sides(const struct tile_view *view);

/* One end of the links that a cut between ranks crosses. Faces have `count` packed cells. */
struct halo_endpoint {
    int level, count;
    const int32_t *own;             /* the tile's face; NULL if it had none at that level */
    const int32_t *received_before; /* what the other end had sent for the level before */
};

/* For a model that sends something other than the faces themselves. It may change results. */
struct halo_codec {
    /* What to send for the end's level, after `sent_before` for the level before. */
    void (*encode)(void *self, const struct halo_endpoint *end, const int32_t *sent_before,
                   int32_t *out);

    /* The neighbour's face, from what it sent for the level after this end's. */
    void (*decode)(void *self, const struct halo_endpoint *end, const int32_t *heard, int32_t *out);
};

/* Cells that pass to or from one other rank. */
struct cell_transfer {
    struct box cells;
    struct stream stream;
};

/*
 * A change of the rank's block. A model writes and flushes all departures before it reads any
 * arrival.
 */
struct block_migration {
    struct box cells; /* the new block */
    LIST(struct cell_transfer) departures, arrivals;
};

struct tile_model {
    void *self;

    /*
     * The next five are called from all threads at once, but from one at a time for a given tile.
     */

    /* Asked about the tiles of this rank, and about those beside them. */
    struct tile_lifetime (*lifetime)(void *self, const struct box *cells);

    /*
     * Returns the tile's record, or NULL when out of memory. The field is zero. At step 0, `start`
     * is its level 0, for the model to fill; later it is NULL.
     */
    struct tile_data *(*wake)(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start);

    /* Replaces level step - 1 by level step + 1. If it `reports_activity`, says whether that is
     * loud. */
    bool (*step)(void *self, struct tile_data *data, const struct tile_step *step);

    /*
     * Given the same arguments as the tile's last step(), takes back all that it did. Unless it
     * `is_last` in the tile's rollback, it may leave what the next undo() will overwrite anyway.
     */
    void (*undo)(void *self, struct tile_data *data, const struct tile_step *step, bool is_last);

    /* The same as step(), for several tiles that have the `shared_data` record. */
    void (*step_columns)(void *self, const struct column_run *run, int step);

    /*
     * May be NULL. A record that wake() hands out for many tiles, and that is never given back.
     * Such tiles need no log. With it, every tile is a whole column, and none sleeps or is absent.
     */
    struct tile_data *shared_data;

    const struct halo_codec *codec; /* may be NULL. With one, tiles never migrate. */

    /*
     * The rest serves migration, which happens between epochs while no tile steps. Each may be
     * NULL.
     */

    /* Passes on what belongs to cells whether or not their tile is awake. It comes first. */
    void (*migrate_cells)(void *self, struct block_migration *move);

    /* What the steps have made of a record since wake(). load() gets a fresh one. */
    void (*save)(void *self, const struct tile_data *data, struct stream *stream);
    void (*load)(void *self, struct tile_data *data, struct stream *stream);
};

#endif
