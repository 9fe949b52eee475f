/*
 * `ebbwave calibrate` fits the map of a finished run to measurements. It writes the corrected map,
 * the residuals, and the cross-validated error.
 */
#ifndef SRC_CLI_CALIBRATE_CALIBRATE_H
#define SRC_CLI_CALIBRATE_CALIBRATE_H

#include "base/error.h"

/* Reads the result folder `run` and the file `measurements`, and writes into the folder `output`.
 */
bool calibrate_execute(const char *run, const char *measurements, const char *output, bool quiet,
                       struct error *error);

#endif
