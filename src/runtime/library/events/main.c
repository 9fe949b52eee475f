/*
 * ebb_main() turns an event model into a program. The callbacks here connect the model and the
 * event scheduler to the shared code of src/runtime/library/program.h.
 */
#include "base/hash.h"
#include "src/runtime/library/events/options.h"
#include "src/runtime/library/events/progress_line.h"
#include "src/runtime/library/events/summary.h"
#include "src/runtime/library/program.h"

#include <stdlib.h>
#include <string.h>

/* By default, the ranks of a node may together use this share of its memory. */
static const double memory_share = 0.8;

struct event_program {
    struct event_arguments
        arguments; /* must be first, so that the flags' `self` points to this struct too */
    struct flag_group flags;
    struct ebb_model model;
    struct event_run *run;
    struct progress_line progress;
    struct event_results results;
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

static void configure(void *self, struct job *job)
{
    struct event_program *own = self;
    const char *problem = own->model.configure ? own->model.configure(&own->model) : NULL;
    if (problem)
        error_set(&job->error, ERROR_INPUT, "%s", problem);
    const struct ebb_model *model = &own->model;
    const struct event_options *events = &own->arguments.events;
    event_arguments_complete(&own->arguments, own->flags.given, &own->model, &job->settings,
                             &job->error);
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

static void run(void *self, struct job *job)
{
    struct event_program *own = self;
    struct event_options *events = &own->arguments.events;
    struct engine *engine = &job->engine;
    const int ranks = transport_ranks(engine->transport);
    if (own->arguments.chooses_mode)
        events->mode = ranks * engine->team->threads > 1 ? EVENTS_OPTIMISTIC : EVENTS_SEQUENTIAL;
    if (events->mode == EVENTS_SEQUENTIAL && ranks > 1) {
        error_set(&job->error, ERROR_INPUT, "a sequential run needs one rank, and there are %d",
                  ranks);
        return;
    }
    if (events->memory_bytes < 0)
        events->memory_bytes = memory_share * engine_node_memory_bytes(engine) /
                               transport_ranks_on_node(engine->transport);
    events->checkpoints = engine->checkpoints;
    events->team = engine->team;
    events->profile = engine->profile;
    events->output_folder = job->settings.output;
    own->progress = progress_line_start(job->is_root && !job->settings.quiet, events->end);
    events->show_progress = progress_line_show;
    events->progress_context = &own->progress;
    own->run = events_open(engine->transport, &own->model, events, &job->error);
    if (own->run && events_advance(own->run, INFINITY, &job->error) &&
        events_finish(own->run, &job->error))
        events_read_results(own->run, &own->results);
    progress_line_erase(&own->progress);

    const uint64_t *counts = own->results.counts;
    engine->runs_events = true;
    engine->totals.counts[COUNT_UPDATES] = counts[EVENTS_PROCESSED] - counts[EVENTS_UNDONE];
    engine->totals.counts[COUNT_UPDATES_REVERSED] = counts[EVENTS_UNDONE];
    engine->totals.step_seconds = own->results.seconds;
    engine->totals.checksum = own->results.checksum;
}

static void summarize(void *self, struct job *job)
{
    struct event_program *own = self;
    if (own->model.summarize)
        own->model.summarize(own->results.totals);
    event_summary_add(&own->model, &own->arguments.events, &own->results, job);
}

static void report(void *self, struct ebb_report *files)
{
    const struct event_program *own = self;
    files->end = event_ending_finish_time(&own->results.ending);
    files->output_file = own->model.output_file;
    if (files->output_file)
        events_publish_output(own->run,
                              path_printf("%s/%s", files->folder->staging, files->output_file).text,
                              files->error);
    if (own->model.report)
        own->model.report(files, own->results.tallies);
}

static void close_run(void *self)
{
    events_close(((struct event_program *)self)->run);
}

int ebb_main(const struct ebb_model *model, int argc, char **argv)
{
    struct event_program own = {.model = *model};
    own.flags = event_arguments_flags(&own.arguments);
    const struct program_kind kind = {
        .about = model->about,
        .options = model->options,
        .flags = &own.flags,
        .flags_in_file = event_arguments_in_file,
        .settings_left_out = 1 << SETTING_SYNC | 1 << SETTING_SIMD | 1 << SETTING_GRID |
                             1 << SETTING_HALO_DEPTH | 1 << SETTING_GROUPS |
                             1 << SETTING_ROLLBACK_MEMORY,
        .count_names = event_count_names,
        .counts = EVENT_COUNTS,
        .configure = configure,
        .run = run,
        .summarize = summarize,
        .report = report,
        .close = close_run,
    };
    const int status = program_main(&kind, argc, argv);
    free(own.results.tallies);
    return status;
}
