#include "src/radio/radio.h"

#include "src/solvers/lattice/groups.h"
#include "src/solvers/lattice/radials/radials.h"

bool radio_plan(struct radio_job *job, const struct radio_scene *scene, const struct engine *engine,
                struct notes *notes, struct error *error)
{
    *job = (struct radio_job){0};
    return world_build(&job->world, scene, notes, error) &&
           radio_plan_make(&job->plan, &job->world, engine, notes, error) &&
           campaign_check(&job->world, &job->plan, engine, error);
}

bool radio_run(struct radio_job *job, struct engine *engine, struct notes *notes,
               struct error *error)
{
    struct levels *results = &job->results;
    const bool is_root = transport_rank(engine->transport) == 0;
    results_init(results, &job->world, &job->plan, is_root);
    if (job->plan.method == METHOD_RADIALS
            ? !radials_run(&job->world, &job->plan, engine, results, error)
            : !campaign_run(&job->world, &job->plan, engine, results, notes, error))
        return false;
    uint64_t below_floor = 0;
    for (size_t i = 0; is_root && i < results->source_count; i++)
        below_floor += results->pixels_below_floor[i];
    if (below_floor > 0)
        note_fact(notes, "Below the floor", "%.3g%% of the map, which has no values there",
                  100.0 * (double)below_floor /
                      (double)(results->source_count * pixels_count(&results->pixels)));
    if (is_root)
        coverage_compute(&job->coverage, results, notes);
    return true;
}

void radio_free(struct radio_job *job)
{
    coverage_free(&job->coverage);
    results_free(&job->results);
    radio_plan_free(&job->plan);
    world_free(&job->world);
}
