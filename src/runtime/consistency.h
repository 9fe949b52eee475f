/*
 * Checks that all ranks were given the same job. Each rank parses its own command line and reads
 * its own files, and ranks that differ would wait for each other forever, or compute nonsense.
 */
#ifndef SRC_RUNTIME_CONSISTENCY_H
#define SRC_RUNTIME_CONSISTENCY_H

#include "src/runtime/engine/settings.h"
#include "sync/transport/transport.h"

/*
 * Every shared option is compared as it was written, except for these. The result folder has a rule
 * of its own, and the others concern only the rank that has them.
 */
enum {
    SETTINGS_UNRECORDED = 1 << SETTING_OUTPUT | 1 << SETTING_THREADS | 1 << SETTING_SIMD |
                          1 << SETTING_ROLLBACK_MEMORY | 1 << SETTING_QUIET
};

/* Records the result folder, which ranks may name alike or reach by different paths. */
void consistency_record_folder(input_records *records, const char *folder);

/*
 * Gives all ranks the error of the first that has one, and names that rank unless it is rank 0.
 * Without any, they get an input error if a rank's records differ from rank 0's. It is collective.
 */
bool consistency_check(struct transport *transport, const input_records *records,
                       struct error *error);

#endif
