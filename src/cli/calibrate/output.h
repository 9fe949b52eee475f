/*
 * Writes the files of a calibration: the corrected map, the residuals as a table and a plot, and
 * the fitted parameters as JSON.
 */
#ifndef SRC_CLI_CALIBRATE_OUTPUT_H
#define SRC_CLI_CALIBRATE_OUTPUT_H

#include "src/cli/calibrate/fit.h"

struct calibration {
    struct stored_run run;
    struct measurements measurements;
    struct fit fit;
    struct notes notes;
};

/* Writes all the files into the folder `path`, or none if one fails. */
bool calibration_write(const struct calibration *calibration, const char *path,
                       struct error *error);

#endif
