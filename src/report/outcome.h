/*
 * The finished run of a scene, as the writers of its result files see it. outcome_write() is the
 * way in; it calls the writers of report.html and summary.json, which are declared here too.
 */
#ifndef SRC_REPORT_OUTCOME_H
#define SRC_REPORT_OUTCOME_H

#include "src/report/radio/files.h"
#include "src/runtime/job.h"
#include "src/solvers/lattice_scene/lattice.h"

struct outcome {
    struct job *job;
    const char *scene_path;
    const struct lattice_job *lattice; /* NULL for a radio scene */
    const struct radio_job *radio;     /* NULL for a lattice scene */
    double started_s;                  /* when the program started, on clock_seconds() */
    double setup_s;                    /* from then to the first step */
};

struct page {
    const struct outcome *outcome;
    byte_list pictures[PICTURES]; /* the PNG files of a radio scene */
};

/* Stages all result files, and leaves any error in the job. All ranks must call it. */
void outcome_write(const struct outcome *outcome, const struct result_folder *folder);

/* Writes report.html from a struct page, as a callback of folder_write(). */
void page_write(FILE *out, const void *content);

/*
 * Stages summary.json, which lists the other staged files and so must come last. It also sets the
 * job's `earlier_files` from the summary that it will replace.
 */
void summary_write(const struct outcome *outcome, const struct result_folder *folder);

#endif
