/*
 * Fits a corrected path loss to measurements, and a log-distance law as the baseline:
 *
 *     corrected      free space + 10 (exponent - 2) log10(range) + scale * excess + offset
 *     log-distance   the same with a scale of 0
 *
 * The exponent stands for attenuation that acts everywhere and is not in the scene. The scale says
 * how much of the computed shadowing is real, since scattering fills shadows in. Each group has its
 * own offset.
 */
#ifndef SRC_CLI_CALIBRATE_FIT_H
#define SRC_CLI_CALIBRATE_FIT_H

#include "src/cli/calibrate/measurements.h"

enum { FOLDS = 5 };

enum model {
    MODEL_CORRECTED,
    MODEL_OFFSETS_ONLY,
    MODEL_LOG_DISTANCE,
    MODEL_LINE_FOR_EACH_GROUP,
    MODELS
};

struct fit {
    double exponent, scale;
    double reference_m; /* the range at which the exponent changes nothing */
    double *offsets_db; /* by group */
    double block_m;     /* the side of the squares that are held out together */
    int *folds;         /* by point */

    /* For each point, this is what each model predicts when it is fitted to the other folds. */
    double *held_out_db[MODELS];

    double error_db[MODELS]; /* RMS error of those predictions */
    double fitted_error_db;  /* RMS error of the corrected loss when fitted to all points */
};

/*
 * Fits and cross-validates all models. Returns false if the points are too few or too close
 * together to hold any out. The fit needs fit_free() even then.
 */
bool fit_make(struct fit *fit, const struct measurements *measurements);
void fit_free(struct fit *fit);

/* Returns what to add to a predicted loss, apart from the offset. */
double fit_correction_db(const struct fit *fit, double range_m, double excess_db);

/* Returns the better of the two log-distance models. */
enum model fit_baseline(const struct fit *fit);

#endif
