/* Picks the scenario, and holds the checks that all of them use. */
#include "host.h"

#include <stdio.h>
#include <stdlib.h>
#include <string.h>

void check_at(bool holds, const char *condition, const char *file, int line)
{
    if (holds)
        return;
    fprintf(stderr, "%s:%d: %s\n", file, line, condition);
    _Exit(EXIT_FAILURE);
}

void check_error(const struct ebb_simulation *simulation, enum ebb_status status,
                 enum ebb_status wanted, const char *cause)
{
    const char *error = ebb_error(simulation) ? ebb_error(simulation) : "no error";
    check_at(status == wanted && strstr(error, cause), error, cause, (int)status);
}

struct ebb_simulation *configured(struct ebb_simulation *simulation,
                                  const struct ebb_settings *settings)
{
    check_error(simulation, ebb_configure(simulation, settings), EBB_OK, "no error");
    return simulation;
}

uint64_t checksum_at_end(struct ebb_simulation *simulation)
{
    check_error(simulation, ebb_run(simulation), EBB_OK, "no error");
    const uint64_t checksum = ebb_read_results(simulation)->checksum;
    ebb_destroy(simulation);
    return checksum;
}

uint64_t ring_checksum(const struct ebb_settings *settings)
{
    return checksum_at_end(configured(ebb_create(&ring), settings));
}

#define SCENARIO(function) #function, function

int main(int argc, char **argv)
{
    static const struct {
        const char *name;
        void (*run)(void);
    } scenarios[] = {
        {SCENARIO(pauses_of_events)},
        {SCENARIO(pauses_of_stencil)},
        {SCENARIO(endings_and_errors)},
        {SCENARIO(checkpoints_and_signals)},
        {SCENARIO(process_is_left_alone)},
        {SCENARIO(calls_from_parallel_regions)},
        {SCENARIO(main_twice)},
        {SCENARIO(main_twice_in_mpi)},
        {SCENARIO(communicators)},
        {SCENARIO(low_thread_level)},
        {SCENARIO(released_program)},
        {SCENARIO(profiles)},
    };
    for (int word = 1; word < argc; word++) {
        size_t i = 0;
        while (strcmp(scenarios[i].name, argv[word]) != 0)
            CHECK(++i < sizeof scenarios / sizeof *scenarios);
        scenarios[i].run();
    }
    return EXIT_SUCCESS;
}
