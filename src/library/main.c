/* ebb_main(): from a model's command line to its results. */
#include "numa/machine.h"
#include "src/cli/machinery.h"
#include "src/library/figures.h"
#include "src/report/folder.h"
#include "src/scene/file.h"

#include <stdlib.h>

/* Of the node's memory, for all its ranks. */
static const double memory_share = 0.8;

static bool set_up(struct arguments *arguments, struct engine *engine, struct transport *transport,
                   struct notes *notes, struct error *error)
{
    struct event_options *events = &arguments->events;
    const struct options *machine = &arguments->machine;
    const int ranks = transport_ranks(transport);
    if (!machinery_set_up(engine, machine, transport, notes, error) ||
        !machinery_start_profile(engine, machine, event_count_names, EVENT_COUNTS, error))
        return false;
    engine->runs_events = true;
    if (arguments->chooses_mode)
        events->mode = ranks * engine->team->threads > 1 ? EVENTS_OPTIMISTIC : EVENTS_SEQUENTIAL;
    if (events->mode == EVENTS_SEQUENTIAL && ranks > 1)
        return fail_input(error, "a sequential run needs one rank, and there are %d", ranks);
    if (events->memory_bytes < 0)
        events->memory_bytes =
            memory_share * (double)machine_memory_bytes() / transport_ranks_on_node(transport);
    events->team = engine->team;
    events->profile = engine->profile;
    return !machine->output || transport_rank(transport) != 0 ||
           folder_prepare(machine->output, error);
}

static void run(const struct ebb_model *model, const struct arguments *arguments,
                struct engine *engine, struct notes *notes, struct error *error)
{
    struct findings findings = {0};
    struct figures figures = {model, arguments, engine, engine->profile ? &findings : NULL,
                              .notes = notes};
    struct event_results *results = &figures.results;
    team_take_seats(engine->team);
    const bool ok = events_run(engine->transport, model, &arguments->events, results, error);
    engine->totals.counts[COUNT_UPDATES] =
        results->counts[EVENTS_PROCESSED] - results->counts[EVENTS_UNDONE];
    engine->totals.counts[COUNT_UPDATES_REVERSED] = results->counts[EVENTS_UNDONE];
    engine->totals.step_seconds = results->seconds;
    figures.peak_memory_bytes = machine_peak_memory_bytes();
    transport_sum(engine->transport, &figures.peak_memory_bytes, 1);
    if (ok && engine->profile)
        findings_gather(&findings, engine, notes);
    team_leave_seats(engine->team);
    if (ok && transport_rank(engine->transport) == 0) {
        if (model->summarize)
            model->summarize(results->totals);
        figures_report(&figures, error);
    }
    transport_agree(engine->transport, error);
    findings_free(&findings);
}

int ebb_main(const struct ebb_model *model, int argc, char **argv)
{
    struct ebb_model configured = *model;
    struct arguments arguments;
    struct error error = {0};
    const char *program = path_name(argv[0]);
    if (arguments_parse(&arguments, &configured, argc, argv, &error) && arguments.wants_help) {
        arguments_print_help(&configured, program);
        return EXIT_SUCCESS;
    }
    struct transport *transport = machinery_open_transport(program);
    if (!transport)
        return ERROR_SYSTEM;
    struct engine engine = {0};
    struct notes notes = {0};
    if (transport_agree(transport, &error))
        set_up(&arguments, &engine, transport, &notes, &error);
    if (transport_agree(transport, &error))
        run(&configured, &arguments, &engine, &notes, &error);
    if (error.kind && transport_rank(transport) == 0)
        fprintf(stderr, "%s: %s\n", program, error.message);
    notes_free(&notes);
    machinery_take_down(&engine);
    transport_close(transport);
    return error.kind;
}
