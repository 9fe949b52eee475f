/*
 * Rank 0 broadcasts its records, and every other rank compares them with its own. The first
 * difference is reported, so causes should be recorded before their consequences.
 */
#include "src/runtime/consistency.h"

#include "base/hash.h"

#include <stdlib.h>
#include <unistd.h>

/* The folder may not exist yet, so links are resolved in the part of its path that does. */
static uint64_t hash_resolved(const char *folder)
{
    struct path path = path_printf("%s%s", *folder == '/' ? "/" : "./", folder);
    uint64_t hash = 0;
    char resolved[PATH_MAX] = "";
    for (char *slash; !realpath(path.text, resolved) && (slash = strrchr(path.text, '/'));) {
        if (slash[1] && strcmp(slash, "/.") != 0)
            hash = hash_text(hash, slash + 1);
        *slash = '\0';
    }
    return hash_text(hash, resolved);
}

void consistency_record_folder(input_records *records, const char *folder)
{
    records_set_text(records, "--output", folder)->alias = hash_resolved(folder);
}

static struct path rank_name(const struct transport *transport)
{
    char host[65] = "";
    gethostname(host, sizeof host - 1);
    return path_printf("rank %d on %s", transport_rank(transport), host);
}

static const char *show(const struct input_record *record)
{
    return !record ? "none" : *record->shown ? record->shown : "it";
}

/* Either record is NULL if its rank lacks that input. */
static void compare(const struct transport *transport, const struct input_record *first,
                    const struct input_record *own, struct error *error)
{
    if (first && own && (first->hash == own->hash || (own->alias && first->alias == own->alias)))
        return;
    const char *name = first ? first->name : own->name;
    const struct path rank = rank_name(transport);
    if (!first || !own || strcmp(first->shown, own->shown) != 0)
        error_set(error, ERROR_INPUT, "the ranks differ in %s: rank 0 has %s, and %s has %s", name,
                  show(first), rank.text, show(own));
    else if (*own->shown)
        error_set(error, ERROR_INPUT, "the ranks differ in %s: rank 0 and %s do not agree on %s",
                  name, rank.text, own->shown);
    else
        error_set(error, ERROR_INPUT, "the ranks differ in %s: %s does not agree with rank 0", name,
                  rank.text);
}

bool consistency_check(struct transport *transport, const input_records *records,
                       struct error *error)
{
    const bool is_root = transport_rank(transport) == 0;
    if (error->kind && !is_root) {
        const struct error own = *error;
        *error = (struct error){0};
        error_set(error, own.kind, "%s: %s", rank_name(transport).text, own.message);
    }
    if (!transport_agree(transport, error))
        return false;

    input_records first = {.count = records->count};
    transport_broadcast(transport, &first.count, sizeof first.count);
    first.items = allocate(first.count, sizeof *first.items);
    for (size_t i = 0; is_root && i < first.count; i++)
        first.items[i] = records->items[i];
    transport_broadcast(transport, first.items, (int)(first.count * sizeof *first.items));
    for (size_t i = 0; i < first.count; i++)
        compare(transport, &first.items[i], records_find(records, first.items[i].name), error);
    for (size_t i = 0; i < records->count; i++)
        if (!records_find(&first, records->items[i].name))
            compare(transport, NULL, &records->items[i], error);
    free(first.items);
    return transport_agree(transport, error);
}
