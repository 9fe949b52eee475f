/*
 * A stream carries any number of bytes to or from another rank, a file or memory. Writing never
 * waits, so ranks that write all they have before they read cannot deadlock. The reader must read
 * exactly what was written.
 */
#ifndef SYNC_TRANSPORT_STREAM_H
#define SYNC_TRANSPORT_STREAM_H

#include "sync/transport/transport.h"

#include <assert.h>
#include <stdio.h>

/*
 * Set the first two fields for another rank, `file` for a file, or `memory` for a buffer that is
 * large enough. With none of them, the stream only
 * counts the bytes written. A stream is either written or read, never both.
 */
struct stream {
    struct transport *transport;
    int peer;
    FILE *file;
    unsigned char *memory;
    struct packet *packet;
    size_t read_bytes, written_bytes;
};

/* Returns the stream to or from a rank, in an array that must have one. */
static inline struct stream *stream_with_peer(struct stream *streams, int peer)
{
    assert(streams);
    while (streams->peer != peer)
        streams++;
    return streams;
}

void stream_write(struct stream *stream, const void *from, size_t bytes);

/* Sends the last, partly filled packet. Call it after the last write to another rank. */
void stream_flush(struct stream *stream);

/*
 * Reads bytes, waiting for them if need be. Past the end of a file, gives zeros and returns false.
 */
bool stream_read(struct stream *stream, void *to, size_t bytes);

/* Skips bytes in a stream that reads a file. */
void stream_skip(struct stream *stream, size_t bytes);

#endif
