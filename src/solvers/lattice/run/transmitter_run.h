/*
 * One run of the wave on the lattice, in which some stations send a pulse and the probes measure
 * it. Volumes, profiles and single radials all run this way.
 */
#ifndef SRC_SOLVERS_LATTICE_RUN_TRANSMITTER_RUN_H
#define SRC_SOLVERS_LATTICE_RUN_TRANSMITTER_RUN_H

#include "src/solvers/lattice/grid_plan.h"
#include "src/solvers/lattice/run/normalization.h"

struct transmitter_run {
    const struct grid_plan *plan;
    struct gridded_scene *gridded;
    const struct station *senders, *receivers;
    size_t sender_count, receiver_count;
    size_t number; /* becomes the `sender` of its probe results */
    bool has_map;
    const struct view_plan *views; /* NULL for a run that has none */
    double done_before, share;     /* shares of the whole job, for the progress bar */
    const char *unit;              /* its name in a checkpoint, if the engine has any */
};

struct run_result {
    probe_result_list probe_results; /* this rank's, in no order; the items are to be freed */
    uint64_t checksum;               /* covers the field and all levels */
    int steps;
    int steps_unsettled; /* 0, or the step at which it gave up waiting for the levels to settle */
    double frame_steps;  /* steps between the frames of an animation */
};

/*
 * Executes a run, collectively over the engine's ranks. A sender with no cell in the air gives no
 * results.
 */
bool transmitter_run_execute(const struct transmitter_run *run, struct engine *engine,
                             struct run_result *result, struct error *error);

#endif
