/* What radio scenes and lattice scenes have in common. */
#ifndef SRC_SCENE_COMMON_H
#define SRC_SCENE_COMMON_H

#include "src/util/input/node.h"

enum threshold_mode { THRESHOLD_OFF, THRESHOLD_AUTO, THRESHOLD_GIVEN };

struct threshold {
    enum threshold_mode mode;
    double below_source_db; /* if given */
};

struct threshold threshold_read(const struct node *root, enum threshold_mode fallback,
                                struct error *error);

/* The first member of everything that has a name. */
struct label {
    char *name; /* owned */
    struct origin origin;
};

/* Without a `name` key, the name is `prefix` and the count of earlier items plus one. */
struct label label_read(const struct node *item, const char *prefix, size_t earlier,
                        struct error *error);

/* Results are looked up by name, so two items with one name are an error. */
void labels_check_unique(const void *items, size_t count, size_t item_bytes, struct error *error);

#endif
