/*
 * A run from start to finish. It checks the model, maps its processes to workers and calls init().
 * It then runs the main loop in segments. Between two the workers are quiescent, so that output and
 * checkpoints can be written, processes can migrate, and the run can pause or end. Last it calls
 * finish().
 */
#include "sync/events/events.h"

#include "base/clock.h"
#include "sync/events/balance/columns.h"
#include "sync/events/checkpointing.h"
#include "sync/events/ending.h"
#include "sync/events/fossil_collection.h"
#include "sync/events/handler.h"
#include "sync/events/lattice.h"
#include "sync/events/main_loop.h"
#include "sync/events/memory_budget.h"
#include "sync/events/messages.h"
#include "sync/events/network/parallelism.h"
#include "sync/events/output.h"
#include "sync/events/placement.h"
#include "sync/events/process_arrays.h"
#include "sync/events/quiescence.h"
#include "sync/events/worker_setup.h"

#include <assert.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

static bool check_model(const struct ebb_model *model, int totals, struct error *error)
{
    if (model->processes == 0 || !(model->lookahead >= 0))
        return fail_system(error,
                           "a model needs at least one process, and a lookahead of 0 or more");
    if (model->message_bytes > EBB_MAX_MESSAGE_BYTES || totals > MAX_TOTALS ||
        model->tallies > MAX_TALLIES)
        return fail_system(error, "a model may have messages of %d bytes, %d totals and %d tallies",
                           EBB_MAX_MESSAGE_BYTES, MAX_TOTALS, MAX_TALLIES);
    if ((model->column_size || model->is_network) && !model->is_plain)
        return fail_system(error,
                           "a model with columns or a network must be relocatable (is_plain)");
    if (model->column_size && model->processes % model->column_size != 0)
        return fail_system(error, "%u processes do not fill columns of %u", model->processes,
                           model->column_size);
    return true;
}

static bool check_options(const struct ebb_model *model, const struct event_options *options,
                          struct error *error)
{
    if (options->mapping == MAPPING_USER && !model->map)
        return fail_input(error, "--mapping user: this model has no mapping of its own");
    if (options->mapping == MAPPING_COLUMNS && !model->column_size)
        return fail_input(error, "--mapping columns: this model has no columns");
    if (options->mapping == MAPPING_GROUPS && !model->is_network)
        return fail_input(error, "--mapping groups: this model is no network");
    if (options->measures_parallelism &&
        (!model->is_network || model->processes > MAX_MEASURED_PROCESSES))
        return fail_input(error, "--parallelism is for a network of up to %d processes",
                          MAX_MEASURED_PROCESSES);
    return true;
}

/* Calls init() or finish() for each process of the worker. */
static void visit_processes(struct event_worker *worker, enum handler_kind handler, double now)
{
    const struct event_run *run = worker->run;
    for (uint32_t slot = 0; !worker->has_quit && slot < worker->processes.count; slot++) {
        const uint32_t id = mapping_process(&run->mapping, worker->number, slot);
        struct process *process = process_at(worker, id);
        const struct process_type *type = type_at(worker, id);
        if (handler == HANDLER_INIT)
            *process = (struct process){.metadata.random_state =
                                            scramble(scramble(run->options.seed) ^ id),
                                        .lookahead = run->model.lookahead};
        if (handler == HANDLER_INIT && run->model.is_network)
            process->links = transport_calloc(run->transport, 1, sizeof *process->links);
        const struct event visit = {now, event_order(0, id), .target = id};
        void (*function)(struct ebb_process *, void *) =
            handler == HANDLER_INIT ? type->declared.init : type->declared.finish;
        handler_prepare(worker, process, &visit, handler);
        if (function)
            function(&worker->call, process + 1);
        fossil_commit_call(worker, type, NULL);
        for (size_t i = 0; i < worker->pending_sends.count; i++)
            messages_send_event(worker, worker->pending_sends.items[i], NULL);
        worker->pending_sends.count = 0;
        if (handler == HANDLER_INIT)
            budget_check_model(worker);
    }
    worker->call = (struct ebb_process){0};
}

/* Gives all ranks the error with the earliest simulated time. Returns true if there is none. */
static bool agree_on_error(struct event_run *run, struct error *error)
{
    const struct event_worker *first = NULL;
    for (uint32_t i = 0; i < run->threads; i++)
        if (run->workers[i].error.kind &&
            (!first || run->workers[i].error_time < first->error_time))
            first = &run->workers[i];
    const double earliest = -transport_max(run->transport, first ? -first->error_time : -INFINITY);
    if (first && first->error_time == earliest)
        *error = first->error;
    return transport_agree(run->transport, error);
}

/* Opens the workers, calls init(), partitions a network, and resumes from any checkpoint. */
static bool start(struct event_run *run, struct error *error)
{
    gvt_init(&run->gvt, run->transport);
    balancer_init(run);
    output_init(run);
    run->workers = transport_check_alloc(
        run->transport, aligned_alloc(LINE_BYTES, run->threads * sizeof *run->workers));
#pragma omp parallel num_threads(run->threads)
    {
        worker_open(run, (uint32_t)omp_get_thread_num());
#pragma omp barrier
        visit_processes(&run->workers[omp_get_thread_num()], HANDLER_INIT, 0);
    }
    quiescence_reach(run);
    budget_check_rank(run);
    if (!agree_on_error(run, error))
        return false;
    if (run->options.mapping == MAPPING_GROUPS && run->mapping.workers > 1)
        placement_form_groups(run);
    if (!checkpointing_resume(run, error))
        return false;
    output_open(run, error);
    if (!transport_agree(run->transport, error))
        return false;
    quiescence_reach(run);
    ending_update(run);
    return quiescence_find_channels(run, error);
}

struct event_run *events_open(struct transport *transport, const struct ebb_model *model,
                              const struct event_options *options, struct error *error)
{
    assert(options->undo != UNDO_PERIODIC || options->mode == EVENTS_SEQUENTIAL ||
           options->save_period > 0);
    struct event_run *run =
        transport_check_alloc(transport, aligned_alloc(LINE_BYTES, sizeof *run));
    *run = (struct event_run){.transport = transport,
                              .model = *model,
                              .options = *options,
                              .threads = (uint32_t)options->team->threads,
                              .deadline_s = INFINITY,
                              .polling = ATOMIC_FLAG_INIT};
    if (options->max_depth == 0)
        run->options.max_depth = fmin(USUAL_MAX_DEPTH + (double)model->processes, MAX_DEPTH);
    while (model->totals && model->totals[run->total_count])
        run->total_count++;
    if (process_types_init(run, error) && check_model(model, run->total_count, error))
        check_options(model, options, error);
    if (transport_agree(transport, error) && placement_init(run, error) && start(run, error))
        return run;
    events_close(run);
    return NULL;
}

/* Returns the time before which all events must have run, for a caller that asks for `until`. */
static double goal_time(const struct event_run *run, double until)
{
    return run->ending.cause ? time_just_after(run->ending.time) : until;
}

/* Runs one segment, and does what its halt was for. */
static bool run_segment(struct event_run *run, double until, struct error *error)
{
    run->horizon = fmin(goal_time(run, until), run->output_horizon);
    ending_limit_segment(run);
    if (!quiescence_leave(run, error))
        return false;
#pragma omp parallel num_threads(run->threads)
    main_loop_run(&run->workers[omp_get_thread_num()]);
    quiescence_reach(run);
    if (!agree_on_error(run, error))
        return false;
    ending_update(run);
    if (!output_flush(run, run->start_time, error))
        return false;
    if (run->ending.cause || isinf(run->start_time))
        return true;
    if (!checkpointing_save_if_due(run, error))
        return false;
    balancer_rebalance(run);
    return true;
}

bool events_advance(struct event_run *run, double until, struct error *error)
{
    const double started_s = clock_seconds(), max_seconds = run->options.max_seconds;
    run->deadline_s = max_seconds > 0 ? started_s + max_seconds - run->seconds : INFINITY;
    profile_resume(run->options.profile);
    while (run->start_time < goal_time(run, until) && run_segment(run, until, error))
        continue;
    profile_pause(run->options.profile);
    run->seconds += transport_max(run->transport, clock_seconds() - started_s);
    if (error->kind || run->ending.cause)
        return !error->kind;
    const double end = run->options.end;
    if (isinf(end) && isinf(run->start_time))
        run->ending = (struct event_ending){ENDED_WITHOUT_EVENTS, .time = run->latest_time};
    else if (until >= end)
        run->ending = (struct event_ending){ENDED_AT_END, .time = end};
    else
        run->ending.time = fmax(run->ending.time, until);
    return true;
}

bool events_finish(struct event_run *run, struct error *error)
{
    if (run->ending.cause && !events_advance(run, 0, error))
        return false;
    if (!run->ending.cause)
        run->ending.cause = ENDED_BY_HOST;
    const double now = event_ending_finish_time(&run->ending);
#pragma omp parallel num_threads(run->threads)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];
        lattice_count_arrivals(worker);
        visit_processes(worker, HANDLER_FINISH, now);
    }
    return agree_on_error(run, error) && output_flush(run, INFINITY, error);
}

static uint64_t sum_hashes(const struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    uint64_t sum = 0;
    for (uint32_t slot = 0; slot < worker->processes.count; slot++)
        sum += scramble(scramble(mapping_process(&run->mapping, worker->number, slot)) ^
                        process_in_slot(worker, slot)->metadata.hash);
    return sum;
}

void events_read_results(struct event_run *run, struct event_results *results)
{
    *results = (struct event_results){.events_before = run->events_before,
                                      .total_count = run->total_count,
                                      .seconds = run->seconds,
                                      .ending = run->ending,
                                      .latest_time = run->latest_time,
                                      .least_delay = run->workers->least_delay};
    const size_t count = run_sum_count(run);
    uint64_t *sums = transport_calloc(run->transport, count, sizeof *sums);
    for (size_t i = 0; i < count; i++)
        sums[i] = run_local_sum(run, i);
    for (uint32_t thread = 0; thread < run->threads; thread++) {
        results->checksum += sum_hashes(&run->workers[thread]);
        for (int i = 0; i < EVENT_COUNTS; i++)
            results->counts[i] += run->workers[thread].counts[i];
    }
    transport_sum(run->transport, results->counts, EVENT_COUNTS);
    transport_sum(run->transport, sums, (int)count);
    transport_sum(run->transport, &results->checksum, 1);
    for (size_t i = 0; i < count; i++)
        if (i < (size_t)run->total_count * SUM_LIMBS || i >= FIRST_TALLY)
            results->checksum = scramble(results->checksum ^ sums[i]);
    for (int i = 0; i < run->total_count; i++)
        results->totals[i] = exact_sum_value(sums + (size_t)i * SUM_LIMBS);
    if (run->model.tallies)
        results->tallies = memmove(sums, sums + FIRST_TALLY, run->model.tallies * sizeof *sums);
    else
        free(sums);
    if (run->options.measures_parallelism)
        results->parallelism = parallelism_measure(run);
}

const void *events_state(const struct event_run *run, uint32_t process)
{
    const struct event_worker *owner =
        process < run->model.processes ? run_owner_of(run, process) : NULL;
    return owner ? (char *)(process_at(owner, process) + 1) + lattice_state_offset(&run->model)
                 : NULL;
}

bool events_publish_output(struct event_run *run, const char *path, struct error *error)
{
    return !run->output.file || output_file_publish(&run->output, path, error);
}

void events_close(struct event_run *run)
{
    if (!run)
        return;
    for (uint32_t i = 0; run->workers && i < run->threads; i++)
        worker_close(&run->workers[i]);
    for (uint32_t i = 0; run->workers && i < run->threads; i++)
        event_pool_destroy(&run->workers[i].event_pool);
    if (run->workers)
        gvt_free(&run->gvt);
    output_file_close(&run->output, run->output.file && run->options.checkpoints &&
                                        checkpoints_exist(run->options.checkpoints, NULL));

    mapping_free(&run->mapping);
    void *blocks[] = {run->workers, run->history.items, run->types, run->first_workers, run};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
}
