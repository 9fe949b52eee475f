/* Turns what the probes and traces of a run have recorded into levels relative to free space. */
#ifndef SRC_SOLVERS_LATTICE_RUN_NORMALIZATION_H
#define SRC_SOLVERS_LATTICE_RUN_NORMALIZATION_H

#include "src/solvers/lattice/run/pulse.h"
#include "src/solvers/lattice/run/sampling.h"
#include "src/solvers/wave/problem.h"

typedef LIST(struct probe_result) probe_result_list;

/* The index of a TARGET_SAMPLE has the step in its low bits, and the receiver above them. */
enum { SAMPLE_STEP_BITS = 27 };

/* A run's results are divided by the free-space field that this describes. */
struct normalization {
    const struct pulse *pulse;
    const struct grid *grid;
    const double *source; /* in grid coordinates */

    /* This is 0 except for a summed field, which is compared with free space one cell away. */
    double summed_amplitude;
    enum fading fading;
    size_t sender;
};

/* Adds a result for each probe. `floor_counts` is the weakest amplitude that the run resolves. */
void normalize_probes(probe_result_list *probe_results, const struct normalization *normalization,
                      const probe_list *probes, double floor_counts);

/* Adds one frame of the animation, from the energy that the map's probes have received so far. */
void normalize_frame(probe_result_list *probe_results, const struct normalization *normalization,
                     const probe_list *probes, const struct view_plan *views, int frame);

/* Adds the non-zero samples of the traces, which must be those of the receivers, in order. */
void normalize_traces(probe_result_list *probe_results, const struct normalization *normalization,
                      const struct wave_problem *problem);

#endif
