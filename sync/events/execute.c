/*
 * The inner loop of the scheduler. It dequeues the earliest event, rolls its process back if the
 * event is a straggler, runs it safely or speculatively, and dispatches what it sent. Cancelled
 * events stay in the queue, and are dropped when they reach its front.
 */
#include "sync/events/execute.h"

#include "sync/events/anti_messages.h"
#include "sync/events/breadth_first_rollback.h"
#include "sync/events/ending.h"
#include "sync/events/fossil_collection.h"
#include "sync/events/handler.h"
#include "sync/events/memory_budget.h"
#include "sync/events/messages.h"
#include "sync/events/network/parallelism.h"
#include "sync/events/output.h"
#include "sync/events/reverse_check.h"
#include "sync/events/state_saving.h"

#include <assert.h>

/*
 * The length of a batch is measured in safe events. Checking the inbox and GVT moves cache lines
 * between cores, so it should be rare. But a worker that speculates needs its messages sooner, and
 * so do those of a network, whose lookahead spans few events.
 */
enum { BATCH_EFFORT = 384, NETWORK_BATCH_EFFORT = 48, SPECULATION_EFFORT = 2 };

/* Where handlers are slow, batches are cut to about this long, so that halts are not late. */
static const double longest_batch_s = 0.005;

/* This much of a process is prefetched shortly before its event runs. */
enum { PREFETCHED_BYTES = 5 * LINE_BYTES };

/*
 * Dispatches what the handler has sent, and notes it in `sends`, which is NULL for a safe event.
 * With lazy cancellation, `undone` is the event's rolled-back earlier execution, if it had one.
 */
static inline void dispatch_sends(struct event_worker *worker, struct send_record *sends,
                                  struct undo_record *undone)
{
    for (size_t i = 0; i < worker->pending_sends.count; i++) {
        struct event *pending = worker->pending_sends.items[i];
        struct send_record *sent = sends ? &sends[i] : NULL;
        if (undone && anti_messages_match_lazily(worker, undone, pending, sent)) {
            event_free(&worker->event_pool, pending);
            worker->counts[EVENTS_NOT_RESENT]++;
        } else {
            messages_send_event(worker, pending, sent);
        }
    }
    worker->pending_sends.count = 0;
    if (undone) {
        anti_messages_send(worker, undone);
        rollback_cancel_events(worker);
    }
}

static void count_processed(struct event_worker *worker, const struct event *event)
{
    worker->counts[EVENTS_PROCESSED]++;
    worker->counts[EVENTS_REMOTE] += event->is_remote;
}

static void run_safely(struct event_worker *worker, const struct process_type *type,
                       struct process *process, struct event *event)
{
    struct event_run *run = worker->run;
    if (run->options.measures_parallelism)
        parallelism_note(run, event);
    if (process->latest)
        fossil_collect_process(worker, process);
    if (run->options.checks)
        reverse_check_event(worker, type, process, event);
    if (worker->has_quit) {
        worker_free_event(worker, event);
        return;
    }
    handler_prepare(worker, process, event, HANDLER_FORWARD);
    if (handler_forward(worker, type, false)) {
        count_processed(worker, event);
        fossil_note_commit(worker, event->time);
        if (worker->call.has_effects || type->declared.commit)
            fossil_commit_call(worker, type, worker->memo);
    }
    dispatch_sends(worker, NULL, event->record);
    worker_free_event(worker, event);
}

static struct undo_record *record_with_extras(struct event_worker *worker,
                                              const struct process_type *type)
{
    state_saving_end(worker, type);
    if (worker->call.fault)
        handler_discard_sends(worker);
    else if (worker->pending_stop)
        ending_note_stop(worker, worker->call.event);
    return record_alloc_with_extras(worker, type);
}

/*
 * Runs an event that may be undone. An error is deferred to the commit, and until then it poisons
 * the process, whose later events are skipped.
 */
static void speculate(struct event_worker *worker, const struct process_type *type,
                      struct process *process, struct event *event)
{
    const struct undo_record *latest = process->latest;
    const struct process_metadata before = process->metadata;
    const bool is_poisoned = latest && latest->is_poisoned;
    int since_snapshot = 0;
    handler_prepare(worker, process, event, HANDLER_FORWARD);
    state_saving_begin(worker);
    if (type->copies_state) {
        if (type->undo == UNDO_PERIODIC && latest)
            since_snapshot = (latest->since_snapshot + 1) % worker->run->options.save_period;
        if (since_snapshot == 0)
            state_saving_copy(worker, type);
    }
    const bool has_run = handler_forward(worker, type, is_poisoned);
    if (has_run)
        count_processed(worker, event);

    struct undo_record *undone = event->record, *record;
    if (type->needs_extras || worker->call.has_effects || worker->log.count)
        record = record_with_extras(worker, type);
    else
        record = record_alloc_plain(worker);
    record_link(worker, record, process, event);
    record->before = before;
    record->since_snapshot = (uint16_t)since_snapshot;
    record->has_run = has_run;
    record->is_poisoned = is_poisoned || record->fails;
    event->record = record;
    dispatch_sends(worker, record->sends, undone);
}

bool execute_is_throttled(struct event_worker *worker)
{
    return (double)worker->record_count >= window_width(&worker->window) ||
           worker->fault_count > 0 || worker->lacks_memory;
}

/*
 * Without lookahead, an event at the commit time itself never becomes safe. It must be allowed to
 * run, or GVT could not advance. If the memory budget forbids that, a halt commits or undoes all
 * records, and the next segment starts with the earliest event as a safe one.
 */
static bool must_speculate(struct event_worker *worker, const struct process_type *type,
                           const struct event *event)
{
    struct event_run *run = worker->run;
    if (event->time != worker->commit_time || !run_keeps_records(run))
        return false;
    if (!budget_is_spent_on_ties(worker, event) && budget_reserve(worker, type->undo_bytes, true))
        return true;
    if (worker->lookahead == 0 || run->holds_commits)
        run_request_halt(run);
    return false;
}

/* These limits hold for one batch. */
struct optimism {
    double end_time;
    size_t max_records;
};

static inline bool may_speculate(struct event_worker *worker, const struct optimism *optimism,
                                 const struct process_type *type, const struct event *event)
{
    if (event->time < optimism->end_time && worker->record_count < optimism->max_records &&
        worker->fault_count == 0) {
        if (budget_reserve(worker, type->undo_bytes, false))
            return true;
        worker->lacks_memory = true;
    }
    return must_speculate(worker, type, event);
}

/*
 * Returns the queue whose first event runs next. The events of the mixed mode's conservative
 * processes are passed over until they are safe.
 */
static struct queue *next_queue(struct event_worker *worker)
{
    struct queue *usual = &worker->queues[0], *waiting = &worker->queues[1];
    const bool pops = !usual->first;
    const struct event *first = queue_first(usual),
                       *other = waiting->count ? queue_first(waiting) : NULL;
    if (pops && usual->upcoming) {
        const uint32_t id = usual->upcoming->target;
        const char *process = (const char *)process_at(worker, id);
        const size_t bytes = type_at(worker, id)->process_bytes;
        __builtin_prefetch(process, 1);
        for (size_t byte = LINE_BYTES; byte < bytes && byte < PREFETCHED_BYTES; byte += LINE_BYTES)
            __builtin_prefetch(process + byte, 1);
        usual->upcoming = NULL;
    }
    return other && (other->time < worker->safe_time || other == worker->first_of_all) &&
                   (!first || event_precedes(other, first))
               ? waiting
               : usual;
}

/*
 * Returns the effort that the next batch may take. A full buffer of output halts the segment. So
 * does a share of events that is used up, once GVT has reached the worker and can go no further.
 */
static int allowed_effort(struct event_worker *worker)
{
    const uint64_t left =
        output_is_full(worker) ? 0 : worker->max_kept - worker_kept_events(worker);
    if (output_is_full(worker) || (left == 0 && worker_next_time(worker) <= worker->commit_time))
        run_request_halt(worker->run);
    return left < (uint64_t)worker->batch_effort ? (int)left : worker->batch_effort;
}

int execute_batch(struct event_worker *worker)
{
    const int max_effort = allowed_effort(worker);
    const struct event_options *options = &worker->run->options;
    const struct optimism optimism = {
        worker->safe_time + (options->mode >= EVENTS_OPTIMISTIC ? options->run_ahead : 0),
        (size_t)ceil(window_width(&worker->window))};
    const bool undoes_partitions = options->undoes_partitions,
               has_deadline = options->max_seconds > 0;
    int effort = 0;
    worker->lacks_memory = false;
    while (effort < max_effort && !worker->has_quit) {
        struct queue *queue = next_queue(worker);
        struct event *event = queue->first;
        if (event && event->is_cancelled) {
            queue_drop_first(queue);
            worker->cancelled_count--;
            worker_free_event(worker, event);
            effort++;
            continue;
        }
        if (!event || event->time >= worker->horizon)
            break;
        const struct process_type *type = type_at(worker, event->target);
        const bool is_first = event == worker->first_of_all,
                   runs_safely = event->time < worker->commit_time || is_first;
        if (!runs_safely && !may_speculate(worker, &optimism, type, event))
            break;
        queue_drop_first(queue);
        worker_count_queued(worker, event, -1);
        if (is_first)
            worker->first_of_all = NULL;
        struct process *process = process_at(worker, event->target);
        const struct undo_record *last = undoes_partitions ? worker->newest : process->latest;
        if (last && event_precedes(event, last->event))
            rollback_for_straggler(worker, process, event);
        assert(!event->is_cancelled);
        assert(!process->latest || !event_precedes(event, process->latest->event));
        if (runs_safely)
            run_safely(worker, type, process, event);
        else
            speculate(worker, type, process, event);
        effort += runs_safely ? 1 : SPECULATION_EFFORT;
        if ((worker->call.has_effects && output_is_full(worker)) ||
            (has_deadline && ending_halts_if_overdue(worker)))
            break;
    }
    return effort;
}

void execute_fit_batch(struct event_worker *worker, int effort, double seconds)
{
    const int most = worker->run->model.is_network ? NETWORK_BATCH_EFFORT : BATCH_EFFORT;
    if (effort > 0)
        worker->batch_effort =
            max_int(1, (int)fmin(fmin(most, 2.0 * worker->batch_effort),
                                 effort * longest_batch_s / fmax(seconds, 1e-9)));
}
