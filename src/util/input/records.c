/* There are a few dozen records, so they are searched linearly. Long texts are shown cut short. */
#include "src/util/input/records.h"

#include "base/hash.h"

#include <stdlib.h>

struct key_reader {
    input_records *records;
    bool (*is_path)(const void *context, const char *text);
    const void *context;
};

const struct input_record *records_find(const input_records *records, const char *name)
{
    for (size_t i = 0; i < records->count; i++)
        if (strcmp(records->items[i].name, name) == 0)
            return &records->items[i];
    return NULL;
}

struct input_record *records_set(input_records *records, const char *name, uint64_t hash)
{
    struct input_record record = {.hash = hash};
    snprintf(record.name, sizeof record.name, "%.*s", (int)sizeof record.name - 1, name);
    struct input_record *place = (struct input_record *)records_find(records, record.name);
    if (!place) {
        LIST_ADD(records, record);
        place = &records->items[records->count - 1];
    }
    *place = record;
    return place;
}

struct input_record *records_set_text(input_records *records, const char *name, const char *text)
{
    struct input_record *record = records_set(records, name, hash_text(text != NULL, text));
    if (text)
        snprintf(record->shown, sizeof record->shown, "'%.200s'", text);
    return record;
}

void records_set_number(input_records *records, const char *name, double number)
{
    struct input_record *record = records_set(records, name, HASH_NUMBERS(0, number));
    snprintf(record->shown, sizeof record->shown, "%.16g", number);
}

void record_show_file(struct input_record *record, const char *path)
{
    const size_t used = strlen(record->shown);
    if (!strstr(record->shown, path))
        snprintf(record->shown + used, sizeof record->shown - used, "%s%s",
                 used ? ", " : "the contents of ", path);
}

/* Unlike node_hash(), this leaves out paths. The order of a map's keys does not count. */
static uint64_t hash_value(const struct key_reader *reader, const struct node *node)
{
    const bool is_path = node->text && reader->is_path(reader->context, node->text);
    uint64_t hash = hash_text(hash_text(node->kind, node->key), is_path ? NULL : node->text);
    for (size_t i = 0; i < node->children.count; i++)
        hash += scramble(hash_value(reader, &node->children.items[i]) +
                         (node->kind == NODE_LIST ? i : 0));
    return hash;
}

static void set_keys(const struct key_reader *reader, const struct node *map, const char *prefix)
{
    FOR_EACH (const struct node, node, &map->children) {
        char *path = text_printf("%s%s%s", prefix, *prefix ? "." : "", node->key);
        if (node->kind == NODE_MAP && node->children.count > 0) {
            set_keys(reader, node, path);
        } else {
            struct input_record *record = records_set(
                reader->records, path_printf("the key '%s'", path).text, hash_value(reader, node));
            const struct path place = origin_text(node->origin);
            if (node->text)
                snprintf(record->shown, sizeof record->shown, "'%.50s' (%.180s)", node->text,
                         place.text);
            else
                snprintf(record->shown, sizeof record->shown, "the value at %.220s", place.text);
        }
        free(path);
    }
}

void records_set_keys(input_records *records, const struct node *root,
                      bool (*is_path)(const void *context, const char *text), const void *context)
{
    set_keys(&(struct key_reader){records, is_path, context}, root, "");
}
