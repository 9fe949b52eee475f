/* A finished run, as the reports see it. */
#ifndef SRC_REPORT_OUTCOME_H
#define SRC_REPORT_OUTCOME_H

#include "src/radio/radio.h"
#include "src/runtime/profile/profile_report.h"
#include "src/solvers/lattice_scene/lattice.h"

struct outcome {
    const char *scene_name;
    const struct engine *engine;
    const struct notes *notes;
    const struct lattice_job *lattice; /* one of these two is NULL */
    const struct radio_job *radio;
    const struct profile_report *profile_report; /* NULL without a profile */
    double started_s, setup_s;
    uint64_t peak_memory_bytes; /* summed over the ranks, before any report was written */
    uint64_t own_peak_bytes;    /* rank 0's part of that */
};

/* Collective. Writes all result files into the folder, or none. */
bool outcome_write(const struct outcome *outcome, const char *path, struct error *error);

#endif
