/*
 * The interface to PAPI: its timer, its counters for each thread, and the runtime's own counts as
 * software-defined events. counters.c implements it, and counters_absent.c stands in for that in
 * builds without PAPI.
 */
#ifndef PERF_PROFILE_COUNTERS_H
#define PERF_PROFILE_COUNTERS_H

#include "base/error.h"

#include <stdatomic.h>
#include <stdint.h>

enum { MAX_COUNTERS = 20, COUNTER_NAME_BYTES = 96, COUNTER_REASON_BYTES = 128 };

/*
 * PAPI offers these counts as sde:::ebbwave::NAME. They belong to the whole rank, and are read with
 * relaxed ordering.
 */
struct exported_counts {
    int count;
    const char *const *names;
    atomic_llong *values;
};

/* The caller sets `count`, `names` and `exported`, and counters_open() sets the rest. */
struct counters {
    int count;
    char names[MAX_COUNTERS][COUNTER_NAME_BYTES];
    struct exported_counts exported;

    char version[24]; /* empty without PAPI */
};

/* A reader holds one thread's event sets, one for each PAPI component in use. */
struct counter_reader {
    int set_count;
    int sets[MAX_COUNTERS], components[MAX_COUNTERS];
    int set_of[MAX_COUNTERS];                         /* each counter's event set, or -1 for none */
    char missing[MAX_COUNTERS][COUNTER_REASON_BYTES]; /* why it has none; otherwise empty */
};

/*
 * Starts PAPI, unless it runs. The names from index `first_named` on are the user's, and it is
 * an input error if PAPI does not know one.
 */
bool counters_open(struct counters *counters, int first_named, struct error *error);
void counters_close(struct counters *counters);

int64_t counters_nanoseconds(void);

/* Only the reader's own thread may call these. A counter that fails gets a reason in `missing`. */
void reader_start(struct counter_reader *reader, const struct counters *counters);
void reader_read(struct counter_reader *reader, const struct counters *counters, int64_t *values);
void reader_stop(struct counter_reader *reader);

#endif
