/*
 * What radio scenes and lattice scenes both have: the activity threshold, below which parts of the
 * grid are not stepped, and the names of sites, probes and slices.
 */
#ifndef SRC_SCENE_COMMON_H
#define SRC_SCENE_COMMON_H

#include "src/util/input/node.h"

enum threshold_mode { THRESHOLD_OFF, THRESHOLD_AUTO, THRESHOLD_GIVEN };

struct threshold {
    enum threshold_mode mode;
    double below_source_db; /* for THRESHOLD_GIVEN only */
};

struct threshold threshold_read(const struct node *root, enum threshold_mode fallback,
                                struct error *error);

/*
 * A label is the first member of every struct with a name, which labels_check_unique() relies on.
 */
struct label {
    char *name; /* owned */
    struct origin origin;
};

/* Reads an item's name. Without a `name` key it is `prefix` followed by `index` + 1. */
struct label label_read(const struct node *item, const char *prefix, size_t index,
                        struct error *error);

/* Results are looked up by name, so two items with one name are an error. */
void labels_check_unique(const void *items, size_t count, size_t item_bytes, struct error *error);

#endif
