/* Chooses the pixel, the radials and the steps of a march, from the world and its budget alone. */
#ifndef SRC_SOLVERS_MARCH_CHOICE_H
#define SRC_SOLVERS_MARCH_CHOICE_H

#include "src/solvers/plan.h"

/* Returns the estimate for a world, without its error. */
struct estimate march_choose(const struct world *world);

/* Returns the longest range that any sender has to cover. */
double march_longest_m(const struct world *world);

#endif
