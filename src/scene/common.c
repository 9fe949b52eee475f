/*
 * Reads thresholds and labels. Duplicate names are found by sorting, because a site list may have
 * millions of rows.
 */
#include "src/scene/common.h"

#include "src/util/input/values.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

struct threshold threshold_read(const struct node *root, enum threshold_mode fallback,
                                struct error *error)
{
    const struct node *node = node_get(root, "threshold");
    if (!node)
        return (struct threshold){fallback, 0};
    if (value_is_off(node))
        return (struct threshold){THRESHOLD_OFF, 0};
    if (value_is_on(node))
        return (struct threshold){THRESHOLD_AUTO, 0};
    if (value_is_word(node))
        return (struct threshold){value_choice(node, WORDS("off", "auto"), error), 0};
    return (struct threshold){
        THRESHOLD_GIVEN, value_number(node, (struct quantity){UNIT_DECIBELS, 1, 400}, 0, error)};
}

struct label label_read(const struct node *item, const char *prefix, size_t index,
                        struct error *error)
{
    const char *name = value_text(node_get(item, "name"), NULL, error);
    return (struct label){name ? text_printf("%s", name) : text_printf("%s%zu", prefix, index + 1),
                          item->origin};
}

static int compare_labels(const void *left, const void *right)
{
    const struct label *a = left, *b = right;
    int order = strcmp(a->name, b->name);
    return order ? order : a->origin.line - b->origin.line;
}

void labels_check_unique(const void *items, size_t count, size_t item_bytes, struct error *error)
{
    assert(item_bytes >= sizeof(struct label));
    struct label *sorted = allocate(count, sizeof *sorted);
    for (size_t i = 0; i < count; i++)
        memcpy(&sorted[i], (const char *)items + i * item_bytes, sizeof *sorted);
    qsort(sorted, count, sizeof *sorted, compare_labels);
    for (size_t i = 1; i < count && !error->kind; i++)
        if (strcmp(sorted[i - 1].name, sorted[i].name) == 0)
            error_at(error, sorted[i].origin, "the name '%.60s' is already used %s", sorted[i].name,
                     origin_phrase(sorted[i - 1].origin).text);
    free(sorted);
}
