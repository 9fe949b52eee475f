/*
 * Tasks go to the ranks round-robin, and to a rank's threads dynamically. A radial is short, so a
 * checkpoint holds only finished ones.
 */
#include "src/solvers/lattice/radials/queue.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/receivers.h"
#include "src/solvers/lattice/run/transmitter_run.h"

#include <omp.h>
#include <stdlib.h>

static void keep_samples(struct radial_worker *worker, const struct fan *fan,
                         struct radial_task task, const struct transmitter_run *run,
                         const probe_result_list *results)
{
    struct level *corners = allocate(run->receiver_count * RECEIVER_CORNERS, sizeof *corners);
    for (size_t i = 0; i < results->count; i++) {
        const struct probe_result *result = &results->items[i];
        if (target_kind_of(result->target) == TARGET_CORNER)
            corners[target_index_of(result->target)] = result->value;
        else
            LIST_ADD(&worker->samples,
                     (struct radial_sample){(uint32_t)task.fan, (uint32_t)task.ray,
                                            (uint32_t)target_index_of(result->target), false,
                                            result->value});
    }
    int side;
    for (size_t i = 0, next = 0; i < fan->receiver_count; i++) {
        if (!fan_serves(fan, task.ray, i, &side))
            continue;
        const struct level level =
            receivers_interpolate(run->gridded->world, &run->plan->grid, &run->receivers[next],
                                  &corners[next * RECEIVER_CORNERS]);
        LIST_ADD(&worker->samples, (struct radial_sample){(uint32_t)task.fan, (uint32_t)side,
                                                          (uint32_t)i, true, level});
        next++;
    }
    free(corners);
}

static void run_ray(const struct radial_queue *queue, struct radial_worker *worker,
                    struct radial_task task)
{
    const struct fan *fan = &queue->fans.items[task.fan];
    const double cell_m = queue->plan->estimate.resolution_m;
    struct world radial;
    struct grid_plan plan = {0};
    fan_make_radial(&radial, fan, task.ray, cell_m);
    if (grid_plan_make(&plan, &radial, cell_m)) {
        struct gridded_scene gridded;
        gridded_init(&gridded, &radial, &plan.grid);
        const struct transmitter_run run = {.plan = &plan,
                                            .gridded = &gridded,
                                            .senders = radial.transmitters,
                                            .receivers = radial.receivers,
                                            .sender_count = 1,
                                            .receiver_count = radial.receiver_count,
                                            .has_map = fan->has_map};
        struct run_result result;
        if (transmitter_run_execute(&run, &worker->engine, &result, &worker->error))
            keep_samples(worker, fan, task, &run, &result.probe_results);
        worker->checksum +=
            scramble(scramble((queue->first_run + task.fan) << 32 | task.ray) ^ result.checksum);
        worker->steps += (uint64_t)result.steps;
        free(result.probe_results.items);
        gridded_free(&gridded);
    } else {
        error_at(&worker->error, radial.scene->cell_origin, "a radial has too many cells of %g m",
                 cell_m);
    }
    world_free(&radial);
}

/*
 * Neighbouring rays cost about the same, so round-robin balances the ranks. A thread stops when a
 * checkpoint is due, but only after it has run one ray, so that the job always advances.
 */
size_t radial_queue_run(struct radial_queue *queue)
{
    struct engine *engine = queue->engine;
    const size_t rank = (size_t)transport_rank(engine->transport),
                 ranks = (size_t)transport_ranks(engine->transport);
    const size_t count = queue->tasks.count;
    bool has_run = false;
#pragma omp parallel for num_threads(engine->team->threads) schedule(dynamic) firstprivate(has_run)
    for (size_t i = rank; i < count; i += ranks) {
        if (queue->are_done[i] || (has_run && checkpoints_requested(engine->checkpoints)))
            continue;
        queue->are_done[i] = has_run = true;
        const int thread = omp_get_thread_num();
        struct radial_worker *worker = &queue->workers[thread];
        stopwatch_enter(profile_watch(engine->profile, thread), PHASE_COMPUTE);
        if (!worker->error.kind)
            run_ray(queue, worker, queue->tasks.items[i]);
        stopwatch_enter(profile_watch(engine->profile, thread), PHASE_SYNCHRONIZATION);
        if (thread == 0)
            progress_show(&engine->progress, ((double)queue->first_run +
                                              (double)(queue->fans.count * i) / (double)count) /
                                                 (double)queue->plan->roles.runs);
    }
    return radial_queue_share_done(queue);
}

size_t radial_queue_share_done(struct radial_queue *queue)
{
    size_t left = 0;
    transport_sum(queue->engine->transport, queue->are_done, (int)queue->tasks.count);
    for (size_t i = 0; i < queue->tasks.count; i++) {
        queue->are_done[i] = queue->are_done[i] != 0;
        left += !queue->are_done[i];
    }
    return left;
}

/* The list of samples ends with one whose `fan` is UINT32_MAX. */
static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct radial_queue *queue = self;
    if (kind != PIECE_GLOBAL)
        return;
    stream_write(stream, queue->are_done, queue->tasks.count * sizeof *queue->are_done);
    for (int i = 0; i < queue->engine->team->threads; i++)
        stream_write(stream, queue->workers[i].samples.items,
                     queue->workers[i].samples.count * sizeof(struct radial_sample));
    stream_write(stream, &(struct radial_sample){.fan = UINT32_MAX}, sizeof(struct radial_sample));
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    (void)kind;
    struct radial_queue *queue = self;
    stream_read(stream, queue->are_done, queue->tasks.count * sizeof *queue->are_done);
    for (struct radial_sample stored;
         stream_read(stream, &stored, sizeof stored) && stored.fan < queue->fans.count;)
        LIST_ADD(&queue->workers->samples, stored);
}

struct checkpoint_callbacks radial_queue_callbacks(struct radial_queue *queue)
{
    return (struct checkpoint_callbacks){save, load, .self = queue};
}
