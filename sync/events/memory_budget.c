/*
 * The rank keeps two atomic sums. A worker changes its parts of them in steps that are small beside
 * the budget, so that in a steady run the sums are only read.
 */
#include "sync/events/memory_budget.h"

#include <stdlib.h>

/*
 * Speculation may take these shares of what the model leaves. The rest is room for the model to
 * grow, and for the allocators' own waste.
 */
static const double optional_share = 1.0 / 3, needed_share = 2.0 / 3;

/* The first entries of a queue belong to a worker's fixed costs, which are not counted. */
enum { UNCOUNTED_ENTRIES = 1024 };

enum { STEPS_PER_WORKER = 64, MAX_STEP_BYTES = 1 << 18 };

static int64_t step_bytes(const struct event_run *run)
{
    const double bytes = run->options.memory_bytes / (STEPS_PER_WORKER * run->threads);
    return bytes < MAX_STEP_BYTES ? (int64_t)bytes : MAX_STEP_BYTES;
}

static int64_t read_sum(const atomic_int_fast64_t *sum)
{
    return atomic_load_explicit(sum, memory_order_relaxed);
}

/* Returns the rank's model bytes, of which this worker's part is exact. */
static double publish(struct event_worker *worker, int64_t step)
{
    struct event_run *run = worker->run;
    const size_t queued =
        worker->queues[0].count + worker->queues[1].count - worker->cancelled_count;
    const size_t entries = queued > UNCOUNTED_ENTRIES ? queued - UNCOUNTED_ENTRIES : 0;
    const size_t bytes = worker->processes.bytes + entries * sizeof(struct entry) +
                         queued * worker->event_pool.usual_slot_bytes +
                         worker->retractions.size * sizeof *worker->retractions.slots;
    const int64_t change = (int64_t)bytes + worker->sized_bytes - worker->published_bytes;
    if (llabs(change) <= step)
        return (double)(read_sum(&run->model_bytes) + change);
    worker->published_bytes += change;
    return (double)(atomic_fetch_add_explicit(&run->model_bytes, change, memory_order_relaxed) +
                    change);
}

/* Sends with no delay that multiply fill the memory long before their chains are too long. */
static void refuse_model(struct event_worker *worker, double bytes)
{
    const struct event_run *run = worker->run;
    const struct event *next = worker_next_event(worker);
    const double time = next ? next->time : 0;
    char *cause = next && event_depth(next) > 0
                      ? run_format(run,
                                   "; the next event, for process %u, ends a chain of %u "
                                   "sends with no delay",
                                   next->target, event_depth(next))
                      : NULL;
    worker_fail(worker, ERROR_INPUT, time,
                run_format(run,
                           "the model itself does not fit in memory: at time %g, the processes and "
                           "events of a rank take %.3g MB, and --memory is %.3g MB%s",
                           time, bytes / 1e6, run->options.memory_bytes / 1e6, cause ? cause : ""));
    free(cause);
}

/*
 * Some queued events may be speculative. Those from this rank are paid for by their senders'
 * reservations, and each other rank may have spent its own budget on events for this one.
 */
void budget_check_model(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    const double bytes = publish(worker, step_bytes(run));
    if (bytes <= run->options.memory_bytes)
        return;
    const int ranks =
        run_keeps_records(run) && run->has_channels ? transport_ranks(run->transport) : 1;
    if (bytes - (double)read_sum(&run->reserved_bytes) > run->options.memory_bytes * ranks)
        refuse_model(worker, bytes);
}

void budget_check_rank(struct event_run *run)
{
    for (uint32_t i = 0; i < run->threads; i++)
        publish(&run->workers[i], 0);
    budget_check_model(run->workers);
}

static void set_reservation(struct event_worker *worker, size_t bytes)
{
    atomic_fetch_add_explicit(&worker->run->reserved_bytes,
                              (int64_t)bytes - (int64_t)worker->reserved_bytes,
                              memory_order_relaxed);
    worker->reserved_bytes = bytes;
}

/*
 * Uncommitted output must not fill a large budget. It is about what the records take beyond their
 * usual `undo_bytes` each.
 */
static bool holds_much_output(const struct event_worker *worker, size_t undo_bytes)
{
    enum { MAX_HELD_BYTES = 1 << 22 };
    return run_writes_output(worker->run) &&
           worker->record_bytes > MAX_HELD_BYTES + worker->record_count * undo_bytes;
}

bool budget_reserve_more(struct event_worker *worker, size_t bytes, bool is_needed)
{
    struct event_run *run = worker->run;
    if (holds_much_output(worker, bytes - budget_held_bytes(worker)))
        return false;
    const double allowed = (is_needed ? needed_share : optional_share) *
                           (run->options.memory_bytes - (double)read_sum(&run->model_bytes));
    const int64_t more = (int64_t)(bytes - worker->reserved_bytes) + step_bytes(run);
    int_fast64_t reserved = read_sum(&run->reserved_bytes);
    do {
        if ((double)(reserved + more) > allowed)
            return false;
    } while (!atomic_compare_exchange_weak_explicit(&run->reserved_bytes, &reserved,
                                                    reserved + more, memory_order_relaxed,
                                                    memory_order_relaxed));
    worker->reserved_bytes += (size_t)more;
    return true;
}

void budget_settle(struct event_worker *worker)
{
    if (worker->log.capacity > MAX_COPIED_LOG_BYTES + LOG_SLACK_BYTES)
        state_log_clear(&worker->log);
    const size_t held = budget_held_bytes(worker);
    if (held > worker->reserved_bytes ||
        held + 2 * (size_t)step_bytes(worker->run) < worker->reserved_bytes)
        set_reservation(worker, held);
}
