/*
 * Reads the keys `slices`, `field`, `animation` and `impulse_response`. A slice shows the first
 * transmitter unless it names another.
 */
#include "src/scene/views.h"

#include "src/util/input/values.h"

#include <stdlib.h>
#include <string.h>

enum { MAX_SLICES = 16 };

static struct place read_end(const struct node *item, const char *key, struct error *error)
{
    const struct node *end = value_require(item, key, error);
    if (!value_check_keys(end, WORDS("lat", "lon", "x", "y"), error))
        return (struct place){0};
    return place_read(end, error);
}

/* A null names the transmitter of that name if there is one, and otherwise none. */
static size_t read_transmitter(const struct node *node, const site_list *transmitters,
                               struct error *error)
{
    const char *name = value_text(node, NULL, error);
    for (size_t i = 0; name && i < transmitters->count; i++)
        if (strcmp(transmitters->items[i].label.name, name) == 0)
            return i;
    if (name && !value_is(node, "null") && !value_is(node, "~"))
        error_at(error, node->origin, "there is no transmitter '%.60s'", name);
    return 0;
}

static bool read_switch(struct views *views, const struct node *node, struct error *error)
{
    const bool on = value_switch(node, error);
    if (on && !views_any(views))
        views->origin = node->origin;
    return on;
}

void views_read(struct views *views, const struct node *root, const site_list *transmitters,
                struct error *error)
{
    const struct node *slices = node_get(root, "slices");
    if (value_count(slices, error) > MAX_SLICES)
        error_at(error, slices->origin, "a scene has at most %d slices", MAX_SLICES);
    for (size_t i = 0; i < value_count(slices, error) && !error->kind; i++) {
        const struct node *item = &slices->children.items[i];
        if (!value_check_keys(item, WORDS("name", "from", "to", "transmitter"), error))
            break;
        struct slice_spec slice = {.label = label_read(item, "slice", i, error)};
        slice.from = read_end(item, "from", error);
        slice.to = read_end(item, "to", error);
        slice.transmitter = read_transmitter(node_get(item, "transmitter"), transmitters, error);
        LIST_ADD(&views->slices, slice);
        views->origin = slices->origin;
    }
    labels_check_unique(views->slices.items, views->slices.count, sizeof *views->slices.items,
                        error);
    views->field = read_switch(views, node_get(root, "field"), error);
    views->animation = read_switch(views, node_get(root, "animation"), error);
    views->impulse_response = read_switch(views, node_get(root, "impulse_response"), error);
}

void views_free(struct views *views)
{
    for (size_t i = 0; i < views->slices.count; i++)
        free(views->slices.items[i].label.name);
    free(views->slices.items);
}
