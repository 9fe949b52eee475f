/*
 * Bytes of any length to or from another rank, or a file. Writing never waits, so ranks that write
 * all they have before they read cannot deadlock. The reader reads exactly what was written.
 */
#ifndef SYNC_TRANSPORT_STREAM_H
#define SYNC_TRANSPORT_STREAM_H

#include "sync/transport/transport.h"

#include <stdio.h>

/*
 * Set the first two fields, or the file; or neither, only to count. It is either written or read.
 */
struct stream {
    struct transport *transport;
    int peer;
    FILE *file;
    struct packet *packet;
    size_t read_bytes, written_bytes;
};

void stream_write(struct stream *stream, const void *from, size_t bytes);

/* Ends the writing. */
void stream_flush(struct stream *stream);

/* False, with zeros, past the end of a file. */
bool stream_read(struct stream *stream, void *to, size_t bytes);

/* In a file. */
void stream_skip(struct stream *stream, size_t bytes);

#endif
