/*
 * Reads YAML or JSON into a tree of nodes, and applies --set to it. The paths and labels that are
 * passed in must outlive the tree.
 */
#ifndef SRC_UTIL_INPUT_DOCUMENT_H
#define SRC_UTIL_INPUT_DOCUMENT_H

#include "src/util/input/node.h"

/* Reads a file. `root` needs node_free() even after a failure. */
bool document_load(const char *path, struct node *root, struct error *error);

/*
 * Applies "key.path=value", where the value is YAML and a number in the path indexes a list from
 * 0. An empty value removes the key. `label` stands for the file name in messages.
 */
bool document_override(struct node *root, const char *assignment, const char *label,
                       struct error *error);

/*
 * Removes the keys whose value is null, an empty list or an empty map, except those for which
 * `is_kept` holds. Their spelling is still checked. The nulls that remain become text.
 */
void document_drop_empty(struct node *root, bool (*is_kept)(const struct node *node));

#endif
