/* What a radio scene leaves open, decided: the cell, the threshold, and what to expect of the run.
 */
#ifndef SRC_RADIO_PLAN_H
#define SRC_RADIO_PLAN_H

#include "src/radio/grid.h"
#include "src/wave/engine.h"

struct radio_plan {
    struct grid grid;
    struct layout layout;
    bool gates_echoes;
    uint32_t sleep_level;
    int steps; /* expected, for one transmitter */
    double estimated_error_db;
};

/* Allocates nothing large. Only the layout depends on the machine. */
bool radio_plan_make(struct radio_plan *plan, const struct world *world,
                     const struct engine *engine, struct notes *notes, struct error *error);

/* The amplitude, in counts, of the weakest pulse that a run of `steps` gives a level for. */
double radio_plan_floor(const struct radio_plan *plan, int steps);

#endif
