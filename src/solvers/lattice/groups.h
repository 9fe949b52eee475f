/* Runs the shots of a volume or a profile: in turn, or side by side on groups of ranks. */
#ifndef SRC_SOLVERS_LATTICE_GROUPS_H
#define SRC_SOLVERS_LATTICE_GROUPS_H

#include "src/solvers/levels.h"

/* Refuses a number of groups that the user asked for, and that cannot be. */
bool campaign_check(const struct world *world, const struct radio_plan *plan,
                    const struct engine *engine, struct error *error);

/*
 * Collective. `results` is filled on rank 0, but for the field, of which each rank keeps its own
 * part.
 */
bool campaign_run(const struct world *world, const struct radio_plan *plan, struct engine *engine,
                  struct levels *results, struct notes *notes, struct error *error);

#endif
