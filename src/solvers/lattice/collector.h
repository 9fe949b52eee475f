/* Sorts the levels of a campaign's shots into its results. */
#ifndef SRC_SOLVERS_LATTICE_COLLECTOR_H
#define SRC_SOLVERS_LATTICE_COLLECTOR_H

#include "src/solvers/lattice/run/reading.h"
#include "src/solvers/levels.h"

typedef LIST(float) sample_list;

struct collector {
    struct levels *levels;
    const struct grid *grid;

    /* Of the shot that is coming in. */
    size_t run;
    struct level *corners;
    sample_list *samples; /* by listener and step */
};

void collector_open(struct collector *collector, struct levels *levels, const struct grid *grid);

/* For transport_gather(), with items of struct probe_result. They must come shot by shot. */
void collector_take(void *context, const void *items, size_t count);

/* After the last level of a shot, unless those of another follow. */
void collector_finish_run(struct collector *collector);

/* On any rank: moves one shot's levels of the field out of the list, and into the results. */
void collector_keep_field(struct collector *collector, probe_result_list *probe_results);

void collector_close(struct collector *collector);

#endif
