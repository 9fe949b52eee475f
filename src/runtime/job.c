/*
 * A job is a sequence of phases, and all ranks agree on the error after each. A failure on one rank
 * therefore stops every rank at the same point, and none is left waiting in a collective call.
 */
#include "src/runtime/job.h"

#include "numa/machine.h"
#include "src/runtime/engine/setup.h"
#include "src/runtime/launch.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>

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
static bool open_folder(struct job *job, struct folder_claim *claim)
{
    if (job->is_root && job->settings.output)
        folder_claim(claim, job->settings.output, &job->error);
    if (!all_ranks_ok(job))
        return false;
    if (job->no_checkpoint_reason)
        recovery_refuse(&job->settings, job->no_checkpoint_reason, &job->error);
    else
        recovery_begin(&job->engine, &job->settings, job->fingerprints, &job->notes, &job->error);
    return all_ranks_ok(job);
}

static bool run(struct job *job, const struct job_kind *kind, void *self)
{
    struct engine *engine = &job->engine;
    team_bind(engine->team);
    kind->run(self, job);
    if (all_ranks_ok(job) && engine->profile)
        profile_report_gather(&job->profile_report, engine, &job->notes);
    team_unbind(engine->team);
    job->other_ranks_peak_bytes = job->is_root ? 0 : machine_peak_memory_bytes();
    transport_sum(engine->transport, &job->other_ranks_peak_bytes, 1);
    snprintf(job->checksum, sizeof job->checksum, "%016" PRIx64, engine->totals.checksum);
    return !job->error.kind;
}

/* Publishes all result files or none. The checkpoint is kept until they are in place. */
static bool publish(struct job *job, const struct job_kind *kind, void *self)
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

static void report(struct job *job, const struct job_kind *kind, void *self)
{
    if (job->is_root && kind->summarize)
        kind->summarize(self, job);
    const bool ok = !job->settings.output || publish(job, kind, self);
    if (!job->is_root || !(ok || kind->prints_after_write_error))
        return;
    job_print_notes(job);
    if (job->prints_json) {
        json_dumpf(job->summary, stdout, JSON_REAL_PRECISION(15));
        putchar('\n');
    }
    if (job->engine.profile && !job->settings.quiet)
        profile_report_print(job->prints_json ? stderr : stdout, &job->profile_report);
}

static bool start_mpi(struct job *job)
{
    launch_prepare_mpi();
    struct error error = {0};
    job->engine.transport = transport_open(&error);
    if (job->engine.transport)
        job->is_root = transport_rank(job->engine.transport) == 0;
    else
        fprintf(stderr, "%s: %s\n", job->name, error.message);
    return job->engine.transport != NULL;
}

/* Every rank must get here before any other collective call, since the options decide on those. */
static bool check_command_lines(struct job *job)
{
    records_set_text(&job->inputs, "the release of ebbwave", EBBWAVE_VERSION);
    if (job->settings.output)
        consistency_record_folder(&job->inputs, job->settings.output);
    return consistency_check(job->engine.transport, &job->inputs, &job->error);
}

int job_check_alone(struct job *job)
{
    const bool is_rank = launch_is_mpirun_rank(), has_mpi = is_rank && start_mpi(job);
    if (has_mpi) {
        if (!check_command_lines(job) && job->is_root)
            fprintf(stderr, "%s: %s\n", job->name, job->error.message);
        transport_close(job->engine.transport);
    }
    free(job->inputs.items);
    return has_mpi ? (int)job->error.kind : is_rank ? ERROR_SYSTEM : 0;
}

int job_execute(struct job *job, const struct job_kind *kind, void *self)
{
    assert(job->name && kind->run && kind->write);
    if (!job->settings.output)
        job->no_checkpoint_reason = "a checkpoint needs a folder: -o DIR";
    else if (!job->is_dry_run)
        recovery_catch_signals();
    if (!start_mpi(job)) {
        free(job->inputs.items);
        return ERROR_SYSTEM;
    }
    struct transport *transport = job->engine.transport;
    launch_check_copies(transport_ranks(transport), &job->error);

    struct folder_claim claim = {0};
    const bool is_planned = check_command_lines(job) && plan(job, kind, self);
    if (is_planned && job->is_dry_run)
        job_print_notes(job);
    else if (is_planned && open_folder(job, &claim) && run(job, kind, self))
        report(job, kind, self);
    if (job->error.kind && job->is_root)
        fprintf(stderr, "%s: %s\n", job->name, job->error.message);

    if (kind->close)
        kind->close(self);
    folder_release(&claim);
    free(job->inputs.items);
    json_decref(job->summary);
    profile_report_free(&job->profile_report);
    notes_free(&job->notes);
    engine_tear_down(&job->engine);
    transport_close(transport);
    return job->error.kind;
}
