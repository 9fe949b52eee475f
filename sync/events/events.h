/*
 * The event scheduler: runs a model of include/ebbwave.h on ranks and threads.
 *
 * Each thread is a worker with its own processes and its own queue. It knows a time before which
 * nothing will reach it from other workers. Its earliest event is safe if it lies before that, and
 * then runs with no record kept. The modes differ in how a worker learns that time, and in whether
 * it goes beyond it.
 */
#ifndef SYNC_EVENTS_EVENTS_H
#define SYNC_EVENTS_EVENTS_H

#include "include/ebbwave.h"
#include "perf/profile/profile.h"
#include "sync/checkpoint/checkpoint.h"
#include "sync/events/queues/queue.h"

enum event_mode {
    EVENTS_SEQUENTIAL,
    EVENTS_CONSERVATIVE,  /* the time comes from the rounds of GVT, with lookahead added */
    EVENTS_NULL_MESSAGES, /* it comes from the promises of the workers that may send to this one */
    EVENTS_OPTIMISTIC,    /* Time Warp beyond the conservative time */
    EVENTS_MIXED,         /* the same, for some processes */
};

enum undo_method { UNDO_REVERSE, UNDO_COPY, UNDO_PERIODIC, UNDO_INCREMENTAL };
enum mapping_kind {
    MAPPING_BLOCK,
    MAPPING_ROUND_ROBIN,
    MAPPING_USER,
    MAPPING_COLUMNS,
    MAPPING_GROUPS
};

/* Each ends with NULL. */
extern const char *const event_mode_names[], *const undo_method_names[], *const mapping_names[];

struct event_options {
    enum event_mode mode;
    enum undo_method undo;
    enum mapping_kind mapping;
    enum queue_kind queue;
    bool cancels_lazily;
    bool undoes_partitions; /* a rollback takes back all of a worker, not only what depends on it */
    bool has_fixed_window;  /* a network's lookahead is one hop, not what its paths allow */
    bool balances;
    double tolerance;          /* of a worker's load above the mean, as a share */
    bool measures_parallelism; /* for the sequential mode */
    bool checks;               /* runs each event forward and back first; for the sequential mode */
    int save_period;
    uint64_t seed;
    double end, run_ahead; /* either may be infinite */
    double memory_bytes;   /* of this rank, for states, events and what a rollback needs */
    struct checkpoints *checkpoints; /* may be NULL; for a plain model */
    const struct team *team;
    struct profile *profile; /* may be NULL. It exports all counts. */
};

enum event_count {
    EVENTS_PROCESSED,
    EVENTS_UNDONE,
    EVENTS_REMOTE, /* committed, and from another worker */
    EVENTS_ROLLBACKS,
    EVENTS_ANTI_MESSAGES,
    EVENTS_NOT_RESENT, /* by lazy cancellation */
    EVENTS_NULLS,
    EVENTS_PACKETS,
    EVENTS_GVT_ROUNDS,
    EVENTS_MIGRATIONS, /* of columns */
    EVENT_COUNTS,
};

extern const char *const event_count_names[EVENT_COUNTS];

enum { MAX_TOTALS = 64, MAX_TALLIES = 1 << 28, MAX_MESSAGE_BYTES = 16 << 10 };

enum parallel_level { LEVEL_EVENTS, LEVEL_NODES, LEVEL_GROUPS, PARALLEL_LEVELS };

struct parallelism {
    uint64_t events;
    uint32_t units[PARALLEL_LEVELS];
    uint64_t paired[PARALLEL_LEVELS]; /* events that one of two processors runs beside another */
};

/* Of the whole job, on every rank. */
struct event_results {
    uint64_t counts[EVENT_COUNTS];
    uint64_t checksum; /* of each process's events in their order, the totals and the tallies */
    double totals[MAX_TOTALS];
    uint64_t events_before; /* committed before the checkpoint that it resumed from */
    int total_count;
    int64_t *tallies; /* to be freed; NULL if the model has none */
    struct parallelism parallelism;
    double seconds; /* without init() and finish() */
};

/* Collective. On failure, all ranks have the same error. */
bool events_run(struct transport *transport, const struct ebb_model *model,
                const struct event_options *options, struct event_results *results,
                struct error *error);

#endif
