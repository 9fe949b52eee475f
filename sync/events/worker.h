/*
 * The state that all modules of the event scheduler share: a rank's run, and its workers. It also
 * has the basic operations on a worker's processes and queues.
 */
#ifndef SYNC_EVENTS_WORKER_H
#define SYNC_EVENTS_WORKER_H

#include "base/numbers.h"
#include "sync/events/balance/load.h"
#include "sync/events/event_pool.h"
#include "sync/events/exact_sum.h"
#include "sync/events/mapping.h"
#include "sync/events/network/path_lookahead.h"
#include "sync/events/output_file.h"
#include "sync/events/process.h"
#include "sync/events/remote_table.h"
#include "sync/events/retractions.h"
#include "sync/events/state_log.h"
#include "sync/gvt/gvt.h"
#include "sync/optimism/window.h"

#include <assert.h>

/* This is one end of a channel between two workers, with the bound of its last null message. */
struct channel_clock {
    uint32_t worker;
    double lookahead, bound;
};

typedef LIST(struct event *) event_list;

/* A sequential run keeps its events in this form to measure parallelism. */
struct past_event {
    double time;
    uint32_t process;
};

/* Where processes differ in size, a table gives the place and the type of each. */
struct process_slot {
    __extension__ uint64_t offset : 48;
    __extension__ uint64_t type : 16;
};

/* The processes of a worker lie one after the other, in the order of their slots. */
struct process_array {
    char *memory;
    size_t bytes;
    uint32_t count;
    struct process_slot *slots; /* NULL if the model has one type */
};

/* This is the earliest call of ebb_stop() that a worker has committed. */
struct committed_stop {
    double time; /* infinite if there is none */
    uint32_t process;
    char *reason;
};

/* These requests reach all ranks in the mark of the GVT rounds. */
enum { MARK_HALT = 1, MARK_QUIT = 2 };

/* A worker's sums are the limbs of all totals and then the tallies, as in a checkpoint. */
enum { FIRST_TALLY = MAX_TOTALS * SUM_LIMBS };

/* Undo records of up to so many cache lines are recycled. */
enum { MAX_RECYCLED_LINES = 16 };

/* The padding keeps what other threads write in cache lines of its own. */
/* NOLINTBEGIN(clang-analyzer-optin.performance.Padding) */
struct event_worker {
    _Alignas(LINE_BYTES) struct ebb_process call; /* first, so that worker_of() is a cast */
    struct event_run *run;
    uint32_t number, block_start, block_count; /* see mapping_block_start() */
    struct process_array processes;
    struct queue queues[2]; /* the second is for conservative processes in the mixed mode */
    struct event_pool event_pool;

    /* These are scratch space for the handler that is running. */
    event_list pending_sends;
    struct state_log log;
    output_bytes pending_output;
    char *pending_stop; /* the reason that it gave to ebb_stop(), or NULL */
    unsigned char *memo;
    size_t last_link; /* where the search for a send's link starts */

    double safe_time;   /* no earlier event will come from another worker */
    double commit_time; /* earlier events may be committed; see `holds_commits` */
    double horizon;     /* the run's, or just after the earliest stop that has run here */
    double latest_time; /* the time of the latest committed event */
    const struct event
        *first_of_all; /* the earliest event of the segment, while it is queued here */
    double lookahead;  /* the minimum to any other worker */
    LIST(struct channel_clock) output_channels, input_channels;
    struct graph graph; /* empty unless the model is a network */
    struct path_lookahead paths;
    struct load load;
    size_t input_count; /* the number of workers that may send to this one */

    struct undo_record *oldest, *newest; /* the uncommitted records, in the order of execution */
    struct undo_record *spare_records[MAX_RECYCLED_LINES + 1]; /* by their size in lines */
    char *record_slab; /* new records come from the end of its room */
    size_t record_slab_room;
    size_t record_count, record_bytes, fault_count, cancelled_count;
    uint64_t records_committed;
    double last_sweep_time; /* the commit time when fossil collection last considered a full pass */
    struct window window;
    event_list to_cancel; /* events whose anti-messages have arrived */

    int64_t sized_bytes;     /* what the queued events take beyond the usual size */
    int64_t published_bytes; /* this worker's part of the run's `model_bytes` */
    size_t reserved_bytes;   /* and of its `reserved_bytes` */
    bool lacks_memory;       /* the budget has refused the last batch an undo record */

    struct outboxes *outboxes;
    struct remote_table remote_events;
    uint64_t last_serial;
    struct gvt_member member;

    struct retractions retractions;
    output_bytes output; /* committed, and not yet passed to rank 0 */
    struct committed_stop stop;
    uint64_t max_kept;  /* the segment halts when so many events are processed and not undone */
    int batch_effort;   /* the length of a batch, in safe events */
    double least_delay; /* of a send to another process; kept for --check only */
    struct chain_watch {
        double time;         /* of the latest send down a chain with no delay */
        size_t first_queued; /* the events that were queued at the first such send, plus 1 */
        uint64_t first_kept; /* those processed and not undone when a chain was first long, or 0 */
    } chains;

    bool has_quit;     /* set after an error anywhere; it runs no more events */
    double error_time; /* infinite without an error */
    struct error error;
    struct stopwatch *watch;
    uint64_t counts[EVENT_COUNTS], exported[EVENT_COUNTS];
    uint64_t *sums;
    uint64_t window_counts[2]; /* events processed and undone at its last update */
    atomic_uint_fast64_t
        shown_counts[2]; /* the same, for the progress; relaxed, as they are hints */

    /* Other threads push onto this stack. It is sequentially consistent, as fast_gvt.h demands. */
    _Alignas(LINE_BYTES) _Atomic(struct message_batch *) inbox;
};

struct event_run {
    struct transport *transport;
    struct ebb_model model;
    struct event_options options;
    struct process_type *types;
    struct mapping mapping;
    uint32_t first_worker, threads; /* this rank's workers */
    int *first_workers;             /* by rank, and then their number; NULL if all have as many */
    int total_count;
    struct event_worker *workers;
    struct balancer balancer;
    LIST(struct past_event) history; /* filled only to measure parallelism */

    /* These hold for one segment, and are the same on all ranks. */
    double start_time; /* the time of the earliest event when it began */
    double horizon;    /* no event at or after this time runs */
    bool has_channels; /* the lookaheads have been found for the present mapping */
    double lookahead;  /* the least of all workers' */

    /*
     * If the run may end at a time that nobody knows beforehand, an event may only be committed
     * once all earlier ones have run. GVT is then computed without lookahead, and is the commit
     * time. Otherwise the commit time is the safe time.
     */
    bool holds_commits;

    uint64_t events_before, committed; /* the second includes the first, and is set at each halt */
    double latest_time;                /* of a committed event; set at each halt */
    double seconds, deadline_s;
    struct event_ending ending;
    struct output_file output;
    double output_horizon;   /* keeps the output that waits for earlier events within bounds */
    size_t max_output_bytes; /* the segment halts when a worker has committed so much output */

    _Alignas(LINE_BYTES) struct gvt gvt;
    atomic_bool is_halted; /* stored with release after the last round's time */

    /* These count against the memory budget. They are relaxed, since they order nothing. */
    _Alignas(LINE_BYTES) atomic_int_fast64_t model_bytes, reserved_bytes;

    /* This try-lock (acquire and release) guards the next four fields, and gvt_poll(). */
    _Alignas(LINE_BYTES) atomic_flag polling;
    unsigned polls; /* shared, since a thread that counted its own could miss every turn */
    uint64_t packets_received;
    struct event_progress progress;
    double progress_due_s;
};
/* NOLINTEND(clang-analyzer-optin.performance.Padding) */

static inline struct event_worker *worker_of(struct ebb_process *call)
{
    return (struct event_worker *)call;
}

static inline struct process *process_in_array(const struct event_run *run,
                                               const struct process_array *array, uint32_t slot)
{
    assert(slot < array->count);
    const size_t offset =
        array->slots ? (size_t)array->slots[slot].offset : slot * run->types->process_bytes;
    return (struct process *)(array->memory + offset);
}

static inline struct process *process_in_slot(const struct event_worker *worker, uint32_t slot)
{
    return process_in_array(worker->run, &worker->processes, slot);
}

static inline uint32_t worker_slot(const struct event_worker *worker, uint32_t id)
{
    assert(mapping_worker(&worker->run->mapping, id) == worker->number);
    return mapping_slot(&worker->run->mapping, id, worker->block_start);
}

/* These return a process that this worker owns, and its type. */
static inline struct process *process_at(const struct event_worker *worker, uint32_t id)
{
    return process_in_slot(worker, worker_slot(worker, id));
}

static inline const struct process_type *type_at(const struct event_worker *worker, uint32_t id)
{
    const struct process_slot *slots = worker->processes.slots;
    return slots ? &worker->run->types[slots[worker_slot(worker, id)].type] : worker->run->types;
}

/* Returns the type of any process, which its owner has checked. */
static inline const struct process_type *run_type_of(const struct event_run *run, uint32_t id)
{
    return &run->types[run->model.types ? run->model.type_of(id, run->model.context) : 0];
}

/* Returns the worker with this number, or NULL if it is on another rank. */
static inline struct event_worker *run_local_worker(const struct event_run *run, uint32_t number)
{
    return number - run->first_worker < run->threads ? &run->workers[number - run->first_worker]
                                                     : NULL;
}

/* Returns the worker that owns a process, or NULL if it is on another rank. */
static inline struct event_worker *run_owner_of(const struct event_run *run, uint32_t id)
{
    return run_local_worker(run, mapping_worker(&run->mapping, id));
}

static inline size_t run_sum_count(const struct event_run *run)
{
    return FIRST_TALLY + run->model.tallies;
}

/* Tells whether events may run before they can be committed. */
static inline bool run_keeps_records(const struct event_run *run)
{
    return run->options.mode >= EVENTS_OPTIMISTIC || run->holds_commits;
}

/* Tells whether the model has committed output, and that has a folder to go to. */
static inline bool run_writes_output(const struct event_run *run)
{
    return run->model.output_file && run->options.output_folder;
}

/* Asks all workers to end the segment. */
static inline void run_request_halt(struct event_run *run)
{
    atomic_max_int(&run->gvt.mark, MARK_HALT);
}

/* Returns the number of the worker that owns a process, with a shortcut for this worker's block. */
static inline uint32_t worker_route(const struct event_worker *worker, uint32_t id)
{
    return id - worker->block_start < worker->block_count
               ? worker->number
               : mapping_worker(&worker->run->mapping, id);
}

/* Says whether the mixed mode keeps this process from speculating. */
static inline bool process_is_conservative(const struct event_run *run, uint32_t id)
{
    return run->options.mode == EVENTS_MIXED &&
           !(run->model.speculates ? run->model.speculates(id) : id & 1);
}

/* Counts an event that enters (+1) or leaves (-1) the queue. A cancelled one has left already. */
static inline void worker_count_queued(struct event_worker *worker, const struct event *event,
                                       int change)
{
    load_count(&worker->load, event, change);
    if (event->is_sized && !event->is_cancelled)
        worker->sized_bytes += change * ((int64_t)event_slot_bytes(&worker->event_pool, event) -
                                         (int64_t)worker->event_pool.usual_slot_bytes);
}

static inline void worker_enqueue(struct event_worker *worker, struct event *event)
{
    assert(worker_route(worker, event->target) == worker->number);
    worker_count_queued(worker, event, 1);
    if (worker->paths.graph && !event->causes_no_send)
        path_lookahead_add(&worker->paths, event, worker_slot(worker, event->target));
    queue_push(&worker->queues[process_is_conservative(worker->run, event->target)], event);
}

static inline void worker_free_event(struct event_worker *worker, struct event *event)
{
    if (event->serial)
        remote_table_remove(&worker->remote_events, event->serial);
    event_free(&worker->event_pool, event);
}

/* Returns the worker's earliest queued event, or NULL. */
static inline const struct event *worker_next_event(struct event_worker *worker)
{
    const struct event *a = queue_first(&worker->queues[0]), *b = queue_first(&worker->queues[1]);
    return b && (!a || event_precedes(b, a)) ? b : a;
}

/* Returns the time of that event, or infinity. */
static inline double worker_next_time(struct event_worker *worker)
{
    const struct event *next = worker_next_event(worker);
    return next ? next->time : INFINITY;
}

/* Returns how many of the worker's events have been processed and not undone. */
static inline uint64_t worker_kept_events(const struct event_worker *worker)
{
    return worker->counts[EVENTS_PROCESSED] - worker->counts[EVENTS_UNDONE];
}

/* Returns the earliest time that is later than this one. */
static inline double time_just_after(double time)
{
    return nextafter(time, INFINITY);
}

/*
 * Adds a lookahead to a time. One that rounding would lose still advances it, since ebb_send()
 * refuses a send that does not.
 */
static inline double time_after(double time, double lookahead)
{
    const double sum = time + lookahead;
    return lookahead > 0 && sum == time ? time_just_after(time) : sum;
}

/* Records an error at a simulated time, frees `text`, and tells all workers to quit. */
void worker_fail(struct event_worker *worker, enum error_kind kind, double time, char *text);

/* Empties the queues into a list, whose items the caller frees. Cancelled events are dropped. */
event_list worker_dequeue_all(struct event_worker *worker);

/* Queues the events, and frees the list. */
void worker_enqueue_all(struct event_worker *worker, event_list events);

int run_rank_of(const struct event_run *run, uint32_t worker);

/* Adds up one of the `sums` over this rank's workers. */
uint64_t run_local_sum(const struct event_run *run, size_t index);

/* Returns the text in memory that the caller frees. */
char *run_format(const struct event_run *run, const char *format, ...)
    __attribute__((format(printf, 2, 3)));

#endif
