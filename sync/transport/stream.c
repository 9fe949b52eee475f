/*
 * A stream between ranks fills one packet at a time on its own channel, and sends it when it is
 * full. Errors of a file are left in its FILE, for the owner to check when it closes it.
 */
#include "sync/transport/stream.h"

#include <assert.h>
#include <sched.h>
#include <string.h>

void stream_write(struct stream *stream, const void *from, size_t bytes)
{
    if (stream->memory && bytes > 0)
        memcpy(stream->memory + stream->written_bytes, from, bytes);
    stream->written_bytes += bytes;
    if (stream->file && bytes > 0)
        fwrite(from, 1, bytes, stream->file);
    for (size_t done = 0; stream->transport && done < bytes;) {
        if (!stream->packet)
            stream->packet = transport_packet(stream->transport, CHANNEL_STREAM, stream->peer);
        struct packet *packet = stream->packet;
        size_t piece = PACKET_CAPACITY - packet->used;
        piece = piece < bytes - done ? piece : bytes - done;
        memcpy(packet->bytes + packet->used, (const char *)from + done, piece);
        packet->used += piece;
        done += piece;
        if (packet->used == PACKET_CAPACITY)
            stream_flush(stream);
    }
}

void stream_flush(struct stream *stream)
{
    if (stream->packet)
        transport_send(stream->transport, stream->packet);
    stream->packet = NULL;
}

void stream_skip(struct stream *stream, size_t bytes)
{
    assert(stream->file);
    if (bytes > 0)
        fseeko(stream->file, (off_t)bytes, SEEK_CUR);
}

bool stream_read(struct stream *stream, void *to, size_t bytes)
{
    if (stream->memory) {
        memcpy(to, stream->memory + stream->read_bytes, bytes);
        stream->read_bytes += bytes;
        return true;
    }
    if (stream->file) {
        const size_t count = fread(to, 1, bytes, stream->file);
        memset((char *)to + count, 0, bytes - count);
        return count == bytes;
    }
    for (size_t done = 0; done < bytes;) {
        while (!stream->packet && !(stream->packet = transport_receive(
                                        stream->transport, CHANNEL_STREAM, stream->peer)))
            sched_yield();
        struct packet *packet = stream->packet;
        size_t piece = packet->used - stream->read_bytes;
        piece = piece < bytes - done ? piece : bytes - done;
        memcpy((char *)to + done, packet->bytes + stream->read_bytes, piece);
        stream->read_bytes += piece;
        done += piece;
        if (stream->read_bytes == packet->used) {
            transport_recycle(stream->transport, packet);
            *stream = (struct stream){.transport = stream->transport, .peer = stream->peer};
        }
    }
    return true;
}
