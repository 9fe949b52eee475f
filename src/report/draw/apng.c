/*
 * The frames are not decoded. Their compressed IDAT chunks are copied into fdAT chunks, with the
 * control chunks of the APNG format between them.
 */
#include "src/report/draw/apng.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>
#include <zlib.h>

enum { SIGNATURE_BYTES = 8, CHUNK_OVERHEAD = 12, HEADER_BYTES = 13 };

static void put_bytes(byte_list *out, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        LIST_ADD(out, ((const unsigned char *)bytes)[i]);
}

static void put_word(byte_list *out, uint32_t word)
{
    put_bytes(out, (unsigned char[]){word >> 24, word >> 16 & 255, word >> 8 & 255, word & 255}, 4);
}

static uint32_t word_at(const unsigned char *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* Appends a chunk with its length and CRC, and empties `body`. */
static void put_chunk(byte_list *out, const char *type, byte_list *body)
{
    put_word(out, (uint32_t)body->count);
    const size_t start = out->count;
    put_bytes(out, type, 4);
    put_bytes(out, body->items, body->count);
    put_word(out, (uint32_t)crc32(0, out->items + start, (uInt)(out->count - start)));
    body->count = 0;
}

/* The first frame keeps its IDAT chunks, so a viewer without APNG support shows that one. */
byte_list apng_join(const byte_list *frames, size_t count, unsigned frame_ms)
{
    assert(count > 0 && frame_ms <= UINT16_MAX);
    byte_list out = {0}, body = {0};
    const unsigned char *size = frames[0].items + SIGNATURE_BYTES + 8;
    put_bytes(&out, frames[0].items, SIGNATURE_BYTES + CHUNK_OVERHEAD + HEADER_BYTES);
    put_word(&body, (uint32_t)count);
    put_word(&body, 0);
    put_chunk(&out, "acTL", &body);
    uint32_t sequence = 0;
    for (const byte_list *frame = frames; frame < frames + count; frame++) {
        const uint32_t control[] = {sequence++, word_at(size),        word_at(size + 4), 0,
                                    0,          frame_ms << 16 | 1000};
        for (size_t i = 0; i < sizeof control / sizeof *control; i++)
            put_word(&body, control[i]);
        put_bytes(&body, "\0", 2); /* nothing is disposed of, and nothing blended */
        put_chunk(&out, "fcTL", &body);
        for (size_t at = SIGNATURE_BYTES; at < frame->count;
             at += CHUNK_OVERHEAD + word_at(frame->items + at)) {
            if (memcmp(frame->items + at + 4, "IDAT", 4) != 0)
                continue;
            if (frame > frames)
                put_word(&body, sequence++);
            put_bytes(&body, frame->items + at + 8, word_at(frame->items + at));
            put_chunk(&out, frame > frames ? "fdAT" : "IDAT", &body);
        }
    }
    put_chunk(&out, "IEND", &body);
    free(body.items);
    return out;
}
