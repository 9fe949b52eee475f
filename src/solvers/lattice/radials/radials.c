/*
 * A batch is the fans of enough transmitters to keep all threads busy. Its rays go through a queue,
 * which stops whenever a checkpoint is due, and rank 0 joins their samples when all are done.
 */
#include "src/solvers/lattice/lattice.h"

#include "src/solvers/lattice/radials/queue.h"

#include <assert.h>
#include <stdlib.h>

enum { MIN_BATCH_RAYS = 1024 };

static void open_radials(struct session *session)
{
    struct engine *engine = session->engine;
    struct radial_queue *queue = session->state = allocate(1, sizeof *queue);
    *queue = (struct radial_queue){
        session->plan, engine,
        .workers = allocate((size_t)engine->team->threads, sizeof *queue->workers)};
    for (int i = 0; i < engine->team->threads; i++) {
        struct radial_worker *worker = &queue->workers[i];
        worker->team = team_member(engine->team, i);
        worker->engine = (struct engine){.transport = transport_self(engine->transport),
                                         .backend = engine->backend,
                                         .mode = SYNC_CONSERVATIVE,
                                         .team = &worker->team};
    }
}

static void empty_queue(struct radial_queue *queue)
{

    queue->tasks.count = 0;
    while (queue->fans.count > 0)
        fan_free(&queue->fans.items[--queue->fans.count]);
}

static void next_batch(struct session *session, struct batch *batch)
{
    const struct plan *plan = session->plan;
    const struct site_roles *roles = &plan->roles;
    struct radial_queue *queue = session->state;
    empty_queue(queue);
    queue->first_run = batch->first;
    for (size_t run = batch->first; run < roles->runs && queue->tasks.count < MIN_BATCH_RAYS;
         run++) {
        struct fan fan = {plan->world, &roles->senders[run], roles->receivers,
                          roles->receiver_count,
                          .has_map = plan->world->has_map && run < roles->mapped};
        fan_spread(&fan, plan->estimate.radials, plan->estimate.resolution_m);
        for (size_t ray = 0; ray < fan.rays.count; ray++)
            if (fan.rays.items[ray].range_m > 0)
                LIST_ADD(&queue->tasks, (struct radial_task){queue->fans.count, ray});
        LIST_ADD(&queue->fans, fan);
    }

    batch->count = queue->fans.count;
    snprintf(batch->name, sizeof batch->name, "radials-%zu", batch->first + 1);
}

static void join_samples(struct radial_queue *queue, struct levels *levels)
{
    struct engine *engine = queue->engine;
    const bool is_root = transport_rank(engine->transport) == 0;
    struct join join = {queue->fans.items, queue->fans.count, queue->plan->estimate.resolution_m,
                        NULL};
    LIST(struct radial_sample) samples = {0};
    for (int i = 0; i < engine->team->threads; i++)
        for (struct radial_worker *worker = &queue->workers[i]; worker->samples.count > 0;)
            LIST_ADD(&samples, worker->samples.items[--worker->samples.count]);
    if (is_root)
        join_open(&join);
    transport_gather(engine->transport, samples.items, samples.count, sizeof *samples.items,
                     join_take, &join);
    if (is_root)
        join_close(&join, levels, queue->first_run);
    free(samples.items);
}

static bool run_batch(struct session *session, const size_t *batches, int count,
                      struct error *error)
{
    assert(count == 1);
    (void)count;
    struct radial_queue *queue = session->state;
    const struct task_queue tasks = radial_queue_tasks(queue);
    if (task_queue_run(&tasks, session, &session->batches.items[*batches], error))
        join_samples(queue, session->levels);
    return !error->kind;
}

static void close_radials(struct session *session)
{
    struct radial_queue *queue = session->state;
    struct engine_totals totals = {0};
    for (int i = 0; i < session->engine->team->threads; i++) {
        engine_totals_add(&totals, &queue->workers[i].engine.totals);
        transport_close(queue->workers[i].engine.transport);
        free(queue->workers[i].samples.items);
    }
    engine_gather_totals(session->engine, &totals, 1);
    uint64_t checksum = 0;
    for (size_t i = 0; i < session->batches.count; i++)
        checksum += session->batches.items[i].progress.checksum;
    engine_hash(session->engine, checksum);

    empty_queue(queue);
    free(queue->workers);
    free(queue->fans.items);
    free(queue->tasks.items);
    free(queue);
}

const struct runner radials_runner = {open_radials, next_batch, run_batch, close_radials};
