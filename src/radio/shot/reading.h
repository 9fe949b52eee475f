/* Turns what the meters and traces of a run hold into levels. */
#ifndef SRC_RADIO_SHOT_READING_H
#define SRC_RADIO_SHOT_READING_H

#include "src/radio/shot/pulse.h"
#include "src/radio/shot/sampling.h"
#include "src/wave/problem.h"

typedef LIST(struct level) level_list;

/* A listener's samples are this far apart among the indices of LEVEL_SAMPLE. */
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
void reading_add_meters(level_list *levels, const struct reference *reference,
                        const meter_list *meters, double floor_counts);
void reading_add_frame(level_list *levels, const struct reference *reference,
                       const meter_list *meters, const struct cell_lattice *lattice, int frame);

/* The traces are the listeners', in their order. */
void reading_add_traces(level_list *levels, const struct reference *reference,
                        const struct wave_problem *problem);

#endif
