/*
 * What the programs of event models and of stencils share: from a command line to an exit status.
 */
#ifndef SRC_RUNTIME_LIBRARY_PROGRAM_H
#define SRC_RUNTIME_LIBRARY_PROGRAM_H

#include "src/runtime/engine/recovery.h"
#include "src/runtime/engine/setup.h"
#include "src/runtime/library/parameters.h"
#include "src/runtime/library/report.h"
#include "src/runtime/profile/profile_report.h"
#include "src/util/output/json.h"

struct program {
    const char *name;
    struct parameters parameters;
    struct settings settings;
    bool wants_json;
    struct fingerprint
        fingerprints[MAX_FINGERPRINTS]; /* configure() adds to them, or sets the next */
    const char *why_unsaved;
    struct engine engine;
    struct folder_claim claim;
    struct notes notes;
    struct profile_report profile_report;
    struct error error;
};

/* The functions get the `self` of the flags, and leave any error in the program. */
struct program_kind {
    const char *about;
    const struct ebb_option *options;
    struct flag_group *flags;
    unsigned flags_in_file;         /* that a file of parameters may hold */
    unsigned settings_left_out;     /* bit 1 << setting */
    const char *const *count_names; /* for the profile */
    int counts;

    void (*configure)(void *self, struct program *program);
    void (*run)(void *self, struct program *program); /* collective */

    /* On rank 0. The first adds to the summary and the notes; the second writes further files. */
    void (*describe)(void *self, struct program *program, json_t *summary);
    void (*report)(void *self, struct ebb_report *report);
};

int program_main(const struct program_kind *kind, int argc, char **argv);

#endif
