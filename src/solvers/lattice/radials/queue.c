/*
 * Each thread keeps the samples of the rays that it has run, and a checkpoint holds those.
 */
#include "src/solvers/lattice/radials/queue.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/receivers.h"
#include "src/solvers/lattice/run/transmitter_run.h"

#include <stdlib.h>

static void keep_samples(struct radial_worker *worker, const struct fan *fan,
                         struct radial_task task, const struct transmitter_run *run,
                         const probe_result_list *results)
{
    const struct grid *grid = &run->plan->grid;
    struct level *corners =
        allocate(run->receiver_count * receivers_corner_count(grid), sizeof *corners);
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
        const struct corners around = receivers_corners(grid, run->receivers[next].at_m);
        const struct level level = receivers_interpolate(&around, &corners[next * around.count]);
        LIST_ADD(&worker->samples, (struct radial_sample){(uint32_t)task.fan, (uint32_t)side,
                                                          (uint32_t)i, true, level});
        next++;
    }
    free(corners);
}

static void run_ray(void *self, int thread, size_t index)
{
    const struct radial_queue *queue = self;
    const struct radial_task task = queue->tasks.items[index];
    struct radial_worker *worker = &queue->workers[thread];
    if (worker->error.kind)
        return;
    const struct fan *fan = &queue->fans.items[task.fan];
    const double cell_m = queue->plan->estimate.resolution_m;
    struct world radial;
    struct grid_plan plan = {0};
    fan_make_radial(&radial, fan, task.ray, cell_m);
    if (grid_plan_make(&plan, &radial, cell_m,
                       queue->plan->is_unrevised ? GRID_UNREVISED : GRID_FULL)) {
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

static void collect(void *self, struct checkpoint_progress *progress, struct error *error)
{
    const struct radial_queue *queue = self;
    const struct engine *engine = queue->engine;
    uint64_t sums[2] = {0};
    for (int i = 0; i < engine->team->threads; i++) {
        struct radial_worker *worker = &queue->workers[i];
        if (!error->kind)
            *error = worker->error;
        sums[0] += worker->steps;
        sums[1] += worker->checksum;
        worker->steps = worker->checksum = 0;
    }
    transport_sum(engine->transport, sums, 2);
    progress->steps += sums[0];
    progress->checksum += sums[1];
}

/* The list of samples ends with one whose `fan` is UINT32_MAX. */
static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct radial_queue *queue = self;
    (void)kind;
    for (int i = 0; i < queue->engine->team->threads; i++)
        stream_write(stream, queue->workers[i].samples.items,
                     queue->workers[i].samples.count * sizeof(struct radial_sample));
    stream_write(stream, &(struct radial_sample){.fan = UINT32_MAX}, sizeof(struct radial_sample));
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    (void)kind;
    struct radial_queue *queue = self;

    for (struct radial_sample stored;
         stream_read(stream, &stored, sizeof stored) && stored.fan < queue->fans.count;)
        LIST_ADD(&queue->workers->samples, stored);
}

struct task_queue radial_queue_tasks(struct radial_queue *queue)
{
    return (struct task_queue){queue->tasks.count, run_ray, collect, {save, load, .self = queue}};
}
