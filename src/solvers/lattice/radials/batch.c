#include "src/solvers/lattice/radials/batch.h"

#include "base/numbers.h"
#include "src/solvers/lattice/run/receivers.h"
#include "src/solvers/lattice/run/transmitter_run.h"

#include <omp.h>
#include <stdlib.h>

static void keep_levels(struct radial_worker *worker, const struct fan *fan, struct task task,
                        const struct transmitter_run *shot, const probe_result_list *levels)
{
    struct level *corners = allocate(shot->receiver_count * RECEIVER_CORNERS, sizeof *corners);
    for (size_t i = 0; i < levels->count; i++) {
        const struct probe_result *level = &levels->items[i];
        if (level_kind_of(level->target) == LEVEL_CORNER)
            corners[level_index_of(level->target)] = level->value;
        else
            LIST_ADD(&worker->levels, (struct ray_level){(uint32_t)task.fan, (uint32_t)task.ray,
                                                         (uint32_t)level_index_of(level->target),
                                                         false, level->value});
    }
    int side;
    for (size_t i = 0, next = 0; i < fan->receiver_count; i++) {
        if (!fan_serves(fan, task.ray, i, &side))
            continue;
        const struct level gain =
            receivers_blend(shot->gridded->world, &shot->plan->grid, &shot->receivers[next],
                            &corners[next * RECEIVER_CORNERS]);
        LIST_ADD(&worker->levels,
                 (struct ray_level){(uint32_t)task.fan, (uint32_t)side, (uint32_t)i, true, gain});
        next++;
    }
    free(corners);
}

static void run_ray(const struct batch *batch, struct radial_worker *worker, struct task task)
{
    const struct fan *fan = &batch->fans.items[task.fan];
    const double cell_m = batch->plan->grid.cell_m[X];
    struct world radial;
    struct radio_plan plan = {0};
    fan_make_radial(&radial, fan, task.ray, cell_m);
    if (radio_plan_grid(&plan, &radial, &worker->engine, cell_m)) {
        struct gridded_scene gridded;
        gridded_init(&gridded, &radial, &plan.grid);
        const struct transmitter_run shot = {&plan,
                                             &gridded,
                                             radial.transmitters,
                                             radial.receivers,
                                             1,
                                             radial.receiver_count,
                                             .has_map = fan->has_map};
        struct run_result result;
        if (transmitter_run_execute(&shot, &worker->engine, &result, &worker->error))
            keep_levels(worker, fan, task, &shot, &result.levels);
        worker->checksum +=
            scramble(scramble((batch->first_run + task.fan) << 32 | task.ray) ^ result.checksum);
        worker->steps += (uint64_t)result.steps;
        free(result.levels.items);
        gridded_free(&gridded);
    } else {
        error_at(&worker->error, radial.scene->cell_origin, "a radial has too many cells of %g m",
                 cell_m);
    }
    world_free(&radial);
}

/*
 * Neighbouring rays cost about the same, so the ranks take them in turn. A thread that has run one
 * stops when a checkpoint is due.
 */
size_t batch_run(struct batch *batch)
{
    struct engine *engine = batch->engine;
    const size_t rank = (size_t)transport_rank(engine->transport),
                 ranks = (size_t)transport_ranks(engine->transport);
    const size_t count = batch->tasks.count;
    bool has_run = false;
#pragma omp parallel for num_threads(engine->team->threads) schedule(dynamic) firstprivate(has_run)
    for (size_t i = rank; i < count; i += ranks) {
        if (batch->are_done[i] || (has_run && checkpoints_requested(engine->checkpoints)))
            continue;
        batch->are_done[i] = has_run = true;
        const int thread = omp_get_thread_num();
        struct radial_worker *worker = &batch->workers[thread];
        stopwatch_enter(profile_watch(engine->profile, thread), PHASE_COMPUTE);
        if (!worker->error.kind)
            run_ray(batch, worker, batch->tasks.items[i]);
        stopwatch_enter(profile_watch(engine->profile, thread), PHASE_SYNCHRONIZATION);
        if (thread == 0)
            progress_show(&engine->progress, ((double)batch->first_run +
                                              (double)(batch->fans.count * i) / (double)count) /
                                                 (double)batch->shots);
    }
    return batch_share_done(batch);
}

size_t batch_share_done(struct batch *batch)
{
    size_t left = 0;
    transport_sum(batch->engine->transport, batch->are_done, (int)batch->tasks.count);
    for (size_t i = 0; i < batch->tasks.count; i++) {
        batch->are_done[i] = batch->are_done[i] != 0;
        left += !batch->are_done[i];
    }
    return left;
}

struct stored_level {
    uint32_t fan, ray, index, is_receiver;
    struct level value;
};

static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct batch *batch = self;
    if (kind != PIECE_GLOBAL)
        return;
    stream_write(stream, batch->are_done, batch->tasks.count * sizeof *batch->are_done);
    for (const struct radial_worker *worker = batch->workers;
         worker < batch->workers + batch->engine->team->threads; worker++) {
        for (size_t i = 0; i < worker->levels.count; i++) {
            const struct ray_level *level = &worker->levels.items[i];
            stream_write(stream,
                         &(struct stored_level){level->fan, level->ray, level->index,
                                                level->is_receiver, level->value},
                         sizeof(struct stored_level));
        }
    }
    stream_write(stream, &(struct stored_level){.fan = UINT32_MAX}, sizeof(struct stored_level));
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    (void)kind;
    struct batch *batch = self;
    stream_read(stream, batch->are_done, batch->tasks.count * sizeof *batch->are_done);
    for (struct stored_level level;
         stream_read(stream, &level, sizeof level) && level.fan < batch->fans.count;)
        LIST_ADD(&batch->workers->levels, (struct ray_level){level.fan, level.ray, level.index,
                                                             level.is_receiver, level.value});
}

struct checkpoint_callbacks batch_callbacks(struct batch *batch)
{
    return (struct checkpoint_callbacks){save, load, .self = batch};
}
