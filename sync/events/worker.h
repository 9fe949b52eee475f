/* What the files of the event scheduler share: a rank's run, its workers, and their processes. */
#ifndef SYNC_EVENTS_WORKER_H
#define SYNC_EVENTS_WORKER_H

#include "base/numbers.h"
#include "sync/events/balance/load.h"
#include "sync/events/exact_sum.h"
#include "sync/events/mapping.h"
#include "sync/events/network/graph.h"
#include "sync/events/network/promises.h"
#include "sync/events/registry.h"
#include "sync/events/store.h"
#include "sync/gvt/gvt.h"
#include "sync/optimism/fossils.h"
#include "sync/optimism/window.h"

/* The library's part of a process's state. Every record holds a copy. */
struct clockwork {
    uint64_t stream; /* of random numbers */
    uint64_t hash;   /* of its events so far */
    uint32_t sent;
    uint32_t skipped; /* 0, or the tag of the event that was just retracted */
};

typedef LIST(struct ebb_link) link_list;

/* A logical process. The model's state follows it. */
struct process {
    _Alignas(16) struct clockwork clockwork;
    struct record *latest; /* NULL unless it has events that may be undone */
    link_list *links;      /* NULL: it may send to all */
    double lookahead;
};

enum layer_context { STAGE_INIT, STAGE_FORWARD, STAGE_REVERSE, STAGE_COMMIT, STAGE_FINISH };

/* A handler's view of its worker. */
struct ebb_process {
    struct process *process;
    uint32_t self, sender, depth, number; /* the last three are the event's */
    double now;
    enum layer_context stage;
    bool is_recorded; /* so ebb_save() has work to do */
    char *fault;      /* NULL, or the first error of this call */
};

/* A lookahead to another worker, and the last promise made or heard with it. */
struct channel_clock {
    uint32_t worker;
    double lookahead, promise;
};

typedef LIST(struct event *) event_list;

struct past_event {
    double time;
    uint32_t process;
};

/* For GVT's mark. */
enum { MARK_PAUSE = 1, MARK_QUIT = 2 };

/* The padding keeps what other threads write in cache lines of its own. */
/* NOLINTBEGIN(clang-analyzer-optin.performance.Padding) */
struct event_worker {
    _Alignas(LINE_BYTES) struct ebb_process call; /* first, so that a handle is its worker */
    struct event_run *run;
    uint32_t number, block_start, block_count; /* the count is 0 unless the mapping is by blocks */
    uint32_t process_count;
    char *processes;
    struct queue queues[2]; /* the second is for the processes that wait, in the mixed mode */
    struct event_store store;

    /* What the handler that is running has sent and saved, and its memo. */
    event_list drafts;
    LIST(unsigned char) log;
    unsigned char *memo, *copy;
    size_t last_link; /* that a send used: only a hint */

    double safe;      /* nothing earlier will come from another worker */
    double lookahead; /* the least, to any other worker */
    LIST(struct channel_clock) outlets, inlets;
    struct promises promises;
    struct load load;
    size_t inlet_count; /* once all have been heard from */

    struct fossils fossils;
    struct record *oldest, *newest; /* not yet committed, in the order of execution */
    size_t record_count, record_bytes, fault_count, cancelled_count;
    uint64_t records_committed;
    double swept_at; /* the value of `safe` when all records were last looked at */
    struct window window;
    event_list victims; /* of cancellations that are yet to be carried out */

    struct outbox *outboxes; /* by worker */
    LIST(uint32_t) filled;   /* those that hold something */
    struct registry registry;
    uint64_t last_serial;
    struct gvt_member member;

    bool has_quit;
    double error_time; /* infinite without an error */
    struct error error;
    struct stopwatch *watch;
    uint64_t counts[EVENT_COUNTS], exported[EVENT_COUNTS];
    uint64_t totals[MAX_TOTALS][SUM_LIMBS];
    uint64_t *tallies;
    uint64_t judged[2]; /* the events processed and undone when the window last changed */

    /* A stack that others push onto. Sequentially consistent, as fast_gvt.h demands. */
    _Alignas(LINE_BYTES) _Atomic(struct parcel *) inbox;
};

struct event_run {
    struct transport *transport;
    struct ebb_model model;
    struct event_options options;
    struct mapping mapping;
    uint32_t first_worker, threads; /* of this rank */
    LIST(uint32_t) first_workers;   /* of each rank, and last the number of all */
    size_t process_bytes, event_bytes;
    double worker_bytes; /* each one's share of the memory */
    int total_count;
    struct event_worker *workers;
    double start_time; /* of the earliest event, when the workers last started */
    uint64_t events_before;
    struct graph graph; /* of a network */
    struct balancer balancer;
    LIST(struct past_event) history; /* to measure parallelism in */

    _Alignas(LINE_BYTES) struct gvt gvt;
    atomic_bool is_halted; /* stored with release after the last round's time */
    _Alignas(LINE_BYTES)
        atomic_flag polling; /* acquire and release: guards the next two, and gvt_poll() */
    unsigned polls; /* of all threads, since one that counted its own could miss every turn */
    uint64_t packets_received;
    struct depot depot;
};
/* NOLINTEND(clang-analyzer-optin.performance.Padding) */

static inline struct event_worker *worker_of(struct ebb_process *call)
{
    return (struct event_worker *)call;
}

static inline struct process *process_in_slot(const struct event_worker *worker, uint32_t slot)
{
    return (struct process *)(worker->processes + slot * worker->run->process_bytes);
}

static inline struct process *process_at(const struct event_worker *worker, uint32_t id)
{
    return process_in_slot(worker, mapping_slot(&worker->run->mapping, id, worker->block_start));
}

/* NULL for a worker of another rank. */
static inline struct event_worker *run_worker(const struct event_run *run, uint32_t number)
{
    return number - run->first_worker < run->threads ? &run->workers[number - run->first_worker]
                                                     : NULL;
}

static inline uint32_t worker_for(const struct event_worker *worker, uint32_t id)
{
    return id - worker->block_start < worker->block_count
               ? worker->number
               : mapping_worker(&worker->run->mapping, id);
}

static inline bool process_waits(const struct event_run *run, uint32_t id)
{
    return run->options.mode == EVENTS_MIXED &&
           !(run->model.speculates ? run->model.speculates(id) : id & 1);
}

static inline void worker_enqueue(struct event_worker *worker, struct event *event)
{
    load_count(&worker->load, event, 1);
    if (worker->promises.graph && !event->is_inert)
        promises_note(&worker->promises, event);
    queue_push(&worker->queues[process_waits(worker->run, event->target)], event);
}

static inline void worker_free_event(struct event_worker *worker, struct event *event)
{
    if (event->serial)
        registry_remove(&worker->registry, event->serial);
    store_give(&worker->store, event);
}

/* Prepares the handle for a handler of an event. */
static inline struct ebb_process *worker_call(struct event_worker *worker, struct process *process,
                                              const struct event *event, enum layer_context stage)
{
    worker->call = (struct ebb_process){process,
                                        event->target,
                                        event_sender(event),
                                        event_depth(event),
                                        event->number,
                                        event->time,
                                        stage,
                                        false,
                                        NULL};
    return &worker->call;
}

/* The time of its earliest event, or infinity. */
static inline double worker_pending(struct event_worker *worker)
{
    const struct event *a = queue_first(&worker->queues[0]), *b = queue_first(&worker->queues[1]);
    return fmin(a ? a->time : INFINITY, b ? b->time : INFINITY);
}

/* A lookahead that rounding would lose still counts, since a send must then be later or fail. */
static inline double time_after(double time, double lookahead)
{
    return lookahead > 0 ? fmax(time + lookahead, nextafter(time, INFINITY)) : time;
}

/* Ends the run for all. Takes over the text. */
void worker_fail(struct event_worker *worker, enum error_kind kind, double time, char *text);

/* Empties the queues into a list, whose items are to be freed. Cancelled events are dropped. */
event_list worker_take_events(struct event_worker *worker);

/* Queues the events, and frees the list. */
void worker_put_events(struct event_worker *worker, event_list events);

void worker_open(struct event_run *run, uint32_t thread);
void worker_close(struct event_worker *worker);

/* Gives the worker zeroed room for the processes that the run's mapping says it has. */
void worker_take_room(struct event_worker *worker);

/* Of its states and queued events. */
double worker_model_bytes(const struct event_worker *worker);

/* Fails if those take more. */
void worker_check_memory(struct event_worker *worker, double bytes);

int run_rank_of(const struct event_run *run, uint32_t worker);

#endif
