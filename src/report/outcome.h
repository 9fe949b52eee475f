/* A finished run, as the reports see it. */
#ifndef SRC_REPORT_OUTCOME_H
#define SRC_REPORT_OUTCOME_H

#include "src/lattice/lattice.h"
#include "src/profile/findings.h"
#include "src/radio/radio.h"

struct outcome {
    const char *scene_name;
    const struct engine *engine;
    const struct notes *notes;
    const struct lattice_job *lattice; /* one of these two is NULL */
    const struct radio_job *radio;
    const struct findings *findings; /* NULL without a profile */
    double started_s, setup_s;
    uint64_t peak_memory_bytes; /* summed over the ranks, before any report was written */
    uint64_t own_peak_bytes;    /* rank 0's part of that */
};

/* Collective. Writes all result files into the folder, or none. */
bool outcome_write(const struct outcome *outcome, const char *path, struct error *error);

#endif
