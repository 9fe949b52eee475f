/*
 * The entry point of `ebbwave`. It parses the command line and dispatches to the command. Only
 * `run` and `check` compute on several ranks.
 */
#include "base/clock.h"
#include "base/files.h"
#include "src/cli/calibrate/calibrate.h"
#include "src/cli/command.h"
#include "src/cli/init.h"
#include "src/runtime/job.h"
#include "src/util/gdal/geodata.h"

#include <stdio.h>
#include <stdlib.h>

static void print_version(void)
{
    printf("ebbwave %s (%s)\nMPI: %s\nSIMD:", EBBWAVE_VERSION, kernel_backend_at(0)->name,
           transport_library().text);
    for (int i = 0; kernel_backend_at(i); i++)
        printf(" %s%s", kernel_backend_at(i)->name, i == 0 ? " (in use)" : "");
    printf("\nFeatures: %s\n", EBBWAVE_FEATURES);
}

/* Runs one of the commands that need no MPI. */
static int execute_without_mpi(const struct options *options, struct error *error)
{
    const struct settings *settings = &options->settings;
    if (options->command == COMMAND_HELP || options->command == COMMAND_VERSION) {
        if (options->command == COMMAND_HELP)
            options_print_help();
        else
            print_version();
        return EXIT_SUCCESS;
    }
    if (!error->kind && options->command == COMMAND_BENCH)
        bench_execute(&(struct bench_request){&options->bench, options->scene,
                                              options->overrides.items, options->overrides.count,
                                              settings->output, settings->quiet},
                      error);
    else if (!error->kind && options->command == COMMAND_INIT)
        init_write_scene(options->scene, settings->output, settings->quiet, error);
    else if (!error->kind)
        calibrate_execute(options->scene, options->measurements, settings->output, settings->quiet,
                          error);
    if (error->kind)
        fprintf(stderr, "ebbwave: %s\n", error->message);
    return error->kind;
}

int main(int argc, char **argv)
{
    const double started_s = clock_seconds();
    files_ignore_size_limit_signal();
    struct error error = {0};
    struct options options;
    options_parse(&options, argc, argv, &error);

    if (options.allows_network)
        geodata_allow_network();
    const bool is_job = options.command == COMMAND_RUN || options.command == COMMAND_CHECK;
    int status = is_job ? command_execute(&options, started_s, &error)
                        : command_check_alone(&options, &error);
    if (!is_job && status == EXIT_SUCCESS)
        status = execute_without_mpi(&options, &error);
    options_free(&options);
    status = job_exit_status("ebbwave", status);
    transport_finalize_mpi();
    return status;
}
