/*
 * The RMS difference to expect between one level and the exact solution of its scene, by cause.
 * The causes are taken as independent, so they add in squares. docs/errors.md has the rules.
 */
#ifndef SRC_SOLVERS_LEVEL_ERROR_H
#define SRC_SOLVERS_LEVEL_ERROR_H

#include "src/solvers/plan.h"
#include "src/solvers/survey.h"

/* Beyond this stretch, the error among buildings is taken to grow no more. */
#define MAX_FITTED_STRETCH 10.0

/* A finer run lessens the causes before CAUSE_EMPIRICAL, and not that one. */
enum error_cause {
    CAUSE_RESOLUTION,
    CAUSE_STRETCH,
    CAUSE_RADIALS,
    CAUSE_BUILDINGS,
    CAUSE_GAPS,
    CAUSE_FLOOR,
    CAUSE_EMPIRICAL,
    ERROR_CAUSES
};

/* These complete "the error comes from ...". */
extern const char *const error_cause_names[ERROR_CAUSES];

struct level_error {
    double db[ERROR_CAUSES];
};

double level_error_db(const struct level_error *error);

/* Returns the error without the spread of the empirical terms. */
double level_error_numerical_db(const struct level_error *error);

/* Tells whether a level is interpolated between two of the even radials. */
bool level_is_interpolated(const struct world *world, const struct estimate *estimate,
                           const struct survey *survey);

/* Rises from 0 as the square of `x`, and levels off at 1. */
static inline double level_error_ramp(double x)
{
    return x * x / (1 + x * x);
}

/* Returns the RMS slope along a path, or what its clutter is worth if that is more. */
double level_error_slope(const struct survey *survey);

/* Returns the contrast that a map shows, or without one what is usual on such slopes. */
double level_error_contrast_db(const struct survey *survey);

/* These are the parts that both solvers share. */
double level_error_of_radials_db(const struct world *world, const struct estimate *estimate,
                                 const struct survey *survey);
double level_error_of_buildings_db(const struct world *world, const struct survey *survey,
                                   double stretch);
double level_error_of_floor_db(const struct survey *survey);
double level_error_of_clutter_db(const struct survey *survey);

#endif
