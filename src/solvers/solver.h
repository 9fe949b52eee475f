/*
 * The interface between a solver and the rest of the program. A solver turns a world into a plan,
 * and a plan into levels. Antennas, SINR, reports and calibration see nothing else of it.
 *
 * The unit of work is the run of one transmitter. A solver groups consecutive runs into batches, so
 * that small ones still fill the machine. A finished batch is saved as its levels, in the same way
 * for all solvers. An unfinished one is saved and resumed by the solver, under the batch's name.
 */
#ifndef SRC_SOLVERS_SOLVER_H
#define SRC_SOLVERS_SOLVER_H

#include "src/solvers/level_error.h"
#include "src/solvers/levels.h"

struct solver {
    const char *name;

    /* Chooses a resolution from the world alone, and says what it costs. */
    struct estimate (*estimate)(const struct world *world);

    /*
     * Completes a plan whose estimate is set, and describes it in the notes. It refuses a plan that
     * does not fit the engine, and allocates nothing large.
     */
    bool (*plan)(struct plan *plan, const struct engine *engine, struct notes *notes,
                 struct error *error);

    /* Returns the expected error of one level. The estimate need not have been planned. */
    struct level_error (*error)(const struct world *world, const struct estimate *estimate,
                                const struct survey *survey);

    /* Returns the excess loss at which a plan is expected to have its floor, at a range. */
    double (*floor_db)(const struct plan *plan, double range_m);
};

/* Consecutive transmitter runs that finish together. Every rank has the same batches. */
struct batch {
    size_t first, count;
    char name[32];                       /* of its unit in a checkpoint */
    struct checkpoint_progress progress; /* zero, or as a checkpoint left it */
    bool is_saved;
};

/* What a solver's runs share. `state` is the solver's own. */
struct session {
    const struct plan *plan;
    struct engine *engine;
    struct levels *levels;
    struct notes *notes;
    LIST(struct batch) batches; /* all so far */
    int concurrency;            /* how many batches can run side by side; at first 1 */
    void *state;
};

/* Executes a plan. All four functions are collective. */
struct runner {
    void (*open)(struct session *session);

    /* Sets the count and the name of the batch that starts at `batch->first`. */
    void (*next_batch)(struct session *session, struct batch *batch);

    /*
     * Runs the batches with these indices into the levels, and updates their progress. It resumes
     * them from their checkpoints, and saves them when that is due. After a signal it saves them,
     * and fails with ERROR_STOPPED.
     */
    bool (*run)(struct session *session, const size_t *batches, int count, struct error *error);

    /* Adds the counts and the checksums of the batches to the engine's totals. */
    void (*close)(struct session *session);
};

/* Runs all batches that no checkpoint holds as finished. It is collective. */
bool solver_run(const struct plan *plan, struct engine *engine, struct levels *levels,
                struct notes *notes, struct error *error);

#endif
