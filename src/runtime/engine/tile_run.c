/*
 * The scheduler is advanced in segments of steps. Between two segments all ranks are at the same
 * step with no message in flight, so they can agree on errors and write a checkpoint. The length of
 * a segment follows the measured time of a step.
 */
#include "src/runtime/engine/tile_run.h"

#include "base/numbers.h"

#include <assert.h>
#include <math.h>

/* All ranks pause about this often, to look for errors and for checkpoint requests. */
static const double pause_every_s = 1;
static const double assumed_step_s = 0.02; /* assumed for a step until one has been timed */
enum { MAX_SEGMENT_STEPS = 1024 };

static void show_progress(void *context, int step)
{
    struct tile_run *run = context;
    progress_show(&run->engine->progress, run->fraction_done
                                              ? run->fraction_done(run->context, step)
                                              : step / fmax(run->job.steps, 1));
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
        &(struct checkpoint_callbacks){save, load, run, scheduler_cells(scheduler)}, error);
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
        .expected_steps = engine->ranks[X] ? 0 : job->steps,
        .migrate = engine->balances,
        .rollback_bytes = engine->rollback_bytes,
        .progress = engine->progress.visible ? show_progress : NULL,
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
    return checkpoint_write(
               engine->checkpoints, engine->transport, run->unit, progress,
               &(struct checkpoint_callbacks){save, load, run, scheduler_cells(run->scheduler)},
               error) &&
           (request != REQUEST_STOP || checkpoints_stop(engine->checkpoints, error));
}

/*
 * Returns the length of the next segment, which is the minimum over the ranks. It is a multiple of
 * both the sleep epoch and the steps of a pass through memory, unless checkpoints are wanted more
 * often than that.
 */
static int next_segment_steps(const struct tile_run *run, double step_s)
{
    const struct checkpoints *checkpoints = run->engine->checkpoints;
    if (!checkpoints)
        return MAX_SEGMENT_STEPS;
    const int passes = EPOCH_STEPS * scheduler_pass_steps(run->scheduler);
    const double fitting = fmin(fmin(pause_every_s, checkpoints->every_s) / step_s,
                                fmin(MAX_SEGMENT_STEPS, 4 * max_int(run->segment_steps, passes)));
    const int unit =
        fitting < passes && checkpoints->every_s < passes * step_s ? EPOCH_STEPS : passes;
    return (int)-transport_max(run->engine->transport, -max_int((int)fitting / unit, 1) * unit);
}

bool tile_run_advance(struct tile_run *run, int until, struct error *error)
{
    assert(run->scheduler);
    struct engine *engine = run->engine;
    const double started_s = engine_start_stepping(engine);
    bool ok = true;
    if (run->segment_steps == 0)
        run->segment_steps = next_segment_steps(run, assumed_step_s);
    while (ok && run->step < until &&
           (ok = run->step == run->first_step || checkpoint_if_due(run, error))) {
        const double segment_started_s = clock_seconds();
        const int steps = min_int(until - run->step, run->segment_steps);
        scheduler_advance(run->scheduler, run->step += steps, error);
        if (run->job.check)
            run->job.check(run->job.model.self, run->step, error);
        ok = transport_agree(engine->transport, error);
        run->segment_steps =
            next_segment_steps(run, fmax(clock_seconds() - segment_started_s, 1e-9) / steps);
    }
    engine_stop_stepping(engine, started_s);
    return ok;
}

void tile_run_end(struct tile_run *run)
{
    struct engine *engine = run->engine;
    if (!run->scheduler)
        return;
    struct engine_totals own = {.cells = engine->totals.cells,
                                .steps = (uint64_t)run->step,
                                .resumed_steps = (uint64_t)run->first_step};
    scheduler_counts(run->scheduler, own.counts);
    transport_sum(engine->transport, own.counts, SCHEDULER_COUNTS);
    own.counts[COUNT_GVT_ROUNDS] /= (uint64_t)transport_ranks(engine->transport);
    engine_totals_add(&engine->totals, &own);
    engine_hash(engine, scheduler_checksum(run->scheduler));
    scheduler_destroy(run->scheduler);
}
