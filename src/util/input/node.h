/*
 * Input as a tree of text, in which every node remembers where it was written. Scenes, rows of
 * tables and command-line values all take this form, so every error can name its source.
 */
#ifndef SRC_UTIL_INPUT_NODE_H
#define SRC_UTIL_INPUT_NODE_H

#include "base/error.h"
#include "base/files.h"
#include "src/util/memory.h"

#include <stdint.h>

struct origin {
    const char *file; /* not owned */
    int line, column; /* from 1; 0 where there is none */
};

/* This replaces the column in a file without lines, whose `line` then counts its points. */
enum { ORIGIN_POINT = -1 };

/* Only documents have nulls, until document_drop_empty(). They keep the text that was written. */
enum node_kind { NODE_TEXT, NODE_LIST, NODE_MAP, NODE_NULL };

struct node {
    enum node_kind kind;
    struct origin origin; /* the key's position, if there is a key */
    char *key;            /* NULL unless the parent is a map */
    char *text;           /* NULL for a list or a map */
    LIST(struct node) children;
    struct node *left_out; /* NULL, or a map of the keys that were dropped for being empty */
};

/* Returns the child with that key, or NULL if `map` is NULL, is not a map, or lacks the key. */
const struct node *node_get(const struct node *map, const char *key);

/* Returns a deep copy. It adds the number of nodes to `*count`, and more for long texts. */
struct node node_copy(const struct node *node, size_t *count);

/* Hashes a tree's keys and values. The order of a map's keys does not count. */
uint64_t node_hash(const struct node *node);

void node_free(struct node *node);

/* Returns "file:line:column", without the parts that the origin lacks. */
struct path origin_text(struct origin origin);

/* Returns a phrase such as "on line 3", by which one message refers to a second place. */
struct path origin_phrase(struct origin origin);

/* Sets an input error whose message starts with "file:line:column: ". */
void error_at(struct error *error, struct origin origin, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

#define fail_at(error, origin, ...) (error_at(error, origin, __VA_ARGS__), false)

#endif
