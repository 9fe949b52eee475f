/*
 * Each run is a child process under the launcher, whose time and checksum are read back from its
 * summary.json. The runs work in the staging area of the result folder.
 */
#include "src/cli/bench/bench.h"

#include "base/clock.h"
#include "base/files.h"
#include "src/cli/bench/launcher.h"
#include "src/cli/bench/results.h"
#include "src/runtime/engine/setup.h"
#include "src/runtime/launch.h"
#include "src/scene/scene.h"
#include "src/util/output/json.h"

#include <stdlib.h>
#include <string.h>
#include <unistd.h>

enum { DEFAULT_REPEATS = 3, STRONG_LENGTH = 192, WEAK_LENGTH_PER_CORE = 96 };

/* With no scene and no count of repeats given, no round starts that would end after this. */
static const double time_limit_s = 100;

static const char built_in_scene[] =
    "lattice: {size: [%d, 192, 192], steps: 120, boundary: fixed}\n"
    "sources: [{at: [48, 96, 96]}]\n";

struct bench {
    const struct bench_request *request;
    struct launcher launcher;
    mix_list mixes;
    bool is_model;         /* the scene is the program of an event model */
    bool depends_on_ranks; /* the results do, because the scene has a send_threshold */

    /*
     * The scratch files are in the staging area, which all nodes can see, as they do the results.
     */
    struct folder_claim claim;
    struct result_folder folder;
    struct path lattice, log, output;
};

static void write_lattice(const struct bench *bench, int length)
{
    FILE *file = fopen(bench->lattice.text, "w");
    if (file) { /* otherwise the run says that it is missing */
        fprintf(file, built_in_scene, length);
        fclose(file);
    }
}

static text_list command_for(const struct bench *bench, const struct mix *mix, const char *verb,
                             const char *built_in)
{
    const struct bench_request *request = bench->request;
    text_list words = launcher_command(&bench->launcher, mix->ranks, mix->threads);
    if (!bench->is_model) {
        text_list_add(&words, "%s", verb);
        text_list_add(&words, "%s", request->scene && !mix->is_weak ? request->scene : built_in);
    }
    text_list_add(&words, "--threads=%d", mix->threads);
    text_list_add(&words, "--sync=%s", sync_mode_names[mix->mode]);
    for (size_t i = 0; i < request->options->passed_on.count; i++)
        text_list_add(&words, "%s", request->options->passed_on.items[i]);
    for (size_t i = 0; !mix->is_weak && i < request->override_count; i++)
        text_list_add(&words, bench->is_model ? "--%s" : "--set=%s", request->overrides[i]);
    return words;
}

/* Runs a command and frees its words. `output` gets the start of what the command printed. */
static bool run(const struct bench *bench, text_list *words, char *output, size_t room,
                struct error *error)
{
    const int status = launcher_run(words, bench->log.text);
    files_read_start(bench->log.text, output, room);
    if (status != 0) {
        const char *own = strstr(output, "ebbwave: ");
        char *line = shell_quote(words);
        error_set(error, status == ERROR_INPUT ? ERROR_INPUT : ERROR_SYSTEM,
                  "%.300s\nfailed:\n%.*s", line, own ? (int)strcspn(own, "\n") : 600,
                  own ? own : output);
        free(line);
    }
    text_list_free(words);
    return status == 0;
}

/*
 * Checks that the launcher starts one MPI job. `ebbwave check`, or a model with --end=0, prints its
 * number of ranks without computing.
 */
static bool check_launcher(const struct bench *bench, struct error *error)
{
    const struct mix *widest = bench->mixes.items;
    for (const struct mix *mix = widest; mix < bench->mixes.items + bench->mixes.count; mix++)
        widest = mix->ranks > widest->ranks ? mix : widest;
    write_lattice(bench, STRONG_LENGTH);
    text_list words = command_for(bench, widest, "check", bench->lattice.text);
    if (bench->is_model)
        text_list_add(&words, "--end=0");
    char output[8192];
    if (!run(bench, &words, output, sizeof output, error))
        return false;
    const char *line = strstr(output, "Parallelism");
    if (!line || strtol(line + strlen("Parallelism"), NULL, 10) != widest->ranks)
        return fail_input(
            error,
            "'%.200s' did not start one job of %d ranks: it may belong to another MPI "
            "than this build, and start separate copies. Name the right one with --launcher",
            bench->launcher.command.items[0], widest->ranks);
    return true;
}

/* Tells whether two mixes compute the same thing, and so must have the same checksum. */
static bool is_comparable(const struct bench *bench, const struct mix *a, const struct mix *b)
{
    if (a->is_weak || b->is_weak)
        return a->is_weak == b->is_weak && mix_cores(a) == mix_cores(b);
    return !bench->depends_on_ranks || a->ranks == b->ranks;
}

static bool read_summary(struct bench *bench, struct mix *mix, struct error *error)
{
    const struct path path = result_path(bench->output.text, RESULT_SUMMARY);
    json_t *summary = json_load_file(path.text, 0, NULL);
    const char *checksum = NULL;
    double *seconds = &mix->seconds[mix->repeats];
    if (bench->is_model
            ? json_unpack(summary, "{ss sF sF}", "checksum", &checksum, "committed",
                          &mix->cell_updates, "seconds", seconds)
            : json_unpack(summary, "{ss sF s{sF}}", "checksum", &checksum, "cell_updates",
                          &mix->cell_updates, "seconds", "step", seconds))
        error_set(error, ERROR_SYSTEM, "%s: a run left no summary; do all nodes see that folder?",
                  path.text);
    for (size_t i = 0; !error->kind && i < bench->mixes.count; i++) {
        const struct mix *other = &bench->mixes.items[i];
        if (other->repeats && is_comparable(bench, mix, other) &&
            strcmp(checksum, other->checksum) != 0)
            error_set(
                error, ERROR_SYSTEM,
                "the checksums differ: %.16s with %d ranks of %d threads, but %s with %d of %d",
                checksum, mix->ranks, mix->threads, other->checksum, other->ranks, other->threads);
    }
    if (!error->kind) {
        snprintf(mix->checksum, sizeof mix->checksum, "%s", checksum);
        mix->repeats++;
    }
    unlink(path.text);
    json_decref(summary);
    return !error->kind;
}

static bool run_mix(struct bench *bench, struct mix *mix, struct error *error)
{
    write_lattice(bench, mix->is_weak ? WEAK_LENGTH_PER_CORE * mix_cores(mix) : STRONG_LENGTH);
    text_list words = command_for(bench, mix, "run", bench->lattice.text);
    text_list_add(&words, "--quiet");
    text_list_add(&words, "--output=%s", bench->output.text);
    char output[8192];
    if (!run(bench, &words, output, sizeof output, error))
        return false;

    /* A mix that should fit may not, because of the launcher or the OpenMP runtime. */
    const char *warning = strstr(output, OVERSUBSCRIPTION_WARNING);
    if (warning && !mix->is_oversubscribed)
        fprintf(stderr, "warning: with %d rank(s) of %d thread(s), %.*s\n", mix->ranks,
                mix->threads, (int)strcspn(warning, "\n"), warning);
    mix->is_oversubscribed |= warning != NULL;
    return read_summary(bench, mix, error);
}

/* The mixes take turns, so that a machine whose speed drifts treats them alike. */
static bool run_rounds(struct bench *bench, struct error *error)
{
    const struct bench_request *request = bench->request;
    const int repeats = request->options->repeats ? request->options->repeats : DEFAULT_REPEATS;
    const bool has_time_limit = !request->scene && !request->options->repeats;
    const double started_s = clock_seconds();
    for (int round = 0; round < repeats; round++) {
        if (has_time_limit && round > 0 &&
            (clock_seconds() - started_s) * (round + 1) / round > time_limit_s)
            break;
        if (!request->quiet) {
            printf("Round %d of %d, with %zu runs\n", round + 1, repeats, bench->mixes.count);
            fflush(stdout);
        }
        for (size_t i = 0; i < bench->mixes.count; i++)
            if (!run_mix(bench, &bench->mixes.items[i], error))
                return false;
    }
    return true;
}

static void report(const struct bench *bench, struct error *error)
{
    const struct bench_request *request = bench->request;
    text_list words = command_for(bench, mixes_best(&bench->mixes), "run", "SCENE");
    text_list_add(&words, "-o");
    text_list_add(&words, "results");
    const struct bench_results results = {&bench->mixes,
                                          request->scene ? request->scene : "the built-in lattice",
                                          shell_quote(&words), bench->launcher.cores};
    if (bench_results_write(&results, &bench->folder, error) && !request->quiet)
        bench_results_print(stdout, &results, request->output);
    free(results.command);
    text_list_free(&words);
}

static bool is_program(const char *path)
{
    char start[5];
    return strcmp(files_read_start(path, start, sizeof start), "\177ELF") == 0;
}

static bool prepare(struct bench *bench, struct error *error)
{
    const struct bench_request *request = bench->request;
    const struct bench_options *options = request->options;
    if (launch_is_under_launcher())
        return fail_input(error, "'bench' calls the launcher itself; start it without one");
    bench->is_model = request->scene && is_program(request->scene);
    if (request->scene && !bench->is_model) {
        struct scene scene;
        scene_load(&scene, request->scene, request->overrides, request->override_count, error);
        bench->depends_on_ranks = scene.lattice.send_threshold > 0;
        scene_free(&scene);
    }
    for (size_t i = 0; !request->scene && i < request->override_count; i++)
        bench->depends_on_ranks |= strstr(request->overrides[i], "send_threshold") != NULL;
    if (error->kind || !launcher_find(&bench->launcher, options->launcher, options->cores, error))
        return false;
    if (bench->is_model) {
        free(bench->launcher.program);
        bench->launcher.program = allocated(realpath(request->scene, NULL));
    }
    const struct mix_choice choice = {options->mixes, options->modes, bench->launcher.cores,
                                      bench->launcher.node_cores,
                                      options->skips_weak || bench->is_model};
    return mixes_choose(&bench->mixes, &choice, error) &&
           folder_claim(&bench->claim, request->output, error);
}

bool bench_execute(const struct bench_request *request, struct error *error)
{
    struct bench bench = {.request = request};
    if (prepare(&bench, error) && folder_begin(&bench.folder, request->output, error)) {
        bench.lattice = path_printf("%s/lattice.yaml", bench.folder.staging);
        bench.log = path_printf("%s/log", bench.folder.staging);
        bench.output = path_printf("%s/run", bench.folder.staging);
        if (check_launcher(&bench, error) && run_rounds(&bench, error))
            report(&bench, error);
        files_remove(bench.output.text);
        unlink(bench.lattice.text);
        unlink(bench.log.text);
        folder_end(&bench.folder, 0, error);
    }
    folder_release(&bench.claim);
    launcher_free(&bench.launcher);
    free(bench.mixes.items);
    return !error->kind;
}
