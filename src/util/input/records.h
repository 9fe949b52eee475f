/*
 * A record of each input that a process has read: an option, a key of a scene, or the contents of
 * files. Ranks compare their records, so a record is of fixed size and holds no pointers.
 */
#ifndef SRC_UTIL_INPUT_RECORDS_H
#define SRC_UTIL_INPUT_RECORDS_H

#include "src/util/input/node.h"

struct input_record {
    char name[96];   /* such as "--sync" or "the terrain" */
    char shown[240]; /* the value or its files, for messages only; may be empty */
    uint64_t hash;
    uint64_t alias; /* unless it is 0, records also match by this second hash */
};

typedef LIST(struct input_record) input_records;

/* Adds a record, or replaces the one of that name. The result is valid until the next is added. */
struct input_record *records_set(input_records *records, const char *name, uint64_t hash);

/* These record and show a text, which may be NULL, and a number. */
struct input_record *records_set_text(input_records *records, const char *name, const char *text);
void records_set_number(input_records *records, const char *name, double number);

/*
 * Records each key of a document by its path. A text for which `is_path` holds counts only as being
 * there, since the caller records the contents of the file that it names.
 */
void records_set_keys(input_records *records, const struct node *root,
                      bool (*is_path)(const void *context, const char *text), const void *context);

/* Adds a file to those that a record shows, unless it is there already. */
void record_show_file(struct input_record *record, const char *path);

/* Returns the record of that name, or NULL. */
const struct input_record *records_find(const input_records *records, const char *name);

#endif
