/*
 * The options are parsed and the model is configured before MPI starts. Any error is kept in the
 * job, so that only rank 0 prints it. The job's callbacks add the parts that event models and
 * stencils share, and pass the rest on to the program's kind.
 */
#include "src/runtime/library/program.h"

#include "base/files.h"
#include "base/hash.h"
#include "base/numbers.h"
#include "src/runtime/library/parameters.h"
#include "src/runtime/library/tables.h"

#include <stdlib.h>

enum { MODEL_SUMMARY_FORMAT = 1 };
enum { PARAMETERS, JSON };
enum group { OWN, KIND, COMMON, SHARED, GROUPS };

struct program {
    const struct program_kind *kind;
    struct parameters parameters;
    struct flag_group groups[GROUPS];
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

/* A model's file may have any name, so it is known by its description and its kind. */
static void record_program(const struct program_kind *kind, struct job *job)
{
    records_set_text(&job->inputs, "the program", job->name)->hash =
        hash_text(hash_text(0, kind->about), kind->flags->flags[0].name);
}

static void print_help(const struct program *program)
{
    const struct flag_group *groups = program->groups;
    const char *about = program->kind->about;
    printf("%s%sUsage: %s [options], alone or under mpirun or srun\n", about ? about : "",
           about ? "\n\n" : "", program->job.name);
    for (int i = 0; i < GROUPS; i++) {
        fputs(i <= KIND && groups[i].count ? "\n" : "", stdout);
        flags_print(&groups[i]);
    }
}

/* A model's own options come first, so that a common one that is added later cannot break them. */
static void parse(struct program *program, const struct program_kind *kind, int argc, char **argv)
{
    struct job *job = &program->job;
    struct flag_group *groups = program->groups;
    groups[OWN] = parameters_flags(&program->parameters, kind->options);
    groups[KIND] = *kind->flags;
    groups[COMMON] = (struct flag_group){flags, COUNT_OF(flags), apply, .self = program};
    groups[SHARED] = settings_flags(&job->settings);
    groups[SHARED].left_out = kind->settings_left_out;

    /* What a parameter file may set is recorded later, by its value. */
    record_program(kind, job);
    groups[KIND].records = groups[SHARED].records = &job->inputs;
    groups[KIND].unrecorded |= kind->flags_in_file;
    groups[SHARED].unrecorded = SETTINGS_UNRECORDED;
    for (int i = 1; i < argc && !job->error.kind; i++)
        i += flags_parse(groups, GROUPS, argv[i], argv[i + 1], &job->error);
    kind->flags->given = groups[KIND].given;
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

static void close_kind(void *self)
{
    const struct program_kind *kind = ((struct program *)self)->kind;
    if (kind->close)
        kind->close(kind->flags->self);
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
                                 parameters_record(&program->parameters, &job->inputs));
        tables_record_in(&job->inputs);
        kind->configure(kind->flags->self, job);
        tables_record_in(NULL);
        for (const struct fingerprint *next = job->fingerprints;
             next < job->fingerprints + MAX_FINGERPRINTS && *next->name; next++)
            records_set(&job->inputs, next->name, next->hash);
    }
    const struct job_kind job_kind = {
        kind->count_names,  kind->counts,           .prints_after_write_error = true,
        .run = run,         .summarize = summarize, .write = write_files,
        .close = close_kind};
    return job_execute(job, &job_kind, program);
}

int program_main(const struct program_kind *kind, int argc, char **argv)
{
    struct program program = {kind, .job.name = path_name(argv[0])};
    files_ignore_size_limit_signal();
    parse(&program, kind, argc, argv);
    const bool wants_help = program.job.settings.wants_help;
    const int status = wants_help ? job_check_alone(&program.job) : execute(&program);
    if (wants_help && status == EXIT_SUCCESS)
        print_help(&program);
    parameters_free(&program.parameters);
    return status;
}
