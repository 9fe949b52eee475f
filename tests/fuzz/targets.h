/*
 * The parsers that we wrote, each as a function of arbitrary bytes. It must not crash, leak or
 * hang.
 */
#ifndef TESTS_FUZZ_TARGETS_H
#define TESTS_FUZZ_TARGETS_H

#include <stddef.h>

struct fuzz_target {
    const char *name; /* also of its folder of inputs in corpus/ */
    void (*run)(const char *bytes, size_t size);
};

/* Ends with one that has no name. They write their files into the working directory. */
extern const struct fuzz_target fuzz_targets[];

#endif
