/*
 * A finished run, read back from its result folder: the transmitters, and their maps of path loss
 * and antenna gain.
 */
#ifndef SRC_CLI_CALIBRATE_STORED_RUN_H
#define SRC_CLI_CALIBRATE_STORED_RUN_H

#include "base/error.h"
#include "src/solvers/pixels.h"

#include <jansson.h>

struct stored_source {
    const char *name;
    double at_m[2], height_m, power_dbm, gain_db;
};

struct stored_run {
    json_t *summary;
    double frequency_hz, map_height_m;
    bool is_profile;
    struct stored_source *sources;
    size_t source_count;
    struct pixels pixels;
    void *crs; /* NULL for local metres, and then so is `from_geographic` */
    void *from_geographic;
    float *loss_db; /* [source][pixel] */
    float *gain_db; /* likewise; NULL where no antenna has a pattern */
};

/* Loads the run in `folder`. It needs stored_run_free() even after a failure. */
bool stored_run_load(struct stored_run *run, const char *folder, struct error *error);
void stored_run_free(struct stored_run *run);

/*
 * Returns the distance from a transmitter to a pixel, and at least a wavelength. It ignores the
 * difference in the elevation of the ground.
 */
double stored_run_range_m(const struct stored_run *run, size_t source, size_t pixel);
double stored_run_free_space_db(const struct stored_run *run, double range_m);

#endif
