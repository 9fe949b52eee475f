/* From path loss to what a planner asks: received power, the best server, SINR and covered area. */
#ifndef SRC_RADIO_COVERAGE_H
#define SRC_RADIO_COVERAGE_H

#include "src/solvers/levels.h"

/* All NaN where a link has no value, but for the gains. */
struct link_budget {
    double transmit_gain_db, receive_gain_db; /* less the cables' losses */
    double power_dbm, sinr_db;
};

struct coverage {
    const struct levels *levels;

    /* By source, then by pixel; NULL for an antenna that is the same all round. */
    float **gain_maps_db;

    /*
     * By pixel, for an isotropic receiver. NaN where no source has a value. Servers count from 1.
     */
    float *best_dbm, *best_server, *sinr_db;
    double mapped_m2,
        covered_m2;    /* with any value or under the floor; at or above the sensitivity */
    double *served_m2; /* by source: covered, with that as the best server */

    struct link_budget *budgets; /* [source][receiver] */
    size_t *best_sources;        /* by receiver; SIZE_MAX for none */
};

void coverage_compute(struct coverage *coverage, const struct levels *levels, struct notes *notes);
void coverage_free(struct coverage *coverage);

/* The antenna's gain less its cable's loss, towards a pixel. */
double coverage_gain_db(const struct coverage *coverage, size_t source, size_t pixel);

double coverage_power_dbm(const struct coverage *coverage, size_t source, size_t pixel);

#endif
