/*
 * Runs event models and stencils inside another program, the host. These functions print nothing,
 * read no command line, and return errors as values. Handlers must not call them. All ranks of a
 * simulation make the same calls in the same order, except those that are marked as local.
 * docs/embedding.md is the guide.
 */
#ifndef EBBWAVE_HOST_H
#define EBBWAVE_HOST_H

#include "ebbwave_tiles.h"

#ifdef __cplusplus
extern "C" {
#endif

struct ebb_simulation;

/*
 * After EBB_MISUSE the call has done nothing, and the simulation can go on. Any other error reaches
 * all ranks, is also the exit status of ebb_main(), and is returned again by each later call.
 */
enum ebb_status {
    EBB_OK = 0,
    EBB_FAILED = 1,      /* a fault of the model or of the system */
    EBB_BAD_INPUT = 2,   /* a setting or a file is wrong, or the model does not fit in memory */
    EBB_MISUSE = 64,     /* the call is not possible now, or not with these arguments */
    EBB_INTERRUPTED = 75 /* a signal has stopped the run, after a checkpoint */
};

/* The value of an option is `text`, or `number` if that is NULL. */
struct ebb_value {
    const char *name; /* without its dashes */
    double number;
    const char *text;
};

/*
 * Each field stands for the command-line option of its name, and takes the same words. Zero or NULL
 * gives the default. Later releases may add fields, so set them by name.
 */
struct ebb_settings { /* NOLINT(clang-analyzer-optin.performance.Padding): the layout is public */
    /*
     * These are for the model's own options, and for any other that is to be 0. The list ends with
     * a value that has no name.
     */
    const struct ebb_value *values;
    const char *parameters;

    int threads;
    const char *sync, *balance;
    double delay_s;

    const char *output; /* the result folder */
    double checkpoint_every_s;
    bool resume;
    bool catch_signals; /* during a call, treat SIGTERM, SIGUSR1 and SIGXFSZ as ebb_main() does */

    bool profile, trace;
    const char *counters;

    /* These are for event models. */
    uint64_t seed, max_events;
    double end, max_seconds, memory_bytes, run_ahead, tolerance;
    const char *rollback, *cancel, *undo, *window, *queue, *mapping;
    uint32_t save_period, max_depth;
    bool check, parallelism;

    /* These are for stencils. */
    int steps, grid[3], halo_depth;
    double rollback_memory_bytes;
};

enum ebb_ending {
    EBB_RUNNING,
    EBB_ENDED_AT_END,
    EBB_ENDED_WITHOUT_EVENTS, /* in a run that has no end */
    EBB_ENDED_BY_MODEL,
    EBB_ENDED_BY_MAX_EVENTS,
    EBB_ENDED_BY_MAX_SECONDS,
    EBB_ENDED_BY_HOST /* ebb_finish() came before any of these */
};

/* The results cover all ranks. Later releases may add fields. */
struct ebb_results { /* NOLINT(clang-analyzer-optin.performance.Padding): the layout is public */
    enum ebb_ending ending;
    double time;             /* the time, or the step, that the run has reached */
    const char *stop_reason; /* what ebb_stop() was given, or NULL */
    uint32_t stop_process;

    uint64_t checksum;
    uint64_t committed, undone; /* events, or a stencil's cell updates */
    uint64_t rollbacks;
    double seconds;

    const double *totals; /* finish() and summarize() have their say only in ebb_finish() */
    const int64_t *tallies;
    const char *const *warnings; /* only rank 0 is sure to have them all */
    size_t total_count, tally_count, warning_count;

    uint32_t processes;       /* of an event model, as its configure() left them */
    int size[3];              /* of a stencil, likewise */
    int rank, ranks, threads; /* the threads are those that this rank got */

    const char *summary; /* the JSON of --json, on rank 0 once the run is finished; or NULL */
};

/* The inline functions below call these, so that a program outlives the growth of a struct. */
struct ebb_simulation *ebb_create_sized(const struct ebb_model *model, size_t model_bytes,
                                        size_t type_bytes);
struct ebb_simulation *ebb_stencil_create_sized(const struct ebb_stencil *stencil, size_t bytes);
enum ebb_status ebb_configure_sized(struct ebb_simulation *simulation,
                                    const struct ebb_settings *settings, size_t bytes);

/*
 * These copy the struct, but what it points to must outlast the simulation. They are local. They
 * return NULL only when out of memory, and the other functions accept that as a failed simulation.
 */
static inline struct ebb_simulation *ebb_create(const struct ebb_model *model)
{
    return ebb_create_sized(model, sizeof *model, sizeof(struct ebb_type));
}

static inline struct ebb_simulation *ebb_stencil_create(const struct ebb_stencil *stencil)
{
    return ebb_stencil_create_sized(stencil, sizeof *stencil);
}

/*
 * Applies a copy of the settings, calls the model's configure(), and starts the model at time 0 or
 * from its checkpoint. NULL gives the defaults, and so does leaving this call out.
 */
static inline enum ebb_status ebb_configure(struct ebb_simulation *simulation,
                                            const struct ebb_settings *settings)
{
    return ebb_configure_sized(simulation, settings, sizeof *settings);
}

/* Runs to the end, and then does what ebb_finish() does. */
enum ebb_status ebb_run(struct ebb_simulation *simulation);

/*
 * Runs the events before `time`, or steps a stencil to that time level, unless the run ends sooner.
 * Pausing in this way changes no result.
 */
enum ebb_status ebb_run_until(struct ebb_simulation *simulation, double time);

/* Ends the run where it stands, calls finish(), and writes the result folder if there is one. */
enum ebb_status ebb_finish(struct ebb_simulation *simulation);

/*
 * These are local, and what they return is valid until the simulation next runs, finishes or is
 * destroyed. Both give NULL before it is configured, and after it has failed. ebb_read_state() also
 * does so for a process on another rank; of a lattice, it gives the state of the node.
 */
const struct ebb_results *ebb_read_results(const struct ebb_simulation *simulation);
const void *ebb_read_state(const struct ebb_simulation *simulation, uint32_t process);

/*
 * Fills `field` on rank 0 with a stencil's present time level, by x, then y, then z. Other ranks
 * may pass NULL.
 */
enum ebb_status ebb_read_field(struct ebb_simulation *simulation, int32_t *field);

/* Returns the cause of the last call's error, or NULL. It is local. */
const char *ebb_error(const struct ebb_simulation *simulation);

/* Frees a simulation at any stage. One that was not finished leaves no files but its checkpoint. */
void ebb_destroy(struct ebb_simulation *simulation);

#ifdef __cplusplus
}
#endif

#endif
