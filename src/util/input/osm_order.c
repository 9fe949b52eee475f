/*
 * Only the tags that delimit the elements are looked at, and the elements are copied as they are.
 * Those of one kind keep their order.
 */
#include "src/util/input/osm_order.h"

#include "src/util/memory.h"

#include <inttypes.h>
#include <stdbool.h>
#include <stdio.h>
#include <string.h>

enum element_kind { NODE, WAY, RELATION, ELEMENT_KINDS };

static const char *const element_names[ELEMENT_KINDS] = {"node", "way", "relation"};
static const char blanks[] = " \t\r\n";

/* The nodes that are made for a relation's members count from here, far above any real one. */
static const int64_t first_made_id = INT64_C(1) << 50;

struct slice {
    const char *start;
    size_t length;
};

struct element {
    enum element_kind kind;
    int64_t id;
    struct slice text;
    int rank; /* of two copies, the higher counts: 0 if made here, 1 if bare, and 2 with tags */
    size_t place;
};

struct scanner {
    struct slice tag; /* the current one, with its brackets */
    LIST(struct element) elements;
    text_list made;
    int64_t next_id;
};

/* Moves to the next tag, past any comments. Returns false if there is none. */
static bool next_tag(struct scanner *scanner)
{
    const char *start = strchr(scanner->tag.start + scanner->tag.length, '<');
    while (start && strncmp(start, "<!--", 4) == 0) {
        start = strstr(start, "-->");
        start = start ? strchr(start, '<') : NULL;
    }
    const char *end = start ? strpbrk(start, ">\"'") : NULL;
    while (end && *end != '>') {
        end = strchr(end + 1, *end);
        end = end ? strpbrk(end + 1, ">\"'") : NULL;
    }
    if (end)
        scanner->tag = (struct slice){start, (size_t)(end + 1 - start)};
    return end != NULL;
}

static bool is_named(const char *at, const char *name)
{
    const size_t length = strlen(name);
    return strncmp(at, name, length) == 0 && at[length] && strchr(" \t\r\n/>=", at[length]);
}

static bool opens(struct slice tag, const char *name)
{
    return is_named(tag.start + 1, name);
}

static bool closes(struct slice tag, const char *name)
{
    return tag.start[1] == '/' && is_named(tag.start + 2, name);
}

static bool is_empty(struct slice tag)
{
    return tag.start[tag.length - 2] == '/';
}

/* Returns the value of an attribute, which is empty if the tag has none. */
static struct slice attribute(struct slice tag, const char *name)
{
    const char *at = tag.start + strcspn(tag.start, " \t\r\n>\"'");
    for (const char *quote; *(quote = strpbrk(at, ">\"'")) != '>';) {
        const char *end = strchr(quote + 1, *quote);
        if (is_named(at + strspn(at, blanks), name))
            return (struct slice){quote + 1, (size_t)(end - quote - 1)};
        at = end + 1;
    }
    return (struct slice){"", 0};
}

static int64_t id_of(struct slice tag, const char *name)
{
    return strtoll(attribute(tag, name).start, NULL, 10);
}

static bool has_value(struct slice tag, const char *name, const char *wanted)
{
    const struct slice value = attribute(tag, name);
    return value.length == strlen(wanted) && strncmp(value.start, wanted, value.length) == 0;
}

/* It takes over the text. */
static void add_made(struct scanner *scanner, enum element_kind kind, int64_t id, char *text)
{
    LIST_ADD(&scanner->made, text);
    const struct element element = {kind, id, {text, strlen(text)}, 0, scanner->elements.count};
    LIST_ADD(&scanner->elements, element);
}

static bool is_degrees(struct slice value)
{
    return value.length > 0 && value.length < 32 &&
           strspn(value.start, "0123456789.eE+-") == value.length;
}

/* Makes a node of the current tag if that has coordinates, and tells whether it has. */
static bool make_node(struct scanner *scanner, int64_t id)
{
    const struct slice lat = attribute(scanner->tag, "lat"), lon = attribute(scanner->tag, "lon");
    if (!is_degrees(lat) || !is_degrees(lon))
        return false;
    add_made(scanner, NODE, id,
             text_printf("<node id='%" PRId64 "' lat='%.*s' lon='%.*s'/>", id, (int)lat.length,
                         lat.start, (int)lon.length, lon.start));
    return true;
}

/* Makes a way of a member that holds its coordinates, and moves to the tag after those. */
static void make_way(struct scanner *scanner)
{
    const int64_t id = id_of(scanner->tag, "ref"), first = scanner->next_id;
    while (next_tag(scanner) && opens(scanner->tag, "nd"))
        scanner->next_id += make_node(scanner, scanner->next_id);
    if (scanner->next_id == first)
        return;
    char *text = NULL;
    size_t length;
    FILE *stream = allocated(open_memstream(&text, &length));
    fprintf(stream, "<way id='%" PRId64 "'>", id);
    for (int64_t node = first; node < scanner->next_id; node++)
        fprintf(stream, "<nd ref='%" PRId64 "'/>", node);
    fputs("</way>", stream);
    add_made(scanner, WAY, id, allocated(fclose(stream) == 0 ? text : NULL));
}

/* Reads the element that the current tag opens. Returns false if it does not end. */
static bool read_element(struct scanner *scanner, enum element_kind kind)
{
    const struct slice first = scanner->tag;
    struct element element = {kind, id_of(first, "id"), first, .rank = 1};
    while (!is_empty(first) && !closes(scanner->tag, element_names[kind])) {
        if (!next_tag(scanner))
            return false;
        if (opens(scanner->tag, "member") && !is_empty(scanner->tag))
            make_way(scanner);
        else if (opens(scanner->tag, "nd"))
            make_node(scanner, id_of(scanner->tag, "ref"));
        if (opens(scanner->tag, "tag"))
            element.rank = 2;
    }
    element.text.length = (size_t)(scanner->tag.start - first.start) + scanner->tag.length;
    element.place = scanner->elements.count;
    if (!has_value(first, "action", "delete") && !has_value(first, "visible", "false"))
        LIST_ADD(&scanner->elements, element);
    return true;
}

/* Reads all elements, and gives the text before the first. Returns false if the root does not end.
 */
static bool read_elements(struct scanner *scanner, struct slice *header)
{
    const char *first = NULL;
    while (next_tag(scanner)) {
        if (closes(scanner->tag, "osm")) {
            header->length = (size_t)((first ? first : scanner->tag.start) - header->start);
            return true;
        }
        for (int kind = 0; kind < ELEMENT_KINDS; kind++) {
            if (!opens(scanner->tag, element_names[kind]))
                continue;
            first = first ? first : scanner->tag.start;
            if (!read_element(scanner, kind))
                return false;
            break;
        }
    }
    return false;
}

static int by_place(const void *first, const void *second)
{
    const struct element *a = first, *b = second;
    return a->kind != b->kind ? (int)a->kind - (int)b->kind
                              : (a->place > b->place) - (a->place < b->place);
}

static int by_id(const void *first, const void *second)
{
    const struct element *a = first, *b = second;
    if (a->kind != b->kind || (a->id == b->id && a->rank == b->rank))
        return by_place(a, b);
    return a->id != b->id ? (a->id > b->id) - (a->id < b->id) : b->rank - a->rank;
}

static char *write_elements(struct scanner *scanner, struct slice header)
{
    LIST_SORT(&scanner->elements, by_id);
    struct element *elements = scanner->elements.items;
    size_t kept = 0, length = header.length + sizeof "</osm>";
    for (size_t i = 0; i < scanner->elements.count; i++) {
        if (kept && elements[kept - 1].kind == elements[i].kind &&
            elements[kept - 1].id == elements[i].id)
            continue;
        elements[kept++] = elements[i];
        length += elements[i].text.length + 1;
    }
    scanner->elements.count = kept;
    LIST_SORT(&scanner->elements, by_place);
    char *text = allocate(length, 1), *end = mempcpy(text, header.start, header.length);
    for (size_t i = 0; i < kept; i++) {
        end = mempcpy(end, elements[i].text.start, elements[i].text.length);
        *end++ = '\n';
    }
    memcpy(end, "</osm>", sizeof "</osm>");
    return text;
}

char *osm_in_order(const char *text)
{
    struct scanner scanner = {{text, 0}, .next_id = first_made_id};
    struct slice header = {text, 0};
    char *ordered = read_elements(&scanner, &header) ? write_elements(&scanner, header) : NULL;
    free(scanner.elements.items);
    text_list_free(&scanner.made);
    return ordered;
}
