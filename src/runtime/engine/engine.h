/* The ranks and threads that the user chose, how grids are laid out on them, and the totals. */
#ifndef SRC_RUNTIME_ENGINE_ENGINE_H
#define SRC_RUNTIME_ENGINE_ENGINE_H

#include "kernels/kernel.h"
#include "src/util/notes.h"
#include "src/util/progress.h"
#include "sync/checkpoint/checkpoint.h"
#include "sync/tiles/scheduler.h"

/* Over all ranks, and all runs so far. */
struct engine_totals {
    uint64_t cells;                /* of the grid, with its absorber */
    uint64_t steps, resumed_steps; /* the second are those of the first that a checkpoint brought */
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
    struct profile *profile;         /* NULL unless asked for */
    struct checkpoints *checkpoints; /* may be NULL */
    int ranks[AXES];                 /* all 0: choose, and split by the expected work */
    int groups;                      /* of ranks, for runs side by side; 0: choose */
    bool balances;
    size_t rollback_bytes; /* for each rank */
    struct progress progress;
    struct engine_totals totals;
    bool runs_events; /* for the profile of an event model, whose events count as updates */
};

/* What a scene expects a run to cost. */
struct engine_demand {
    double cell_updates;
    double bytes; /* over all ranks */
    double speed; /* as a multiple of the usual; 0 for that */
};

enum tiling {
    TILING_FIXED,   /* by the grid alone, as it must be where tiles sleep: that shapes results */
    TILING_PLANE,   /* fixed, for a grid of two dimensions */
    TILING_SHALLOW, /* fixed, for a thin layer of air that follows the ground */
    TILING_FREE,    /* the height of tiles may suit the ranks */
    TILING_EMPTY,   /* free, and for a uniform medium with no absorber */
};

struct layout engine_layout(const struct engine *engine, const int cells[AXES], bool periodic,
                            enum tiling tiling);

/* What a field needs on this node, and what this node has. */
double engine_node_bytes(const struct engine *engine, double bytes);
bool engine_fits(const struct engine *engine, double bytes);

/* Notes the ranks and threads, and the estimates of memory and time. */
void engine_describe(const struct engine *engine, const struct layout *layout,
                     struct engine_demand demand, struct notes *notes);

/* Notes what the runs did. */
void engine_note_totals(const struct engine *engine, struct notes *notes);

/* Adds the counts and steps. Of the grids and the rollback memory, the largest is kept. */
void engine_totals_add(struct engine_totals *totals, const struct engine_totals *part);

/* Collective. Adds to rank 0's totals those of engines that ran side by side. */
void engine_gather_totals(struct engine *engine, const struct engine_totals *parts, size_t count);

/* Folds a result into the checksum. Only rank 0's checksum is reported. */
void engine_hash(struct engine *engine, uint64_t value);

/* They go around all stepping, to time it. The first returns what the second takes. */
double engine_start_stepping(struct engine *engine);
void engine_stop_stepping(struct engine *engine, double started_s);

#endif
