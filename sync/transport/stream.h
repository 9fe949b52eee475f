/*
 * Bytes of any length from one rank to another. Writing never waits, so ranks that write all they
 * have before they read cannot deadlock. The reader reads exactly what was written.
 */
#ifndef SYNC_TRANSPORT_STREAM_H
#define SYNC_TRANSPORT_STREAM_H

#include "sync/transport/transport.h"

/* Set the first two fields. A stream is either written or read. */
struct stream {
    struct transport *transport;
    int peer;
    struct packet *packet;
    size_t read_bytes;
};

void stream_write(struct stream *stream, const void *from, size_t bytes);

/* Ends the writing. */
void stream_flush(struct stream *stream);

void stream_read(struct stream *stream, void *to, size_t bytes);

#endif
