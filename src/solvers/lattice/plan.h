/*
 * What a radio scene leaves open, decided: the method, the cell, the threshold, and what to expect.
 */
#ifndef SRC_SOLVERS_LATTICE_PLAN_H
#define SRC_SOLVERS_LATTICE_PLAN_H

#include "src/runtime/engine/engine.h"
#include "src/solvers/lattice/run/sampling.h"

struct radio_plan {
    enum method method;
    int radials;      /* all round */
    struct grid grid; /* for radials, that of a long one */
    struct layout layout;
    bool gates_echoes;
    uint32_t sleep_threshold;
    int steps;                   /* expected, for one run */
    struct engine_demand demand; /* of one sender */
    double estimated_error_db;
    struct sampling sampling;
};

/* Allocates nothing large. Only the layout depends on the machine. Needs radio_plan_free(). */
bool radio_plan_make(struct radio_plan *plan, const struct world *world,
                     const struct engine *engine, struct notes *notes, struct error *error);
void radio_plan_free(struct radio_plan *plan);

/* The part that a shot needs, for a given cell. False if the grid would be absurdly large. */
bool radio_plan_grid(struct radio_plan *plan, const struct world *world,
                     const struct engine *engine, double cell_m);

/* The amplitude, in counts, of the weakest pulse that a run of `steps` gives a level for. */
double radio_plan_floor(const struct radio_plan *plan, int steps);

#endif
