/*
 * `ebbwave calibrate` fits the map of a finished run to measurements. It writes the corrected map,
 * the residuals, and the cross-validated error.
 */
#ifndef SRC_CLI_CALIBRATE_CALIBRATE_H
#define SRC_CLI_CALIBRATE_CALIBRATE_H

#include "base/error.h"

struct calibration_request {
    const char *run, *measurements, *output;
    bool quiet;
};

bool calibrate_execute(const struct calibration_request *request, struct error *error);

#endif
