/*
 * The options are parsed and the model is configured before MPI starts. Any error is kept in the
 * job, so that only rank 0 prints it. The whole program is one stay in the host, so that no signal
 * falls between two calls.
 */
#include "src/runtime/library/program.h"

#include "src/runtime/library/configuration.h"

static int print_help(struct ebb_simulation *simulation, const struct flag_group groups[GROUPS])
{
    const int status = job_check_alone(&simulation->job);
    if (status)
        return status;
    const char *about = simulation->about;
    printf("%s%sUsage: %s [options], alone or under mpirun or srun\n", about ? about : "",
           about ? "\n\n" : "", simulation->job.name);
    for (int i = 0; i < GROUPS; i++) {
        fputs(i <= GROUP_KIND && groups[i].count ? "\n" : "", stdout);
        flags_print(&groups[i]);
    }
    return 0;
}

/* The main results are what is printed, so they are printed even if the files cannot be written. */
static int execute(struct ebb_simulation *simulation)
{
    struct job *job = &simulation->job;
    if (ebb_run(simulation) == EBB_MISUSE)
        error_set(&job->error, ERROR_SYSTEM, "%s", ebb_error(simulation));
    if (simulation->stage == STAGE_FINISHED)
        job_print_results(job);
    job_print_error(job);
    return job->error.kind;
}

int program_main(struct ebb_simulation *simulation, int argc, char **argv)
{
    const char *name = argc > 0 ? path_name(argv[0]) : "model";
    if (!simulation) {
        fprintf(stderr, "%s: %s\n", name, ebb_error(NULL));
        return ERROR_SYSTEM;
    }
    struct host *host = &simulation->host;
    simulation->job.name = name;
    host->catches_signals = host->hands_over_values = true;
    host_enter(host, false);
    const locale_t found = host_use_decimal_points();
    struct flag_group groups[GROUPS];
    configuration_flags(simulation, groups);
    configuration_parse(simulation, groups, argc > 0 ? (size_t)argc - 1 : 0,
                        argc > 0 ? argv + 1 : NULL);
    const bool wants_help = simulation->job.settings.wants_help;
    if (!wants_help)
        simulation_configure(simulation);
    host_restore_locale(found);
    if (!wants_help)
        simulation_start(simulation);
    const int status =
        job_exit_status(name, wants_help ? print_help(simulation, groups) : execute(simulation));
    host_leave(host, false);
    ebb_destroy(simulation);
    return status;
}
