/*
 * Stands in for counters.c in a build without PAPI. Times come from the system's clock, and every
 * counter is reported as missing.
 */
#include "perf/profile/counters.h"

#include "base/clock.h"

#include <stdio.h>

static const char reason[] = "this build has no PAPI";

bool counters_open(struct counters *counters, int first_named, struct error *error)
{
    return first_named == counters->count || fail_input(error, "--counters: %s", reason);
}

void counters_close(struct counters *counters)
{
    (void)counters;
}

int64_t counters_nanoseconds(void)
{
    return (int64_t)(1e9 * clock_seconds());
}

void reader_start(struct counter_reader *reader, const struct counters *counters)
{
    for (int i = 0; i < counters->count; i++)
        snprintf(reader->missing[i], COUNTER_REASON_BYTES, "%s", reason);
}

void reader_read(struct counter_reader *reader, const struct counters *counters, int64_t *values)
{
    (void)reader, (void)counters, (void)values;
}

void reader_stop(struct counter_reader *reader)
{
    (void)reader;
}
