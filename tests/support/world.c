/* The scene is written to scene.yaml, and loaded from there as the program would. */
#include "tests/support/world.h"

struct scene scene;
struct world world;

bool try_build(const char *content)
{
    world_free(&world);
    scene_free(&scene);
    write_file("scene.yaml", content);
    struct error error = {0};
    struct notes notes = {0};
    cr_assert(scene_load(&scene, "scene.yaml", NULL, 0, &error), "%s", error.message);
    const bool ok = world_build(&world, &scene.radio, &notes, &error);
    FILE *log = fopen("log", "w");
    notes_print(&notes, log, log);
    cr_assert(fputs(error.message, log) >= 0 && fclose(log) == 0);
    notes_free(&notes);
    return ok;
}

void build(const char *content)
{
    const bool ok = try_build(content);
    cr_assert(ok, "%s", read_file("log"));
}

void expect_failure(const char *content, const char *cause)
{
    cr_expect_not(try_build(content), "accepted:\n%s", content);
    expect_in_file("log", cause);
}
