/* The files of a calibration: the corrected map, the residuals with their plot, and the figures. */
#ifndef SRC_CLI_CALIBRATE_OUTPUT_H
#define SRC_CLI_CALIBRATE_OUTPUT_H

#include "src/cli/calibrate/fit.h"

struct calibration {
    struct stored_run run;
    struct measurements measurements;
    struct fit fit;
    struct notes notes;
};

/* All of them, or none. */
bool calibration_write(const struct calibration *calibration, const char *path,
                       struct error *error);

#endif
