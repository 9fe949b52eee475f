/*
 * Builds the tree by recursive descent over libyaml's events; JSON is read as YAML. Aliases are
 * expanded by copying. Depth, size and expansion are limited, so that a hostile file cannot exhaust
 * the stack or the memory.
 */
#include "src/util/input/document.h"

#include "src/util/input/file.h"

#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MAX_DEPTH = 32, MAX_ANCHORS = 1000, MAX_COPIED_NODES = 1000000, MAX_NODES = 20000000 };

struct anchor {
    char *name;
    struct node node;
};

struct reader {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *file;
    bool has_lines;
    LIST(struct anchor) anchors;
    size_t nodes, copied_nodes;
    struct error *error;
};

static struct origin origin_of(const struct reader *reader, yaml_mark_t mark)
{
    if (!reader->has_lines)
        return (struct origin){reader->file, 0, 0};
    return (struct origin){reader->file, (int)mark.line + 1, (int)mark.column + 1};
}

static bool next_event(struct reader *reader)
{
    const yaml_parser_t *parser = &reader->parser;
    yaml_event_delete(&reader->event);
    if (yaml_parser_parse(&reader->parser, &reader->event))
        return true;
    return fail_at(reader->error, origin_of(reader, parser->problem_mark),
                   "not valid YAML: %s %s%s", parser->problem,
                   parser->context ? parser->context : "",
                   strstr(parser->problem, "cannot start any token")
                       ? "; indent with spaces and not tabs, and put text that starts with a sign "
                         "in quotation marks"
                       : "");
}

static bool refuse_expansion(const struct reader *reader, const struct node *node)
{
    return fail_at(reader->error, node->origin,
                   "over %d anchors, or aliases that expand to over %d values", MAX_ANCHORS,
                   MAX_COPIED_NODES);
}

static bool copy_node(struct reader *reader, const struct node *node, struct node *copy)
{
    *copy = node_copy(node, &reader->copied_nodes);
    return reader->copied_nodes <= MAX_COPIED_NODES || refuse_expansion(reader, node);
}

static bool read_alias(struct reader *reader, struct node *node)
{
    const char *name = (const char *)reader->event.data.alias.anchor;
    for (size_t i = reader->anchors.count; i-- > 0;)
        if (strcmp(reader->anchors.items[i].name, name) == 0)
            return copy_node(reader, &reader->anchors.items[i].node, node);
    return fail_at(reader->error, node->origin, "the alias *%s has no anchor", name);
}

static bool read_node(struct reader *reader, struct node *node, int depth);

static bool read_children(struct reader *reader, struct node *node, int depth)
{
    if (depth == MAX_DEPTH)
        return fail_at(reader->error, node->origin, "nested more than %d deep", MAX_DEPTH);
    while (next_event(reader)) {
        if (reader->event.type == YAML_SEQUENCE_END_EVENT ||
            reader->event.type == YAML_MAPPING_END_EVENT)
            return true;
        struct origin origin = origin_of(reader, reader->event.start_mark);
        char *key = NULL;
        if (node->kind == NODE_MAP) {
            if (reader->event.type != YAML_SCALAR_EVENT)
                return fail_at(reader->error, origin, "a key must be plain text");
            key = text_printf("%s", reader->event.data.scalar.value);
        }
        struct node child = {0};
        bool ok = (!key || next_event(reader)) && read_node(reader, &child, depth + 1);
        child.key = key;
        child.origin = origin;
        LIST_ADD(&node->children, child);
        if (!ok)
            break;
    }
    return false;
}

/* Reads the node that starts at the current event. */
static bool read_node(struct reader *reader, struct node *node, int depth)
{
    const yaml_event_t *event = &reader->event;
    *node = (struct node){.origin = origin_of(reader, event->start_mark)};
    const yaml_char_t *anchor_name;
    if (++reader->nodes > MAX_NODES)
        return fail_at(reader->error, node->origin, "over %d values; put long lists into CSV files",
                       MAX_NODES);
    if (event->type == YAML_ALIAS_EVENT)
        return read_alias(reader, node);
    if (event->type == YAML_SCALAR_EVENT) {
        node->text = text_printf("%s", event->data.scalar.value);
        anchor_name = event->data.scalar.anchor;
    } else if (event->type == YAML_SEQUENCE_START_EVENT) {
        node->kind = NODE_LIST;
        anchor_name = event->data.sequence_start.anchor;
    } else {
        node->kind = NODE_MAP;
        anchor_name = event->data.mapping_start.anchor;
    }

    struct anchor anchor = {.name = anchor_name ? text_printf("%s", anchor_name) : NULL};
    bool ok = node->kind == NODE_TEXT || read_children(reader, node, depth);
    if (anchor.name) {
        ok = ok && (reader->anchors.count < MAX_ANCHORS ? copy_node(reader, node, &anchor.node)
                                                        : refuse_expansion(reader, node));
        LIST_ADD(&reader->anchors, anchor);
    }
    return ok;
}

static bool skip_events(struct reader *reader, int count)
{
    while (count-- > 0)
        if (!next_event(reader))
            return false;
    return true;
}

static bool read_stream(struct reader *reader, struct node *root)
{
    if (!skip_events(reader, 2))
        return false;
    if (reader->event.type == YAML_STREAM_END_EVENT)
        return fail_input(reader->error, "%s: there is nothing in it", reader->file);
    if (!next_event(reader) || !read_node(reader, root, 0) || !skip_events(reader, 2))
        return false;
    if (reader->event.type != YAML_STREAM_END_EVENT)
        return fail_at(reader->error, origin_of(reader, reader->event.start_mark),
                       "a second document starts here; a scene has one");
    return true;
}

static bool parse(const char *text, const char *file, bool has_lines, struct node *root,
                  struct error *error)
{
    struct reader reader = {.file = file, .has_lines = has_lines, .error = error};
    if (!yaml_parser_initialize(&reader.parser))
        return fail_system(error, "out of memory");
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));
    bool ok = read_stream(&reader, root);

    for (size_t i = 0; i < reader.anchors.count; i++) {
        free(reader.anchors.items[i].name);
        node_free(&reader.anchors.items[i].node);
    }
    free(reader.anchors.items);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return ok;
}

bool document_load(const char *path, struct node *root, struct error *error)
{
    *root = (struct node){0};
    char *text = file_read_text(path, error);
    bool ok = text && parse(text, path, true, root, error);
    free(text);
    return ok;
}

/*
 * Returns a list's item by index or a map's child by key. A missing child is created, and a text
 * `parent` becomes a map.
 */
static struct node *child_named(struct node *parent, const char *name, struct origin origin,
                                struct error *error)
{
    if (parent->kind == NODE_LIST) {
        char *end;
        size_t index = strtoul(name, &end, 10);
        if (!*end && index < parent->children.count)
            return &parent->children.items[index];
        error_at(error, origin, "'%s' is not an index into a list of %zu; they count from 0", name,
                 parent->children.count);
        return NULL;
    }
    free(parent->text);
    parent->text = NULL;
    parent->kind = NODE_MAP;
    if (!node_get(parent, name))
        LIST_ADD(&parent->children,
                 (struct node){.kind = NODE_MAP, .origin = origin, .key = text_printf("%s", name)});
    return (struct node *)node_get(parent, name);
}

static void remove_child(struct node *parent, struct node *child)
{
    node_free(child);
    struct node *last = &parent->children.items[--parent->children.count];
    memmove(child, child + 1, (size_t)(last - child) * sizeof *child);
}

bool document_override(struct node *root, const char *assignment, const char *label,
                       struct error *error)
{
    const struct origin origin = {label, 0, 0};
    const char *equals = strchr(assignment, '=');
    char *path = text_printf("%.*s", equals ? (int)(equals - assignment) : 0, assignment), *rest;
    struct node *parent = NULL, *target = root;
    for (char *name = strtok_r(path, ".[]", &rest); name && target;
         name = strtok_r(NULL, ".[]", &rest)) {
        parent = target;
        target = child_named(parent, name, origin, error);
    }
    free(path);
    if (!equals || !parent || !target)
        return fail_at(error, origin, "expected key.path=value");
    if (!equals[1]) {
        remove_child(parent, target);
        return true;
    }

    char *key = target->key;
    target->key = NULL;
    node_free(target);
    bool ok = parse(equals + 1, label, false, target, error);
    target->key = key;
    return ok;
}
