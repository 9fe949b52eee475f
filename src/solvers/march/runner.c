/*
 * Every rank has an array for all values of a batch, in which each task writes its own places. The
 * rest stay zero, so a sum over the ranks merges the arrays bit for bit. Between passes, rank 0
 * alone holds the values.
 */
#include "src/solvers/march/runner.h"

#include "base/hash.h"
#include "src/solvers/march/join.h"
#include "src/solvers/march/radial.h"
#include "src/solvers/task_queue.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* A batch takes fans until it has this many radials, to keep all threads busy, or this many values.
 */
enum { MIN_BATCH_RADIALS = 1024, MAX_BATCH_VALUES = 1 << 22 };

struct worker {
    _Alignas(LINE_BYTES) struct march_workspace workspace;
    uint64_t steps, points;
    int tallest;
};

struct task {
    size_t fan, radial, first_value;
};

struct march_run {
    struct engine *engine;
    struct worker **workers;
    LIST(struct march_fan) fans;
    LIST(struct task) tasks;
    float *values;
    size_t value_words; /* the size of `values`, in the 8-byte words in which ranks add them */
};

static void open_march(struct session *session)
{
    struct engine *engine = session->engine;
    struct march_run *run = session->state = allocate(1, sizeof *run);
    run->engine = engine;
    engine->runs_march = true;
    run->workers = allocate((size_t)engine->team->threads, sizeof(struct worker *));
    for (int i = 0; i < engine->team->threads; i++) {
        struct pool *pool = team_pool(engine->team, i);
        run->workers[i] = allocated(pool_alloc(pool, sizeof(struct worker)));
        run->workers[i]->workspace.column =
            (struct march_column){session->plan->world, engine->backend->march, .pool = pool};
        column_open(&run->workers[i]->workspace.column);
    }
}

static void empty_batch(struct march_run *run)
{
    run->tasks.count = 0;
    while (run->fans.count > 0)
        march_fan_free(&run->fans.items[--run->fans.count]);
    free(run->values);
}

static void next_batch(struct session *session, struct batch *batch)
{
    struct march_run *run = session->state;
    empty_batch(run);
    size_t values = 0;
    while (batch->first + run->fans.count < session->plan->roles.runs &&
           run->tasks.count < MIN_BATCH_RADIALS && values < MAX_BATCH_VALUES) {
        const struct march_fan fan = march_fan_make(session->plan, batch->first + run->fans.count);
        /* Receivers and pictures come last in a fan and take longest, so they are started first. */
        for (size_t radial = fan.radials.count; radial-- > 0;)
            if (fan.radials.items[radial].range_m > 0)
                LIST_ADD(&run->tasks, (struct task){run->fans.count, radial, values});
        LIST_ADD(&run->fans, fan);
        values += fan.value_count;
    }
    run->value_words = values / 2 + 1;
    run->values = allocate(run->value_words, sizeof(uint64_t));
    batch->count = run->fans.count;
    snprintf(batch->name, sizeof batch->name, "march-%zu", batch->first + 1);
}

static void run_task(void *self, int thread, size_t index)
{
    const struct march_run *run = self;
    const struct task *task = &run->tasks.items[index];
    const struct march_fan *fan = &run->fans.items[task->fan];
    struct worker *worker = run->workers[thread];
    const struct march_work work =
        radial_march(fan, &fan->radials.items[task->radial], &worker->workspace,
                     run->values + task->first_value);
    worker->steps += work.steps;
    worker->points += work.points;
    worker->tallest = max_int(worker->tallest, work.tallest);
    profile_export(run->engine->profile,
                   (uint64_t[SCHEDULER_COUNTS]){[COUNT_UPDATES] = work.points},
                   (uint64_t[SCHEDULER_COUNTS]){0});
}

static void collect(void *self, struct checkpoint_progress *progress, struct error *error)
{
    (void)error;
    const struct march_run *run = self;
    struct engine *engine = run->engine;
    uint64_t sums[2] = {0};
    for (int i = 0; i < engine->team->threads; i++) {
        struct worker *worker = run->workers[i];
        sums[0] += worker->steps;
        sums[1] += worker->points;
        engine->totals.cells = (uint64_t)max_int((int)engine->totals.cells, worker->tallest);
        worker->steps = worker->points = 0;
    }
    transport_sum(engine->transport, sums, 2);
    progress->steps += sums[0];
    engine->totals.steps += sums[0];
    engine->totals.counts[COUNT_UPDATES] += sums[1];
    engine->totals.cells = (uint64_t)transport_max(engine->transport, (double)engine->totals.cells);

    transport_sum(engine->transport, (uint64_t *)run->values, (int)run->value_words);
    progress->checksum = hash_bytes(0, run->values, run->value_words * sizeof(uint64_t));
    if (transport_rank(engine->transport) != 0)
        memset(run->values, 0, run->value_words * sizeof(uint64_t));
}

/* Each rank's piece says how many words it has, which is none but on rank 0. */
static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    (void)kind;
    const struct march_run *run = self;
    const uint64_t words = transport_rank(run->engine->transport) == 0 ? run->value_words : 0;
    stream_write(stream, &words, sizeof words);
    stream_write(stream, run->values, words * sizeof(uint64_t));
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    (void)kind;
    const struct march_run *run = self;
    uint64_t words = 0;
    stream_read(stream, &words, sizeof words);
    if (words == run->value_words)
        stream_read(stream, run->values, words * sizeof(uint64_t));
}

static bool run_batch(struct session *session, const size_t *batches, int count,
                      struct error *error)
{
    assert(count == 1);
    (void)count;
    struct march_run *run = session->state;
    struct batch *batch = &session->batches.items[*batches];
    const struct task_queue queue = {
        run->tasks.count, run_task, collect, {save, load, .self = run}};
    if (!task_queue_run(&queue, session, batch, error))
        return false;
    const float *values = run->values;
    for (size_t i = 0; transport_rank(run->engine->transport) == 0 && i < run->fans.count; i++) {
        join_fan(&run->fans.items[i], values, session->levels, batch->first + i);
        values += run->fans.items[i].value_count;
    }
    return true;
}

static void close_march(struct session *session)
{
    struct march_run *run = session->state;
    for (size_t i = 0; i < session->batches.count; i++)
        engine_hash(run->engine, session->batches.items[i].progress.checksum);
    for (int i = 0; i < run->engine->team->threads; i++) {
        column_close(&run->workers[i]->workspace.column);
        free(run->workers[i]->workspace.boundaries.items);
        pool_free(run->workers[i], sizeof(struct worker));
    }
    empty_batch(run);
    free(run->workers);
    free(run->fans.items);
    free(run->tasks.items);
    free(run);
}

const struct runner march_runner = {open_march, next_batch, run_batch, close_march};
