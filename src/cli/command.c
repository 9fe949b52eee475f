#include "src/cli/command.h"

#include "numa/machine.h"
#include "src/report/outcome.h"
#include "src/report/radio/files.h"
#include "src/runtime/engine/recovery.h"
#include "src/runtime/engine/setup.h"
#include "src/runtime/profile/show.h"
#include "src/scene/scene.h"
#include "src/util/output/folder.h"

#include <stdlib.h>
#include <string.h>

struct task {
    const struct options *options;
    bool is_root;
    struct folder_claim claim;
    struct engine engine;
    struct notes notes;
    struct scene scene;
    struct lattice_job lattice;
    struct radio_job radio;
    struct profile_report profile_report;
};

/* A list of receivers is often called receivers.csv, like the result that would replace it. */
static bool check_inputs_are_safe(const struct task *task, struct error *error)
{
    const input_files *inputs = &task->scene.radio.files;
    for (size_t i = 0; i < inputs->count; i++)
        if (folder_would_replace(task->options->settings.output, inputs->items[i]))
            return fail_input(error,
                              "%s: the results would overwrite this input; use another folder",
                              inputs->items[i]);
    return true;
}

static bool plan(struct task *task, struct transport *transport, struct error *error)
{
    const struct options *options = task->options;
    struct scene *scene = &task->scene;
    if (!engine_set_up(&task->engine, &options->settings, transport, &task->notes, error) ||
        !engine_start_profile(&task->engine, &options->settings, scheduler_count_names,
                              COUNT_ROLLBACK_BYTES, error) ||
        !scene_load(scene, options->scene, options->overrides.items, options->overrides.count,
                    error))
        return false;
    if (scene->is_lattice && options->settings.groups > 1)
        return fail_input(error, "--groups is for the transmitters of a radio scene");
    bool ok =
        scene->is_lattice
            ? lattice_plan(&task->lattice, &scene->lattice, &task->engine, &task->notes, error)
            : radio_files_check(&scene->radio, error) &&
                  radio_plan(&task->radio, &scene->radio, &task->engine, &task->notes, error);
    if (ok && options->command == COMMAND_RUN && task->is_root)
        return check_inputs_are_safe(task, error) &&
               folder_claim(&task->claim, options->settings.output, error);
    return ok;
}

static bool begin_recovery(struct task *task, struct error *error)
{
    const struct settings *settings = &task->options->settings;
    if (task->lattice.problem.send_threshold > 0 && transport_ranks(task->engine.transport) > 1)
        return recovery_refuse(
            settings, "with a send_threshold, a run on several ranks cannot be saved", error);
    struct fingerprint fingerprints[MAX_FINGERPRINTS] = {0};
    recovery_add_fingerprint(fingerprints, "the scene", node_hash(&task->scene.root));
    if (!task->scene.is_lattice)
        radio_add_fingerprints(&task->radio, fingerprints);
    return recovery_begin(&task->engine, settings, fingerprints, &task->notes, error);
}

static void print_notes(struct task *task)
{
    const bool is_check = task->options->command == COMMAND_CHECK;
    if (task->is_root)
        notes_print(&task->notes, task->options->settings.quiet ? NULL : stdout,
                    is_check ? stdout : stderr);
}

static bool compute(struct task *task, struct error *error)
{
    struct engine *engine = &task->engine;
    engine->progress = progress_start(task->is_root && !task->options->settings.quiet);
    team_bind(engine->team);
    bool ok = task->scene.is_lattice ? lattice_run(&task->lattice, engine, &task->notes, error)
                                     : radio_run(&task->radio, engine, &task->notes, error);
    if (ok && engine->profile)
        profile_report_gather(&task->profile_report, engine, &task->notes);
    team_unbind(engine->team);
    progress_erase(&engine->progress);
    engine_note_totals(engine, &task->notes);
    return ok;
}

static bool report(struct task *task, double started_s, struct error *error)
{
    struct transport *transport = task->engine.transport;
    const char *file = path_name(task->scene.path), *dot = strrchr(file, '.');
    char *name =
        text_printf("%.*s", (int)(dot && dot > file ? (size_t)(dot - file) : strlen(file)), file);
    struct outcome outcome = {
        .scene_name = name,
        .engine = &task->engine,
        .notes = &task->notes,
        .lattice = task->scene.is_lattice ? &task->lattice : NULL,
        .radio = task->scene.is_lattice ? NULL : &task->radio,
        .profile_report = task->engine.profile ? &task->profile_report : NULL,
        .started_s = started_s,
        .setup_s = (task->engine.totals.first_step_s > 0 ? task->engine.totals.first_step_s
                                                         : clock_seconds()) -
                   started_s,
        .own_peak_bytes = machine_peak_memory_bytes(),
    };
    outcome.peak_memory_bytes = outcome.own_peak_bytes;
    transport_sum(transport, &outcome.peak_memory_bytes, 1);
    const bool ok = outcome_write(&outcome, task->options->settings.output, error);
    if (ok && task->is_root) {
        recovery_discard(&task->engine);
        note_fact(&task->notes, "Results", "%s; open %s/%s", task->options->settings.output,
                  task->options->settings.output, result_file_names[RESULT_PAGE]);
        print_notes(task);
        if (outcome.profile_report && !task->options->settings.quiet)
            profile_report_print(stdout, outcome.profile_report);
    }
    free(name);
    return ok;
}

bool command_execute(const struct options *options, struct transport *transport, double started_s,
                     struct error *error)
{
    struct task task = {.options = options, .is_root = transport_rank(transport) == 0};
    plan(&task, transport, error);
    bool ok = transport_agree(transport, error) &&
              (options->command != COMMAND_RUN || begin_recovery(&task, error));
    if (ok)
        print_notes(&task);
    if (ok && options->command == COMMAND_RUN)
        ok = compute(&task, error) && report(&task, started_s, error);
    lattice_free(&task.lattice);
    radio_free(&task.radio);
    scene_free(&task.scene);
    profile_report_free(&task.profile_report);
    engine_tear_down(&task.engine);
    notes_free(&task.notes);
    folder_release(&task.claim);
    return ok;
}
