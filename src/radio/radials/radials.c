#include "src/radio/radials/radials.h"

#include "base/numbers.h"
#include "src/radio/radials/join.h"
#include "src/radio/shot/listeners.h"
#include "src/radio/shot/shot.h"

#include <omp.h>
#include <stdlib.h>

/* Fans are taken in batches of at least this many rays, so that small ones keep all threads busy.
 */
enum { BATCH_RAYS = 1024 };

struct task {
    size_t fan, ray;
};

/* A thread as a whole machine. */
struct hand {
    struct team team;
    struct engine engine;
    LIST(struct ray_level) levels;
    uint64_t checksum; /* a sum, so that the order of the rays does not matter */
    struct error error;
};

struct batch {
    const struct radio_plan *plan;
    struct engine *engine;
    struct hand *hands;
    size_t first_shot, shots;
    LIST(struct fan) fans;
    LIST(struct task) tasks;
};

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
        free(result.levels.items);
        landscape_free(&landscape);
    } else {
        error_at(&hand->error, radial.scene->cell_origin, "a radial has too many cells of %g m",
                 cell_m);
    }
    world_free(&radial);
}

/* Neighbouring rays cost about the same, so the ranks take them in turn. */
static void run_rays(struct batch *batch)
{
    struct engine *engine = batch->engine;
    const size_t rank = (size_t)transport_rank(engine->transport),
                 ranks = (size_t)transport_ranks(engine->transport);
    const size_t count = batch->tasks.count;
#pragma omp parallel for num_threads(engine->team->threads) schedule(dynamic)
    for (size_t i = rank; i < count; i += ranks) {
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
}

static bool run_batch(struct batch *batch, struct radio_results *results, struct error *error)
{
    struct engine *engine = batch->engine;
    const double started_s = engine_start_stepping(engine);
    run_rays(batch);
    for (int i = 0; i < engine->team->threads; i++)
        if (!error->kind)
            *error = batch->hands[i].error;
    const bool ok = transport_agree(engine->transport, error);
    engine_stop_stepping(engine, started_s);

    const bool is_root = transport_rank(engine->transport) == 0;
    struct join join = {batch->fans.items, batch->fans.count, batch->plan->grid.cell_m[X], NULL};
    LIST(struct ray_level) levels = {0};
    for (struct hand *hand = batch->hands; hand < batch->hands + engine->team->threads; hand++)
        while (hand->levels.count > 0)
            LIST_ADD(&levels, hand->levels.items[--hand->levels.count]);
    if (is_root)
        join_open(&join);
    transport_gather(engine->transport, levels.items, levels.count, sizeof *levels.items, join_take,
                     &join);
    if (is_root)
        join_close(&join, results, batch->first_shot);
    free(levels.items);
    return ok;
}

static void fill_batch(struct batch *batch, const struct world *world, const struct roster *roster)
{
    for (size_t shot = batch->first_shot; shot < roster->shots && batch->tasks.count < BATCH_RAYS;
         shot++) {
        struct fan fan = {world, &roster->senders[shot], roster->listeners, roster->listener_count,
                          .has_map = world->has_map && shot < roster->mapped};
        fan_spread(&fan, batch->plan->radials, batch->plan->grid.cell_m[X]);
        for (size_t ray = 0; ray < fan.rays.count; ray++)
            if (fan.rays.items[ray].range_m > 0)
                LIST_ADD(&batch->tasks, (struct task){batch->fans.count, ray});
        LIST_ADD(&batch->fans, fan);
    }
}

bool radials_run(const struct world *world, const struct radio_plan *plan, struct engine *engine,
                 struct radio_results *results, struct error *error)
{
    const struct roster roster = roster_of(world);
    const int threads = engine->team->threads;
    struct batch batch = {plan, engine, allocate((size_t)threads, sizeof *batch.hands),
                          .shots = roster.shots};
    for (int i = 0; i < threads; i++) {
        struct hand *hand = &batch.hands[i];
        hand->team = team_member(engine->team, i);
        hand->engine = (struct engine){.transport = transport_alone(engine->transport),
                                       .backend = engine->backend,
                                       .mode = SYNC_CONSERVATIVE,
                                       .team = &hand->team};
    }
    bool ok = true;
    while (ok && batch.first_shot < roster.shots) {
        fill_batch(&batch, world, &roster);
        ok = run_batch(&batch, results, error);
        batch.first_shot += batch.fans.count;
        batch.tasks.count = 0;
        while (batch.fans.count > 0)
            fan_free(&batch.fans.items[--batch.fans.count]);
    }

    struct engine_totals totals = {0};
    for (struct hand *hand = batch.hands; hand < batch.hands + threads; hand++) {
        engine_totals_add(&totals, &hand->engine.totals);
        totals.checksum += hand->checksum;
        transport_close(hand->engine.transport);
        free(hand->levels.items);
    }
    engine_gather_totals(engine, &totals, 1);
    transport_sum(engine->transport, &totals.checksum, 1);
    engine_hash(engine, totals.checksum);
    free(batch.hands);
    free(batch.fans.items);
    free(batch.tasks.items);
    return ok;
}
