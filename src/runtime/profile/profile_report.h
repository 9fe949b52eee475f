/*
 * The profile of a whole job: the measurements of all threads on rank 0, the figures and advice
 * that follow from them, and their output to the terminal, the page and JSON files.
 */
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

    double shares[PHASES];      /* each phase's share of all threads' time */
    double rank_imbalance;      /* the longest compute time over the mean, among ranks */
    double thread_imbalance;    /* the same among the threads of a rank */
    double rollback_efficiency; /* updates kept over updates made */
    double mean_lag_steps, max_lag_steps;
    double updates_per_s;
    double bandwidth_bytes_per_s;         /* summed over all nodes */
    double bandwidth_limit_updates_per_s; /* what that allows with one step for each pass */
    text_list advice;
};

/* A row is the mean of some consecutive threads, for a table or chart that cannot show them all. */
struct profile_report_row {
    char label[48];
    double wall_s, phase_s[PHASES];
    double mean_lag_steps;
};

/*
 * Gathers the profile on rank 0, and measures the memory bandwidth. All ranks must call it, with
 * their threads still bound.
 */
void profile_report_gather(struct profile_report *report, const struct engine *engine,
                           struct notes *notes);
void profile_report_free(struct profile_report *report);

/* Computes row `index` of at most `max_rows`. Returns false past the last row. */
bool profile_report_row(const struct profile_report *report, size_t max_rows, size_t index,
                        struct profile_report_row *row);

/* Returns why some thread could not read a counter, or NULL if all could. */
const char *profile_report_missing(const struct profile_report *report, int counter);

/* Returns a counter's sum over all threads in one phase. */
double profile_report_count(const struct profile_report *report, int counter, enum phase phase);

/* Fills in `advice` from the other fields. */
void profile_report_advise(struct profile_report *report);

/* Prints the profile as tables for the terminal. */
void profile_report_print(FILE *out, const struct profile_report *report);

/* Writes the profile's sections of report.html. */
void profile_sections_write(FILE *out, const struct profile_report *report);

/* Stages profile.json, and trace.json if there is a timeline. */
bool profile_files_write(const struct result_folder *folder, const struct profile_report *report,
                         struct error *error);

#endif
