/*
 * The scheduler runs until a rank has an error or a checkpoint is due. It then pauses with all
 * ranks at the same step and no message in flight, so they can agree on the error or write the
 * checkpoint.
 */
#include "src/runtime/engine/tile_run.h"

#include "base/numbers.h"

#include <assert.h>
#include <math.h>

static void show_progress(void *context, int step)
{
    struct tile_run *run = context;
    progress_show(&run->engine->progress, run->fraction_done
                                              ? run->fraction_done(run->context, step)
                                              : step / fmax(run->job.steps, 1));
}

static bool wants_pause(void *context)
{
    const struct tile_run *run = context;
    struct error error = {0};
    if (run->job.check)
        run->job.check(run->job.model.self, run->step, &error);
    return error.kind || checkpoints_requested(run->engine->checkpoints) != REQUEST_NONE;
}

static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct tile_run *run = self;
    if (run->save)
        run->save(run->context, run->step, kind, stream);
    if (kind == PIECE_SPATIAL)
        scheduler_save(run->scheduler, stream);
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct tile_run *run = self;
    if (run->load)
        run->load(run->context, kind, stream);
    if (kind == PIECE_SPATIAL)
        scheduler_load(run->scheduler, stream);
}

static bool restore(void *context, struct scheduler *scheduler, struct error *error)
{
    struct tile_run *run = context;
    run->scheduler = scheduler;
    return checkpoint_read(
        run->engine->checkpoints, run->engine->transport, run->unit,
        &(struct checkpoint_callbacks){save, load, run, .extent = scheduler_cells(scheduler)},
        error);
}

/*
 * The checkpoint's tile height replaces the layout's. They differ only where tiles never sleep:
 * there the height follows the ranks, and does not change the results.
 */
bool tile_run_open(struct tile_run *run, struct engine *engine, struct layout *layout,
                   struct error *error)
{
    assert(!run->engine && !run->scheduler);
    struct checkpoint_progress progress;
    run->engine = engine;
    if (checkpoint_find(engine->checkpoints, run->unit, &progress, error)) {
        run->step = run->first_step = (int)progress.steps;
        layout->tile_size[Z] = (int)progress.extra;
    }
    return !engine->checkpoints || transport_agree(engine->transport, error);
}

/* The network is measured once for each engine, and only if the choice is open. */
static int choose_halo_depth(struct engine *engine, const struct tile_job *job)
{
    if (engine->halo_depth > 0)
        return engine->halo_depth;
    if (transport_ranks(engine->transport) == 1 || engine->mode == SYNC_STEPPED)
        return 1;
    if (engine->speed.threads == 0)
        engine->speed = transport_measure_speed(engine->transport, engine->team->threads);
    return decomposition_choose_depth(job->layout, job->sleeps, &engine->speed);
}

bool tile_run_start(struct tile_run *run, const struct tile_job *job, struct error *error)
{
    assert(run->engine && !run->scheduler);
    struct engine *engine = run->engine;
    run->job = *job;
    const struct scheduler_options options = {
        .mode = engine->mode,
        .team = engine->team,
        .profile = engine->profile,
        .sleep = job->sleeps,
        .even_load = job->even_load,
        .needs_boxes = job->needs_boxes,
        .expected_steps = engine->ranks[X] ? 0 : job->steps,
        .balance = engine->balance,
        .halo_depth = choose_halo_depth(engine, job),
        /* A sleeping boundary is predicted well, while a deep halo may reach tiles that are awake.
         */
        .starts_plain = engine->halo_depth == 0 && engine->mode != SYNC_CONSERVATIVE && job->sleeps,
        .rollback_bytes = engine->rollback_bytes,
        .progress = engine->progress.visible ? show_progress : NULL,
        .wants_pause = wants_pause,
        .first_step = run->first_step,
        .restore = restore,
        .context = run,
    };
    const int *cells = job->layout->cells;
    engine->totals.cells = (uint64_t)cells[X] * (uint64_t)cells[Y] * (uint64_t)cells[Z];
    run->scheduler = scheduler_create(engine->transport, job->layout, &job->model, &options, error);
    return run->scheduler != NULL;
}

static bool checkpoint_if_due(struct tile_run *run, struct error *error)
{
    struct engine *engine = run->engine;
    const enum checkpoint_request request =
        checkpoints_agree(engine->checkpoints, engine->transport);
    if (request == REQUEST_NONE)
        return true;
    const struct checkpoint_progress progress = {.steps = (uint64_t)run->step,
                                                 .extra = run->job.layout->tile_size[Z]};
    return checkpoint_write(engine->checkpoints, engine->transport, run->unit, progress,
                            &(struct checkpoint_callbacks){
                                save, load, run, .extent = scheduler_cells(run->scheduler)},
                            error) &&
           (request != REQUEST_STOP || checkpoints_stop(engine->checkpoints, error));
}

/* The caller may have paused within an epoch, where the tiles cannot be saved. */
static bool can_checkpoint(const struct tile_run *run)
{
    return run->step > run->first_step && run->step % EPOCH_STEPS == 0;
}

bool tile_run_advance(struct tile_run *run, int until, struct error *error)
{
    assert(run->scheduler);
    struct engine *engine = run->engine;
    const double started_s = engine_start_stepping(engine);
    bool ok = true;
    while (ok && run->step < until &&
           (ok = !can_checkpoint(run) || checkpoint_if_due(run, error))) {
        scheduler_advance(run->scheduler, until, error);
        run->step = scheduler_step(run->scheduler);
        if (run->job.check)
            run->job.check(run->job.model.self, run->step, error);
        ok = transport_agree(engine->transport, error);
    }
    engine_stop_stepping(engine, started_s);
    return ok;
}

void tile_run_add_totals(const struct tile_run *run)
{
    struct engine *engine = run->engine;
    struct engine_totals own = {.cells = engine->totals.cells,
                                .steps = (uint64_t)run->step,
                                .resumed_steps = (uint64_t)run->first_step};
    scheduler_counts(run->scheduler, own.counts);
    transport_sum(engine->transport, own.counts, SCHEDULER_COUNTS);
    static const enum scheduler_count same_on_all[] = {COUNT_GVT_ROUNDS, COUNT_PAUSES,
                                                       COUNT_HALO_DEPTH};
    for (size_t i = 0; i < COUNT_OF(same_on_all); i++)
        own.counts[same_on_all[i]] /= (uint64_t)transport_ranks(engine->transport);
    engine_totals_add(&engine->totals, &own);
    engine_hash(engine, scheduler_checksum(run->scheduler));
}

void tile_run_end(struct tile_run *run)
{
    if (run->scheduler)
        tile_run_add_totals(run);
    scheduler_destroy(run->scheduler);
}
