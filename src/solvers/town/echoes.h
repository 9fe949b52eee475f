/* Tells where the echoes from buildings, which only the lattice finds, can be left out. */
#ifndef SRC_SOLVERS_TOWN_ECHOES_H
#define SRC_SOLVERS_TOWN_ECHOES_H

#include "src/geo/world/world.h"

/*
 * Tells whether a world has only links, each of which passes a few lone buildings at most, with no
 * wall that reflects one of its ends to the other.
 */
bool echoes_are_absent(const struct world *world);

#endif
