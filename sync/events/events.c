/*
 * A run from start to finish. It checks the model, maps its processes to workers and calls init().
 * It then runs the main loop in segments, between which the workers are quiescent, so that
 * processes can migrate and checkpoints can be written. Last it calls finish() and reduces the
 * results over the ranks.
 */
#include "sync/events/events.h"

#include "base/clock.h"
#include "sync/events/balance/columns.h"
#include "sync/events/balance/migration.h"
#include "sync/events/checkpointing.h"
#include "sync/events/main_loop.h"
#include "sync/events/messages.h"
#include "sync/events/network/groups.h"
#include "sync/events/network/parallelism.h"
#include "sync/events/quiescence.h"
#include "sync/events/worker_setup.h"

#include <assert.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

static bool check_model(const struct ebb_model *model, const struct event_options *options,
                        int totals, struct error *error)
{
    if (!model->forward || model->processes == 0 || !(model->lookahead >= 0))
        return fail_system(
            error,
            "a model needs a forward handler, at least one process, and a lookahead of 0 or more");
    if (model->message_bytes > MAX_MESSAGE_BYTES || totals > MAX_TOTALS ||
        model->tallies > MAX_TALLIES)
        return fail_system(error, "a model may have messages of %d bytes, %d totals and %d tallies",
                           MAX_MESSAGE_BYTES, MAX_TOTALS, MAX_TALLIES);
    if (options->undo == UNDO_REVERSE && !model->reverse)
        return fail_input(error, "--rollback reverse: this model has no reverse handler");
    if (options->mapping == MAPPING_USER && !model->map)
        return fail_input(error, "--mapping user: this model has no mapping of its own");
    if ((model->column_size || model->is_network) && !model->is_plain)
        return fail_system(error,
                           "a model with columns or a network must be relocatable (is_plain)");
    if (model->column_size && model->processes % model->column_size != 0)
        return fail_system(error, "%u processes do not fill columns of %u", model->processes,
                           model->column_size);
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

/* Numbers the workers consecutively through the ranks, which may have different thread counts. */
static void number_workers(struct event_run *run)
{
    const int ranks = transport_ranks(run->transport), rank = transport_rank(run->transport);
    uint64_t *threads = transport_calloc(run->transport, (size_t)ranks, sizeof *threads);
    threads[rank] = run->threads;
    transport_sum(run->transport, threads, ranks);
    run->first_workers = transport_calloc(run->transport, (size_t)ranks + 1, sizeof(int));
    for (int i = 0; i < ranks; i++)
        run->first_workers[i + 1] = run->first_workers[i] + (int)threads[i];
    run->first_worker = (uint32_t)run->first_workers[rank];
    free(threads);
}

/* Calls init() or finish() for each process of the worker. Returns the sum of their hashes. */
static uint64_t visit_processes(struct event_worker *worker, enum handler_kind handler)
{
    const struct event_run *run = worker->run;
    void (*function)(struct ebb_process *, void *) =
        handler == HANDLER_INIT ? run->model.init : run->model.finish;
    const double now = handler == HANDLER_INIT ? 0 : run->options.end;
    uint64_t sum = 0;
    for (uint32_t id = 0; !worker->has_quit && (id = mapping_next(&run->mapping, worker->number,
                                                                  id)) < run->model.processes;
         id++) {
        struct process *process = process_at(worker, id);
        if (handler == HANDLER_INIT)
            *process = (struct process){.metadata.random_state =
                                            scramble(scramble(run->options.seed) ^ id),
                                        .lookahead = run->model.lookahead};
        if (handler == HANDLER_INIT && run->model.is_network)
            process->links = transport_calloc(run->transport, 1, sizeof *process->links);
        worker->call = (struct ebb_process){process, id, id, .now = now, .handler = handler};
        if (function)
            function(&worker->call, process + 1);
        if (worker->call.fault)
            worker_fail(worker, ERROR_SYSTEM, now, worker->call.fault);
        for (size_t i = 0; i < worker->pending_sends.count; i++)
            messages_send_event(worker, worker->pending_sends.items[i], NULL);
        worker->pending_sends.count = 0;
        if (handler == HANDLER_INIT)
            worker_check_memory(worker, run->worker_bytes);
        sum += scramble(scramble(id) ^ process->metadata.hash);
    }
    return sum;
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

static void gather_graph(struct event_run *run)
{
    const link_list **links =
        transport_calloc(run->transport, run->model.processes, sizeof(link_list *));
    for (uint32_t id = 0; id < run->model.processes; id++)
        links[id] = run_owner_of(run, id) ? process_at(run_owner_of(run, id), id)->links : NULL;
    graph_gather(&run->graph, links, run->model.processes, run->transport);
    free(links);
}

/* Opens the workers, calls init(), partitions a network, and resumes from any checkpoint. */
static bool start(struct event_run *run, struct error *error)
{
#pragma omp parallel num_threads(run->threads)
    {
        worker_open(run, (uint32_t)omp_get_thread_num());
#pragma omp barrier
        visit_processes(&run->workers[omp_get_thread_num()], HANDLER_INIT);
    }
    quiescence_reach(run);
    if (!agree_on_error(run, error))
        return false;
    if (run->model.is_network)
        gather_graph(run);
    if (run->options.mapping == MAPPING_GROUPS && run->mapping.workers > 1)
        migrate_processes(run, groups_map(&run->graph, run->mapping.workers, run->transport));
    if (!checkpointing_resume(run, error))
        return false;
    quiescence_reach(run);
    return true;
}

/* Sums the counts, totals and tallies over all workers, and completes the checksum. */
static void reduce_results(struct event_run *run, uint64_t hashes, struct event_results *results)
{
    const size_t count = run_sum_count(run);
    uint64_t *sums = transport_calloc(run->transport, count, sizeof *sums);
    for (size_t i = 0; i < count; i++)
        sums[i] = run_local_sum(run, i);
    for (uint32_t thread = 0; thread < run->threads; thread++)
        for (int i = 0; i < EVENT_COUNTS; i++)
            results->counts[i] += run->workers[thread].counts[i];
    transport_sum(run->transport, results->counts, EVENT_COUNTS);
    transport_sum(run->transport, sums, (int)count);
    transport_sum(run->transport, &hashes, 1);
    results->checksum = hashes;
    for (size_t i = 0; i < count; i++)
        if (i < (size_t)run->total_count * SUM_LIMBS || i >= FIRST_TALLY)
            results->checksum = scramble(results->checksum ^ sums[i]);
    results->events_before = run->events_before;
    results->total_count = run->total_count;
    for (int i = 0; i < run->total_count; i++)
        results->totals[i] = exact_sum_value(sums + (size_t)i * SUM_LIMBS);
    if (run->model.tallies)
        results->tallies = memmove(sums, sums + FIRST_TALLY, run->model.tallies * sizeof *sums);
    else
        free(sums);
}

/* Runs segment after segment. One ends whenever columns should move or a checkpoint is due. */
static bool simulate(struct event_run *run, struct event_results *results, struct error *error)
{
    const double started_s = clock_seconds();
    profile_resume(run->options.profile);
    while (quiescence_leave(run, error)) {
#pragma omp parallel num_threads(run->threads)
        main_loop_run(&run->workers[omp_get_thread_num()]);
        quiescence_reach(run);
        if (!agree_on_error(run, error) || isinf(run->start_time) ||
            !checkpointing_save_if_due(run, error))
            break;
        balancer_rebalance(run);
    }

    profile_pause(run->options.profile);
    results->seconds = transport_max(run->transport, clock_seconds() - started_s);
    return !error->kind;
}

static bool finish(struct event_run *run, struct event_results *results, struct error *error)
{
    uint64_t hashes = 0;
#pragma omp parallel num_threads(run->threads) reduction(+ : hashes)
    hashes += visit_processes(&run->workers[omp_get_thread_num()], HANDLER_FINISH);
    reduce_results(run, hashes, results);
    if (run->options.measures_parallelism)
        results->parallelism = parallelism_measure(run);
    return agree_on_error(run, error);
}

bool events_run(struct transport *transport, const struct ebb_model *model,
                const struct event_options *options, struct event_results *results,
                struct error *error)
{

    assert(options->undo != UNDO_PERIODIC || options->mode < EVENTS_OPTIMISTIC ||
           options->save_period > 0);
    struct event_run run = {
        .transport = transport,
        .model = *model,
        .options = *options,
        .threads = (uint32_t)options->team->threads,
        .process_bytes =
            round_up_size(sizeof(struct process) + model->state_bytes, _Alignof(struct process)),
        .event_bytes =
            round_up_size(sizeof(struct event) + model->message_bytes, _Alignof(struct event)),
        .worker_bytes = options->memory_bytes / options->team->threads,
        .polling = ATOMIC_FLAG_INIT,
        .free_events.lock = PTHREAD_MUTEX_INITIALIZER};
    *results = (struct event_results){0};
    while (model->totals && model->totals[run.total_count])
        run.total_count++;
    number_workers(&run);
    if (check_model(model, options, run.total_count, error))
        mapping_init(&run.mapping, options->mapping, model,
                     (uint32_t)run.first_workers[transport_ranks(transport)], transport, error);
    if (transport_agree(transport, error)) {
        gvt_init(&run.gvt, transport);
        balancer_init(&run);
        run.workers = transport_check_alloc(
            transport, aligned_alloc(LINE_BYTES, run.threads * sizeof *run.workers));
        if (start(&run, error) && simulate(&run, results, error))
            finish(&run, results, error);
        for (uint32_t i = 0; i < run.threads; i++)
            worker_close(&run.workers[i]);
        for (uint32_t i = 0; i < run.threads; i++)
            event_pool_destroy(&run.workers[i].event_pool);
        free(run.workers);
        gvt_free(&run.gvt);
    }
    mapping_free(&run.mapping);
    graph_free(&run.graph);
    free(run.history.items);
    free(run.balancer.widths);
    free(run.free_events.batches.items);
    free(run.first_workers);
    return !error->kind;
}
