/*
 * Plans and runs a lattice scene, for the wave or for diffusion. The result is the time series of
 * its probes, in volts.
 */
#ifndef SRC_SOLVERS_LATTICE_SCENE_LATTICE_H
#define SRC_SOLVERS_LATTICE_SCENE_LATTICE_H

#include "src/runtime/engine/engine.h"
#include "src/solvers/lattice_scene/regions.h"
#include "src/solvers/lattice_scene/start.h"

/* A job points into itself, so it must stay where it was planned. */
struct lattice_job {
    const struct lattice_scene *scene;
    struct lattice_start start;
    struct lattice_medium medium;
    struct wave_problem problem;
    double *probe_volts;        /* on rank 0 after the run: [step][probe] */
    double total, total_change; /* sum over all cells, after a run of diffusion */
};

/*
 * Chooses the layout and checks that it fits in memory, without allocating anything large. The job
 * needs lattice_free() even after a failure.
 */
bool lattice_plan(struct lattice_job *job, const struct lattice_scene *scene,
                  const struct engine *engine, struct notes *notes, struct error *error);

/* Runs a planned job, and gathers its probes on rank 0. All ranks must call it. */
bool lattice_run(struct lattice_job *job, struct engine *engine, struct notes *notes,
                 struct error *error);

void lattice_free(struct lattice_job *job);

#endif
