/*
 * The state that all modules of the event scheduler share: a rank's run, its workers, and their
 * logical processes. It also has the basic operations on a worker's queues and memory budget.
 */
#ifndef SYNC_EVENTS_WORKER_H
#define SYNC_EVENTS_WORKER_H

#include "base/numbers.h"
#include "sync/events/balance/load.h"
#include "sync/events/event_pool.h"
#include "sync/events/exact_sum.h"
#include "sync/events/mapping.h"
#include "sync/events/network/graph.h"
#include "sync/events/network/path_lookahead.h"
#include "sync/events/remote_table.h"
#include "sync/gvt/gvt.h"
#include "sync/optimism/fossils.h"
#include "sync/optimism/window.h"

#include <assert.h>

/* This is the library's part of a process's state. Every undo record holds a copy of it. */
struct process_metadata {
    uint64_t random_state;
    uint64_t hash; /* covers the events that it has run, for the checksum */
    uint32_t send_count;
    uint32_t retracted_tag; /* identifies the event that was just retracted, or is 0 */
};

/* This is a logical process. The model's state follows it in memory. */
struct process {
    _Alignas(16) struct process_metadata metadata;
    struct undo_record *latest; /* its latest undo record, or NULL */
    link_list *links;           /* NULL if it may send to any process */
    double lookahead;
};

enum handler_kind {
    HANDLER_INIT,
    HANDLER_FORWARD,
    HANDLER_REVERSE,
    HANDLER_COMMIT,
    HANDLER_FINISH
};

/* A model's handler gets this handle, which describes the call in progress. */
struct ebb_process {
    struct process *process;
    uint32_t self, sender, depth, number; /* the last three come from the event */
    double now;
    enum handler_kind handler;
    bool is_recorded; /* the event may be undone, so ebb_save() must log */
    char *fault;      /* the first error message of this call, or NULL */
};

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

/* These requests reach all ranks in the mark of the GVT rounds. */
enum { MARK_HALT = 1, MARK_QUIT = 2 };

/* A worker's sums are the limbs of all totals and then the tallies, as in a checkpoint. */
enum { FIRST_TALLY = MAX_TOTALS * SUM_LIMBS };

/* The padding keeps what other threads write in cache lines of its own. */
/* NOLINTBEGIN(clang-analyzer-optin.performance.Padding) */
struct event_worker {
    _Alignas(LINE_BYTES) struct ebb_process call; /* first, so that worker_of() is a cast */
    struct event_run *run;
    uint32_t number, block_start, block_count; /* the count is 0 unless the mapping is by blocks */
    uint32_t process_count;
    char *processes;
    struct queue queues[2]; /* the second is for conservative processes in the mixed mode */
    struct event_pool event_pool;

    /* These are scratch space for the handler that is running. */
    event_list pending_sends;
    LIST(unsigned char) log;
    unsigned char *memo, *state_copy;
    size_t last_link; /* where the search for a send's link starts */

    double safe_time;      /* no earlier event will come from another worker */
    double committed_time; /* the latest commit of this segment; kept for assertions only */
    double lookahead;      /* the minimum to any other worker */
    LIST(struct channel_clock) output_channels, input_channels;
    struct path_lookahead paths;
    struct load load;
    size_t input_count; /* the number of workers that may send to this one */

    struct fossils fossils;
    struct undo_record *oldest, *newest; /* the uncommitted records, in the order of execution */
    size_t record_count, record_bytes, fault_count, cancelled_count;
    uint64_t records_committed;
    double last_sweep_time; /* the safe time when fossil collection last considered a full pass */
    struct window window;
    event_list to_cancel; /* events whose anti-messages have arrived */

    struct outbox *outboxes;      /* indexed by the receiving worker */
    LIST(uint32_t) open_outboxes; /* the workers whose outboxes may need flushing */
    struct remote_table remote_events;
    uint64_t last_serial;
    struct gvt_member member;

    bool has_quit;     /* set after an error anywhere; it runs no more events */
    double error_time; /* infinite without an error */
    struct error error;
    struct stopwatch *watch;
    uint64_t counts[EVENT_COUNTS], exported[EVENT_COUNTS];
    uint64_t *sums;
    uint64_t window_counts[2]; /* events processed and undone at the window's last update */

    /* Other threads push onto this stack. It is sequentially consistent, as fast_gvt.h demands. */
    _Alignas(LINE_BYTES) _Atomic(struct message_batch *) inbox;
};

struct event_run {
    struct transport *transport;
    struct ebb_model model;
    struct event_options options;
    struct mapping mapping;
    uint32_t first_worker, threads; /* this rank's workers */
    int *first_workers;             /* indexed by rank, and followed by the number of all workers */
    size_t process_bytes, event_bytes;
    double worker_bytes; /* each worker's share of the memory budget */
    int total_count;
    struct event_worker *workers;
    double start_time; /* the time of the earliest event when the segment began */
    uint64_t events_before;
    struct graph graph; /* empty unless the model is a network */
    struct balancer balancer;
    LIST(struct past_event) history; /* filled only to measure parallelism */

    _Alignas(LINE_BYTES) struct gvt gvt;
    atomic_bool is_halted; /* stored with release after the last round's time */

    /* This try-lock (acquire and release) guards the next two fields, and gvt_poll(). */
    _Alignas(LINE_BYTES) atomic_flag polling;
    unsigned polls; /* shared, since a thread that counted its own could miss every turn */
    uint64_t packets_received;
    struct shared_free_list free_events;
};
/* NOLINTEND(clang-analyzer-optin.performance.Padding) */

static inline struct event_worker *worker_of(struct ebb_process *call)
{
    return (struct event_worker *)call;
}

static inline struct process *process_in_slot(const struct event_worker *worker, uint32_t slot)
{
    assert(slot < worker->process_count);
    return (struct process *)(worker->processes + slot * worker->run->process_bytes);
}

/* Returns a process that this worker owns. */
static inline struct process *process_at(const struct event_worker *worker, uint32_t id)
{
    assert(mapping_worker(&worker->run->mapping, id) == worker->number);
    return process_in_slot(worker, mapping_slot(&worker->run->mapping, id, worker->block_start));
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

static inline void worker_enqueue(struct event_worker *worker, struct event *event)
{
    assert(worker_route(worker, event->target) == worker->number);
    assert(event->time >= worker->committed_time);
    load_count(&worker->load, event, 1);
    if (worker->paths.graph && !event->causes_no_send)
        path_lookahead_add(&worker->paths, event);
    queue_push(&worker->queues[process_is_conservative(worker->run, event->target)], event);
}

static inline void worker_free_event(struct event_worker *worker, struct event *event)
{
    if (event->serial)
        remote_table_remove(&worker->remote_events, event->serial);
    event_free(&worker->event_pool, event);
}

/* Returns the time of the worker's earliest queued event, or infinity. */
static inline double worker_next_time(struct event_worker *worker)
{
    const struct event *a = queue_first(&worker->queues[0]), *b = queue_first(&worker->queues[1]);
    return fmin(a ? a->time : INFINITY, b ? b->time : INFINITY);
}

/*
 * Adds a lookahead to a time. One that rounding would lose still advances it, since ebb_send()
 * refuses a send that does not.
 */
static inline double time_after(double time, double lookahead)
{
    return lookahead > 0 ? fmax(time + lookahead, nextafter(time, INFINITY)) : time;
}

/* Notes that an event is committed. Nothing earlier may be queued, run or undone after that. */
static inline void worker_note_commit(struct event_worker *worker, const struct event *event)
{
    (void)worker, (void)event;
#ifndef NDEBUG
    assert(event->time < worker->safe_time || worker->has_quit);
    worker->committed_time = fmax(worker->committed_time, event->time);
#endif
}

/* Records an error at a simulated time, frees `text`, and tells all workers to quit. */
void worker_fail(struct event_worker *worker, enum error_kind kind, double time, char *text);

/* Empties the queues into a list, whose items the caller frees. Cancelled events are dropped. */
event_list worker_dequeue_all(struct event_worker *worker);

/* Queues the events, and frees the list. */
void worker_enqueue_all(struct event_worker *worker, event_list events);

/* Allocates zeroed memory for the processes that the run's mapping gives the worker. */
void worker_alloc_processes(struct event_worker *worker);

/* Returns the size of the worker's states and queued events. */
double worker_model_bytes(const struct event_worker *worker);

/* Fails the run if worker_model_bytes() exceeds `bytes`. */
void worker_check_memory(struct event_worker *worker, double bytes);

int run_rank_of(const struct event_run *run, uint32_t worker);

/* Adds up one of the `sums` over this rank's workers. */
uint64_t run_local_sum(const struct event_run *run, size_t index);

#endif
