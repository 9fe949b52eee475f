/*
 * Plans and runs a radio scene. Data flows one way, in the order of the fields of struct radio_job:
 * from the scene to the world, the plan, the levels, their errors and the coverage.
 */
#ifndef SRC_RADIO_RADIO_H
#define SRC_RADIO_RADIO_H

#include "src/radio/coverage.h"
#include "src/solvers/solver.h"
#include "src/util/input/records.h"

/* The job points into itself, so it must not be moved after radio_plan(). */
struct radio_job {
    struct world world;
    const struct solver *solver;
    struct plan plan;
    struct levels levels;     /* set by radio_run() */
    struct errors errors;     /* a forecast, until radio_run() replaces it on rank 0 */
    struct coverage coverage; /* set by radio_run(), on rank 0 only */
};

/* Reads all inputs and makes the plan. The job needs radio_free() even after a failure. */
bool radio_plan(struct radio_job *job, const struct radio_scene *scene, const struct engine *engine,
                struct notes *notes, struct error *error);

/*
 * Adds the fingerprints of a planned job: what its checkpoints depend on besides the scene's text.
 */
void radio_add_fingerprints(const struct radio_job *job,
                            struct fingerprint fingerprints[MAX_FINGERPRINTS]);

/* Records all that a planned job has loaded from files, so that the ranks can compare it. */
void radio_record_inputs(const struct radio_job *job, input_records *records);

/* Warns of the large errors that a job would have, where it is checked and not run. */
void radio_warn_ahead(const struct radio_job *job, const struct engine *engine,
                      struct notes *notes);

/* Runs a planned job, and computes its coverage on rank 0. It is collective. */
bool radio_run(struct radio_job *job, struct engine *engine, struct notes *notes,
               struct error *error);

void radio_free(struct radio_job *job);

#endif
