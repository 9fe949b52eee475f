/*
 * The plan of a radio scene: all that the scene left open, decided by a solver. It is made once, is
 * constant afterwards, and does not depend on the ranks or the threads.
 */
#ifndef SRC_SOLVERS_PLAN_H
#define SRC_SOLVERS_PLAN_H

#include "src/runtime/engine/engine.h"
#include "src/solvers/pixels.h"
#include "src/solvers/roles.h"
#include "src/solvers/town/town.h"
#include "src/solvers/views.h"

#include <jansson.h>

/* How a solver would resolve a world within the scene's budget, and what that would cost. */
struct estimate {
    enum method method;
    double resolution_m;
    int radials;                 /* around each transmitter */
    struct engine_demand demand; /* of one transmitter run */
    double map_step_m,
        link_step_m; /* the shortest steps in range; 0 for a solver that steps in time */
};

/* Sentences in which a solver tells the reader of a report what not to trust. */
struct caveats {
    const char *estimate, *slices, *echoes, *animation;
};

struct plan {
    const struct world *world;
    struct site_roles roles;
    struct estimate estimate;
    bool is_unrevised; /* the method must be that of release 0.1.0 */

    /* The solver fills in the rest. */
    struct town_solver town;
    struct pixels pixels;
    struct view_plan views;
    struct caveats caveats;
    struct engine_demand demand; /* of all runs, on all ranks */
    json_t *summary;             /* its fields of summary.json */
    uint64_t fingerprint;        /* a checkpoint that was written with another one is refused */
    uint64_t revision;           /* a fingerprint of what differs from release 0.1.0, or 0 */
    const struct runner *runner;
    void *details; /* one allocation, which only the solver looks into */
};

void plan_free(struct plan *plan);

/* Returns the next of the sizes 1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6 and 8 in each decade. */
double next_round_size(double size_m);

/* Returns a raster that covers the world's area, or an empty one if the scene has no map. */
struct pixels plan_pixels(const struct world *world, double size_m);

/* Notes the area and the signal. */
void plan_note_scene(const struct world *world, struct notes *notes);

/* Sets and notes the demand of all runs, and notes who sends. `bytes` leaves out the maps. */
void plan_note_runs(struct plan *plan, const struct engine *engine, const struct layout *layout,
                    double bytes, struct notes *notes);

#endif
