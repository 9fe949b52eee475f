/*
 * Reads a table of measurements, and matches each with the run's prediction at its place. Received
 * powers are converted to path loss.
 */
#ifndef SRC_CLI_CALIBRATE_MEASUREMENTS_H
#define SRC_CLI_CALIBRATE_MEASUREMENTS_H

#include "src/cli/calibrate/stored_run.h"
#include "src/util/notes.h"
#include "src/util/rectangle.h"

/* Losses are in dB. For uncalibrated levels, each group's are off by an unknown constant. */
struct measurement {
    int line;
    size_t source, group;
    double at_m[2], range_m;
    double measured_db, predicted_db;
    double excess_db; /* the predicted loss above that of free space */
};

/* A group is the measurements of one transmitter and one campaign. They share an offset. */
struct group {
    size_t source;
    char *name; /* the campaign's name; empty for none */
};

struct measurements {
    LIST(struct measurement) points;
    LIST(struct group) groups;
    struct rectangle extent; /* bounds all points */
    bool are_absolute;       /* false if any is an uncalibrated level */
};

/* Reads the measurements, which need measurements_free() even after a failure. */
bool measurements_read(struct measurements *measurements, const char *path,
                       const struct stored_run *run, struct notes *notes, struct error *error);
void measurements_free(struct measurements *measurements);

#endif
