#include "src/radio/radials/radials.h"

#include "src/radio/radials/batch.h"
#include "src/radio/results/storage.h"

#include <stdlib.h>

/*
 * Fans are taken in batches of at least this many rays, so that small ones keep all threads busy.
 */
enum { BATCH_RAYS = 1024 };

/* Where a batch of shots stands. The list of them is the same on all ranks. */
struct part {
    struct shot_range shots;
    struct standing standing;
    bool is_saved;
};

typedef LIST(struct part) part_list;

static struct phrase unit_of(const struct part *part)
{
    struct phrase unit;
    snprintf(unit.text, sizeof unit.text, "radials-%zu", part->shots.first + 1);
    return unit;
}

static void join_batch(struct batch *batch, struct radio_results *results)
{
    struct engine *engine = batch->engine;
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
}

/* Until all rays are done, or a checkpoint is due. */
static bool advance(struct batch *batch, struct standing *standing, struct error *error)
{
    struct engine *engine = batch->engine;
    const double started_s = engine_start_stepping(engine);
    standing->is_finished = batch_run(batch) == 0;
    uint64_t sums[2] = {0};
    for (struct hand *hand = batch->hands; hand < batch->hands + engine->team->threads; hand++) {
        if (!error->kind)
            *error = hand->error;
        sums[0] += hand->steps;
        sums[1] += hand->checksum;
        hand->steps = hand->checksum = 0;
    }
    transport_sum(engine->transport, sums, 2);
    standing->steps += sums[0];
    standing->checksum += sums[1];
    engine_stop_stepping(engine, started_s);
    return transport_agree(engine->transport, error);
}

/* All that is not saved yet. Only the last part can be unfinished. */
static bool save(struct batch *batch, part_list *parts, struct error *error)
{
    for (struct part *part = parts->items; part < parts->items + parts->count && !error->kind;
         part++) {
        const struct keeper keeper =
            part->standing.is_finished ? results_keeper(&part->shots) : batch_keeper(batch);
        if (!part->is_saved)
            checkpoint_write(batch->engine->checkpoints, batch->engine->transport,
                             unit_of(part).text, part->standing, &keeper, error);
        part->is_saved = part->standing.is_finished;
    }
    return !error->kind;
}

static bool resume(struct batch *batch, struct part *part, struct error *error)
{
    struct engine *engine = batch->engine;
    if (checkpoint_find(engine->checkpoints, unit_of(part).text, &part->standing, error)) {
        const struct keeper keeper =
            part->standing.is_finished ? results_keeper(&part->shots) : batch_keeper(batch);
        checkpoint_read(engine->checkpoints, engine->transport, unit_of(part).text, &keeper, error);
        part->is_saved = part->standing.is_finished;
        engine->totals.steps += part->standing.steps;
        engine->totals.resumed_steps += part->standing.steps;
    }
    batch_share_done(batch);
    return transport_agree(engine->transport, error);
}

static void run_batch(struct batch *batch, part_list *parts, struct error *error)
{
    const struct checkpoints *checkpoints = batch->engine->checkpoints;
    struct part *part = &parts->items[parts->count - 1];
    resume(batch, part, error);
    while (!error->kind && !part->standing.is_finished && advance(batch, &part->standing, error)) {
        const bool is_finished = part->standing.is_finished;
        if (is_finished)
            join_batch(batch, part->shots.results);
        const enum urge urge = checkpoints_agree(checkpoints, batch->engine->transport);
        const bool stops = urge == URGE_STOP &&
                           !(is_finished && batch->first_shot + batch->fans.count == batch->shots);
        if (checkpoints && (stops || !isinf(checkpoints->every_s)) && save(batch, parts, error) &&
            stops)
            checkpoints_stop(checkpoints, error);
    }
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
    part_list parts = {0};
    uint64_t checksum = 0;
    while (!error->kind && batch.first_shot < roster.shots) {
        fill_batch(&batch, world, &roster);
        batch.are_done = allocate(batch.tasks.count, sizeof *batch.are_done);
        LIST_ADD(&parts, (struct part){.shots = {results, &plan->sampling, batch.first_shot,
                                                 batch.fans.count}});
        run_batch(&batch, &parts, error);
        checksum += parts.items[parts.count - 1].standing.checksum;
        free(batch.are_done);
        batch.first_shot += batch.fans.count;
        batch.tasks.count = 0;
        while (batch.fans.count > 0)
            fan_free(&batch.fans.items[--batch.fans.count]);
    }

    struct engine_totals totals = {0};
    for (struct hand *hand = batch.hands; hand < batch.hands + threads; hand++) {
        engine_totals_add(&totals, &hand->engine.totals);
        transport_close(hand->engine.transport);
        free(hand->levels.items);
    }
    engine_gather_totals(engine, &totals, 1);
    engine_hash(engine, checksum);
    free(parts.items);
    free(batch.hands);
    free(batch.fans.items);
    free(batch.tasks.items);
    return !error->kind;
}
