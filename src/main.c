#include "src/calibrate/calibrate.h"
#include "src/cli/command.h"
#include "src/engine/machinery.h"
#include "src/support/progress.h"

#include <signal.h>
#include <stdio.h>
#include <stdlib.h>

static int execute(const struct options *options, double started_s, struct error *error)
{
    struct transport *transport = machinery_open_transport("ebbwave");
    if (!transport)
        return ERROR_SYSTEM;
    if (transport_agree(transport, error))
        command_execute(options, transport, started_s, error);
    if (error->kind && transport_rank(transport) == 0)
        fprintf(stderr, "ebbwave: %s\n", error->message);
    transport_close(transport);
    return error->kind;
}

static int bench(const struct options *options, struct error *error)
{
    const struct bench_request request = {&options->bench,          options->scene,
                                          options->overrides.items, options->overrides.count,
                                          options->settings.output, options->settings.quiet};
    if (error->kind || !bench_execute(&request, error))
        fprintf(stderr, "ebbwave: %s\n", error->message);
    return error->kind;
}

static int calibrate(const struct options *options, struct error *error)
{
    const struct calibration_request request = {options->scene, options->measurements,
                                                options->settings.output, options->settings.quiet};
    if (error->kind || !calibrate_execute(&request, error))
        fprintf(stderr, "ebbwave: %s\n", error->message);
    return error->kind;
}

int main(int argc, char **argv)
{
    const double started_s = clock_seconds();
    signal(SIGXFSZ, SIG_IGN); /* a file over its limit is then an error like a full disk */
    struct error error = {0};
    struct options options;
    options_parse(&options, argc, argv, &error);

    int status = EXIT_SUCCESS;
    if (options.command == COMMAND_HELP)
        options_print_help();
    else if (options.command == COMMAND_VERSION)
        printf("ebbwave %s (%s)\n", EBBWAVE_VERSION, kernel_backend_at(0)->name);
    else if (options.command == COMMAND_BENCH)
        status = bench(&options, &error);
    else if (options.command == COMMAND_CALIBRATE)
        status = calibrate(&options, &error);
    else
        status = execute(&options, started_s, &error);
    options_free(&options);
    return status;
}
