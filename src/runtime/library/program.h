/*
 * What ebb_main() and ebb_stencil_main() share: the command line, the file of parameters, the
 * common fields of the summary and the model's own result files. Each of the two describes itself
 * in a struct program_kind, and program_main() runs that as a job.
 */
#ifndef SRC_RUNTIME_LIBRARY_PROGRAM_H
#define SRC_RUNTIME_LIBRARY_PROGRAM_H

#include "include/ebbwave.h"
#include "src/runtime/job.h"

/* A model's report() writes its files through this handle. */
struct ebb_report {
    const struct result_folder *folder;
    double end;              /* the simulated time, or the step, at which the run ended */
    const char *output_file; /* the name that the committed output has taken, or NULL */
    struct error *error;
};

/* Tells whether a model may give one of its files this name. */
bool report_is_plain_name(const char *name);

/* The callbacks receive the `self` of `flags`, and leave any error in the job. */
struct program_kind {
    const char *about;
    const struct ebb_option *options; /* the model's own options */
    struct flag_group *flags;         /* the options that all programs of this kind have */
    unsigned flags_in_file;           /* bit 1 << flag for those that a parameter file may set */
    unsigned settings_left_out;       /* bit 1 << setting for those that do not apply */
    const char *const *count_names;   /* the counts that the profile exports to PAPI */
    int counts;

    /*
     * Checks the model, adds its fingerprints and records the values of `flags_in_file`, once the
     * options are read and before MPI starts.
     */
    void (*configure)(void *self, struct job *job);

    /* Computes on all ranks together. */
    void (*run)(void *self, struct job *job);

    /* On rank 0, adds to the job's summary and notes. */
    void (*summarize)(void *self, struct job *job);

    /* On rank 0, writes the model's own files, if there is a result folder. */
    void (*report)(void *self, struct ebb_report *report);

    /* Frees what needs the engine. It may be NULL. */
    void (*close)(void *self);
};

/* Runs the program from its command line, and returns its exit status. */
int program_main(const struct program_kind *kind, int argc, char **argv);

#endif
