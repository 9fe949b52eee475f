/*
 * The error is taken as proportional to the stretch times the RMS slope along the paths, up to a
 * cap.  docs/method.md gives the rule.
 */
#include "src/solvers/lattice/stretch_error.h"

#include <math.h>

/* This rule of thumb comes from exact two-dimensional solutions over steep profiles. */
static const double db_per_slope = 6, max_error_db = 11;

double scene_stretch_error_db(double stretch, double slope)
{
    return stretch > 1 ? fmin(db_per_slope * stretch * slope, max_error_db) : 0;
}
