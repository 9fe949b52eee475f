/*
 * The fuzz targets: each of our own parsers as a function of arbitrary bytes. A target must not
 * crash, leak or hang.
 */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include <stddef.h>

struct fuzz_target {
    const char *name; /* also the name of its folder in corpus/ */
    void (*run)(const char *bytes, size_t size);
};

/* The list ends with a target that has no name. Targets write their files into the working
 * directory. */
extern const struct fuzz_target fuzz_targets[];

#endif
