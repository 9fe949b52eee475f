/*
 * What event models and stencils share behind include/ebbwave_host.h: the stages of a simulation,
 * the checks around each call, the common fields of the results, and the model's own result files.
 * Each of the two describes itself in a struct simulation_kind.
 */
#ifndef SRC_RUNTIME_LIBRARY_SIMULATION_H
#define SRC_RUNTIME_LIBRARY_SIMULATION_H

#include "include/ebbwave_host.h"
#include "src/runtime/job.h"
#include "src/runtime/library/host.h"
#include "src/runtime/library/parameters.h"
#include "src/runtime/library/report.h"

/* The callbacks run in this order, and leave any error in the job. */
struct simulation_kind {
    unsigned settings_left_out;     /* bit 1 << setting for those that do not apply */
    const char *const *count_names; /* the counts that the profile exports to PAPI */
    int counts;

    /*
     * Checks the model, adds its fingerprints and records the values of `flags_in_file`, once the
     * options are read. MPI may not have started yet.
     */
    void (*configure)(void *self, struct job *job, unsigned flags_given);

    /*
     * These are collective, agree on any error, and have the threads bound. The last may follow
     * each of the others. It renews the engine's totals, and gives the results that are not in
     * those.
     */
    void (*start)(void *self, struct job *job);
    void (*advance)(void *self, struct job *job, double until);
    void (*finish)(void *self, struct job *job);
    void (*read_results)(void *self, struct job *job, struct ebb_results *results);

    /* On rank 0, adds to the job's summary and notes. */
    void (*summarize)(void *self, struct job *job);

    /* On rank 0, writes the model's own files, if there is a result folder. */
    void (*report)(void *self, struct ebb_report *report);

    /* Frees `self` at any stage, without a collective call. */
    void (*destroy)(void *self);
};

enum stage { STAGE_CREATED = 1, STAGE_STARTED = 2, STAGE_FINISHED = 4 };

struct ebb_simulation {
    /* The kind sets these, and the model's options in `host`. */
    const char *about;
    struct flag_group flags; /* the options that all models of this kind have */
    unsigned flags_in_file;  /* bit 1 << flag for those that a parameter file may set */

    const struct simulation_kind *kind;
    void *self;
    enum stage stage;
    bool is_in_call, has_profile;
    struct error misuse; /* of the last call; an error that lasts is in the job */
    struct host host;
    struct parameters parameters;
    text_list words; /* the settings as options, into which their values point */
    struct job job;
    struct ebb_results results;
    char *summary;
};

/* Takes `self`, which is zeroed memory or NULL. Returns NULL when out of memory. */
struct ebb_simulation *simulation_create(const struct simulation_kind *kind, void *self);

/*
 * Copies a public struct, which another release's header may have made shorter or longer, into
 * zeroed memory. It is an error if a field that this release lacks is set, or if `from` is NULL.
 */
void simulation_copy_struct(void *to, size_t bytes, const void *from, size_t from_bytes,
                            struct error *error);

struct call {
    const char *name;
    unsigned stages; /* in which it may be made */
    void (*act)(struct ebb_simulation *simulation, void *argument);
    void *argument;
    double time; /* it must be the same on all ranks */
};

/* Makes a call unless it is a misuse or the simulation has failed, and leaves the host as it was.
 */
enum ebb_status simulation_call(struct ebb_simulation *simulation, const struct call *call);

/*
 * These two follow the parsing of the options, between host_enter() and host_leave(). The first
 * reads the parameter file and configures the model. The second is collective even after an error
 * on this rank, so that the others learn of it.
 */
void simulation_configure(struct ebb_simulation *simulation);
void simulation_start(struct ebb_simulation *simulation);

/* Renews the results. It is collective. */
void simulation_read_results(struct ebb_simulation *simulation);

#endif
