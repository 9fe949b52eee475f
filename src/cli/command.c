/*
 * A scene as a job of src/runtime/job.h. The callbacks load the scene, and pass it to the lattice
 * code or to the radio code to be planned, run and written.
 */
#include "src/cli/command.h"

#include "src/report/outcome.h"
#include "src/report/radio/files.h"
#include "src/runtime/engine/recovery.h"
#include "src/scene/scene.h"
#include "src/util/input/values.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

struct scene_job {
    const struct options *options;
    double started_s;
    struct scene scene;
    struct lattice_job lattice;
    struct radio_job radio;
};

/* A list of receivers is often called receivers.csv, like the result that would replace it. */
static void check_inputs_are_safe(const input_files *inputs, struct job *job)
{
    for (size_t i = 0; i < inputs->count; i++)
        if (folder_would_replace(job->settings.output, inputs->items[i]))
            error_set(&job->error, ERROR_INPUT,
                      "%s: the results would overwrite this input; use another folder",
                      inputs->items[i]);
}

/* A run that began on the lattice ends there, even if the scene would now be marched. */
static void keep_resumed_solver(struct solver_spec *solver, const struct settings *settings)
{
    if (settings->resumes && settings->output && !solver->is_given &&
        solver->kind != SOLVER_LATTICE &&
        (recovery_has_unit(settings->output, "run-*") ||
         recovery_has_unit(settings->output, "radials-*"))) {
        solver->kind = SOLVER_LATTICE;
        solver->reason = "the checkpoint is the lattice's";
    }
}

static bool names_input_file(const void *context, const char *text)
{
    const struct scene *scene = context;
    const input_files *files = &scene->radio.files;
    if (files->count == 0 || !isnan(number_from_text(text, UNIT_NONE)))
        return false;
    char *path = path_beside(scene->path, text);
    bool is_found = false;
    for (size_t i = 0; i < files->count && !is_found; i++)
        is_found = strcmp(files->items[i], path) == 0;
    free(path);
    return is_found;
}

/* Files are compared by what was loaded from them, so each node may have a copy of its own. */
static void record_inputs(const struct scene_job *own, input_records *records)
{
    records_set_keys(records, &own->scene.root, names_input_file, &own->scene);
    if (!own->scene.is_lattice)
        radio_record_inputs(&own->radio, records);
}

static void plan(void *self, struct job *job)
{
    struct scene_job *own = self;
    const struct options *options = own->options;
    struct scene *scene = &own->scene;
    struct error *error = &job->error;
    if (!scene_load(scene, options->scene, options->overrides.items, options->overrides.count,
                    error))
        return;
    keep_resumed_solver(&scene->radio.solver, &job->settings);

    /* Reading the terrain and writing the results use as many threads as the run does. */
    omp_set_num_threads(job->engine.team->threads);
    if (scene->is_lattice && job->settings.groups > 1)
        error_set(error, ERROR_INPUT, "--groups is for the transmitters of a radio scene");
    else if (scene->is_lattice)
        lattice_plan(&own->lattice, &scene->lattice, &job->engine, &job->notes, error);
    else if (radio_files_check(&scene->radio, error))
        radio_plan(&own->radio, &scene->radio, &job->engine, &job->notes, error);
    if (!error->kind && transport_ranks(job->engine.transport) > 1)
        record_inputs(own, &job->inputs);
    if (!error->kind && job->is_dry_run && !scene->is_lattice)
        radio_warn_ahead(&own->radio, &job->engine, &job->notes);
    if (error->kind || job->is_dry_run)
        return;

    if (job->is_root)
        check_inputs_are_safe(&scene->radio.files, job);
    if (own->lattice.problem.send_threshold > 0 && transport_ranks(job->engine.transport) > 1)
        job->no_checkpoint_reason = "with a send_threshold, a run on several ranks cannot be saved";
    recovery_add_fingerprint(job->fingerprints, "the scene", node_hash(&scene->root));
    if (!scene->is_lattice)
        radio_add_fingerprints(&own->radio, job->fingerprints);
}

static void run(void *self, struct job *job)
{
    struct scene_job *own = self;
    struct engine *engine = &job->engine;
    job_print_notes(job);
    engine->progress = progress_start(job->is_root && !job->settings.quiet);
    if (own->scene.is_lattice)
        lattice_run(&own->lattice, engine, &job->notes, &job->error);
    else
        radio_run(&own->radio, engine, &job->notes, &job->error);
    progress_erase(&engine->progress);
    engine_note_totals(engine, &job->notes);
}

static void write_files(void *self, struct job *job, const struct result_folder *folder)
{
    const struct scene_job *own = self;
    const double first_step_s = job->engine.totals.first_step_s;
    const struct outcome outcome = {
        .job = job,
        .scene_path = own->scene.path,
        .lattice = own->scene.is_lattice ? &own->lattice : NULL,
        .radio = own->scene.is_lattice ? NULL : &own->radio,
        .started_s = own->started_s,
        .setup_s = (first_step_s > 0 ? first_step_s : clock_seconds()) - own->started_s,
    };
    outcome_write(&outcome, folder);
    note_fact(&job->notes, "Results", "%s; open %s/%s", job->settings.output, job->settings.output,
              result_file_names[RESULT_PAGE]);
}

static struct job job_of(const struct options *options, const struct error *error)
{
    struct job job = {"ebbwave", options->settings, .is_dry_run = options->command == COMMAND_CHECK,
                      .error = *error};
    for (size_t i = 0; i < options->records.count; i++)
        LIST_ADD(&job.inputs, options->records.items[i]);
    return job;
}

int command_check_alone(const struct options *options, const struct error *error)
{
    struct job job = job_of(options, error);
    const int status = job_check_alone(&job);
    job_close(&job);
    return status;
}

int command_execute(const struct options *options, double started_s, const struct error *error)
{
    const struct job_kind kind = {scheduler_count_names, COUNT_ROLLBACK_BYTES, .plan = plan,
                                  .run = run, .write = write_files};
    struct job job = job_of(options, error);
    struct scene_job own = {options, .started_s = started_s};
    const int status = job_execute(&job, &kind, &own);
    lattice_free(&own.lattice);
    radio_free(&own.radio);
    scene_free(&own.scene);
    return status;
}
