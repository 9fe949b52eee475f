/*
 * Turns path loss into what a radio planner asks for: received power, the best server, SINR and the
 * covered area. Antenna patterns and cable losses are applied here, since solvers treat all
 * antennas as isotropic.
 */
#ifndef SRC_RADIO_COVERAGE_H
#define SRC_RADIO_COVERAGE_H

#include "src/radio/errors.h"

/* The power and the SINR are NaN for a link that has no path loss. The gains are always set. */
struct link_budget {
    double transmit_gain_db, receive_gain_db; /* less the cables' losses */
    double power_dbm, sinr_db;
    double max_power_dbm; /* NaN unless the link is under the floor */
};

struct coverage {
    const struct levels *levels;
    const struct errors *errors;

    /* [source][pixel]. A source whose antenna has the same gain in all directions has NULL. */
    float **gain_maps_db;

    /*
     * Maps for an isotropic receiver, with NaN where no source has a value. Servers count from 1.
     */
    float *best_dbm, *best_server, *sinr_db;

    /* The most power that any source under the floor may give; NaN where there is no such source.
     */
    float *max_dbm;

    /*
     * A place that no source is known to cover is undecided if a bound allows it to be covered.
     * Those are left out of the mapped area, which is otherwise all that has a value or is known
     * ground outside buildings.
     */
    double mapped_m2, undecided_m2;
    double covered_m2; /* the area at or above the sensitivity */
    double *served_m2; /* by source: the covered area of which it is the best server */

    struct link_budget *budgets; /* [source][receiver] */
    size_t *best_sources;        /* by receiver; SIZE_MAX for none */
};

/* Computes the maps and link budgets on rank 0, and notes the covered area. */
void coverage_compute(struct coverage *coverage, const struct levels *levels,
                      const struct errors *errors, struct notes *notes);
void coverage_free(struct coverage *coverage);

/* Returns a source's antenna gain towards a pixel, less its cable loss. */
double coverage_gain_db(const struct coverage *coverage, size_t source, size_t pixel);

/* Returns the power that an isotropic antenna at a pixel receives from a source, or NaN. */
double coverage_power_dbm(const struct coverage *coverage, size_t source, size_t pixel);

#endif
