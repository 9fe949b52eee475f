/* The profiles of all threads, brought to rank 0, and the figures and advice that follow. */
#ifndef SRC_RUNTIME_PROFILE_PROFILE_REPORT_H
#define SRC_RUNTIME_PROFILE_PROFILE_REPORT_H

#include "src/runtime/engine/engine.h"
#include "src/util/output/folder.h"

/* A figure that was not measured is NaN. */
struct profile_report {
    const struct engine *engine;
    LIST(struct thread_profile) threads; /* by rank, then by thread */
    LIST(struct interval) trace;
    bool has_trace;

    double shares[PHASES]; /* of all threads' time */
    double rank_imbalance,
        thread_imbalance;       /* the most compute over the mean; threads within ranks */
    double rollback_efficiency; /* updates kept over updates made */
    double mean_lag_steps, most_lag_steps;
    double updates_per_s;
    double bandwidth_bytes_per_s; /* of all nodes together */
    double plain_updates_per_s;   /* that this bandwidth allows with one step for each pass */
    text_list advice;
};

/* The mean of some threads in a row, for a table or a chart that cannot show them all. */
struct profile_report_row {
    char label[48];
    double wall_s, phase_s[PHASES];
    double mean_lag_steps;
};

/* Collective, with the threads in their seats. It also measures the memory's bandwidth. */
void profile_report_gather(struct profile_report *report, const struct engine *engine,
                           struct notes *notes);
void profile_report_free(struct profile_report *report);

/* Row `index` of at most `most`. False past the last. */
bool profile_report_row(const struct profile_report *report, size_t most, size_t index,
                        struct profile_report_row *row);

/* Why a counter has no sum over all threads, or NULL if it has one. */
const char *profile_report_missing(const struct profile_report *report, int counter);
double profile_report_count(const struct profile_report *report, int counter, enum phase phase);

/* In advice.c. */
void profile_report_advise(struct profile_report *report);

/* Prints the profile as tables for the terminal. */
void profile_report_print(FILE *out, const struct profile_report *report);

/* Writes the profile's sections of report.html. */
void profile_sections_write(FILE *out, const struct profile_report *report);

/* Stages profile.json, and trace.json if there is a timeline. */
bool profile_files_write(const struct result_folder *folder, const struct profile_report *report,
                         struct error *error);

#endif
