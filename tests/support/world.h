/* Builds the world of a scene within the test's own process, which is much quicker than a run. */
#ifndef TESTS_SUPPORT_WORLD_H
#define TESTS_SUPPORT_WORLD_H

#include "src/geo/world/world.h"
#include "src/scene/scene.h"
#include "tests/support/program.h"

/* These hold what was built last. */
extern struct scene scene;
extern struct world world;

/* Builds the world anew. Its facts, its warnings and any error go to "log". */
bool try_build(const char *content);

void build(const char *content);
void expect_failure(const char *content, const char *cause);

#endif
