/*
 * The inner loop of the scheduler. It dequeues the earliest event, rolls its process back if the
 * event is a straggler, runs it safely or speculatively, and dispatches what it sent. Cancelled
 * events stay in the queue, and are dropped when they reach its front.
 */
#include "sync/events/execute.h"

#include "sync/events/anti_messages.h"
#include "sync/events/breadth_first_rollback.h"
#include "sync/events/fossil_collection.h"
#include "sync/events/handler.h"
#include "sync/events/messages.h"
#include "sync/events/network/parallelism.h"
#include "sync/events/reverse_check.h"
#include "sync/events/state_saving.h"

#include <assert.h>

/*
 * The length of a batch is measured in safe events. Checking the inbox and GVT moves cache lines
 * between cores, so it should be rare. But a worker that speculates needs its messages sooner, and
 * so do those of a network, whose lookahead spans few events.
 */
enum { BATCH_EFFORT = 384, NETWORK_BATCH_EFFORT = 48, SPECULATION_EFFORT = 5 };

/* This much of a process is prefetched shortly before its event runs. */
enum { PREFETCHED_BYTES = 5 * LINE_BYTES };

/*
 * Dispatches what the handler has sent, and notes it in `record`, which is NULL for a safe event.
 * With lazy cancellation, `undone` is the event's rolled-back earlier execution, if it had one.
 */
static void dispatch_sends(struct event_worker *worker, struct undo_record *record,
                           struct undo_record *undone)
{
    const struct event_run *run = worker->run;
    for (size_t i = 0; i < worker->pending_sends.count; i++) {
        struct event *pending = worker->pending_sends.items[i];
        struct send_record unused, *sent = record ? &record_sends(run, record)[i] : NULL;
        if (record && run->options.cancels_lazily)
            memcpy(record_sent_event(run, record, i), pending, run->event_bytes);
        if (undone && anti_messages_match_lazily(run, undone, pending, sent ? sent : &unused)) {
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

static void run_safely(struct event_worker *worker, struct process *process, struct event *event)
{
    struct event_run *run = worker->run;
    if (run->options.measures_parallelism)
        parallelism_note(run, event);
    if (process->latest)
        fossil_collect_process(worker, process);
    if (run->options.checks)
        reverse_check_event(worker, process, event);
    if (worker->has_quit)
        return;
    worker_note_commit(worker, event);
    handler_prepare(worker, process, event, HANDLER_FORWARD);
    if (handler_forward(worker, event, false)) {
        count_processed(worker, event);
        if (worker->call.fault || run->model.commit)
            fossil_commit_event(worker, process, event, worker->memo, worker->call.fault);
    }
    struct undo_record *undone = event->record;
    worker_free_event(worker, event);
    dispatch_sends(worker, NULL, undone);
}

/*
 * Runs an event that may be undone. An error is deferred to the commit, and until then it poisons
 * the process, whose later events are skipped.
 */
static void speculate(struct event_worker *worker, struct process *process, struct event *event)
{
    const struct event_options *options = &worker->run->options;
    const struct undo_record *latest = process->latest;
    struct undo_record head = {
        .event = event, .before = process->metadata, .is_poisoned = latest && latest->is_poisoned};
    if (options->undo == UNDO_PERIODIC && latest)
        head.since_snapshot = (uint16_t)((latest->since_snapshot + 1) % options->save_period);
    handler_prepare(worker, process, event, HANDLER_FORWARD);
    state_saving_begin(worker, options->undo == UNDO_COPY ||
                                   (options->undo == UNDO_PERIODIC && head.since_snapshot == 0));
    head.has_run = handler_forward(worker, event, head.is_poisoned);
    state_saving_end(worker);
    if (head.has_run)
        count_processed(worker, event);
    head.fault = worker->call.fault;
    if (head.fault) {
        head.is_poisoned = true;
        handler_discard_sends(worker);
    }
    struct undo_record *undone = event->record;
    event->record = record_create(worker, process, &head);
    dispatch_sends(worker, event->record, undone);
}

bool execute_is_throttled(struct event_worker *worker)
{
    return (double)worker->record_count >= window_width(&worker->window) ||
           worker->fault_count > 0 ||
           (double)worker->record_bytes + worker_model_bytes(worker) >= worker->run->worker_bytes;
}

/*
 * Without lookahead, an event at the safe time itself never becomes safe. It must always be allowed
 * to run, or GVT could not advance.
 */
static bool may_speculate(struct event_worker *worker, const struct event *event)
{
    const struct event_options *options = &worker->run->options;
    return options->mode >= EVENTS_OPTIMISTIC &&
           (event->time == worker->safe_time ||
            (event->time < worker->safe_time + options->run_ahead &&
             !execute_is_throttled(worker)));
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
        const char *process = (const char *)process_at(worker, usual->upcoming->target);
        for (size_t byte = 0; byte < worker->run->process_bytes && byte < PREFETCHED_BYTES;
             byte += LINE_BYTES)
            __builtin_prefetch(process + byte, 1);
        usual->upcoming = NULL;
    }
    return other && other->time < worker->safe_time && (!first || event_precedes(other, first))
               ? waiting
               : usual;
}

bool execute_batch(struct event_worker *worker)
{
    const int max_effort = worker->run->model.is_network ? NETWORK_BATCH_EFFORT : BATCH_EFFORT;
    int effort = 0;
    while (effort < max_effort && !worker->has_quit) {
        struct queue *queue = next_queue(worker);
        struct event *event = queue->first;
        if (!event || (event->time >= worker->safe_time && !event->is_cancelled &&
                       !may_speculate(worker, event)))
            break;
        queue_drop_first(queue);
        effort++;
        load_count(&worker->load, event, -1);
        if (event->is_cancelled) {
            worker->cancelled_count--;
            worker_free_event(worker, event);
            continue;
        }
        struct process *process = process_at(worker, event->target);
        const struct undo_record *last =
            worker->run->options.undoes_partitions ? worker->newest : process->latest;
        if (last && event_precedes(event, last->event))
            rollback_for_straggler(worker, process, event);
        assert(!event->is_cancelled && event->time >= worker->committed_time);
        assert(!process->latest || !event_precedes(event, process->latest->event));
        if (event->time < worker->safe_time) {
            run_safely(worker, process, event);
        } else {
            speculate(worker, process, event);
            effort += SPECULATION_EFFORT;
        }
    }
    return effort > 0;
}
