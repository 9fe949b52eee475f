/* Encodes images in bands, and reads them back with GDAL's own decoder. */
#include "base/hash.h"
#include "src/report/draw/png.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(png);

enum { WIDTH = 37, STRIDE = 40, HEIGHT = 150 };

/* Noise does not compress, so each band needs all the room that it was given. Zero may be read as
 * nodata. */
Test(png, noise_with_transparency_survives)
{
    static uint32_t pixels[HEIGHT * STRIDE];
    for (int i = 0; i < HEIGHT * STRIDE; i++)
        pixels[i] = i % 9 ? (uint32_t)scramble(i) | 0xff000000U : 0x33331100U;
    const byte_list file = png_encode(&(struct image){pixels, STRIDE, WIDTH, HEIGHT, true});
    FILE *out = fopen("noise.png", "wb");
    cr_assert(out && fwrite(keep(file.items), 1, file.count, out) == file.count && !fclose(out));

    static const int shifts[] = {16, 8, 0, 24};
    for (int band = 0; band < 4; band++) {
        const struct raster read = read_raster("noise.png", band + 1);
        cr_assert(read.width == WIDTH && read.height == HEIGHT);
        for (int i = 0; i < HEIGHT * WIDTH; i++) {
            const int at = i / WIDTH * STRIDE + i % WIDTH;
            const uint32_t straight = at % 9 ? pixels[at] : 0x33ff5500U;
            const uint32_t wanted = straight >> shifts[band] & 255;
            cr_assert(read.values[i] == (float)wanted || (wanted == 0 && isnan(read.values[i])),
                      "band %d, pixel %d: %g", band, i, read.values[i]);
        }
    }
}
