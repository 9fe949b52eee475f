/* The RMS error that a march is expected to have against the exact solution of its scene. */
#ifndef SRC_SOLVERS_MARCH_ERROR_ESTIMATE_H
#define SRC_SOLVERS_MARCH_ERROR_ESTIMATE_H

#include "src/solvers/plan.h"

double march_error_db(const struct world *world, const struct estimate *estimate);

/* Notes the error and its parts. Where it is large, a warning names a remedy. */
void march_error_report(const struct plan *plan, struct notes *notes);

#endif
