/*
 * The options are parsed and the model is configured before MPI starts. Any error is kept in the
 * job, so that only rank 0 prints it. The job's callbacks add the parts that event models and
 * stencils share, and pass the rest on to the program's kind.
 */
#include "src/runtime/library/program.h"

#include "base/files.h"
#include "base/numbers.h"
#include "src/runtime/library/parameters.h"

#include <stdlib.h>

enum { MODEL_SUMMARY_FORMAT = 1 };
enum { PARAMETERS, JSON };

struct program {
    const struct program_kind *kind;
    struct parameters parameters;
    struct job job;
};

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
    program->job.prints_json |= flag == JSON;
}

/* A model's own options come first, so that a common one that is added later cannot break them. */
static void parse(struct program *program, const struct program_kind *kind, int argc, char **argv)
{
    struct flag_group groups[] = {parameters_flags(&program->parameters, kind->options),
                                  *kind->flags,
                                  {flags, COUNT_OF(flags), apply, .self = program},
                                  settings_flags(&program->job.settings)};
    groups[COUNT_OF(groups) - 1].left_out = kind->settings_left_out;
    for (int i = 1; i < argc && !program->job.error.kind; i++)
        i += flags_parse(groups, COUNT_OF(groups), argv[i], argv[i + 1], &program->job.error);
    kind->flags->given = groups[1].given;
    if (!program->job.settings.wants_help)
        return;
    printf("%s%sUsage: %s [options], alone or under mpirun or srun\n",
           kind->about ? kind->about : "", kind->about ? "\n\n" : "", program->job.name);
    for (size_t i = 0; i < COUNT_OF(groups); i++) {
        fputs(i < 2 && groups[i].count ? "\n" : "", stdout);
        flags_print(&groups[i]);
    }
}

static void run(void *self, struct job *job)
{
    const struct program_kind *kind = ((struct program *)self)->kind;
    kind->run(kind->flags->self, job);
}

static void summarize(void *self, struct job *job)
{
    const struct program_kind *kind = ((struct program *)self)->kind;
    const struct engine *engine = &job->engine;
    job->summary = allocated(
        json_pack("{si si si sf ss sI so}", "format", MODEL_SUMMARY_FORMAT, "ranks",
                  transport_ranks(engine->transport), "threads", engine->team->threads, "seconds",
                  engine->totals.step_seconds, "checksum", job->checksum, "peak_memory_bytes",
                  (json_int_t)job_peak_memory_bytes(job), "warnings", json_warnings(&job->notes)));
    kind->summarize(kind->flags->self, job);
    note_fact(&job->notes, "Checksum", "%s", job->checksum);
}

static void write_files(void *self, struct job *job, const struct result_folder *folder)
{
    const struct program_kind *kind = ((struct program *)self)->kind;
    if (!job->is_root)
        return;
    kind->report(kind->flags->self, &(struct ebb_report){.folder = folder, .error = &job->error});
    if (!job->engine.profile || profile_files_write(folder, &job->profile_report, &job->error))
        folder_write(folder, RESULT_SUMMARY, json_write, job->summary, &job->error);
}

static int execute(struct program *program)
{
    const struct program_kind *kind = program->kind;
    struct job *job = &program->job;
    if (job->settings.traces && !job->settings.output)
        error_at(&job->error, command_line, "--trace needs a folder: -o DIR");
    if (job->settings.output)
        recovery_catch_signals(); /* configure() may read large inputs */
    if (parameters_read_file(&program->parameters, kind->flags, kind->flags_in_file, &job->error)) {
        recovery_add_fingerprint(job->fingerprints, "the parameters",
                                 parameters_hash(&program->parameters));
        kind->configure(kind->flags->self, job);
    }
    const struct job_kind job_kind = {
        kind->count_names, kind->counts,           .prints_after_write_error = true,
        .run = run,        .summarize = summarize, .write = write_files};
    return job_execute(job, &job_kind, program);
}

int program_main(const struct program_kind *kind, int argc, char **argv)
{
    struct program program = {kind, .job.name = path_name(argv[0])};
    files_ignore_size_limit_signal();
    parse(&program, kind, argc, argv);
    const int status = program.job.settings.wants_help ? EXIT_SUCCESS : execute(&program);
    parameters_free(&program.parameters);
    return status;
}
