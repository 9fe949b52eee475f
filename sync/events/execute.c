#include "sync/events/execute.h"

#include "sync/events/breadth_first_rollback.h"
#include "sync/events/check.h"
#include "sync/events/network/parallelism.h"
#include "sync/events/saving.h"

/*
 * The effort of a batch, in safe events. A look at the mail and at GVT moves cache lines between
 * cores, so it should be rare; but a worker that speculates wants news sooner, and so
 * do those of a network, whose lookahead spans few events.
 */
enum { BATCH_EFFORT = 384, NETWORK_BATCH_EFFORT = 48, SPECULATION_EFFORT = 5 };

enum { PREFETCHED_BYTES = 5 * LINE_BYTES }; /* of a process whose event is about to run */

/*
 * `record` is NULL for a safe event, and `undone` unless it has run before, with lazy cancellation.
 */
static void post_drafts(struct event_worker *worker, struct record *record, struct record *undone)
{
    const struct event_run *run = worker->run;
    for (size_t i = 0; i < worker->drafts.count; i++) {
        struct event *draft = worker->drafts.items[i];
        struct receipt unused, *receipt = record ? &record_receipts(run, record)[i] : NULL;
        if (record && run->options.cancels_lazily)
            memcpy(record_copy(run, record, i), draft, run->event_bytes);
        if (undone && rollback_claim_send(run, undone, draft, receipt ? receipt : &unused)) {
            store_give(&worker->store, draft);
            worker->counts[EVENTS_NOT_RESENT]++;
        } else {
            post_event(worker, draft, receipt);
        }
    }
    worker->drafts.count = 0;
    if (undone) {
        rollback_cancel_sends(worker, undone);
        rollback_victims(worker);
    }
}

static void count(struct event_worker *worker, const struct event *event)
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
        records_commit_process(worker, process);
    if (run->options.checks)
        check_reversal(worker, process, event);
    if (worker->has_quit)
        return;
    worker_call(worker, process, event, STAGE_FORWARD);
    if (execute_handler(worker, event, false)) {
        count(worker, event);
        if (worker->call.fault || run->model.commit)
            commit_event(worker, process, event, worker->memo, worker->call.fault);
    }
    struct record *undone = event->record;
    worker_free_event(worker, event);
    post_drafts(worker, NULL, undone);
}

static void speculate(struct event_worker *worker, struct process *process, struct event *event)
{
    const struct event_options *options = &worker->run->options;
    const struct record *latest = process->latest;
    struct record head = {
        .event = event, .before = process->clockwork, .is_spoilt = latest && latest->is_spoilt};
    if (options->undo == UNDO_PERIODIC && latest)
        head.since_snapshot = (uint16_t)((latest->since_snapshot + 1) % options->save_period);
    worker_call(worker, process, event, STAGE_FORWARD);
    saving_begin(worker, options->undo == UNDO_COPY ||
                             (options->undo == UNDO_PERIODIC && head.since_snapshot == 0));
    head.has_run = execute_handler(worker, event, head.is_spoilt);
    saving_end(worker);
    if (head.has_run)
        count(worker, event);
    head.fault = worker->call.fault;
    if (head.fault) {
        head.is_spoilt = true;
        execute_drop_drafts(worker);
    }
    struct record *undone = event->record;
    event->record = record_make(worker, process, &head);
    post_drafts(worker, event->record, undone);
}

bool execute_is_held_back(struct event_worker *worker)
{
    return (double)worker->record_count >= window_width(&worker->window) ||
           worker->fault_count > 0 ||
           (double)worker->record_bytes + worker_model_bytes(worker) >= worker->run->worker_bytes;
}

/*
 * Without lookahead, an event at the safe time itself never becomes safe, so nothing may hold it
 * back.
 */
static bool may_speculate(struct event_worker *worker, const struct event *event)
{
    const struct event_options *options = &worker->run->options;
    return options->mode >= EVENTS_OPTIMISTIC &&
           (event->time == worker->safe ||
            (event->time < worker->safe + options->run_ahead && !execute_is_held_back(worker)));
}

/* An event for a process that waits is passed over until it is safe. */
static struct queue *next_queue(struct event_worker *worker)
{
    struct queue *usual = &worker->queues[0], *waiting = &worker->queues[1];
    const bool pops = !usual->first;
    const struct event *first = queue_first(usual),
                       *other = waiting->count ? queue_first(waiting) : NULL;
    if (pops && usual->soon) {
        const char *process = (const char *)process_at(worker, usual->soon->target);
        for (size_t byte = 0; byte < worker->run->process_bytes && byte < PREFETCHED_BYTES;
             byte += LINE_BYTES)
            __builtin_prefetch(process + byte, 1);
        usual->soon = NULL;
    }
    return other && other->time < worker->safe && (!first || event_precedes(other, first)) ? waiting
                                                                                           : usual;
}

bool execute_batch(struct event_worker *worker)
{
    const int most = worker->run->model.is_network ? NETWORK_BATCH_EFFORT : BATCH_EFFORT;
    int effort = 0;
    while (effort < most && !worker->has_quit) {
        struct queue *queue = next_queue(worker);
        struct event *event = queue->first;
        if (!event ||
            (event->time >= worker->safe && !event->is_cancelled && !may_speculate(worker, event)))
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
        const struct record *last =
            worker->run->options.undoes_partitions ? worker->newest : process->latest;
        if (last && event_precedes(event, last->event))
            rollback_after(worker, process, event);
        if (event->time < worker->safe) {
            run_safely(worker, process, event);
        } else {
            speculate(worker, process, event);
            effort += SPECULATION_EFFORT;
        }
    }
    return effort > 0;
}
