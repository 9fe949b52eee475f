/* A node owns its key, its text and its children. Maps are small, so keys are searched linearly. */
#include "src/util/input/node.h"

#include "base/hash.h"

#include <stdlib.h>
#include <string.h>

const struct node *node_get(const struct node *map, const char *key)
{
    for (size_t i = 0; map && map->kind == NODE_MAP && i < map->children.count; i++)
        if (strcmp(map->children.items[i].key, key) == 0)
            return &map->children.items[i];
    return NULL;
}

struct node node_copy(const struct node *node, size_t *count)
{
    struct node copy = {.kind = node->kind, .origin = node->origin};
    copy.key = node->key ? text_printf("%s", node->key) : NULL;
    copy.text = node->text ? text_printf("%s", node->text) : NULL;
    for (size_t i = 0; i < node->children.count; i++)
        LIST_ADD(&copy.children, node_copy(&node->children.items[i], count));
    *count += 1 + ((node->key ? strlen(node->key) : 0) + (node->text ? strlen(node->text) : 0)) /
                      sizeof copy;
    return copy;
}

uint64_t node_hash(const struct node *node)
{
    uint64_t hash = hash_text(hash_text(node->kind, node->key), node->text);
    for (size_t i = 0; i < node->children.count; i++)
        hash += scramble(node_hash(&node->children.items[i]) + (node->kind == NODE_LIST ? i : 0));
    return hash;
}

void node_free(struct node *node)
{
    for (size_t i = 0; i < node->children.count; i++)
        node_free(&node->children.items[i]);
    free(node->children.items);
    if (node->left_out)
        node_free(node->left_out);
    free(node->left_out);
    free(node->key);
    free(node->text);
    *node = (struct node){0};
}

struct path origin_text(struct origin origin)
{
    if (origin.column == ORIGIN_POINT)
        return path_printf("%s, point %d", origin.file, origin.line);
    if (origin.column)
        return path_printf("%s:%d:%d", origin.file, origin.line, origin.column);
    return origin.line ? path_printf("%s:%d", origin.file, origin.line)
                       : path_printf("%s", origin.file);
}

struct path origin_phrase(struct origin origin)
{
    if (!origin.line)
        return path_printf("in %s", origin.file);
    return path_printf("%s %d", origin.column == ORIGIN_POINT ? "by point" : "on line",
                       origin.line);
}

void error_at(struct error *error, struct origin origin, const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *cause = text_vprintf(format, arguments);
    va_end(arguments);
    error_set(error, ERROR_INPUT, "%s: %s", origin_text(origin).text, cause);
    free(cause);
}
