/*
 * The frames are not decoded. Their compressed IDAT chunks are copied into fdAT chunks, with the
 * control chunks of the APNG format between them.
 */
#include "src/report/draw/apng.h"

#include "src/report/draw/png.h"

#include <assert.h>
#include <stdint.h>
#include <stdlib.h>
#include <string.h>

enum { SIGNATURE_BYTES = 8, CHUNK_OVERHEAD = 12, HEADER_BYTES = 13 };

static uint32_t word_at(const unsigned char *bytes)
{
    return (uint32_t)bytes[0] << 24 | (uint32_t)bytes[1] << 16 | (uint32_t)bytes[2] << 8 | bytes[3];
}

/* The first frame keeps its IDAT chunks, so a viewer without APNG support shows that one. */
byte_list apng_join(const byte_list *frames, size_t count, unsigned frame_ms)
{
    assert(count > 0 && frame_ms <= UINT16_MAX);
    byte_list out = {0}, body = {0};
    const unsigned char *size = frames[0].items + SIGNATURE_BYTES + 8;
    png_put_bytes(&out, frames[0].items, SIGNATURE_BYTES + CHUNK_OVERHEAD + HEADER_BYTES);
    png_put_word(&body, (uint32_t)count);
    png_put_word(&body, 0);
    png_put_chunk(&out, "acTL", &body);
    uint32_t sequence = 0;
    for (const byte_list *frame = frames; frame < frames + count; frame++) {
        const uint32_t control[] = {sequence++, word_at(size),        word_at(size + 4), 0,
                                    0,          frame_ms << 16 | 1000};
        for (size_t i = 0; i < sizeof control / sizeof *control; i++)
            png_put_word(&body, control[i]);
        png_put_bytes(&body, "\0", 2); /* nothing is disposed of, and nothing blended */
        png_put_chunk(&out, "fcTL", &body);
        for (size_t at = SIGNATURE_BYTES; at < frame->count;
             at += CHUNK_OVERHEAD + word_at(frame->items + at)) {
            if (memcmp(frame->items + at + 4, "IDAT", 4) != 0)
                continue;
            if (frame > frames)
                png_put_word(&body, sequence++);
            png_put_bytes(&body, frame->items + at + 8, word_at(frame->items + at));
            png_put_chunk(&out, frame > frames ? "fdAT" : "IDAT", &body);
        }
    }
    png_put_chunk(&out, "IEND", &body);
    free(body.items);
    return out;
}
