/*
 * The image is cut into bands of rows, and each is filtered and deflated as a task of its own. A
 * flush ends each band on a whole byte, so together they are one zlib stream.
 */
#include "src/report/draw/png.h"

#include "base/numbers.h"

#include <stdlib.h>
#include <zlib.h>

enum { BAND_ROWS = 64, FILTER_UP = 2, FLUSH_BYTES = 16 };

struct band {
    byte_list deflated;
    size_t plain_bytes;
    uLong adler;
};

void png_put_bytes(byte_list *out, const void *bytes, size_t count)
{
    for (size_t i = 0; i < count; i++)
        LIST_ADD(out, ((const unsigned char *)bytes)[i]);
}

void png_put_word(byte_list *out, uint32_t word)
{
    png_put_bytes(out, (unsigned char[]){word >> 24, word >> 16 & 255, word >> 8 & 255, word & 255},
                  4);
}

void png_put_chunk(byte_list *out, const char *type, byte_list *body)
{
    png_put_word(out, (uint32_t)body->count);
    const size_t start = out->count;
    png_put_bytes(out, type, 4);
    png_put_bytes(out, body->items, body->count);
    png_put_word(out, (uint32_t)crc32(0, out->items + start, (uInt)(out->count - start)));
    body->count = 0;
}

/* Returns a pixel with its colours no longer multiplied by its alpha. */
static uint32_t pixel_at(const struct image *image, int column, int row)
{
    const uint32_t pixel = image->pixels[(size_t)row * image->stride + (size_t)column];
    const uint32_t alpha = pixel >> 24;
    if (!image->has_alpha || alpha == 255 || alpha == 0)
        return pixel;
    uint32_t straight = alpha << 24;
    for (int shift = 0; shift < 24; shift += 8)
        straight |= ((pixel >> shift & 255) * 255 + alpha / 2) / alpha << shift;
    return straight;
}

/* Writes a row as its difference from the row above, and returns the end of it. */
static unsigned char *filter_row(const struct image *image, int row, unsigned char *out)
{
    *out++ = FILTER_UP;
    for (int column = 0; column < image->width; column++) {
        const uint32_t here = pixel_at(image, column, row);
        const uint32_t above = row > 0 ? pixel_at(image, column, row - 1) : 0;
        for (int shift = 16; shift >= 0; shift -= 8)
            *out++ = (unsigned char)((here >> shift) - (above >> shift));
        if (image->has_alpha)
            *out++ = (unsigned char)((here >> 24) - (above >> 24));
    }
    return out;
}

static struct band deflate_band(const struct image *image, int first_row)
{
    const int end_row = min_int(first_row + BAND_ROWS, image->height);
    unsigned char *plain = allocate(BAND_ROWS, 1 + 4 * (size_t)image->width), *end = plain;
    for (int row = first_row; row < end_row; row++)
        end = filter_row(image, row, end);
    const uInt plain_bytes = (uInt)(end - plain);

    z_stream stream = {.next_in = plain, .avail_in = plain_bytes};
    if (deflateInit2(&stream, Z_BEST_SPEED, Z_DEFLATED, -MAX_WBITS, 8, Z_DEFAULT_STRATEGY) != Z_OK)
        allocated(NULL);
    const size_t room = deflateBound(&stream, plain_bytes) + FLUSH_BYTES;
    unsigned char *deflated = allocate(room, 1);
    stream.next_out = deflated;
    stream.avail_out = (uInt)room;
    deflate(&stream, end_row == image->height ? Z_FINISH : Z_SYNC_FLUSH);
    const struct band band = {
        {deflated, stream.total_out, room}, plain_bytes, adler32(1, plain, plain_bytes)};
    deflateEnd(&stream);
    free(plain);
    return band;
}

static void put_data(byte_list *body, const struct image *image)
{
    const int count = divide_up(image->height, BAND_ROWS);
    struct band *bands = allocate((size_t)count, sizeof *bands);
    for (int i = 0; i < count; i++) {
#pragma omp task
        bands[i] = deflate_band(image, i * BAND_ROWS);
    }
#pragma omp taskwait
    png_put_bytes(body, "\x78\x01", 2); /* zlib's header, for a window of 32 KiB */
    uLong adler = 1;
    for (int i = 0; i < count; i++) {
        png_put_bytes(body, bands[i].deflated.items, bands[i].deflated.count);
        adler = adler32_combine(adler, bands[i].adler, (z_off_t)bands[i].plain_bytes);
        free(bands[i].deflated.items);
    }
    png_put_word(body, (uint32_t)adler);
    free(bands);
}

byte_list png_encode(const struct image *image)
{
    enum { DEPTH = 8, RGB = 2, RGBA = 6 };
    byte_list out = {0}, body = {0};
    png_put_bytes(&out, "\x89PNG\r\n\x1a\n", 8);
    png_put_word(&body, (uint32_t)image->width);
    png_put_word(&body, (uint32_t)image->height);
    png_put_bytes(&body, (unsigned char[]){DEPTH, image->has_alpha ? RGBA : RGB, 0, 0, 0}, 5);
    png_put_chunk(&out, "IHDR", &body);
    put_data(&body, image);
    png_put_chunk(&out, "IDAT", &body);
    png_put_chunk(&out, "IEND", &body);
    free(body.items);
    return out;
}
