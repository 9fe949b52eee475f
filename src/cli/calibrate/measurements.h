/* A file of measurements, each matched with the run's prediction at its place. */
#ifndef SRC_CLI_CALIBRATE_MEASUREMENTS_H
#define SRC_CLI_CALIBRATE_MEASUREMENTS_H

#include "src/cli/calibrate/stored_run.h"
#include "src/util/notes.h"

/* Losses are in dB. For uncalibrated levels, each group's are off by an unknown constant. */
struct measurement {
    int line;
    size_t source, group;
    double at_m[2], range_m;
    double measured_db, predicted_db;
    double excess_db; /* of the prediction, over free space */
};

/* Measurements that share an offset: those of one transmitter and one campaign. */
struct group {
    size_t source;
    char *name; /* of the campaign; empty for none */
};

struct measurements {
    LIST(struct measurement) points;
    LIST(struct group) groups;
    bool are_absolute;
};

/* They need measurements_free() even after a failure. */
bool measurements_read(struct measurements *measurements, const char *path,
                       const struct stored_run *run, struct notes *notes, struct error *error);
void measurements_free(struct measurements *measurements);

#endif
