/* Sorts the probe results of volume and profile runs into the levels: the map, links and views. */
#ifndef SRC_SOLVERS_LATTICE_COLLECTOR_H
#define SRC_SOLVERS_LATTICE_COLLECTOR_H

#include "src/solvers/lattice/run/normalization.h"
#include "src/solvers/levels.h"

typedef LIST(float) sample_list;

struct collector {
    struct levels *levels;
    const struct grid *grid;
    bool *has_results; /* by run */

    /* These belong to the run whose results are arriving. */
    size_t run;
    struct level *columns; /* the map on a coarse grid, by rows from the north; otherwise NULL */
    bool has_columns;
    struct level *corners; /* [receiver][corner] */
    sample_list *samples;  /* [receiver][step], for impulse responses */
};

void collector_open(struct collector *collector, struct levels *levels, const struct grid *grid);

/* Receives items of struct probe_result from transport_gather(). They must come run by run. */
void collector_take(void *context, const void *items, size_t count);

/*
 * Computes the links, the impulse responses and a coarse grid's map for the current run. Call it
 * after the last result; collector_take() calls it whenever the run changes.
 */
void collector_finish_run(struct collector *collector);

/*
 * Moves one run's points of the three-dimensional field out of the list and into the levels. Every
 * rank keeps its own, so they are never gathered.
 */
void collector_keep_field(struct collector *collector, probe_result_list *probe_results);

void collector_close(struct collector *collector);

#endif
