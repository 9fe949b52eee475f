/*
 * A model's own options, which come from its command line and from a YAML or JSON parameter file.
 * The command line wins over the file.
 */
#ifndef SRC_RUNTIME_LIBRARY_PARAMETERS_H
#define SRC_RUNTIME_LIBRARY_PARAMETERS_H

#include "include/ebbwave.h"
#include "src/util/input/file.h"
#include "src/util/input/flags.h"

struct parameters {
    const struct ebb_option *options;
    LIST(struct flag) flags;
    bool *are_given;  /* for each option, whether the command line set it */
    const char *path; /* the parameter file; may be NULL */
    struct node file;
    input_files paths;
};

/*
 * Returns the flags for the model's options. Call parameters_free() later; the texts that the model
 * was given last until then.
 */
struct flag_group parameters_flags(struct parameters *parameters, const struct ebb_option *options);
void parameters_free(struct parameters *parameters);

/*
 * Reads the parameter file, if there is one. It may also set those flags of `shared` that have a
 * bit in `in_file`, unless the command line gave them.
 */
bool parameters_read_file(struct parameters *parameters, struct flag_group *shared,
                          unsigned in_file, struct error *error);

/*
 * Records the values, and the contents of the files that they name. Returns a hash of them all, as
 * an input fingerprint.
 */
uint64_t parameters_record(const struct parameters *parameters, input_records *records);

#endif
