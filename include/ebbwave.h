/*
 * Parallel discrete-event simulation. A model is a number of processes, each with a state of its
 * own, that send each other events. It commits the same events in the same order whether it runs
 * sequentially, conservatively or optimistically, on any threads and ranks.
 *
 * Handlers run on many threads at once. They may read anything that stays constant during the run,
 * and change only their process's state. docs/models.md is the guide.
 */
#ifndef EBBWAVE_H
#define EBBWAVE_H

#include <stdbool.h>
#include <stddef.h>
#include <stdint.h>

/* The process that a handler was called for. It is valid during that call. */
struct ebb_process;

/*
 * A model's own option, given as --NAME VALUE. One of the two pointers is set, and holds the
 * default.
 */
struct ebb_option { /* NOLINT(clang-analyzer-optin.performance.Padding): the order is promised */
    const char *name, *help;
    double *number;
    double least, most;
    bool is_whole;
    const char **text;
    bool is_path; /* so a text from a file of parameters counts from that file's folder */
};

/* Where a model writes its results: see ebbwave_files.h. */
struct ebb_report;

/* Later releases may add fields, so set them by name. All but `forward` may be left out. */
struct ebb_model {
    const char *about;
    const struct ebb_option *options; /* ends with one that has no name */

    /* Once the options are read: completes the model. Returns NULL, or what is wrong with them. */
    const char *(*configure)(struct ebb_model *model);

    uint32_t processes;
    double end;       /* events before this time happen; 0 for all of them */
    double lookahead; /* the least delay of an event to another process */
    size_t state_bytes, message_bytes;
    size_t memo_bytes; /* what forward() leaves for reverse() and commit(); it starts zeroed */

    /* At time 0, with a state of zeros. Its sends need no lookahead. */
    void (*init)(struct ebb_process *process, void *state);
    void (*forward)(struct ebb_process *process, void *state, const void *message, void *memo);

    /* Undoes what forward() did to the state. The library undoes sends and random numbers. */
    void (*reverse)(struct ebb_process *process, void *state, const void *message,
                    const void *memo);

    /* Once an event can no longer be undone, in the process's order: the place for output. */
    void (*commit)(struct ebb_process *process, const void *message, const void *memo);
    void (*finish)(struct ebb_process *process, void *state);

    /*
     * The names of the sums for ebb_add(), ending with NULL; and a last look at them before they
     * are shown.
     */
    const char *const *totals;
    void (*summarize)(double *totals);

    uint32_t (*map)(uint32_t process, uint32_t workers); /* to one of all ranks' threads */
    bool (*speculates)(uint32_t process); /* in the mixed mode; otherwise the odd ones do */
    bool saves_changes; /* forward() calls ebb_save() before each change that it makes */

    /* The number of counters for ebb_tally(). With -o, report() gets them on rank 0 at the end. */
    size_t tallies;
    void (*report)(struct ebb_report *report, const int64_t *tallies);

    /*
     * States and messages hold no pointers, and handlers after init() change nothing but states,
     * totals and tallies. Processes can then migrate, and be saved in a checkpoint.
     */
    bool is_plain;

    /*
     * For a plain model whose processes stand in columns of this many, and send mostly to nearby
     * ones. Workers get strips of columns, and pass columns on to even out their future events. An
     * event that is `load_span` ahead weighs 1/e in that; the default is a 256th of the run.
     */
    uint32_t column_size;
    double load_span;

    /*
     * For a plain model that sends along declared links only. Workers get groups of neighbours, and
     * their lookahead follows from the paths to other workers.
     */
    bool is_network;
    uint32_t (*node_of)(uint32_t process); /* for --parallelism, if a node has several processes */

    const void *context; /* anything that handlers only read; ebb_context() returns it */
};

/* Reads the command line, runs the model and prints the results. Returns the exit status. */
int ebb_main(const struct ebb_model *model, int argc, char **argv);

uint32_t ebb_self(const struct ebb_process *process);
uint32_t ebb_sender(const struct ebb_process *process);
double ebb_now(const struct ebb_process *process);
double ebb_end(const struct ebb_process *process); /* infinite if the run has none */
const void *ebb_context(const struct ebb_process *process);

/* Names an event that was sent. It may be kept in the state. One of zeros names none. */
struct ebb_ticket {
    double time;
    uint32_t to, depth, number, is_issued;
};

/*
 * Copies `message`, or with NULL sends zeros. Events at one time happen in this order: those sent
 * without delay after their causes, then by sender, then as they were sent.
 */
struct ebb_ticket ebb_send(struct ebb_process *process, uint32_t to, double delay,
                           const void *message);

/*
 * By the sender, who must keep to its lookahead in this too. False if the event has had its time.
 */
bool ebb_retract(struct ebb_process *process, struct ebb_ticket ticket);

/*
 * For init(): this process's own lookahead. A process that declares links sends along those only.
 */
void ebb_lookahead(struct ebb_process *process, double lookahead);
void ebb_link(struct ebb_process *process, uint32_t to, double lookahead);

/* A link of a network. */
struct ebb_link {
    uint32_t to;
    double lookahead;

    /*
     * What the receiver sends for an event on this link is delayed by this much more than its
     * lookahead demands, to itself too. With INFINITY, it sends nothing.
     */
    double reaction;
    double rate; /* of events on it, against other links; 0 counts as 1 */
};

/* ebb_link(), with all that a network can say. */
void ebb_connect(struct ebb_process *process, const struct ebb_link *link);

/* For forward(): a rollback will restore these bytes, which only this process may use. */
void ebb_save(struct ebb_process *process, const void *address, size_t bytes);

/* For all handlers but forward() and reverse(). The sum is exact to 2^-40, and stays under 2^80. */
void ebb_add(struct ebb_process *process, int total, double value);

/* For all handlers but reverse(): a rollback takes it back. */
void ebb_tally(struct ebb_process *process, size_t tally, int64_t amount);

/* Ends the run with this message, unless the event is rolled back. The handler should return. */
void ebb_fail(struct ebb_process *process, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

/* Each process has its own stream. In reverse(), it repeats what forward() drew. */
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

#endif
