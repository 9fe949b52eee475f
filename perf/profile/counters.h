/*
 * PAPI: its timer, its counters for each thread, and the runtime's own counts as software-defined
 * events. counters.c has all calls to it, and counters_absent.c stands in where it is not built.
 */
#ifndef PERF_PROFILE_COUNTERS_H
#define PERF_PROFILE_COUNTERS_H

#include "base/error.h"

#include <stdatomic.h>
#include <stdint.h>

enum { MAX_COUNTERS = 16, COUNTER_NAME_BYTES = 96, COUNTER_REASON_BYTES = 128 };

/*
 * Counts that PAPI offers as sde:::ebbwave::NAME. They are the whole rank's, and are read relaxed.
 */
struct exported_counts {
    int count;
    const char *const *names;
    atomic_llong *values;
};

/* Set `count`, `names` and `exported`. */
struct counters {
    int count;
    char names[MAX_COUNTERS][COUNTER_NAME_BYTES];
    struct exported_counts exported;

    char version[24]; /* empty without PAPI */
    void *library;
};

/* One thread's counters. PAPI runs one event set for each of its components. */
struct counter_reader {
    int set_count;
    int sets[MAX_COUNTERS], components[MAX_COUNTERS];
    int set_of[MAX_COUNTERS];                         /* -1 if it could not be added */
    char missing[MAX_COUNTERS][COUNTER_REASON_BYTES]; /* why; empty while readings are good */
};

/* Once for a process. The names from `first_named` on are the user's, and PAPI must know them. */
bool counters_open(struct counters *counters, int first_named, struct error *error);
void counters_close(struct counters *counters);

int64_t counters_nanoseconds(void);

/* These three are for the reader's own thread. A counter that fails gets its reason. */
void reader_start(struct counter_reader *reader, const struct counters *counters);
void reader_read(struct counter_reader *reader, const struct counters *counters, int64_t *values);
void reader_stop(struct counter_reader *reader);

#endif
