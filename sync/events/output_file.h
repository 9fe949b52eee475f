/*
 * The file of a model's committed output, which rank 0 writes. It grows under a name of its own in
 * the result folder until the run has ended. A checkpoint records that name, and how much of the
 * file belongs to it.
 */
#ifndef SYNC_EVENTS_OUTPUT_FILE_H
#define SYNC_EVENTS_OUTPUT_FILE_H

#include "base/files.h"
#include "sync/events/event.h"
#include "sync/transport/stream.h"

typedef LIST(unsigned char) output_bytes;

/* A zeroed one is closed. */
struct output_file {
    FILE *file;
    char *path;
    struct output_extent {
        uint64_t number;      /* tells the file from those that other runs have left */
        uint64_t bytes, hash; /* of what has been written */
    } extent;
    output_bytes waiting; /* the entries that output of earlier events may still have to precede */
    size_t sorted_bytes;  /* what was left of those when they were last sorted */
    struct event_place limit; /* where that exceeded a buffer, or at infinity; on all ranks */
};

/* Appends to a list, and aborts the job when out of memory. Returns where the bytes go. */
unsigned char *output_bytes_extend(output_bytes *list, size_t count, struct transport *transport);

/* Creates an empty file, beside the one that the run will publish as `name`. */
bool output_file_create(struct output_file *output, const char *folder, const char *name,
                        struct error *error);

/* Opens the file that `extent` describes, checks it, and cuts off what was written later. */
bool output_file_reopen(struct output_file *output, const char *folder, const char *name,
                        struct error *error);

/* A failure to write shows in output_file_flush(). */
void output_file_write(struct output_file *output, const unsigned char *bytes, size_t count);

/* Hands what was written to the system, and waits until it is on the disk if it `syncs`. */
bool output_file_flush(struct output_file *output, bool syncs, struct error *error);

/* Makes the whole file appear at `path` too, which must be on the same file system. */
bool output_file_publish(struct output_file *output, const char *path, struct error *error);

/* Closes the file, and removes it unless a checkpoint `needs_file`. */
void output_file_close(struct output_file *output, bool needs_file);

#endif
