/* A scene as a tree of text, in which every node remembers where it was written. */
#ifndef SRC_UTIL_INPUT_NODE_H
#define SRC_UTIL_INPUT_NODE_H

#include "base/error.h"
#include "src/util/memory.h"

#include <stdint.h>

struct origin {
    const char *file; /* not owned */
    int line, column; /* from 1; 0 where there is none */
};

/* In place of a column, in a file without lines: the line then counts its points. */
enum { ORIGIN_POINT = -1 };

enum node_kind { NODE_TEXT, NODE_LIST, NODE_MAP };

struct node {
    enum node_kind kind;
    struct origin origin; /* of the key, if there is one */
    char *key;            /* in a map; otherwise NULL */
    char *text;           /* of NODE_TEXT; otherwise NULL */
    LIST(struct node) children;
};

/* NULL if `map` is NULL, is no map, or lacks the key. */
const struct node *node_get(const struct node *map, const char *key);

/* A deep copy. Adds the nodes that it makes to `*count`, and more for long texts. */
struct node node_copy(const struct node *node, size_t *count);

/* Of its keys and values. The order of a map's keys does not count. */
uint64_t node_hash(const struct node *node);

void node_free(struct node *node);

/* An input error that starts with "file:line:column: ". */
void error_at(struct error *error, struct origin origin, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#define fail_at(error, origin, ...) (error_at(error, origin, __VA_ARGS__), false)

#endif
