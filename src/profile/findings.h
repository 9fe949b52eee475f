/* The profiles of all threads, brought to rank 0, and the figures and advice that follow. */
#ifndef SRC_PROFILE_FINDINGS_H
#define SRC_PROFILE_FINDINGS_H

#include "src/engine/engine.h"

/* A figure that was not measured is NaN. */
struct findings {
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
    LIST(char *) advice;
};

/* The mean of some threads in a row, for a table or a chart that cannot show them all. */
struct findings_row {
    char label[48];
    double wall_s, phase_s[PHASES];
    double mean_lag_steps;
};

/* Collective, with the threads in their seats. It also measures the memory's bandwidth. */
void findings_gather(struct findings *findings, const struct engine *engine, struct notes *notes);
void findings_free(struct findings *findings);

/* Row `index` of at most `most`. False past the last. */
bool findings_row(const struct findings *findings, size_t most, size_t index,
                  struct findings_row *row);

/* Why a counter has no sum over all threads, or NULL if it has one. */
const char *findings_missing(const struct findings *findings, int counter);
double findings_count(const struct findings *findings, int counter, enum phase phase);

/* In advice.c. */
void findings_advise(struct findings *findings);

#endif
