/*
 * Wraps the wave model in a job for the scheduler, with a check that fails the run if the field has
 * left the range of its integers.
 */
#include "src/solvers/wave/run.h"

#include <assert.h>

static void check_range(void *self, int step, struct error *error)
{
    if (((const struct wave_model *)self)->overflows > 0)
        error_set(error, ERROR_SYSTEM,
                  "the field left the range of its 32-bit integers before step %d, so the "
                  "results would be wrong; is a source shut into a very small space?",
                  step + 1);
}

bool wave_run_start(struct wave_run *run, struct wave_problem *problem, struct error *error)
{
    assert(run->tiles.engine);
    const struct tile_job job = {
        .layout = &problem->layout,
        .model = wave_model_init(&run->model, problem, run->tiles.engine->backend),
        .steps = problem->steps,
        .sleeps = problem->sleep_threshold > 0,
        .even_load = problem->even_load,
        .check = check_range};
    return tile_run_start(&run->tiles, &job, error);
}

void wave_run_end(struct wave_run *run)
{
    tile_run_end(&run->tiles);
    wave_model_free(&run->model);
}
