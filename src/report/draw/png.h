/* Encodes an image as a PNG file, on as many threads as are idle. */
#ifndef SRC_REPORT_DRAW_PNG_H
#define SRC_REPORT_DRAW_PNG_H

#include "src/util/memory.h"

#include <stdbool.h>
#include <stdint.h>

/* The pixels are as Cairo keeps them: words of alpha, red, green and blue, premultiplied. */
struct image {
    const uint32_t *pixels;
    size_t stride; /* in pixels */
    int width, height;
    bool has_alpha;
};

/* Returns the file, whose bytes do not depend on the threads. free() its items. */
byte_list png_encode(const struct image *image);

/* These append to a file: bytes, a big-endian word, and a chunk, which empties `body`. */
void png_put_bytes(byte_list *out, const void *bytes, size_t count);
void png_put_word(byte_list *out, uint32_t word);
void png_put_chunk(byte_list *out, const char *type, byte_list *body);

#endif
