/* Chooses between the lattice and the march, where the scene leaves that open. */
#ifndef SRC_RADIO_SOLVER_CHOICE_H
#define SRC_RADIO_SOLVER_CHOICE_H

#include "src/solvers/solver.h"

/* Notes the choice and its reason.  */
const struct solver *solver_choose(const struct world *world, struct notes *notes);

#endif
