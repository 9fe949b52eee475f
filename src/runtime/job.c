/*
 * A job is a sequence of phases, and all ranks agree on the error after each. A failure on one rank
 * therefore stops every rank at the same point, and none is left waiting in a collective call.
 */
#include "src/runtime/job.h"

#include "numa/machine.h"
#include "src/runtime/engine/setup.h"
#include "src/runtime/launch.h"

#include <assert.h>
#include <errno.h>
#include <inttypes.h>
#include <stdlib.h>
#include <string.h>

static bool all_ranks_ok(struct job *job)
{
    return transport_agree(job->engine.transport, &job->error);
}

void job_print_notes(struct job *job)
{
    if (job->is_root)
        notes_print(&job->notes, job->settings.quiet || job->prints_json ? NULL : stdout,
                    job->is_dry_run ? stdout : stderr);
}

uint64_t job_peak_memory_bytes(const struct job *job)
{
    return job->other_ranks_peak_bytes + machine_peak_memory_bytes();
}

static bool plan(struct job *job, const struct job_kind *kind, void *self)
{
    if (engine_set_up(&job->engine, &job->settings, &job->notes, &job->error) &&
        engine_start_profile(&job->engine, &job->settings, kind->count_names, kind->counts,
                             &job->error) &&
        kind->plan)
        kind->plan(self, job);
    return consistency_check(job->engine.transport, &job->inputs, &job->error);
}

/* The checkpoints are in the result folder, so they are touched only once that is locked. */
static bool open_folder(struct job *job)
{
    if (job->is_root && job->settings.output)
        folder_claim(&job->claim, job->settings.output, &job->error);
    if (!all_ranks_ok(job))
        return false;
    if (job->no_checkpoint_reason)
        recovery_refuse(&job->settings, job->no_checkpoint_reason, &job->error);
    else
        recovery_begin(&job->engine, &job->settings, job->fingerprints, &job->notes, &job->error);
    return all_ranks_ok(job);
}

bool job_end_run(struct job *job)
{
    struct engine *engine = &job->engine;
    if (all_ranks_ok(job) && engine->profile)
        profile_report_gather(&job->profile_report, engine, &job->notes);
    job->other_ranks_peak_bytes = job->is_root ? 0 : machine_peak_memory_bytes();
    transport_sum(engine->transport, &job->other_ranks_peak_bytes, 1);
    snprintf(job->checksum, sizeof job->checksum, "%016" PRIx64, engine->totals.checksum);
    return !job->error.kind;
}

/* Publishes all result files or none. The checkpoint is kept until they are in place. */
static bool write_folder(struct job *job, const struct job_kind *kind, void *self)
{
    struct result_folder folder = {0};
    const bool has_folder =
        job->is_root && folder_begin(&folder, job->settings.output, &job->error);
    if (all_ranks_ok(job))
        kind->write(self, job, &folder);
    if (has_folder && folder_end(&folder, job->earlier_files, &job->error))
        recovery_discard(&job->engine);
    return all_ranks_ok(job);
}

bool job_publish(struct job *job, const struct job_kind *kind, void *self)
{
    if (job->is_root && kind->summarize)
        kind->summarize(self, job);
    return !job->settings.output || write_folder(job, kind, self);
}

void job_print_results(struct job *job)
{
    if (!job->is_root)
        return;
    job_print_notes(job);
    if (job->prints_json) {
        json_dumpf(job->summary, stdout, JSON_REAL_PRECISION(15));
        putchar('\n');
    }
    if (job->engine.profile && !job->settings.quiet)
        profile_report_print(job->prints_json ? stderr : stdout, &job->profile_report);
}

void job_print_error(const struct job *job)
{
    if (job->error.kind && (job->is_root || !job->engine.transport))
        fprintf(stderr, "%s: %s\n", job->name, job->error.message);
}

/* The cause is known only if this last write fails too. */
int job_exit_status(const char *name, int status)
{
    const int cause = fflush(stdout) == 0 ? 0 : errno;
    if (!cause && !ferror(stdout))
        return status;
    fprintf(stderr, "%s: cannot write to standard output: %s\n", name,
            cause ? strerror(cause) : "some of it is lost, as on a full disk");
    return status ? status : ERROR_SYSTEM;
}

static bool join_world(struct job *job)
{
    if (launch_start_mpi(&job->error))
        job->engine.transport = transport_join(NULL, 0, &job->error);
    return job->engine.transport != NULL;
}

/* Every rank must get here before any other collective call, since the options decide on those. */
static bool check_command_lines(struct job *job)
{
    job->is_root = transport_rank(job->engine.transport) == 0;
    records_set_text(&job->inputs, "the release of ebbwave", EBBWAVE_VERSION);
    if (job->settings.output)
        consistency_record_folder(&job->inputs, job->settings.output);
    return consistency_check(job->engine.transport, &job->inputs, &job->error);
}

int job_check_alone(struct job *job)
{
    if (!launch_is_mpirun_rank() || (join_world(job) && check_command_lines(job)))
        return 0;
    job_print_error(job);
    return job->error.kind;
}

bool job_prepare(struct job *job, const struct job_kind *kind, void *self)
{
    assert(job->name && kind->write);
    if (!job->settings.output)
        job->no_checkpoint_reason = "a checkpoint needs a folder: -o DIR";
    else if (!job->is_dry_run && !job->settings.leaves_signals)
        recovery_catch_signals();
    if (!job->engine.transport) {
        if (!join_world(job))
            return false;
        launch_check_copies(transport_ranks(job->engine.transport), &job->error);
    }
    return check_command_lines(job) && plan(job, kind, self) &&
           (job->is_dry_run || open_folder(job));
}

void job_close(struct job *job)
{
    folder_release(&job->claim);
    free(job->inputs.items);
    json_decref(job->summary);
    profile_report_free(&job->profile_report);
    notes_free(&job->notes);
    engine_tear_down(&job->engine);
    if (job->engine.transport)
        transport_close(job->engine.transport);
}

static bool run(struct job *job, const struct job_kind *kind, void *self)
{
    team_bind(job->engine.team);
    kind->run(self, job);
    const bool ok = job_end_run(job);
    team_unbind(job->engine.team);
    return ok;
}

int job_execute(struct job *job, const struct job_kind *kind, void *self)
{
    const bool is_prepared = job_prepare(job, kind, self);
    if (is_prepared && job->is_dry_run)
        job_print_notes(job);
    else if (is_prepared && run(job, kind, self) && job_publish(job, kind, self))
        job_print_results(job);
    job_print_error(job);
    job_close(job);
    return job->error.kind;
}
