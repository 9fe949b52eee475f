#include "src/runtime/library/program.h"

#include "base/files.h"
#include "base/numbers.h"
#include "numa/machine.h"
#include "src/runtime/profile/show.h"

#include <inttypes.h>
#include <stdlib.h>

enum { MODEL_SUMMARY_FORMAT = 1 };
enum { PARAMETERS, JSON };

static const struct flag flags[] = {
    {"parameters", "FILE", "YAML or JSON, with the model's own options as its keys"},
    {"json", NULL, "print the results as one JSON object"},
};

static void apply(void *self, int flag, const struct node *node, struct error *error)
{
    (void)error;
    struct program *program = self;
    if (flag == PARAMETERS)
        program->parameters.path = node->text;
    program->wants_json |= flag == JSON;
}

/* A model's own options come first, so that a common one that is added later cannot break them. */
static void parse(struct program *program, const struct program_kind *kind, int argc, char **argv)
{
    struct flag_group groups[] = {parameters_flags(&program->parameters, kind->options),
                                  *kind->flags,
                                  {flags, COUNT_OF(flags), apply, .self = program},
                                  settings_flags(&program->settings)};
    groups[COUNT_OF(groups) - 1].left_out = kind->settings_left_out;
    for (int i = 1; i < argc && !program->error.kind; i++)
        i += flags_parse(groups, COUNT_OF(groups), argv[i], argv[i + 1], &program->error);
    kind->flags->given = groups[1].given;
    if (!program->settings.wants_help)
        return;
    printf("%s%sUsage: %s [options], alone or under mpirun or srun\n",
           kind->about ? kind->about : "", kind->about ? "\n\n" : "", program->name);
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        fputs(i < 2 && groups[i].count ? "\n" : "", stdout);
        flags_print(&groups[i]);
    }
}

static void set_up(struct program *program, const struct program_kind *kind,
                   struct transport *transport)
{
    const struct settings *settings = &program->settings;
    if (engine_set_up(&program->engine, settings, transport, &program->notes, &program->error) &&
        engine_start_profile(&program->engine, settings, kind->count_names, kind->counts,
                             &program->error) &&
        settings->output && transport_rank(transport) == 0)
        folder_claim(&program->claim, settings->output, &program->error);
}

static bool begin_recovery(struct program *program)
{
    if (program->why_unsaved)
        recovery_refuse(&program->settings, program->why_unsaved, &program->error);
    else
        recovery_begin(&program->engine, &program->settings, program->fingerprints, &program->notes,
                       &program->error);
    return transport_agree(program->engine.transport, &program->error);
}

static void write_files(struct program *program, const struct program_kind *kind,
                        const json_t *summary)
{
    struct error *error = &program->error;
    struct result_folder folder;
    if (!folder_begin(&folder, program->settings.output, error))
        return;
    kind->report(kind->flags->self, &(struct ebb_report){.folder = &folder, .error = error});
    if (!program->engine.profile || profile_files_write(&folder, &program->profile_report, error))
        folder_write(&folder, RESULT_SUMMARY, json_write, summary, error);
    if (folder_end(&folder, 0, error))
        recovery_discard(&program->engine);
}

static void report(struct program *program, const struct program_kind *kind, uint64_t peak_bytes)
{
    const struct engine *engine = &program->engine;
    char checksum[17];
    snprintf(checksum, sizeof checksum, "%016" PRIx64, engine->totals.checksum);
    json_t *summary = allocated(
        json_pack("{si si si sf ss sI so}", "format", MODEL_SUMMARY_FORMAT, "ranks",
                  transport_ranks(engine->transport), "threads", engine->team->threads, "seconds",
                  engine->totals.step_seconds, "checksum", checksum, "peak_memory_bytes",
                  (json_int_t)peak_bytes, "warnings", json_warnings(&program->notes)));
    kind->describe(kind->flags->self, program, summary);
    note_fact(&program->notes, "Checksum", "%s", checksum);
    if (program->settings.output)
        write_files(program, kind, summary);
    const bool quiet = program->settings.quiet;
    notes_print(&program->notes, program->wants_json || quiet ? NULL : stdout, stderr);
    if (program->wants_json) {
        json_dumpf(summary, stdout, JSON_REAL_PRECISION(15));
        putchar('\n');
    }
    if (engine->profile && !quiet)
        profile_report_print(program->wants_json ? stderr : stdout, &program->profile_report);
    json_decref(summary);
}

static void run(struct program *program, const struct program_kind *kind)
{
    struct engine *engine = &program->engine;
    team_bind(engine->team);
    kind->run(kind->flags->self, program);
    uint64_t peak_bytes = machine_peak_memory_bytes();
    transport_sum(engine->transport, &peak_bytes, 1);
    const bool ok = transport_agree(engine->transport, &program->error);
    if (ok && engine->profile)
        profile_report_gather(&program->profile_report, engine, &program->notes);
    team_unbind(engine->team);
    if (ok && transport_rank(engine->transport) == 0)
        report(program, kind, peak_bytes);
    transport_agree(engine->transport, &program->error);
}

static int execute(struct program *program, const struct program_kind *kind)
{
    struct error *error = &program->error;
    if (program->settings.traces && !program->settings.output)
        error_at(error, command_line, "--trace needs a folder: -o DIR");
    if (!program->settings.output)
        program->why_unsaved = "a checkpoint needs a folder: -o DIR";
    else
        recovery_catch_signals();
    if (parameters_read_file(&program->parameters, kind->flags, kind->flags_in_file, error)) {
        recovery_add_fingerprint(program->fingerprints, "the parameters",
                                 parameters_hash(&program->parameters));
        kind->configure(kind->flags->self, program);
    }
    struct transport *transport = engine_open_transport(program->name);
    if (!transport)
        return ERROR_SYSTEM;
    if (transport_agree(transport, error))
        set_up(program, kind, transport);
    if (transport_agree(transport, error) && begin_recovery(program))
        run(program, kind);
    if (error->kind && transport_rank(transport) == 0)
        fprintf(stderr, "%s: %s\n", program->name, error->message);
    folder_release(&program->claim);
    profile_report_free(&program->profile_report);
    notes_free(&program->notes);
    engine_tear_down(&program->engine);
    transport_close(transport);
    return error->kind;
}

int program_main(const struct program_kind *kind, int argc, char **argv)
{
    struct program program = {.name = path_name(argv[0])};
    files_survive_limits();
    parse(&program, kind, argc, argv);
    const int status = program.settings.wants_help ? EXIT_SUCCESS : execute(&program, kind);
    parameters_free(&program.parameters);
    return status;
}
