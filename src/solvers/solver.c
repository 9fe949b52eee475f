/*
 * The loop over a plan's batches, for any solver. It goes in rounds of as many batches as can run
 * side by side, skips those that a checkpoint holds as finished, and saves those that finish.
 */
#include "src/solvers/solver.h"

#include <assert.h>
#include <stdlib.h>

/* Reads the progress of a batch from its checkpoint, and its levels too if it is finished. */
static void load_batch(struct session *session, struct batch *batch, struct error *error)
{
    struct engine *engine = session->engine;
    if (!checkpoint_find(engine->checkpoints, batch->name, &batch->progress, error) ||
        !batch->progress.is_finished)
        return;
    struct run_range range = {session->levels, batch->first, batch->count};
    const struct checkpoint_callbacks callbacks = levels_callbacks(&range);
    batch->is_saved =
        checkpoint_read(engine->checkpoints, engine->transport, batch->name, &callbacks, error);
    engine->totals.steps += batch->progress.steps;
    engine->totals.resumed_steps += batch->progress.steps;
}

/* The levels of a finished batch take the place of the solver's state in the checkpoint. */
static bool save_finished(struct session *session, struct error *error)
{
    const struct engine *engine = session->engine;
    for (size_t i = 0; i < session->batches.count && !error->kind; i++) {
        struct batch *batch = &session->batches.items[i];
        struct run_range range = {session->levels, batch->first, batch->count};
        const struct checkpoint_callbacks callbacks = levels_callbacks(&range);
        if (batch->progress.is_finished && !batch->is_saved)
            batch->is_saved = checkpoint_write(engine->checkpoints, engine->transport, batch->name,
                                               batch->progress, &callbacks, error);
    }
    return !error->kind;
}

/* Runs the next batches that are not finished, and moves `next_run` past them. */
static bool run_round(struct session *session, size_t *next_run, struct error *error)
{
    const struct plan *plan = session->plan;
    size_t *round = allocate((size_t)session->concurrency, sizeof *round);
    int count = 0;
    while (*next_run < plan->roles.runs && count < session->concurrency && !error->kind) {
        struct batch batch = {.first = *next_run};
        plan->runner->next_batch(session, &batch);
        assert(batch.count > 0 && batch.first + batch.count <= plan->roles.runs);
        *next_run += batch.count;
        load_batch(session, &batch, error);
        transport_agree(session->engine->transport, error);
        if (!batch.progress.is_finished)
            round[count++] = session->batches.count;
        LIST_ADD(&session->batches, batch);
    }
    if (count > 0 && !error->kind)
        plan->runner->run(session, round, count, error);
    free(round);
    return !error->kind;
}

bool solver_run(const struct plan *plan, struct engine *engine, struct levels *levels,
                struct notes *notes, struct error *error)
{
    const struct checkpoints *checkpoints = engine->checkpoints;
    const bool saves_often = checkpoints && !isinf(checkpoints->every_s);
    struct session session = {plan, engine, levels, notes, .concurrency = 1};
    plan->runner->open(&session);
    for (size_t next_run = 0; next_run < plan->roles.runs && !error->kind;) {
        if (run_round(&session, &next_run, error) && next_run < plan->roles.runs &&
            checkpoints_agree(checkpoints, engine->transport) == REQUEST_STOP)
            checkpoints_stop(checkpoints, error);

        /* A failure to save must replace the stop, which promises a checkpoint. */
        struct error failure = {0};
        if ((error->kind == ERROR_STOPPED || (saves_often && !error->kind)) &&
            !save_finished(&session, &failure))
            *error = failure;
    }
    plan->runner->close(&session);
    free(session.batches.items);
    return !error->kind;
}
