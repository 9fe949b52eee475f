/*
 * Parallel discrete-event simulation. A model is a number of logical processes, each with a state
 * of its own, that send each other events. It commits the same events in the same order whether it
 * runs sequentially, conservatively or optimistically, on any threads and ranks.
 *
 * Handlers run on many threads at once. They may read anything that stays constant during the run,
 * and change only their process's state. docs/models.md is the guide.
 */
#ifndef EBBWAVE_H
#define EBBWAVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

#ifdef __cplusplus
extern "C" {
#endif

/* A handle for the process that a handler was called for. It is valid during that call only. */
struct ebb_process;

/*
 * A model's own option, given as --NAME VALUE. Set either `number` or `text`. The variable that it
 * points to holds the default, and receives the value.
 */
struct ebb_option { /* NOLINT(clang-analyzer-optin.performance.Padding): the layout is public */
    const char *name, *help;
    double *number;
    double least, most; /* the range of a number */
    bool is_whole;
    const char **text;
    bool is_path; /* in a parameter file, the text is relative to that file's folder */
};

/* A handle through which a model writes its results; see ebbwave_files.h. */
struct ebb_report;

/* A type of process. Its fields mean what those of the same names in a model do. */
struct ebb_type {
    size_t state_bytes, memo_bytes;
    void (*init)(struct ebb_process *process, void *state);
    void (*forward)(struct ebb_process *process, void *state, const void *message, void *memo);
    void (*reverse)(struct ebb_process *process, void *state, const void *message,
                    const void *memo);
    void (*commit)(struct ebb_process *process, const void *message, const void *memo);
    void (*finish)(struct ebb_process *process, void *state);
    bool saves_changes;
};

enum { EBB_MAX_MESSAGE_BYTES = 1 << 26 };

/*
 * Later releases may add fields, so set them by name. All but `processes`, and `forward` or the
 * types, may be left out. States, messages and memos are aligned for any standard type.
 */
struct ebb_model {     /* NOLINT(clang-analyzer-optin.performance.Padding): the layout is public */
    const char *about; /* the description that --help prints */
    const struct ebb_option *options; /* ends with one that has no name */

    /* Completes the model once the options are read. Returns NULL, or an error message. */
    const char *(*configure)(struct ebb_model *model);

    uint32_t processes;
    double end;                        /* only events before this time happen; 0 means no end */
    double lookahead;                  /* the minimum delay of an event to another process */
    size_t state_bytes, message_bytes; /* the second is the size that ebb_send() sends */
    size_t memo_bytes; /* what forward() leaves for reverse() and commit(); it starts zeroed */

    /* Starts a process at time 0, from a zeroed state. Its sends need no lookahead. */
    void (*init)(struct ebb_process *process, void *state);

    /* Handles one event. It may be rolled back, so it must not print, but with ebb_printf(). */
    void (*forward)(struct ebb_process *process, void *state, const void *message, void *memo);

    /* Undoes what forward() did to the state. The library undoes sends and random numbers. */
    void (*reverse)(struct ebb_process *process, void *state, const void *message,
                    const void *memo);

    /* Runs once an event can no longer be undone, in the process's order. */
    void (*commit)(struct ebb_process *process, const void *message, const void *memo);

    /* Runs once for each process at the end of the run. */
    void (*finish)(struct ebb_process *process, void *state);

    /*
     * `totals` names the sums of ebb_add(), and ends with NULL. summarize() may change their final
     * values before they are shown.
     */
    const char *const *totals;
    void (*summarize)(double *totals);

    /*
     * Returns a process's worker. Workers are the threads of all ranks, counted from 0. Any thread
     * may call it at a send to another rank, so it should be quick and change nothing.
     */
    uint32_t (*map)(uint32_t process, uint32_t workers);
    bool (*speculates)(uint32_t process); /* for the mixed mode; by default the odd ones do */
    bool saves_changes; /* forward() calls ebb_save() before each change that it makes */

    /* The number of counters for ebb_tally(). With -o, report() gets them on rank 0 at the end. */
    size_t tallies;
    void (*report)(struct ebb_report *report, const int64_t *tallies);

    /*
     * Set this if the model is relocatable: states and messages hold no pointers, and handlers
     * after init() change nothing but states, totals and tallies. Processes can then migrate, and
     * be saved in a checkpoint.
     */
    bool is_plain;

    /*
     * Set this for a relocatable model whose processes form columns of this many, and send mostly
     * to nearby ones. Workers get strips of columns, and pass columns on to even out their future
     * events. An event that is `load_span` ahead weighs 1/e in that; the default is a 256th of the
     * run.
     */
    uint32_t column_size;
    double load_span;

    /*
     * Set this for a relocatable model that sends along declared links only. Workers get groups of
     * neighbours, and their lookahead follows from the paths to other workers.
     */
    bool is_network;
    uint32_t (*node_of)(uint32_t process); /* for --parallelism, if a node has several processes */

    const void *context; /* anything that handlers only read; ebb_context() returns it */

    /*
     * A model with several types of process lists them here, and has no handlers, state or memo of
     * its own. type_of() returns the index of a process's type, and gets the model's `context`.
     */
    const struct ebb_type *types;
    uint32_t type_count;
    uint32_t (*type_of)(uint32_t process, const void *context);

    /* Set this if a handler calls ebb_stop(). Then any mode may have to undo events. */
    bool may_stop;

    const char *output_file; /* the name of the result file for ebb_output() and ebb_printf() */
};

/* ebb_main() calls this, so that a program outlives the growth of the structs. */
int ebb_main_sized(const struct ebb_model *model, size_t model_bytes, size_t type_bytes, int argc,
                   char **argv);

/*
 * Reads the command line, runs the model and prints the results. Returns the exit status.
 * ebbwave_host.h has the same steps one by one, for a model inside another program.
 */
static inline int ebb_main(const struct ebb_model *model, int argc, char **argv)
{
    return ebb_main_sized(model, sizeof *model, sizeof(struct ebb_type), argc, argv);
}

/* These return the process's number, and the sender and the time of the present event. */
uint32_t ebb_self(const struct ebb_process *process);
uint32_t ebb_sender(const struct ebb_process *process);
double ebb_now(const struct ebb_process *process);
size_t ebb_message_bytes(const struct ebb_process *process); /* of the present event */
double ebb_end(const struct ebb_process *process);           /* infinite if the run has none */
const void *ebb_context(const struct ebb_process *process);

/* Names a sent event for ebb_retract(), or none if zeroed. It may be kept in the state. */
struct ebb_ticket {
    double time;
    uint32_t to, depth, number, is_issued; /* `depth` and `number` are for the library */
};

/*
 * Schedules an event with a copy of `message`, or with zeros if that is NULL. Among events at one
 * time, one that was sent without delay comes after its cause; then the lower sender comes first;
 * then a sender's events keep their order.
 */
struct ebb_ticket ebb_send(struct ebb_process *process, uint32_t to, double delay,
                           const void *message);

/* Does the same with a message of any size up to EBB_MAX_MESSAGE_BYTES. */
struct ebb_ticket ebb_send_bytes(struct ebb_process *process, uint32_t to, double delay,
                                 const void *message, size_t bytes);

/*
 * Withdraws an event that this process has sent. The event must still be at least the lookahead
 * away. Returns false if its time has passed, if it has been withdrawn, or if the ticket names no
 * event.
 */
bool ebb_retract(struct ebb_process *process, struct ebb_ticket ticket);

/*
 * In init(), these set the process's own lookahead, or declare a link with its lookahead. A process
 * that declares links may send along those only.
 */
void ebb_lookahead(struct ebb_process *process, double lookahead);
void ebb_link(struct ebb_process *process, uint32_t to, double lookahead);

/* A link of a network. */
struct ebb_link {
    uint32_t to;
    double lookahead;

    /*
     * The reaction time is added to the minimum delay of whatever the receiver sends for an event
     * on this link, even to itself. INFINITY declares that it sends nothing.
     */
    double reaction;
    double rate; /* its traffic relative to other links; 0 counts as 1 */
};

/* Declares a link as ebb_link() does, with a reaction time and a rate. */
void ebb_connect(struct ebb_process *process, const struct ebb_link *link);

/* In forward(), saves bytes that a rollback must restore. Only this process may use them. */
void ebb_save(struct ebb_process *process, const void *address, size_t bytes);

/*
 * Adds to a total, from any handler but forward() and reverse(). The sum is exact to 2^-40, and
 * must stay under 2^80.
 */
void ebb_add(struct ebb_process *process, int total, double value);

/* Adds to a counter, from any handler but reverse(). A rollback subtracts the amount again. */
void ebb_tally(struct ebb_process *process, size_t tally, int64_t amount);

/*
 * These add to the model's `output_file`, from any handler but reverse(). The file gets the output
 * of init() by process, then that of the committed events in their order, and then that of
 * finish(). Without a result folder they do nothing.
 */
void ebb_output(struct ebb_process *process, const void *bytes, size_t count);
void ebb_printf(struct ebb_process *process, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/*
 * From init() or forward(), ends the run at the present time for this reason, unless the event is
 * rolled back. All events up to and including that time happen, and then finish() is called.
 */
void ebb_stop(struct ebb_process *process, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Ends the run with this error, unless the event is rolled back. The handler should return. */
void ebb_fail(struct ebb_process *process, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/*
 * Each process has its own random stream. In reverse(), it repeats what forward() drew. commit()
 * draws from another stream, which belongs to the event. A parameter that no such distribution can
 * have is an error.
 */
uint64_t ebb_bits(struct ebb_process *process);
double ebb_uniform(struct ebb_process *process); /* above 0 and below 1 */
uint32_t ebb_below(struct ebb_process *process, uint32_t count);
bool ebb_chance(struct ebb_process *process, double probability);
double ebb_exponential(struct ebb_process *process, double mean);
double ebb_normal(struct ebb_process *process, double mean, double deviation);
double ebb_gamma(struct ebb_process *process, double shape, double scale);
double ebb_weibull(struct ebb_process *process, double shape, double scale);
double ebb_pareto(struct ebb_process *process, double shape, double least);
uint64_t ebb_geometric(struct ebb_process *process,
                       double probability); /* failures before a success */
uint64_t ebb_binomial(struct ebb_process *process, uint64_t trials, double probability);
uint64_t ebb_poisson(struct ebb_process *process, double mean);

#ifdef __cplusplus
}
#endif

#endif
