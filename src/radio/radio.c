/*
 * Builds the world, picks the solver, and drives it through the interface of solver.h. Nothing here
 * depends on how a solver works.
 */
#include "src/radio/radio.h"

#include "src/radio/error_warning.h"
#include "src/radio/solver_choice.h"
#include "src/runtime/engine/recovery.h"

#include <assert.h>

/* Each link takes a row of receivers.csv, and 40 bytes on rank 0. */
static const double max_links = 1e9;

bool radio_plan(struct radio_job *job, const struct radio_scene *scene, const struct engine *engine,
                struct notes *notes, struct error *error)
{
    *job = (struct radio_job){0};
    const struct world *world = &job->world;
    antenna_store_warn(&scene->antennas, notes);
    if (!world_build(&job->world, scene, notes, error))
        return false;
    const struct site_roles roles = roles_of(world);
    const double links = (double)roles.runs * (double)roles.receiver_count;
    if (links > max_links)
        return fail_at(
            error, roles.senders->site->label.origin,
            "these sites have %.3g links between them, and a run may have %.3g; split the scene",
            links, max_links);

    plan_note_scene(world, notes);
    job->solver = solver_choose(world, notes);
    job->plan = (struct plan){world, roles, .estimate = job->solver->estimate(world)};
    if (!job->solver->plan(&job->plan, engine, notes, error))
        return false;
    if (transport_rank(engine->transport) == 0)
        errors_forecast(&job->errors, job->solver, &job->plan, notes);
    return true;
}

void radio_warn_ahead(const struct radio_job *job, const struct engine *engine, struct notes *notes)
{
    error_warning_note(&job->errors, job->solver, &job->plan, engine, notes);
}

/* A run that release 0.1.0 began can only end with that release's grid and method. */
static bool undo_revision(struct radio_job *job, const struct engine *engine, struct notes *notes,
                          struct error *error)
{
    struct plan *plan = &job->plan;
    plan_free(plan);
    *plan = (struct plan){plan->world, plan->roles, plan->estimate, .is_unrevised = true};
    struct notes repeated = {0};
    job->solver->plan(plan, engine, &repeated, error);
    notes_free(&repeated);
    note_fact(notes, "Checkpoint",
              "from an earlier release, so the run kept that release's method");
    return transport_agree(engine->transport, error);
}

bool radio_run(struct radio_job *job, struct engine *engine, struct notes *notes,
               struct error *error)
{
    assert(job->plan.runner);
    if (job->plan.revision && recovery_predates_revision(engine) &&
        !undo_revision(job, engine, notes, error))
        return false;
    struct levels *levels = &job->levels;
    const bool is_root = transport_rank(engine->transport) == 0;
    levels_init(levels, &job->plan, is_root);
    if (!solver_run(&job->plan, engine, levels, notes, error))
        return false;
    uint64_t below_floor = 0;
    for (size_t i = 0; is_root && i < levels->source_count; i++)
        below_floor += levels->pixels_below_floor[i];
    if (below_floor > 0)
        note_fact(notes, "Below the floor", "%.3g%% of the map, which has only a bound there",
                  100.0 * (double)below_floor /
                      (double)(levels->source_count * pixels_count(&levels->plan->pixels)));
    if (!is_root)
        return true;
    errors_compute(&job->errors, job->solver, levels, notes);
    error_warning_note(&job->errors, job->solver, &job->plan, engine, notes);
    coverage_compute(&job->coverage, levels, &job->errors, notes);
    return true;
}

void radio_free(struct radio_job *job)
{
    coverage_free(&job->coverage);
    errors_free(&job->errors);
    levels_free(&job->levels);
    plan_free(&job->plan);
    world_free(&job->world);
}
