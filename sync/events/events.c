/* A run from its start to its results. */
#include "base/clock.h"
#include "sync/events/execute.h"
#include "sync/events/loop.h"
#include "sync/events/nulls.h"
#include "sync/events/records.h"

#include <omp.h>
#include <stdlib.h>

/* In records that a worker may hold. */
enum { NARROWEST_WINDOW = 4, FIRST_WINDOW = 256, WIDEST_WINDOW = 4096 };

const char *const event_mode_names[] = {"sequential", "conservative", "null",
                                        "optimistic", "mixed",        NULL};
const char *const undo_method_names[] = {"reverse", "copy", "periodic", "incremental", NULL};
const char *const mapping_names[] = {"block", "round-robin", "user", NULL};

const char *const event_count_names[EVENT_COUNTS] = {
    "processed",  "undone",        "remote",  "rollbacks", "anti_messages",
    "not_resent", "null_messages", "packets", "gvt_rounds"};

static bool check_model(const struct ebb_model *model, const struct event_options *options,
                        int totals, struct error *error)
{
    if (!model->forward || model->processes == 0 || !(model->lookahead >= 0))
        return fail_system(
            error,
            "a model needs a forward handler, at least one process, and a lookahead of 0 or more");
    if (model->message_bytes > MOST_MESSAGE_BYTES || totals > MOST_TOTALS)
        return fail_system(error, "a model may have messages of %d bytes and %d totals",
                           MOST_MESSAGE_BYTES, MOST_TOTALS);
    if (options->undo == UNDO_REVERSE && !model->reverse)
        return fail_input(error, "--rollback reverse: this model has no reverse handler");
    if (options->mapping == MAPPING_USER && !model->map)
        return fail_input(error, "--mapping user: this model has no mapping of its own");
    return true;
}

/* Ranks may differ in their threads. */
static void number_workers(struct event_run *run)
{
    const int ranks = transport_ranks(run->transport), rank = transport_rank(run->transport);
    uint64_t *threads = transport_need(run->transport, calloc((size_t)ranks, sizeof *threads));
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

static size_t in_whole(size_t bytes, size_t unit)
{
    return (bytes + unit - 1) / unit * unit;
}

static void open_worker(struct event_run *run, uint32_t thread)
{
    struct event_worker *worker = &run->workers[thread];
    const uint32_t number = run->first_worker + thread,
                   count = mapping_count(&run->mapping, number);
    struct pool *pool = team_pool(run->options.team, (int)thread);
    *worker = (struct event_worker){
        .run = run,
        .number = number,
        .block_start = mapping_block_start(&run->mapping, number),
        .block_count = run->mapping.kind == MAPPING_BLOCK ? count : 0,
        .process_count = count,
        .queues = {queue_make(run->options.queue, run->transport, pool),
                   queue_make(run->options.queue, run->transport, pool)},
        .store = {.transport = run->transport,
                  .pool = pool,
                  .depot = &run->depot,
                  .event_bytes = run->event_bytes},
        .memo = transport_need(
            run->transport,
            aligned_alloc(LINE_BYTES, in_whole(run->model.memo_bytes + 1, LINE_BYTES))),
        .copy = transport_need(run->transport, malloc(run->model.state_bytes + 1)),
        .fossils.pool = pool,
        .error_time = INFINITY,
        .watch = profile_watch(run->options.profile, (int)thread),
    };
    window_init(&worker->window, NARROWEST_WINDOW, FIRST_WINDOW, WIDEST_WINDOW);
    post_open(worker);
    loop_check_memory(worker, run->worker_bytes);
    if (worker->has_quit)
        worker->process_count = 0;
    worker->processes = transport_need(
        run->transport, pool_take_large(pool, worker->process_count * run->process_bytes));
}

/* Calls init() or finish() for each process of the worker. Returns the sum of their hashes. */
static uint64_t visit_processes(struct event_worker *worker, enum stage stage)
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
        worker->call = (struct ebb_process){process, id, id, .now = now, .stage = stage};
        if (handler)
            handler(&worker->call, process + 1);
        if (worker->call.fault)
            worker_fail(worker, ERROR_SYSTEM, now, worker->call.fault);
        for (size_t i = 0; i < worker->drafts.count; i++)
            post_event(worker, worker->drafts.items[i], NULL);
        worker->drafts.count = 0;
        if (stage == STAGE_INIT)
            loop_check_memory(worker, run->worker_bytes);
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
    const enum event_mode mode = run->options.mode;
#pragma omp parallel num_threads(run->threads)
    {
        struct event_worker *worker = &run->workers[omp_get_thread_num()];
        open_worker(run, (uint32_t)omp_get_thread_num());
#pragma omp barrier
        visit_processes(worker, STAGE_INIT);
        nulls_find_outlets(worker);
        if (worker->lookahead == 0 && mode != EVENTS_OPTIMISTIC && !worker->has_quit)
            error_set(&worker->error, ERROR_INPUT,
                      "--sync %s needs a lookahead above 0 between threads, and this model has "
                      "none; use optimistic or sequential",
                      event_mode_names[mode]);
    }
    if (!agree(run, error))
        return false;
    if (mode == EVENTS_NULL_MESSAGES)
        nulls_count_inlets(run);
    return true;
}

static void gather(struct event_run *run, uint64_t hashes, struct event_results *results)
{
    uint64_t totals[MOST_TOTALS][SUM_LIMBS] = {0};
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
    results->total_count = run->total_count;
    for (int i = 0; i < run->total_count; i++) {
        results->totals[i] = exact_sum_value(totals[i]);
        for (int limb = 0; limb < SUM_LIMBS; limb++)
            results->checksum = scramble(results->checksum ^ totals[i][limb]);
    }
}

static bool simulate(struct event_run *run, struct event_results *results, struct error *error)
{
    const double started_s = clock_seconds();
    profile_resume(run->options.profile);
#pragma omp parallel num_threads(run->threads)
    loop_run(&run->workers[omp_get_thread_num()]);
    profile_pause(run->options.profile);
    results->seconds = transport_max(run->transport, clock_seconds() - started_s);
    post_drain(run);
    if (!agree(run, error))
        return false;
    uint64_t hashes = 0;
#pragma omp parallel num_threads(run->threads) reduction(+ : hashes)
    hashes += visit_processes(&run->workers[omp_get_thread_num()], STAGE_FINISH);
    gather(run, hashes, results);
    return agree(run, error);
}

static void close_worker(struct event_worker *worker)
{
    records_discard(worker);
    post_close(worker);
    for (uint32_t slot = 0; slot < worker->process_count; slot++) {
        link_list *links =
            ((struct process *)(worker->processes + slot * worker->run->process_bytes))->links;
        if (links)
            free(links->items);
        free(links);
    }
    queue_free(&worker->queues[0]);
    queue_free(&worker->queues[1]);
    fossils_clear(&worker->fossils);
    pool_give_large(worker->processes, worker->process_count * worker->run->process_bytes);
    void *blocks[] = {worker->memo,          worker->copy,           worker->drafts.items,
                      worker->log.items,     worker->outlets.items,  worker->inlets.items,
                      worker->victims.items, worker->registry.places};
    for (size_t i = 0; i < COUNT_OF(blocks); i++)
        free(blocks[i]);
}

bool events_run(struct transport *transport, const struct ebb_model *model,
                const struct event_options *options, struct event_results *results,
                struct error *error)
{
    struct event_run run = {.transport = transport,
                            .model = *model,
                            .options = *options,
                            .threads = (uint32_t)options->team->threads,
                            .process_bytes = in_whole(sizeof(struct process) + model->state_bytes,
                                                      _Alignof(struct process)),
                            .event_bytes = in_whole(sizeof(struct event) + model->message_bytes,
                                                    _Alignof(struct event)),
                            .worker_bytes = options->memory_bytes / options->team->threads,
                            .polling = ATOMIC_FLAG_INIT,
                            .depot.lock = PTHREAD_MUTEX_INITIALIZER};
    *results = (struct event_results){0};
    while (model->totals && model->totals[run.total_count])
        run.total_count++;
    number_workers(&run);
    if (check_model(model, options, run.total_count, error))
        mapping_init(&run.mapping, options->mapping, model,
                     run.first_workers.items[transport_ranks(transport)], error);
    if (transport_agree(transport, error)) {
        gvt_init(&run.gvt, transport);
        run.workers =
            transport_need(transport, aligned_alloc(LINE_BYTES, run.threads * sizeof *run.workers));
        if (start(&run, error))
            simulate(&run, results, error);
        else
            post_drain(&run);
        for (uint32_t i = 0; i < run.threads; i++)
            close_worker(&run.workers[i]);
        for (uint32_t i = 0; i < run.threads; i++)
            store_free(&run.workers[i].store);
        free(run.workers);
        gvt_free(&run.gvt);
    }
    mapping_free(&run.mapping);
    free(run.depot.batches.items);
    free(run.first_workers.items);
    return !error->kind;
}
