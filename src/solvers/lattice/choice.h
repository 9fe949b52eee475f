/* Chooses the method and the cell, from the scene and its budget alone. */
#ifndef SRC_SOLVERS_LATTICE_CHOICE_H
#define SRC_SOLVERS_LATTICE_CHOICE_H

#include "src/solvers/lattice/cost.h"

struct choice {
    enum method method;
    double cell_m;
    int radials;
};

struct choice choice_make(const struct world *world);

/* The next of the round sizes 1, 1.25, 1.6, 2, 2.5, 3, 4, 5, 6 and 8 in each decade. */
double choice_next_size(double size_m);

#endif
