/*
 * The expected error of every value of a run. It is worked out from the world, the plan and the
 * finished levels, so neither a solver's state nor a checkpoint holds any of it.
 */
#ifndef SRC_RADIO_ERRORS_H
#define SRC_RADIO_ERRORS_H

#include "src/solvers/solver.h"

/* A value that is kept with its survey, so that another plan can be judged at the same place. */
struct error_sample {
    const struct station *from, *to; /* `to` is NULL for a pixel */
    double at_m[AXES];
    struct survey survey;
    struct level_error error;
};

typedef LIST(struct error_sample) error_samples;

/* Where a level is under the floor, the error is that of a level at the floor. */
struct errors {
    float *map_db;   /* [source][pixel]; NaN where there is neither a value nor a bound */
    float *links_db; /* [source][receiver], likewise */
    double rms_db;   /* over all values */

    /* Both are evenly thinned to some thousands. They hold values only, and no bounds. */
    error_samples pixels, links;
    size_t link_count; /* before they were thinned */
};

/*
 * Fills the samples and the RMS before a run, with each shadow's depth guessed from its geometry,
 * and notes the result.
 */
void errors_forecast(struct errors *errors, const struct solver *solver, const struct plan *plan,
                     struct notes *notes);

/* Replaces the forecast by the errors of the finished levels, on rank 0, and notes the result. */
void errors_compute(struct errors *errors, const struct solver *solver, const struct levels *levels,
                    struct notes *notes);
void errors_free(struct errors *errors);

/* These return the least path loss of a place under the floor, and NaN for any other place. */
double errors_pixel_bound_db(const struct errors *errors, const struct levels *levels,
                             size_t source, size_t pixel);
double errors_link_bound_db(const struct errors *errors, const struct levels *levels, size_t source,
                            size_t receiver);

/* Returns the RMS of each cause over some samples. */
struct level_error errors_rms_of(const error_samples *samples);

#endif
