/*
 * Each field of the settings that is not zero becomes a word such as --threads=2. A value that
 * names one of the model's own options goes to that, and a field never does.
 */
#include "src/runtime/library/configuration.h"

#include "base/hash.h"
#include "base/numbers.h"

#include <string.h>

enum { PARAMETERS, JSON };

static const struct flag flags[] = {
    {"parameters", "FILE", "YAML or JSON, with the model's own options as its keys"},
    {"json", NULL, "print the results as one JSON object"},
};

static void apply(void *self, int flag, const struct node *node, struct error *error)
{
    (void)error;
    struct ebb_simulation *simulation = self;
    if (flag == PARAMETERS)
        simulation->parameters.path = node->text;
    simulation->job.prints_json |= flag == JSON;
}

void configuration_flags(struct ebb_simulation *simulation, struct flag_group groups[GROUPS])
{
    struct job *job = &simulation->job;
    groups[GROUP_OWN] = parameters_flags(&simulation->parameters, simulation->host.values.options);
    groups[GROUP_KIND] = simulation->flags;
    groups[GROUP_COMMON] = (struct flag_group){flags, COUNT_OF(flags), apply, .self = simulation};
    groups[GROUP_SHARED] = settings_flags(&job->settings);
    groups[GROUP_SHARED].left_out = simulation->kind->settings_left_out;

    /* A model's file may have any name, so it is known by its description and its kind. */
    records_set_text(&job->inputs, "the program", job->name)->hash =
        hash_text(hash_text(0, simulation->about), simulation->flags.flags[0].name);

    /* What a parameter file may set is recorded later, by its value. */
    groups[GROUP_KIND].records = groups[GROUP_SHARED].records = &job->inputs;
    groups[GROUP_KIND].unrecorded |= simulation->flags_in_file;
    groups[GROUP_SHARED].unrecorded = SETTINGS_UNRECORDED;
}

void configuration_parse(struct ebb_simulation *simulation, struct flag_group groups[GROUPS],
                         size_t count, char *const *words)
{
    struct error *error = &simulation->job.error;
    for (size_t i = 0; i < count && !error->kind; i++)
        i += (size_t)flags_parse(groups, GROUPS, words[i], i + 1 < count ? words[i + 1] : NULL,
                                 error);
    simulation->flags.given = groups[GROUP_KIND].given;
}

static void add_value(text_list *words, const struct ebb_value *value)
{
    if (value->text)
        text_list_add(words, "--%s=%s", value->name, value->text);
    else
        text_list_add(words, "--%s=%.17g", value->name, value->number);
}

static void add_fields(text_list *words, const struct ebb_settings *settings)
{
    const struct ebb_value values[] = {
        {"parameters", .text = settings->parameters},
        {"threads", .number = settings->threads},
        {"sync", .text = settings->sync},
        {"balance", .text = settings->balance},
        {"delay", .number = settings->delay_s},
        {"output", .text = settings->output},
        {"checkpoint-every", .number = settings->checkpoint_every_s},
        {"counters", .text = settings->counters},
        {"seed", .number = (double)settings->seed},
        {"max-events", .number = (double)settings->max_events},
        {"end", .number = settings->end},
        {"max-seconds", .number = settings->max_seconds},
        {"memory", .number = settings->memory_bytes},
        {"run-ahead", .number = settings->run_ahead},
        {"tolerance", .number = settings->tolerance},
        {"rollback", .text = settings->rollback},
        {"cancel", .text = settings->cancel},
        {"undo", .text = settings->undo},
        {"window", .text = settings->window},
        {"queue", .text = settings->queue},
        {"mapping", .text = settings->mapping},
        {"save-period", .number = settings->save_period},
        {"max-depth", .number = settings->max_depth},
        {"steps", .number = settings->steps},
        {"halo-depth", .number = settings->halo_depth},
        {"rollback-memory", .number = settings->rollback_memory_bytes},
    };
    const struct ebb_value switches[] = {
        {"resume", .number = settings->resume},
        {"profile", .number = settings->profile},
        {"trace", .number = settings->trace},
        {"check", .number = settings->check},
        {"parallelism", .number = settings->parallelism},
    };
    for (size_t i = 0; i < COUNT_OF(values); i++)
        if (values[i].text || values[i].number != 0)
            add_value(words, &values[i]);
    for (size_t i = 0; i < COUNT_OF(switches); i++)
        if (switches[i].number != 0)
            text_list_add(words, "--%s", switches[i].name);
    const int *grid = settings->grid;
    if (grid[X] || grid[Y] || grid[Z])
        text_list_add(words, "--grid=%dx%dx%d", grid[X], grid[Y], grid[Z]);
}

/* The shared checks give a command line as the place of a mistake. */
static void blame_settings(struct error *error)
{
    const struct error found = *error;
    const size_t length = strlen(command_line.file);
    if (strncmp(found.message, command_line.file, length) != 0)
        return;
    *error = (struct error){0};
    error_set(error, found.kind, "settings%s", found.message + length);
}

struct sized_settings {
    const struct ebb_settings *settings;
    size_t bytes;
};

static void apply_settings(struct ebb_simulation *simulation, const struct sized_settings *given)
{
    struct error *error = &simulation->job.error;
    struct ebb_settings settings = {0};
    if (given->settings)
        simulation_copy_struct(&settings, sizeof settings, given->settings, given->bytes, error);
    struct flag_group groups[GROUPS];
    configuration_flags(simulation, groups);
    text_list *words = &simulation->words;
    add_fields(words, &settings);
    const size_t fields = words->count;
    for (size_t i = 0; i < fields && !error->kind; i++)
        flags_parse(groups + GROUP_KIND, GROUPS - GROUP_KIND, words->items[i], NULL, error);
    for (const struct ebb_value *value = settings.values; value && value->name; value++)
        add_value(words, value);
    configuration_parse(simulation, groups, words->count - fields,
                        words->count ? words->items + fields : NULL);
    simulation->job.settings.quiet = true;
}

static void configure(struct ebb_simulation *simulation, void *given)
{
    const locale_t found = host_use_decimal_points();
    apply_settings(simulation, given);
    simulation_configure(simulation);
    host_restore_locale(found);
    simulation_start(simulation);
    if (simulation->job.error.kind)
        blame_settings(&simulation->job.error);
    else
        simulation_read_results(simulation);
}

enum ebb_status ebb_configure_sized(struct ebb_simulation *simulation,
                                    const struct ebb_settings *settings, size_t bytes)
{
    if (simulation && simulation->stage == STAGE_CREATED && simulation->host.depth == 0) {
        simulation->host.catches_signals = settings && settings->catch_signals;
        option_values_free(&simulation->host.values); /* the defaults are those of this moment */
    }
    return simulation_call(simulation,
                           &(struct call){"ebb_configure", STAGE_CREATED, configure,
                                          .argument = &(struct sized_settings){settings, bytes}});
}

struct sized_communicator {
    const void *handle;
    size_t bytes;
};

static void join(struct ebb_simulation *simulation, void *argument)
{
    const struct sized_communicator *communicator = argument;
    struct job *job = &simulation->job;
    if (job->engine.transport)
        error_set(&simulation->misuse, ERROR_INPUT,
                  "ebb_set_communicator(): the simulation already has one");
    else
        job->engine.transport =
            transport_join(communicator->handle, communicator->bytes, &job->error);
}

/* include/ebbwave_mpi.h declares this too, but that needs mpi.h. */
enum ebb_status ebb_set_communicator_sized(struct ebb_simulation *simulation,
                                           const void *communicator, size_t bytes);

enum ebb_status ebb_set_communicator_sized(struct ebb_simulation *simulation,
                                           const void *communicator, size_t bytes)
{
    return simulation_call(
        simulation, &(struct call){"ebb_set_communicator", STAGE_CREATED, join,
                                   .argument = &(struct sized_communicator){communicator, bytes}});
}
