/* Turns what the meters and traces of a run hold into levels. */
#ifndef SRC_SOLVERS_LATTICE_RUN_READING_H
#define SRC_SOLVERS_LATTICE_RUN_READING_H

#include "src/solvers/lattice/run/pulse.h"
#include "src/solvers/lattice/run/sampling.h"
#include "src/solvers/wave/problem.h"

typedef LIST(struct probe_result) probe_result_list;

/* A listener's samples are this far apart among the indices of TARGET_SAMPLE. */
enum { SAMPLE_STEP_BITS = 27 };

struct reference {
    const struct pulse *pulse;
    const struct grid *grid;
    const double *source; /* in grid coordinates */

    /* Above 0 for a summed field: its amplitude, for comparison with free space one cell away. */
    double summed_amplitude;
    enum fading fading;
    size_t sender;
};

/* `floor_counts` is the amplitude of the weakest pulse that counts. */
void reading_add_probes(probe_result_list *probe_results, const struct reference *reference,
                        const probe_list *probes, double floor_counts);
void reading_add_frame(probe_result_list *probe_results, const struct reference *reference,
                       const probe_list *probes, const struct view_plan *views, int frame);

/* The traces are the listeners', in their order. */
void reading_add_traces(probe_result_list *probe_results, const struct reference *reference,
                        const struct wave_problem *problem);

#endif
