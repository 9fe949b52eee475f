#include "src/radio/radials/batch.h"

#include "base/numbers.h"
#include "src/radio/shot/listeners.h"
#include "src/radio/shot/shot.h"

#include <omp.h>
#include <stdlib.h>

static void keep_levels(struct hand *hand, const struct fan *fan, struct task task,
                        const struct shot *shot, const level_list *levels)
{
    struct gain *corners = allocate(shot->listener_count * LISTENER_CORNERS, sizeof *corners);
    for (size_t i = 0; i < levels->count; i++) {
        const struct level *level = &levels->items[i];
        if (level_kind_of(level->target) == LEVEL_CORNER)
            corners[level_index_of(level->target)] = level->value;
        else
            LIST_ADD(&hand->levels, (struct ray_level){(uint32_t)task.fan, (uint32_t)task.ray,
                                                       (uint32_t)level_index_of(level->target),
                                                       false, level->value});
    }
    int side;
    for (size_t i = 0, next = 0; i < fan->listener_count; i++) {
        if (!fan_serves(fan, task.ray, i, &side))
            continue;
        const struct gain gain =
            listeners_blend(shot->landscape->world, &shot->plan->grid, &shot->listeners[next],
                            &corners[next * LISTENER_CORNERS]);
        LIST_ADD(&hand->levels,
                 (struct ray_level){(uint32_t)task.fan, (uint32_t)side, (uint32_t)i, true, gain});
        next++;
    }
    free(corners);
}

static void run_ray(const struct batch *batch, struct hand *hand, struct task task)
{
    const struct fan *fan = &batch->fans.items[task.fan];
    const double cell_m = batch->plan->grid.cell_m[X];
    struct world radial;
    struct radio_plan plan = {0};
    fan_make_radial(&radial, fan, task.ray, cell_m);
    if (radio_plan_grid(&plan, &radial, &hand->engine, cell_m)) {
        struct landscape landscape;
        landscape_init(&landscape, &radial, &plan.grid);
        const struct shot shot = {&plan,
                                  &landscape,
                                  radial.transmitters,
                                  radial.receivers,
                                  1,
                                  radial.receiver_count,
                                  .has_map = fan->has_map};
        struct shot_result result;
        if (shot_fire(&shot, &hand->engine, &result, &hand->error))
            keep_levels(hand, fan, task, &shot, &result.levels);
        hand->checksum +=
            scramble(scramble((batch->first_shot + task.fan) << 32 | task.ray) ^ result.checksum);
        hand->steps += (uint64_t)result.steps;
        free(result.levels.items);
        landscape_free(&landscape);
    } else {
        error_at(&hand->error, radial.scene->cell_origin, "a radial has too many cells of %g m",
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
        if (batch->are_done[i] || (has_run && checkpoints_urge(engine->checkpoints)))
            continue;
        batch->are_done[i] = has_run = true;
        const int thread = omp_get_thread_num();
        struct hand *hand = &batch->hands[thread];
        stopwatch_enter(profile_watch(engine->profile, thread), PHASE_COMPUTE);
        if (!hand->error.kind)
            run_ray(batch, hand, batch->tasks.items[i]);
        stopwatch_enter(profile_watch(engine->profile, thread), PHASE_SYNCHRONIZATION);
        if (thread == 0)
            progress_show(&engine->progress, ((double)batch->first_shot +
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
    uint32_t fan, ray, index, is_listener;
    struct gain value;
};

static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct batch *batch = self;
    if (kind != PIECE_LOOSE)
        return;
    stream_write(stream, batch->are_done, batch->tasks.count * sizeof *batch->are_done);
    for (const struct hand *hand = batch->hands; hand < batch->hands + batch->engine->team->threads;
         hand++) {
        for (size_t i = 0; i < hand->levels.count; i++) {
            const struct ray_level *level = &hand->levels.items[i];
            stream_write(stream,
                         &(struct stored_level){level->fan, level->ray, level->index,
                                                level->is_listener, level->value},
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
        LIST_ADD(&batch->hands->levels, (struct ray_level){level.fan, level.ray, level.index,
                                                           level.is_listener, level.value});
}

struct keeper batch_keeper(struct batch *batch)
{
    return (struct keeper){save, load, .self = batch};
}
