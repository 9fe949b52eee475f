/*
 * A job is a sequence of phases, and all ranks agree on the error after each. A failure on one rank
 * therefore stops every rank at the same point, and none is left waiting in a collective call.
 */
#include "src/runtime/job.h"

#include "numa/machine.h"
#include "src/runtime/engine/setup.h"

#include <assert.h>
#include <inttypes.h>
#include <stdlib.h>
#include <unistd.h>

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
    return all_ranks_ok(job);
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

/*
 * Started without a launcher, Open MPI would spawn a daemon that nothing needs. Without the daemon
 * all such processes of a user share one session folder, which one may remove while another is
 * creating it, so each gets its own.
 */
static void prepare_open_mpi(void)
{
    setenv("OMPI_MCA_ess_singleton_isolated", "1", 0);
    if (getenv("PMIX_RANK") || getenv("PMI_RANK") || getenv("SLURM_STEP_ID") ||
        getenv("ALPS_APP_PE"))
        return;
    const char *folder = getenv("TMPDIR");
    setenv("OMPI_MCA_orte_top_session_dir",
           path_printf("%s/ompi.%ld.%ld", folder && *folder ? folder : "/tmp", (long)getuid(),
                       (long)getpid())
               .text,
           0);
}

int job_execute(struct job *job, const struct job_kind *kind, void *self)
{
    assert(job->name && kind->run && kind->write);
    if (!job->settings.output)
        job->no_checkpoint_reason = "a checkpoint needs a folder: -o DIR";
    else if (!job->is_dry_run)
        recovery_catch_signals();

    prepare_open_mpi();
    struct error mpi_error = {0};
    struct transport *transport = job->engine.transport = transport_open(&mpi_error);
    if (!transport) {
        fprintf(stderr, "%s: %s\n", job->name, mpi_error.message);
        return ERROR_SYSTEM;
    }
    job->is_root = transport_rank(transport) == 0;

    struct folder_claim claim = {0};
    const bool is_planned = all_ranks_ok(job) && plan(job, kind, self);
    if (is_planned && job->is_dry_run)
        job_print_notes(job);
    else if (is_planned && open_folder(job, &claim) && run(job, kind, self))
        report(job, kind, self);
    if (job->error.kind && job->is_root)
        fprintf(stderr, "%s: %s\n", job->name, job->error.message);

    folder_release(&claim);
    json_decref(job->summary);
    profile_report_free(&job->profile_report);
    notes_free(&job->notes);
    engine_tear_down(&job->engine);
    transport_close(transport);
    return job->error.kind;
}
