/*
 * The life cycle of a job, which scenes, event models and stencils all go through: start MPI and
 * the engine, plan, lock the result folder, arrange checkpoints, run, publish the results, print,
 * and shut down. job_execute() does all that for a scene, with the callbacks of a struct job_kind.
 * The library for models calls the phases one by one, since its host may pause the run.
 */
#ifndef SRC_RUNTIME_JOB_H
#define SRC_RUNTIME_JOB_H

#include "src/runtime/consistency.h"
#include "src/runtime/engine/recovery.h"
#include "src/runtime/profile/profile_report.h"
#include "src/util/output/folder.h"
#include "src/util/output/json.h"

/* The caller sets the first group of fields, and leaves the others zeroed. */
struct job {
    const char *name; /* the program's name, which starts its error message */
    struct settings settings;
    bool is_dry_run;    /* only plan, and print the notes */
    bool prints_json;   /* print the summary in place of the notes */
    struct error error; /* may hold an error from the command line, which ends the job at once */

    /* These may be set until plan() returns. */
    input_records
        inputs; /* all ranks must have the same, before plan() and after; the job frees it */
    struct fingerprint fingerprints[MAX_FINGERPRINTS];
    const char *no_checkpoint_reason; /* NULL if the job can be checkpointed */

    bool is_root;
    struct engine engine;
    struct notes notes;
    struct folder_claim claim;

    /* These are valid on rank 0 after a successful run(). */
    struct profile_report profile_report; /* only if the engine has a profile */
    char checksum[17];
    uint64_t other_ranks_peak_bytes;

    /* The callbacks may set these. */
    json_t *summary;        /* the job frees it */
    unsigned earlier_files; /* passed to folder_end() */
};

/* The callbacks run in this order. Each leaves any error in the job, which all ranks then share. */
struct job_kind {
    const char *const *count_names; /* the counts that the profile exports to PAPI */
    int counts;

    /* Reads the inputs on every rank, before the result folder is touched. It may be NULL. */
    void (*plan)(void *self, struct job *job);

    /* Computes on all ranks together, with the threads bound to their processors. Only
     * job_execute() needs it. */
    void (*run)(void *self, struct job *job);

    /* Runs on rank 0 whether or not there is a result folder. It may be NULL. */
    void (*summarize)(void *self, struct job *job);

    /* Stages the result files. All ranks call it, but `folder` is valid on rank 0 only. */
    void (*write)(void *self, struct job *job, const struct result_folder *folder);
};

/*
 * Takes the job through its whole life, prints any error, and returns the exit status. It leaves
 * MPI running, as all of these do.
 */
int job_execute(struct job *job, const struct job_kind *kind, void *self);

/*
 * The phases are collective, and return false on all ranks if the job has an error. job_prepare()
 * does all that comes before the run, on MPI_COMM_WORLD unless the engine has a transport.
 */
bool job_prepare(struct job *job, const struct job_kind *kind, void *self);

/* Gathers the profile and the figures for the summary, while the threads are still bound. */
bool job_end_run(struct job *job);

/* Summarizes the run, and writes the result folder if there is one. */
bool job_publish(struct job *job, const struct job_kind *kind, void *self);

/* On rank 0, these print the notes or the summary with any profile, and the error if there is one.
 */
void job_print_results(struct job *job);
void job_print_error(const struct job *job);

/* Frees a job at any stage. */
void job_close(struct job *job);

/* Flushes standard output. Returns `status`, or in place of 0 a failure if any output was lost. */
int job_exit_status(const char *name, int status);

/*
 * Takes the place of job_execute() for a command that needs no MPI, such as --help. If mpirun
 * started it beside other ranks, they may be waiting for it, so it compares its inputs with theirs.
 * Returns 0 if the command may go on, or else the exit status after printing the error. The job
 * must still be closed.
 */
int job_check_alone(struct job *job);

/* On rank 0, prints the notes that were added since the last call. */
void job_print_notes(struct job *job);

/* Returns the sum of the ranks' peak resident sizes. Rank 0's part is measured at the call. */
uint64_t job_peak_memory_bytes(const struct job *job);

#endif
