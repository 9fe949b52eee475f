/* A model's own options: from its command line, and from a file of parameters. */
#ifndef SRC_RUNTIME_LIBRARY_PARAMETERS_H
#define SRC_RUNTIME_LIBRARY_PARAMETERS_H

#include "include/ebbwave.h"
#include "src/util/input/file.h"
#include "src/util/input/flags.h"

struct parameters {
    const struct ebb_option *options;
    LIST(struct flag) flags;
    bool *are_given;  /* on the command line, which wins over the file */
    const char *path; /* of the file; may be NULL */
    struct node file;
    input_files paths;
};

/* They need parameters_free(), and the model's texts last until then. */
struct flag_group parameters_flags(struct parameters *parameters, const struct ebb_option *options);
void parameters_free(struct parameters *parameters);

/* The file may also hold those of `shared` that `in_file` has a bit for, unless they were given. */
bool parameters_read_file(struct parameters *parameters, struct flag_group *shared,
                          unsigned in_file, struct error *error);

/* Of the values, and of what the files hold that they name. */
uint64_t parameters_hash(const struct parameters *parameters);

#endif
