/*
 * The engine is what a solver or model runs on: the ranks, the threads, the SIMD back end, the
 * synchronization mode, the profile and the checkpoints. It also lays grids out over the ranks, and
 * adds up the work and the checksum of all runs of a job.
 */
#ifndef SRC_RUNTIME_ENGINE_ENGINE_H
#define SRC_RUNTIME_ENGINE_ENGINE_H

#include "kernels/kernel.h"
#include "src/runtime/engine/settings.h"
#include "src/util/notes.h"
#include "src/util/progress.h"
#include "sync/checkpoint/checkpoint.h"
#include "sync/tiles/scheduler.h"

/* The totals cover all ranks, and all runs so far. */
struct engine_totals {
    uint64_t cells;                /* in the largest grid, with its absorber */
    uint64_t steps, resumed_steps; /* resumed steps came from checkpoints, and count in both */
    uint64_t counts[SCHEDULER_COUNTS];
    uint64_t checksum;
    double step_seconds;
    double first_step_s; /* when set-up ended, on clock_seconds() */
};

struct engine {
    struct transport *transport;
    const struct kernel_backend *backend;
    enum sync_mode mode;
    struct team *team;
    struct profile *profile;         /* NULL without --profile */
    struct checkpoints *checkpoints; /* NULL if the job cannot be checkpointed */
    int ranks[AXES];                 /* all 0 to choose them, and split by the expected work */
    int groups;                      /* groups of ranks that run side by side; 0 to choose */
    enum balance_mode balance;
    int halo_depth;               /* 0 to choose */
    struct transport_speed speed; /* zeros until it is measured */
    size_t rollback_bytes;        /* each rank's budget for what only a rollback needs */
    struct progress progress;
    struct engine_totals totals;
    bool runs_events; /* true for an event model, whose profile counts events as updates */
    bool runs_march;  /* true for the march, which has no tiles and is not bound by memory */
};

/* A demand is a solver's estimate of what a run will cost. */
struct engine_demand {
    double cell_updates;
    double bytes; /* over all ranks */
    double speed; /* as a multiple of the nominal rate; values below 1 count as 1 */
};

/* Where tiles may sleep their shape affects the results, so it must not depend on the ranks. */
enum tiling {
    TILING_FIXED,   /* the shape depends on the grid alone */
    TILING_PLANE,   /* fixed, for a grid of two dimensions */
    TILING_SHALLOW, /* fixed, for a thin layer of air that follows the ground */
    TILING_FREE,    /* the height of the tiles may be chosen to suit the ranks */
    TILING_EMPTY,   /* free, and for a uniform medium with no absorber */
};

/* Returns an engine with what the settings fix. It has no team and no rollback budget yet. */
struct engine engine_for(const struct settings *settings, struct transport *transport);

/* Chooses the tiles' shape for a grid, and the grid of ranks unless the user gave one. */
struct layout engine_layout(const struct engine *engine, const int cells[AXES], bool periodic,
                            enum tiling tiling);

/* Returns this node's share of `bytes`, which are spread evenly over all ranks. */
double engine_node_bytes(const struct engine *engine, double bytes);

/* Returns the memory that the ranks of this node may use together. */
double engine_node_memory_bytes(const struct engine *engine);

/* Tells whether this node's share of `bytes` is less than nine tenths of that. */
bool engine_fits(const struct engine *engine, double bytes);

/* Returns about how long a demand takes on all ranks and threads. */
double engine_seconds(const struct engine *engine, struct engine_demand demand);

/* Adds notes on the ranks and threads, and on the estimates of memory and time. */
void engine_describe(const struct engine *engine, const struct layout *layout,
                     struct engine_demand demand, struct notes *notes);

/* Adds notes on the work done, and on any rollbacks and migrations. */
void engine_note_totals(const struct engine *engine, struct notes *notes);

/*
 * Adds the counts and steps of `part`. For the cells, the rollback memory and the halo depth, the
 * larger is kept.
 */
void engine_totals_add(struct engine_totals *totals, const struct engine_totals *part);

/* Adds the totals of engines that ran side by side to rank 0's. All ranks must call it. */
void engine_gather_totals(struct engine *engine, const struct engine_totals *parts, size_t count);

/* Folds a result into the checksum. Only rank 0's checksum is reported. */
void engine_hash(struct engine *engine, uint64_t value);

/*
 * These bracket all stepping, to time and profile it. Pass the result of the first to the second.
 */
double engine_start_stepping(struct engine *engine);
void engine_stop_stepping(struct engine *engine, double started_s);

#endif
