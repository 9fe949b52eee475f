/* A run from its start to its results. */
#include "base/clock.h"
#include "sync/events/balance/columns.h"
#include "sync/events/balance/migration.h"
#include "sync/events/execute.h"
#include "sync/events/loop.h"
#include "sync/events/network/groups.h"
#include "sync/events/network/parallelism.h"
#include "sync/events/pause.h"
#include "sync/events/records.h"
#include "sync/events/storage.h"

#include <omp.h>
#include <stdlib.h>

const char *const event_mode_names[] = {"sequential", "conservative", "null",
                                        "optimistic", "mixed",        NULL};
const char *const undo_method_names[] = {"reverse", "copy", "periodic", "incremental", NULL};
const char *const mapping_names[] = {"block", "round-robin", "user", "columns", "groups", NULL};

const char *const event_count_names[EVENT_COUNTS] = {
    "processed",  "undone",        "remote",  "rollbacks",  "anti_messages",
    "not_resent", "null_messages", "packets", "gvt_rounds", "migrations"};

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
        return fail_system(error, "a model with columns or a network must be plain");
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

/* Ranks may differ in their threads. */
static void number_workers(struct event_run *run)
{
    const int ranks = transport_ranks(run->transport), rank = transport_rank(run->transport);
    uint64_t *threads =
        transport_check_alloc(run->transport, calloc((size_t)ranks, sizeof *threads));
    threads[rank] = run->threads;
    transport_sum(run->transport, threads, ranks);
    LIST_PUSH(run->transport, &run->first_workers, 0);
    for (uint32_t i = 0, sum = 0; i < (uint32_t)ranks; i++) {
        sum += (uint32_t)threads[i];
        LIST_PUSH(run->transport, &run->first_workers, sum);
    }
    run->first_worker = run->first_workers.items[rank];
    free(threads);
}

/* Calls init() or finish() for each process of the worker. Returns the sum of their hashes. */
static uint64_t visit_processes(struct event_worker *worker, enum layer_context stage)
{
    const struct event_run *run = worker->run;
    void (*handler)(struct ebb_process *, void *) =
        stage == STAGE_INIT ? run->model.init : run->model.finish;
    const double now = stage == STAGE_INIT ? 0 : run->options.end;
    uint64_t sum = 0;
    for (uint32_t id = 0; !worker->has_quit && (id = mapping_next(&run->mapping, worker->number,
                                                                  id)) < run->model.processes;
         id++) {
        struct process *process = process_at(worker, id);
        if (stage == STAGE_INIT)
            *process =
                (struct process){.clockwork.stream = scramble(scramble(run->options.seed) ^ id),
                                 .lookahead = run->model.lookahead};
        if (stage == STAGE_INIT && run->model.is_network)
            process->links =
                transport_check_alloc(run->transport, calloc(1, sizeof *process->links));
        worker->call = (struct ebb_process){process, id, id, .now = now, .stage = stage};
        if (handler)
            handler(&worker->call, process + 1);
        if (worker->call.fault)
            worker_fail(worker, ERROR_SYSTEM, now, worker->call.fault);
        for (size_t i = 0; i < worker->drafts.count; i++)
            post_event(worker, worker->drafts.items[i], NULL);
        worker->drafts.count = 0;
        if (stage == STAGE_INIT)
            worker_check_memory(worker, run->worker_bytes);
        sum += scramble(scramble(id) ^ process->clockwork.hash);
    }
    return sum;
}

/* Of several errors, all ranks get the earliest. */
static bool agree(struct event_run *run, struct error *error)
{
    const struct event_worker *first = NULL;
    for (const struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++)
        if (worker->error.kind && (!first || worker->error_time < first->error_time))
            first = worker;
    const double earliest = -transport_max(run->transport, first ? -first->error_time : -INFINITY);
    if (first && first->error_time == earliest)
        *error = first->error;
    return transport_agree(run->transport, error);
}

static bool start(struct event_run *run, struct error *error)
{
#pragma omp parallel num_threads(run->threads)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];
        worker_open(run, (uint32_t)omp_get_thread_num());
#pragma omp barrier
        visit_processes(worker, STAGE_INIT);
    }
    pause_settle(run);
    if (!agree(run, error))
        return false;
    if (run->model.is_network)
        graph_gather(&run->graph, run);
    if (run->options.mapping == MAPPING_GROUPS && run->mapping.workers > 1)
        migrate_processes(run, groups_map(&run->graph, run->mapping.workers, run->transport));
    if (!storage_resume(run, error))
        return false;
    pause_settle(run);
    return true;
}

static void gather(struct event_run *run, uint64_t hashes, struct event_results *results)
{
    uint64_t totals[MAX_TOTALS][SUM_LIMBS] = {0};
    for (const struct event_worker *worker = run->workers; worker < run->workers + run->threads;
         worker++) {
        for (int i = 0; i < EVENT_COUNTS; i++)
            results->counts[i] += worker->counts[i];
        for (int i = 0; i < run->total_count; i++)
            for (int limb = 0; limb < SUM_LIMBS; limb++)
                totals[i][limb] += worker->totals[i][limb];
    }
    transport_sum(run->transport, results->counts, EVENT_COUNTS);
    transport_sum(run->transport, (uint64_t *)totals, run->total_count * SUM_LIMBS);
    transport_sum(run->transport, &hashes, 1);
    results->checksum = hashes;
    results->events_before = run->events_before;
    results->total_count = run->total_count;
    for (int i = 0; i < run->total_count; i++) {
        results->totals[i] = exact_sum_value(totals[i]);
        for (int limb = 0; limb < SUM_LIMBS; limb++)
            results->checksum = scramble(results->checksum ^ totals[i][limb]);
    }
}

static void gather_tallies(const struct event_run *run, struct event_results *results)
{
    const size_t count = run->model.tallies;
    if (count == 0)
        return;
    uint64_t *sums = transport_check_alloc(run->transport, calloc(count, sizeof *sums));
    for (uint32_t thread = 0; thread < run->threads; thread++)
        for (size_t i = 0; i < count; i++)
            sums[i] += run->workers[thread].tallies[i];
    transport_sum(run->transport, sums, (int)count);
    for (size_t i = 0; i < count; i++)
        results->checksum = scramble(results->checksum ^ sums[i]);
    results->tallies = (int64_t *)sums;
}

/* In stretches, with a pause whenever columns should move or a checkpoint is due. */
static bool run_stretches(struct event_run *run, struct error *error)
{
    while (pause_end(run, error)) {
#pragma omp parallel num_threads(run->threads)
        loop_run(&run->workers[omp_get_thread_num()]);
        pause_settle(run);
        if (!agree(run, error) || isinf(run->start_time) || !storage_serve(run, error))
            break;
        balancer_act(run);
    }
    return !error->kind;
}

static bool simulate(struct event_run *run, struct event_results *results, struct error *error)
{
    const double started_s = clock_seconds();
    profile_resume(run->options.profile);
    const bool ok = run_stretches(run, error);
    profile_pause(run->options.profile);
    results->seconds = transport_max(run->transport, clock_seconds() - started_s);
    return ok;
}

static bool finish(struct event_run *run, struct event_results *results, struct error *error)
{
    uint64_t hashes = 0;
#pragma omp parallel num_threads(run->threads) reduction(+ : hashes)
    hashes += visit_processes(&run->workers[omp_get_thread_num()], STAGE_FINISH);
    gather(run, hashes, results);
    gather_tallies(run, results);
    if (run->options.measures_parallelism)
        results->parallelism = parallelism_measure(run);
    return agree(run, error);
}

bool events_run(struct transport *transport, const struct ebb_model *model,
                const struct event_options *options, struct event_results *results,
                struct error *error)
{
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
        .depot.lock = PTHREAD_MUTEX_INITIALIZER};
    *results = (struct event_results){0};
    while (model->totals && model->totals[run.total_count])
        run.total_count++;
    number_workers(&run);
    if (check_model(model, options, run.total_count, error))
        mapping_init(&run.mapping, options->mapping, model,
                     run.first_workers.items[transport_ranks(transport)], transport, error);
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
            store_free(&run.workers[i].store);
        free(run.workers);
        gvt_free(&run.gvt);
    }
    mapping_free(&run.mapping);
    graph_free(&run.graph);
    free(run.history.items);
    free(run.balancer.widths);
    free(run.depot.batches.items);
    free(run.first_workers.items);
    return !error->kind;
}
