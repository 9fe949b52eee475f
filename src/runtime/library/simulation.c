/*
 * A simulation is a job of src/runtime/job.h whose phases the host calls one by one. The results
 * are renewed at the end of each call, so that reading them needs no other rank.
 */
#include "src/runtime/library/simulation.h"

#include "base/hash.h"
#include "src/runtime/library/tables.h"

#include <math.h>
#include <omp.h>
#include <stdlib.h>
#include <string.h>

enum { MODEL_SUMMARY_FORMAT = 1 };

_Static_assert((int)EBB_FAILED == ERROR_SYSTEM && (int)EBB_BAD_INPUT == ERROR_INPUT &&
                   (int)EBB_INTERRUPTED == ERROR_STOPPED,
               "an error's kind is its status");

/* A profile registers its counts with PAPI, under one name for the whole process. */
static atomic_flag is_profiling = ATOMIC_FLAG_INIT;

struct ebb_simulation *simulation_create(const struct simulation_kind *kind, void *self)
{
    struct ebb_simulation *simulation = self ? calloc(1, sizeof *simulation) : NULL;
    if (!simulation) {
        free(self);
        return NULL;
    }
    simulation->kind = kind;
    simulation->self = self;
    simulation->stage = STAGE_CREATED;
    simulation->job.name = "ebbwave";
    return simulation;
}

void simulation_copy_struct(void *to, size_t bytes, const void *from, size_t from_bytes,
                            struct error *error)
{
    if (!from) {
        error_set(error, ERROR_SYSTEM, "the model is NULL");
        return;
    }
    memcpy(to, from, from_bytes < bytes ? from_bytes : bytes);
    for (size_t i = bytes; i < from_bytes; i++)
        if (((const char *)from)[i])
            error_set(error, ERROR_SYSTEM,
                      "this program sets a field that needs a later release of ebbwave than %s",
                      EBBWAVE_VERSION);
}

static bool is_allowed(struct ebb_simulation *simulation, const struct call *call)
{
    const enum stage stage = simulation->stage;
    if (!(call->stages & stage))
        return fail_input(&simulation->misuse, "%s(): the simulation %s", call->name,
                          stage == STAGE_CREATED   ? "is not configured yet"
                          : stage == STAGE_STARTED ? "is already configured"
                                                   : "has finished");
    return transport_stage() != TRANSPORT_FINALIZED ||
           fail_system(&simulation->job.error,
                       "MPI has been finalized, and cannot be started again");
}

/* Ranks that differ in their calls, or a team that lacks threads, would wait for ever. */
static bool all_can_act(struct ebb_simulation *simulation, const struct call *call)
{
    const struct engine *engine = &simulation->job.engine;
    struct error *misuse = &simulation->misuse;
    const uint64_t own = HASH_NUMBERS(hash_text(0, call->name), call->time);
    uint64_t first = own;
    transport_broadcast(engine->transport, &first, sizeof first);
    omp_set_dynamic(0);
    const int threads = team_claim_threads(engine->team->threads);
    if (isnan(call->time))
        error_set(misuse, ERROR_INPUT, "%s(): the time is NaN", call->name);
    if (own != first)
        error_set(misuse, ERROR_INPUT, "rank %d calls %s(), and rank 0 differs in its call or time",
                  transport_rank(engine->transport), call->name);
    if (threads < engine->team->threads)
        error_set(misuse, ERROR_INPUT,
                  "%s(): OpenMP gives only %d of the simulation's %d threads here; call it from "
                  "outside a parallel region, or configure it inside",
                  call->name, threads, engine->team->threads);
    return transport_agree(engine->transport, misuse);
}

static bool is_awaited(const struct ebb_simulation *simulation)
{
    const struct job *job = &simulation->job;
    return simulation->stage == STAGE_STARTED && !job->error.kind &&
           transport_ranks(job->engine.transport) > 1;
}

enum ebb_status simulation_call(struct ebb_simulation *simulation, const struct call *call)
{
    if (!simulation || simulation->is_in_call)
        return simulation ? EBB_MISUSE : EBB_FAILED;
    struct job *job = &simulation->job;
    simulation->misuse = (struct error){0};
    if (!job->error.kind && is_allowed(simulation, call)) {
        simulation->is_in_call = true;
        host_enter(&simulation->host, job->engine.checkpoints != NULL);
        if (simulation->stage == STAGE_CREATED) {
            call->act(simulation, call->argument);
        } else if (all_can_act(simulation, call)) {
            team_bind(job->engine.team);
            call->act(simulation, call->argument);
            team_unbind(job->engine.team);
        }
        host_leave(&simulation->host, is_awaited(simulation));
        simulation->is_in_call = false;
    }
    return simulation->misuse.kind ? EBB_MISUSE : (enum ebb_status)job->error.kind;
}

static void summarize(void *self, struct job *job)
{
    struct ebb_simulation *simulation = self;
    const struct engine *engine = &job->engine;
    job->summary = allocated(
        json_pack("{si si si sf ss sI so}", "format", MODEL_SUMMARY_FORMAT, "ranks",
                  transport_ranks(engine->transport), "threads", engine->team->threads, "seconds",
                  engine->totals.step_seconds, "checksum", job->checksum, "peak_memory_bytes",
                  (json_int_t)job_peak_memory_bytes(job), "warnings", json_warnings(&job->notes)));
    simulation->kind->summarize(simulation->self, job);
    note_fact(&job->notes, "Checksum", "%s", job->checksum);
    simulation->summary = allocated(json_dumps(job->summary, JSON_REAL_PRECISION(15)));
}

static void write_files(void *self, struct job *job, const struct result_folder *folder)
{
    const struct ebb_simulation *simulation = self;
    if (!job->is_root)
        return;
    simulation->kind->report(simulation->self,
                             &(struct ebb_report){.folder = folder, .error = &job->error});
    if (!job->engine.profile || profile_files_write(folder, &job->profile_report, &job->error))
        folder_write(folder, RESULT_SUMMARY, json_write, job->summary, &job->error);
}

static struct job_kind job_kind_of(const struct ebb_simulation *simulation)
{
    return (struct job_kind){simulation->kind->count_names, simulation->kind->counts,
                             .summarize = summarize, .write = write_files};
}

static void configure_model(struct ebb_simulation *simulation)
{
    struct job *job = &simulation->job;
    recovery_add_fingerprint(job->fingerprints, "the parameters",
                             parameters_record(&simulation->parameters, &job->inputs));
    tables_record_in(&job->inputs);
    simulation->kind->configure(simulation->self, job, simulation->flags.given);
    tables_record_in(NULL);
    for (const struct fingerprint *next = job->fingerprints;
         next < job->fingerprints + MAX_FINGERPRINTS && *next->name; next++)
        records_set(&job->inputs, next->name, next->hash);
}

void simulation_configure(struct ebb_simulation *simulation)
{
    struct job *job = &simulation->job;
    job->settings.leaves_signals = !simulation->host.catches_signals;
    if (job->settings.traces && !job->settings.output)
        error_at(&job->error, command_line, "--trace needs a folder: -o DIR");
    if (job->settings.profiles &&
        !(simulation->has_profile = !atomic_flag_test_and_set(&is_profiling)))
        error_at(&job->error, command_line, "--profile: another simulation has a profile");
    if (job->settings.output && !job->settings.leaves_signals)
        recovery_catch_signals(); /* configure() may read large inputs */
    if (parameters_read_file(&simulation->parameters, &simulation->flags, simulation->flags_in_file,
                             &job->error))
        configure_model(simulation);
}

void simulation_start(struct ebb_simulation *simulation)
{
    struct job *job = &simulation->job;
    const struct job_kind kind = job_kind_of(simulation);
    if (!job_prepare(job, &kind, simulation))
        return;
    team_bind(job->engine.team);
    simulation->kind->start(simulation->self, job);
    team_unbind(job->engine.team);
    simulation->stage = STAGE_STARTED;
}

static void show_warnings(struct ebb_simulation *simulation)
{
    const text_list *warnings = &simulation->job.notes.warnings;
    simulation->results.warnings = (const char *const *)warnings->items;
    simulation->results.warning_count = warnings->count;
}

void simulation_read_results(struct ebb_simulation *simulation)
{
    struct job *job = &simulation->job;
    const struct engine *engine = &job->engine;
    struct ebb_results *results = &simulation->results;
    simulation->kind->read_results(simulation->self, job, results);
    results->checksum = engine->totals.checksum;
    results->undone = engine->totals.counts[COUNT_UPDATES_REVERSED];
    results->seconds = engine->totals.step_seconds;
    results->rank = transport_rank(engine->transport);
    results->ranks = transport_ranks(engine->transport);
    results->threads = engine->team->threads;
    show_warnings(simulation);
}

static void finish(struct ebb_simulation *simulation, void *unused)
{
    (void)unused;
    struct job *job = &simulation->job;
    simulation->kind->finish(simulation->self, job);
    if (job->error.kind)
        return;
    simulation_read_results(simulation);
    job_end_run(job);
    simulation->stage = STAGE_FINISHED;

    /* A report() may start threads of its own, which would inherit this one's binding. */
    team_unbind(job->engine.team);
    const struct job_kind kind = job_kind_of(simulation);
    const locale_t found = host_use_decimal_points();
    job_publish(job, &kind, simulation);
    host_restore_locale(found);
    show_warnings(simulation);
    simulation->results.summary = simulation->summary;
    if (simulation->results.ending == EBB_RUNNING)
        simulation->results.ending = EBB_ENDED_BY_HOST;
}

static void run_until(struct ebb_simulation *simulation, void *time)
{
    simulation->kind->advance(simulation->self, &simulation->job, *(double *)time);
    if (!simulation->job.error.kind)
        simulation_read_results(simulation);
}

static void run_to_end(struct ebb_simulation *simulation, void *unused)
{
    simulation->kind->advance(simulation->self, &simulation->job, INFINITY);
    if (!simulation->job.error.kind)
        finish(simulation, unused);
}

/* A simulation that has not been configured gets the defaults. */
static enum ebb_status call_started(struct ebb_simulation *simulation, const struct call *call)
{
    if (simulation && simulation->stage == STAGE_CREATED)
        ebb_configure(simulation, NULL);
    return simulation_call(simulation, call);
}

enum ebb_status ebb_run(struct ebb_simulation *simulation)
{
    return call_started(simulation, &(struct call){"ebb_run", STAGE_STARTED, .act = run_to_end});
}

enum ebb_status ebb_run_until(struct ebb_simulation *simulation, double time)
{
    return call_started(simulation,
                        &(struct call){"ebb_run_until", STAGE_STARTED, run_until, &time, time});
}

enum ebb_status ebb_finish(struct ebb_simulation *simulation)
{
    return call_started(simulation, &(struct call){"ebb_finish", STAGE_STARTED, .act = finish});
}

const struct ebb_results *ebb_read_results(const struct ebb_simulation *simulation)
{
    const bool has_results =
        simulation && simulation->stage != STAGE_CREATED && !simulation->job.error.kind;
    return has_results ? &simulation->results : NULL;
}

const char *ebb_error(const struct ebb_simulation *simulation)
{
    if (!simulation)
        return "out of memory for a simulation";
    const struct error *error =
        simulation->misuse.kind ? &simulation->misuse : &simulation->job.error;
    return error->kind ? error->message : NULL;
}

void ebb_destroy(struct ebb_simulation *simulation)
{
    if (!simulation || simulation->is_in_call)
        return;
    struct host *host = &simulation->host;
    host->hands_over_values = false;
    host_enter(host, false);
    omp_set_dynamic(0);
    simulation->kind->destroy(simulation->self);
    job_close(&simulation->job);
    host_leave(host, false);
    if (simulation->has_profile)
        atomic_flag_clear(&is_profiling);
    parameters_free(&simulation->parameters);
    text_list_free(&simulation->words);
    option_values_free(&host->values);
    free(simulation->summary);
    free(simulation);
}
