#include "src/solvers/lattice/radials/radials.h"

#include "src/solvers/lattice/radials/batch.h"
#include "src/solvers/levels_storage.h"

#include <stdlib.h>

/*
 * Fans are taken in batches of at least this many rays, so that small ones keep all threads busy.
 */
enum { BATCH_RAYS = 1024 };

/* Where a batch of shots stands. The list of them is the same on all ranks. */
struct part {
    struct run_range shots;
    struct checkpoint_progress progress;
    bool is_saved;
};

typedef LIST(struct part) part_list;

static struct short_text unit_of(const struct part *part)
{
    struct short_text unit;
    snprintf(unit.text, sizeof unit.text, "radials-%zu", part->shots.first + 1);
    return unit;
}

static void join_batch(struct batch *batch, struct levels *results)
{
    struct engine *engine = batch->engine;
    const bool is_root = transport_rank(engine->transport) == 0;
    struct join join = {batch->fans.items, batch->fans.count, batch->plan->grid.cell_m[X], NULL};
    LIST(struct ray_level) levels = {0};
    for (struct radial_worker *worker = batch->workers;
         worker < batch->workers + engine->team->threads; worker++)
        while (worker->levels.count > 0)
            LIST_ADD(&levels, worker->levels.items[--worker->levels.count]);
    if (is_root)
        join_open(&join);
    transport_gather(engine->transport, levels.items, levels.count, sizeof *levels.items, join_take,
                     &join);
    if (is_root)
        join_close(&join, results, batch->first_run);
    free(levels.items);
}

/* Until all rays are done, or a checkpoint is due. */
static bool advance(struct batch *batch, struct checkpoint_progress *progress, struct error *error)
{
    struct engine *engine = batch->engine;
    const double started_s = engine_start_stepping(engine);
    progress->is_finished = batch_run(batch) == 0;
    uint64_t sums[2] = {0};
    for (struct radial_worker *worker = batch->workers;
         worker < batch->workers + engine->team->threads; worker++) {
        if (!error->kind)
            *error = worker->error;
        sums[0] += worker->steps;
        sums[1] += worker->checksum;
        worker->steps = worker->checksum = 0;
    }
    transport_sum(engine->transport, sums, 2);
    progress->steps += sums[0];
    progress->checksum += sums[1];
    engine_stop_stepping(engine, started_s);
    return transport_agree(engine->transport, error);
}

/* All that is not saved yet. Only the last part can be unfinished. */
static bool save(struct batch *batch, part_list *parts, struct error *error)
{
    for (struct part *part = parts->items; part < parts->items + parts->count && !error->kind;
         part++) {
        const struct checkpoint_callbacks callbacks =
            part->progress.is_finished ? results_callbacks(&part->shots) : batch_callbacks(batch);
        if (!part->is_saved)
            checkpoint_write(batch->engine->checkpoints, batch->engine->transport,
                             unit_of(part).text, part->progress, &callbacks, error);
        part->is_saved = part->progress.is_finished;
    }
    return !error->kind;
}

static bool resume(struct batch *batch, struct part *part, struct error *error)
{
    struct engine *engine = batch->engine;
    if (checkpoint_find(engine->checkpoints, unit_of(part).text, &part->progress, error)) {
        const struct checkpoint_callbacks callbacks =
            part->progress.is_finished ? results_callbacks(&part->shots) : batch_callbacks(batch);
        checkpoint_read(engine->checkpoints, engine->transport, unit_of(part).text, &callbacks,
                        error);
        part->is_saved = part->progress.is_finished;
        engine->totals.steps += part->progress.steps;
        engine->totals.resumed_steps += part->progress.steps;
    }
    batch_share_done(batch);
    return transport_agree(engine->transport, error);
}

static void run_batch(struct batch *batch, part_list *parts, struct error *error)
{
    const struct checkpoints *checkpoints = batch->engine->checkpoints;
    struct part *part = &parts->items[parts->count - 1];
    resume(batch, part, error);
    while (!error->kind && !part->progress.is_finished && advance(batch, &part->progress, error)) {
        const bool is_finished = part->progress.is_finished;
        if (is_finished)
            join_batch(batch, part->shots.results);
        const enum checkpoint_request request =
            checkpoints_agree(checkpoints, batch->engine->transport);
        const bool stops = request == REQUEST_STOP &&
                           !(is_finished && batch->first_run + batch->fans.count == batch->shots);
        if (checkpoints && (stops || !isinf(checkpoints->every_s)) && save(batch, parts, error) &&
            stops)
            checkpoints_stop(checkpoints, error);
    }
}

static void fill_batch(struct batch *batch, const struct world *world,
                       const struct site_roles *roles)
{
    for (size_t shot = batch->first_run; shot < roles->shots && batch->tasks.count < BATCH_RAYS;
         shot++) {
        struct fan fan = {world, &roles->senders[shot], roles->receivers, roles->receiver_count,
                          .has_map = world->has_map && shot < roles->mapped};
        fan_spread(&fan, batch->plan->radials, batch->plan->grid.cell_m[X]);
        for (size_t ray = 0; ray < fan.rays.count; ray++)
            if (fan.rays.items[ray].range_m > 0)
                LIST_ADD(&batch->tasks, (struct task){batch->fans.count, ray});
        LIST_ADD(&batch->fans, fan);
    }
}

bool radials_run(const struct world *world, const struct radio_plan *plan, struct engine *engine,
                 struct levels *results, struct error *error)
{
    const struct site_roles roles = roles_of(world);
    const int threads = engine->team->threads;
    struct batch batch = {plan, engine, allocate((size_t)threads, sizeof *batch.workers),
                          .shots = roles.shots};
    for (int i = 0; i < threads; i++) {
        struct radial_worker *worker = &batch.workers[i];
        worker->team = team_member(engine->team, i);
        worker->engine = (struct engine){.transport = transport_self(engine->transport),
                                         .backend = engine->backend,
                                         .mode = SYNC_CONSERVATIVE,
                                         .team = &worker->team};
    }
    part_list parts = {0};
    uint64_t checksum = 0;
    while (!error->kind && batch.first_run < roles.shots) {
        fill_batch(&batch, world, &roles);
        batch.are_done = allocate(batch.tasks.count, sizeof *batch.are_done);
        LIST_ADD(&parts, (struct part){.shots = {results, &plan->sampling, batch.first_run,
                                                 batch.fans.count}});
        run_batch(&batch, &parts, error);
        checksum += parts.items[parts.count - 1].progress.checksum;
        free(batch.are_done);
        batch.first_run += batch.fans.count;
        batch.tasks.count = 0;
        while (batch.fans.count > 0)
            fan_free(&batch.fans.items[--batch.fans.count]);
    }

    struct engine_totals totals = {0};
    for (struct radial_worker *worker = batch.workers; worker < batch.workers + threads; worker++) {
        engine_totals_add(&totals, &worker->engine.totals);
        transport_close(worker->engine.transport);
        free(worker->levels.items);
    }
    engine_gather_totals(engine, &totals, 1);
    engine_hash(engine, checksum);
    free(parts.items);
    free(batch.workers);
    free(batch.fans.items);
    free(batch.tasks.items);
    return !error->kind;
}
