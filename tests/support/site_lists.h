/* Support for tests of sites: it loads a scene in the test's own process. */
#ifndef TESTS_SUPPORT_SITE_LISTS_H
#define TESTS_SUPPORT_SITE_LISTS_H

#include "src/scene/sites.h"

struct loaded_sites {
    const struct site *sites; /* they last until the next scene is loaded */
    size_t count;
    const char *messages; /* the error, or else the warnings, a line each */
};

/* Loads a scene with these transmitters. After an error there are no sites. */
struct loaded_sites try_transmitters(const char *value);

/* Does the same, and fails the test unless there are `count` of them. */
struct loaded_sites load_transmitters(const char *value, size_t count);

/* Expects a message that holds `wanted`, or none at all if that is empty. */
void expect_message(struct loaded_sites loaded, const char *wanted);

#endif
