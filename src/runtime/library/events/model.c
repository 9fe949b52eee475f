/*
 * An event model as a simulation. The callbacks here connect the model and the event scheduler to
 * the shared code of src/runtime/library/simulation.h.
 */
#include "base/hash.h"
#include "numa/machine.h"
#include "src/runtime/library/events/options.h"
#include "src/runtime/library/events/progress_line.h"
#include "src/runtime/library/events/summary.h"
#include "src/runtime/library/program.h"

#include <stdlib.h>
#include <string.h>

/* By default, the ranks of a node may together use this share of its memory. */
static const double memory_share = 0.8;

struct event_simulation {
    struct event_arguments arguments;
    struct ebb_model model;
    size_t type_bytes;      /* the size of struct ebb_type in the model's program */
    struct ebb_type *types; /* the model's, at this release's size */
    struct event_run *run;
    struct progress_line progress;
    struct event_results results;
    bool is_finished;
};

/* A model that has neither types nor output keeps the fingerprint that format 1 has for it. */
static uint64_t hash_model(const struct ebb_model *model)
{
    uint64_t hash = HASH_NUMBERS(0, model->processes, (double)model->state_bytes,
                                 (double)model->message_bytes, (double)model->tallies);
    if (model->output_file)
        hash = hash_text(hash, model->output_file);
    for (uint32_t i = 0; model->types && i < model->type_count; i++)
        hash = scramble(hash ^ model->types[i].state_bytes);
    for (uint32_t id = 0; model->type_of && id < model->processes; id++)
        hash = scramble(hash ^ model->type_of(id, model->context));
    return hash;
}

static void check_output_file(const char *name, struct error *error)
{
    bool is_free = report_is_plain_name(name) && strcmp(name, "checkpoint") != 0;
    for (int file = RESULT_PROFILE; file <= RESULT_TRACE; file++)
        is_free &= strcmp(name, result_file_names[file]) != 0;
    if (!is_free || strcmp(name, result_file_names[RESULT_SUMMARY]) == 0)
        error_set(error, ERROR_SYSTEM,
                  "the model's output_file '%.60s' is no plain name of a file, or is that of "
                  "another result",
                  name);
}

static void copy_types(struct event_simulation *own, struct error *error)
{
    struct ebb_model *model = &own->model;
    if (!model->types || model->type_count > MAX_TYPES)
        return; /* the scheduler refuses so many */
    own->types = allocate(model->type_count, sizeof *own->types);
    for (uint32_t i = 0; i < model->type_count; i++)
        simulation_copy_struct(&own->types[i], sizeof *own->types,
                               (const char *)model->types + i * own->type_bytes, own->type_bytes,
                               error);
    model->types = own->types;
}

static void configure(void *self, struct job *job, unsigned flags_given)
{
    struct event_simulation *own = self;
    const char *problem = own->model.configure ? own->model.configure(&own->model) : NULL;
    if (problem)
        error_set(&job->error, ERROR_INPUT, "%s", problem);
    copy_types(own, &job->error);
    const struct ebb_model *model = &own->model;
    const struct event_options *events = &own->arguments.events;
    event_arguments_complete(&own->arguments, flags_given, model, &job->settings, &job->error);
    if (!model->is_plain)
        job->no_checkpoint_reason = "this model does not declare its state to be plain";
    else if (events->measures_parallelism)
        job->no_checkpoint_reason = "--parallelism needs a run in one go";
    records_set_number(&job->inputs, "the seed", (double)events->seed);
    records_set_number(&job->inputs, "the end", events->end);
    records_set(&job->inputs, "the model's lookahead or layout",
                HASH_NUMBERS(0, model->lookahead, (double)model->memo_bytes, model->is_plain,
                             model->is_network, model->column_size, model->may_stop));
    recovery_add_fingerprint(job->fingerprints, "the seed or the end",
                             HASH_NUMBERS(0, (double)events->seed, events->end));
    recovery_add_fingerprint(job->fingerprints, "the model", problem ? 0 : hash_model(model));
    if (model->output_file)
        check_output_file(model->output_file, &job->error);
}

/*
 * The scheduler's budget covers processes and events. This returns the size of what a rank has to
 * allocate before those: the tallies, the memos, and the tables of types and of owners.
 */
static double bytes_beside_budget(const struct ebb_model *model, const struct event_options *events,
                                  int ranks)
{
    const double threads = events->team->threads, processes = model->processes;
    double memo_bytes = 0;
    for (uint32_t i = 0; i < event_model_types(model); i++)
        memo_bytes = fmax(memo_bytes, (double)event_model_type(model, i).memo_bytes);
    const bool has_owners = ranks * threads > 1 && events->mapping >= MAPPING_USER;
    return (threads + 2) * fmin((double)model->tallies, MAX_TALLIES) * sizeof(int64_t) +
           threads * memo_bytes + (model->types ? 2 * sizeof(size_t) * processes / ranks : 0) +
           (has_owners ? 2 * sizeof(uint32_t) * processes : 0);
}

/* A budget beyond the machine's memory would let an allocation fail, which ends the process. */
static void set_budget(struct event_simulation *own, const struct engine *engine,
                       struct error *error)
{
    struct event_options *events = &own->arguments.events;
    const double most = (double)machine_memory_bytes(1),
                 beside =
                     bytes_beside_budget(&own->model, events, transport_ranks(engine->transport));
    if (events->memory_bytes < 0)
        events->memory_bytes = memory_share * engine_node_memory_bytes(engine) /
                               transport_ranks_on_node(engine->transport);
    events->memory_bytes = fmin(events->memory_bytes, most);
    if (beside > memory_share * most)
        error_set(error, ERROR_INPUT,
                  "the model itself does not fit in memory: the tallies, memos and tables of a "
                  "rank take %.3g MB, and it may use %.3g MB",
                  beside / 1e6, memory_share * most / 1e6);
}

static void advance(void *self, struct job *job, double until)
{
    struct event_simulation *own = self;
    events_advance(own->run, until, &job->error);
    progress_line_erase(&own->progress);
}

/* In a checkpoint some processes may be ahead of others, but a host must see them at one time. */
static void level_after_resume(struct event_simulation *own, struct job *job)
{
    events_read_results(own->run, &own->results);
    if (own->results.events_before > 0)
        advance(own, job, nextafter(own->results.latest_time, INFINITY));
}

static void start(void *self, struct job *job)
{
    struct event_simulation *own = self;
    struct event_options *events = &own->arguments.events;
    struct engine *engine = &job->engine;
    const int ranks = transport_ranks(engine->transport);
    if (own->arguments.chooses_mode)
        events->mode = ranks * engine->team->threads > 1 ? EVENTS_OPTIMISTIC : EVENTS_SEQUENTIAL;
    if (events->mode == EVENTS_SEQUENTIAL && ranks > 1)
        error_set(&job->error, ERROR_INPUT, "a sequential run needs one rank, and there are %d",
                  ranks);
    events->checkpoints = engine->checkpoints;
    events->team = engine->team;
    events->profile = engine->profile;
    events->output_folder = job->settings.output;
    own->progress = progress_line_start(job->is_root && !job->settings.quiet, events->end);
    events->show_progress = progress_line_show;
    events->progress_context = &own->progress;
    engine->runs_events = true;
    set_budget(own, engine, &job->error);
    if (transport_agree(engine->transport, &job->error))
        own->run = events_open(engine->transport, &own->model, events, &job->error);
    if (own->run && job->settings.resumes)
        level_after_resume(own, job);
}

static void finish(void *self, struct job *job)
{
    struct event_simulation *own = self;
    own->is_finished = events_finish(own->run, &job->error);
}

static void read_results(void *self, struct job *job, struct ebb_results *shown)
{
    static const enum ebb_ending endings[] = {
        [NOT_ENDED] = EBB_RUNNING,
        [ENDED_AT_END] = EBB_ENDED_AT_END,
        [ENDED_WITHOUT_EVENTS] = EBB_ENDED_WITHOUT_EVENTS,
        [ENDED_BY_MODEL] = EBB_ENDED_BY_MODEL,
        [ENDED_BY_EVENTS] = EBB_ENDED_BY_MAX_EVENTS,
        [ENDED_BY_WALL_TIME] = EBB_ENDED_BY_MAX_SECONDS,
        [ENDED_BY_HOST] = EBB_ENDED_BY_HOST,
    };
    struct event_simulation *own = self;
    struct event_results *results = &own->results;
    free(results->tallies);
    events_read_results(own->run, results);
    if (own->is_finished && own->model.summarize) {
        if (job->is_root)
            own->model.summarize(results->totals);
        transport_broadcast(job->engine.transport, results->totals, sizeof results->totals);
    }

    struct engine_totals *totals = &job->engine.totals;
    const uint64_t *counts = results->counts;
    totals->counts[COUNT_UPDATES] = counts[EVENTS_PROCESSED] - counts[EVENTS_UNDONE];
    totals->counts[COUNT_UPDATES_REVERSED] = counts[EVENTS_UNDONE];
    totals->step_seconds = results->seconds;
    totals->checksum = results->checksum;
    const struct event_ending *ending = &results->ending;
    *shown = (struct ebb_results){
        .ending = endings[ending->cause],
        .time = ending->time,
        .stop_reason = ending->cause == ENDED_BY_MODEL ? ending->reason : NULL,
        .stop_process = ending->process,
        .committed = results->events_before + totals->counts[COUNT_UPDATES],
        .rollbacks = counts[EVENTS_ROLLBACKS],
        .totals = results->totals,
        .total_count = (size_t)results->total_count,
        .tallies = results->tallies,
        .tally_count = own->model.tallies,
        .processes = own->model.processes,
    };
}

static void summarize(void *self, struct job *job)
{
    const struct event_simulation *own = self;
    event_summary_add(&own->model, &own->arguments.events, &own->results, job);
}

static void report(void *self, struct ebb_report *files)
{
    const struct event_simulation *own = self;
    files->end = event_ending_finish_time(&own->results.ending);
    files->output_file = own->model.output_file;
    if (files->output_file)
        events_publish_output(own->run,
                              path_printf("%s/%s", files->folder->staging, files->output_file).text,
                              files->error);
    if (own->model.report)
        own->model.report(files, own->results.tallies);
}

static void destroy(void *self)
{
    struct event_simulation *own = self;
    events_close(own->run);
    free(own->results.tallies);
    free(own->types);
    free(own);
}

static const struct simulation_kind event_kind = {
    .settings_left_out = 1 << SETTING_SYNC | 1 << SETTING_SIMD | 1 << SETTING_GRID |
                         1 << SETTING_HALO_DEPTH | 1 << SETTING_GROUPS |
                         1 << SETTING_ROLLBACK_MEMORY,
    .count_names = event_count_names,
    .counts = EVENT_COUNTS,
    .configure = configure,
    .start = start,
    .advance = advance,
    .finish = finish,
    .read_results = read_results,
    .summarize = summarize,
    .report = report,
    .destroy = destroy,
};

struct ebb_simulation *ebb_create_sized(const struct ebb_model *model, size_t model_bytes,
                                        size_t type_bytes)
{
    struct event_simulation *own = calloc(1, sizeof *own);
    struct ebb_simulation *simulation = simulation_create(&event_kind, own);
    if (!simulation)
        return NULL;
    simulation_copy_struct(&own->model, sizeof own->model, model, model_bytes,
                           &simulation->job.error);
    own->type_bytes = type_bytes;
    simulation->about = own->model.about;
    simulation->host.values.options = own->model.options;
    simulation->flags = event_arguments_flags(&own->arguments);
    simulation->flags_in_file = event_arguments_in_file;
    return simulation;
}

const void *ebb_read_state(const struct ebb_simulation *simulation, uint32_t process)
{
    if (!ebb_read_results(simulation) || simulation->kind != &event_kind)
        return NULL;
    return events_state(((const struct event_simulation *)simulation->self)->run, process);
}

int ebb_main_sized(const struct ebb_model *model, size_t model_bytes, size_t type_bytes, int argc,
                   char **argv)
{
    return program_main(ebb_create_sized(model, model_bytes, type_bytes), argc, argv);
}
