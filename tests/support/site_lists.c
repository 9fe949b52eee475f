/* One scene is kept at a time, since the sites point into it. */
#include "tests/support/site_lists.h"

#include "src/scene/scene.h"
#include "tests/support/program.h"

struct loaded_sites try_transmitters(const char *value)
{
    static struct scene scene;
    scene_free(&scene);
    write_file("scene.yaml", text("frequency: 1e8\ntransmitters: %s", value));
    struct error error = {0};
    if (!scene_load(&scene, "scene.yaml", NULL, 0, &error))
        return (struct loaded_sites){.messages = text("%s", error.message)};
    struct loaded_sites loaded = {scene.radio.transmitters.items, scene.radio.transmitters.count,
                                  ""};
    for (size_t i = 0; i < scene.radio.site_notes.warnings.count; i++)
        loaded.messages = text("%s%s\n", loaded.messages, scene.radio.site_notes.warnings.items[i]);
    return loaded;
}

struct loaded_sites load_transmitters(const char *value, size_t count)
{
    const struct loaded_sites loaded = try_transmitters(value);
    cr_assert_eq(loaded.count, count, "%s: %zu sites: %s", value, loaded.count, loaded.messages);
    return loaded;
}

void expect_message(struct loaded_sites loaded, const char *wanted)
{
    cr_expect(*wanted ? strstr(loaded.messages, wanted) != NULL : !*loaded.messages,
              "wanted '%s', got '%s'", wanted, loaded.messages);
}
