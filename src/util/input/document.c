/*
 * Builds the tree by recursive descent over libyaml's events; JSON is read as YAML. Aliases are
 * expanded by copying, and merge keys as each map ends. Depth, size and expansion are limited, so
 * that a hostile file cannot exhaust the stack or the memory.
 */
#include "src/util/input/document.h"

#include "src/util/input/file.h"

#include <ctype.h>
#include <stdio.h>
#include <stdlib.h>
#include <string.h>
#include <yaml.h>

enum { MAX_DEPTH = 32, MAX_ANCHORS = 1000, MAX_COPIED_NODES = 1000000, MAX_NODES = 20000000 };

/* No valid map has more keys, so larger ones need not be searched. */
enum { MAX_KEYS = 200 };

struct anchor {
    char *name;
    struct node node;
};

struct reader {
    yaml_parser_t parser;
    yaml_event_t event;
    const char *file;
    bool has_lines;
    bool has_bad_escape; /* libyaml has stopped at a \u that is no character */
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
    reader->has_bad_escape = strstr(parser->problem, "Unicode character escape") != NULL;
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

static bool is_plain(const yaml_event_t *event, const char *text)
{
    return event->data.scalar.plain_implicit &&
           strcmp((const char *)event->data.scalar.value, text) == 0;
}

static bool is_null(const yaml_event_t *event)
{
    const char *tag = (const char *)event->data.scalar.tag;
    return is_plain(event, "") || is_plain(event, "~") || is_plain(event, "null") ||
           is_plain(event, "Null") || is_plain(event, "NULL") ||
           (tag && strcmp(tag, YAML_NULL_TAG) == 0);
}

/* Moves the keys that `map` lacks out of `source`. */
static bool merge_map(const struct reader *reader, struct node *map, struct node *source)
{
    if (source->kind != NODE_MAP)
        return fail_at(reader->error, source->origin,
                       "'<<' needs a map or a list of maps, as in '<<: *mast'");
    if (map->children.count + source->children.count > MAX_KEYS)
        return fail_at(reader->error, source->origin, "'<<' makes a map of over %d keys", MAX_KEYS);
    struct node before = *map; /* a key that the source has twice stays so, and is refused later */
    FOR_EACH (struct node, child, &source->children) {
        before.children.items = map->children.items;
        if (!node_get(&before, child->key)) {
            LIST_ADD(&map->children, *child);
            *child = (struct node){0};
        }
    }
    return true;
}

/* A map's own keys count first, and then those of the earlier source. */
static bool merge(const struct reader *reader, struct node *map, struct node *sources)
{
    FOR_EACH (struct node, source, &sources->children) {
        const bool is_list = source->kind == NODE_LIST;
        for (size_t i = 0; i < (is_list ? source->children.count : 1); i++)
            if (!merge_map(reader, map, is_list ? &source->children.items[i] : source))
                return false;
    }
    return true;
}

static bool read_node(struct reader *reader, struct node *node, int depth);

/* The values of merge keys go into `merged`. */
static bool read_children(struct reader *reader, struct node *node, struct node *merged, int depth)
{
    const bool has_braces =
        node->kind == NODE_MAP && reader->event.data.mapping_start.style == YAML_FLOW_MAPPING_STYLE;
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
        struct node child = {0}, *parent = key && is_plain(&reader->event, "<<") ? merged : node;
        bool ok = (!key || next_event(reader)) && read_node(reader, &child, depth + 1);
        child.key = key;
        child.origin = origin;
        /* In {x: 1,5} the 5 is a key without a value, which must not vanish as a null. */
        if (has_braces && child.kind == NODE_NULL && !*child.text)
            child.kind = NODE_TEXT;
        LIST_ADD(&parent->children, child);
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
        node->kind = is_null(event) ? NODE_NULL : NODE_TEXT;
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
    struct node merged = {.kind = NODE_LIST};
    bool ok =
        node->text || (read_children(reader, node, &merged, depth) && merge(reader, node, &merged));
    node_free(&merged);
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

/* Parses a text with a reader of its own, which starts as `settings`. */
static bool parse_once(struct reader *settings, const char *text, struct node *root)
{
    struct reader reader = *settings;
    if (!yaml_parser_initialize(&reader.parser))
        return fail_system(reader.error, "out of memory");
    yaml_parser_set_input_string(&reader.parser, (const unsigned char *)text, strlen(text));
    bool ok = read_stream(&reader, root);
    settings->has_bad_escape = reader.has_bad_escape;

    for (size_t i = 0; i < reader.anchors.count; i++) {
        free(reader.anchors.items[i].name);
        node_free(&reader.anchors.items[i].node);
    }
    free(reader.anchors.items);
    yaml_event_delete(&reader.event);
    yaml_parser_delete(&reader.parser);
    return ok;
}

/* Returns the number of an escape such as \ud83d, or 0 if the text does not start with one. */
static unsigned escaped_unit(const char *text)
{
    char digits[5] = "";
    if (text[0] != '\\' || text[1] != 'u')
        return 0;
    for (int i = 0; i < 4; i++) {
        digits[i] = text[2 + i];
        if (!isxdigit((unsigned char)digits[i]))
            return 0;
    }
    return (unsigned)strtoul(digits, NULL, 16);
}

/* JSON writes a character beyond U+FFFF as two escapes, and YAML as one. */
static char *join_surrogates(const char *text)
{
    char *joined = allocate(strlen(text) + 1, 1), *end = joined;
    while (*text) {
        const unsigned high = escaped_unit(text) - 0xd800;
        const unsigned low = high < 0x400 ? escaped_unit(text + 6) - 0xdc00 : 0x400;
        if (low < 0x400) {
            end += snprintf(end, 11, "\\U%08x", 0x10000 + (high << 10) + low);
            text += 12;
            continue;
        }
        if (text[0] == '\\' && text[1] == '\\')
            *end++ = *text++;
        *end++ = *text++;
    }
    return joined;
}

/* A backslash escapes only between double quotes, so pairs are joined once libyaml has met one. */
static bool parse(const char *text, const char *file, bool has_lines, struct node *root,
                  struct error *error)
{
    const struct error before = *error;
    struct reader settings = {.file = file, .has_lines = has_lines, .error = error};
    bool ok = parse_once(&settings, text, root);
    if (settings.has_bad_escape) {
        *error = before;
        node_free(root);
        char *joined = join_surrogates(text);
        ok = parse_once(&settings, joined, root);
        free(joined);
    }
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

static bool is_repeated(const struct node *map, const struct node *child)
{
    FOR_EACH (const struct node, other, &map->children)
        if (other != child && strcmp(other->key, child->key) == 0)
            return true;
    return false;
}

static void leave_out(struct node *map, struct node *child)
{
    if (!map->left_out) {
        map->left_out = allocate(1, sizeof *map->left_out);
        *map->left_out = (struct node){.kind = NODE_MAP, .origin = map->origin};
    }
    LIST_ADD(&map->left_out->children, *child);
    *child = (struct node){0};
    remove_child(map, child);
}

void document_drop_empty(struct node *root, bool (*is_kept)(const struct node *node))
{
    const bool has_keys = root->kind == NODE_MAP && root->children.count <= MAX_KEYS;
    for (size_t i = root->children.count; i-- > 0;) {
        struct node *child = &root->children.items[i];
        const bool is_empty = child->kind != NODE_TEXT && child->children.count == 0;
        if (has_keys && is_empty && !is_repeated(root, child) && !is_kept(child))
            leave_out(root, child);
        else
            document_drop_empty(child, is_kept);
    }
    if (root->kind == NODE_NULL)
        root->kind = NODE_TEXT;
}
