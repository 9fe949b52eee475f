#include "src/engine/tile_run.h"

#include "base/numbers.h"

#include <math.h>

enum { STEPS_BETWEEN_CHECKS = 1024 }; /* each costs a pause of all ranks */

static void show_progress(void *context, int step)
{
    struct tile_run *run = context;
    progress_show(&run->engine->progress, run->fraction_done
                                              ? run->fraction_done(run->context, step)
                                              : step / fmax(run->job.steps, 1));
}

bool tile_run_start(struct tile_run *run, struct engine *engine, const struct tile_job *job,
                    struct error *error)
{
    run->engine = engine;
    run->job = *job;
    run->step = 0;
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
        .progress_context = run,
    };
    const int *cells = job->layout->cells;
    engine->totals.cells = (uint64_t)cells[X] * (uint64_t)cells[Y] * (uint64_t)cells[Z];
    run->scheduler = scheduler_create(engine->transport, job->layout, &job->model, &options, error);
    return run->scheduler != NULL;
}

bool tile_run_advance(struct tile_run *run, int until, struct error *error)
{
    struct engine *engine = run->engine;
    const double started_s = engine_start_stepping(engine);
    bool ok = true;
    while (ok && run->step < until) {
        run->step = min_int(until, run->step + STEPS_BETWEEN_CHECKS);
        scheduler_advance(run->scheduler, run->step, error);
        if (run->job.check)
            run->job.check(run->job.model.self, run->step, error);
        ok = transport_agree(engine->transport, error);
    }
    engine_stop_stepping(engine, started_s);
    return ok;
}

void tile_run_end(struct tile_run *run)
{
    struct engine *engine = run->engine;
    if (!run->scheduler)
        return;
    struct engine_totals own = {.cells = engine->totals.cells, .steps = (uint64_t)run->step};
    scheduler_counts(run->scheduler, own.counts);
    transport_sum(engine->transport, own.counts, SCHEDULER_COUNTS);
    own.counts[COUNT_GVT_ROUNDS] /= (uint64_t)transport_ranks(engine->transport);
    engine_totals_add(&engine->totals, &own);
    engine_hash(engine, scheduler_checksum(run->scheduler));
    scheduler_destroy(run->scheduler);
}
