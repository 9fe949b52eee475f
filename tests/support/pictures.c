/*
 * GDAL decodes the pixels, and caption_log.c supplies the text. Only the offsets between a label
 * and the thing that it labels are taken from the product's layout.
 */
#include "tests/support/pictures.h"

#include "src/util/memory.h"

#include <math.h>

void record_captions(void)
{
    setenv("LD_PRELOAD", test_program("libcaption_log.so"), 1);
}

struct picture read_picture(const char *path, const char *title)
{
    struct picture picture = {0};
    for (int band = 0; band < 3; band++)
        picture.bands[band] = read_raster(path, band + 1);
    if (!title)
        return picture;
    char *log = read_file("captions"), *rest = (char *)text_after(log, title);
    while (rest > log && !(rest[-1] == '\n' && rest[-2] == '\n'))
        rest--;
    LIST(struct caption) captions = {0};
    for (char *line; (line = strsep(&rest, "\n")) && *line;) {
        struct caption caption;
        caption.x = strtod(line, &line);
        caption.y = strtod(line, &line);
        caption.width = strtod(line, &line);
        caption.text = line + 1;
        LIST_ADD(&captions, caption);
    }
    picture.captions = keep(captions.items);
    picture.caption_count = (int)captions.count;
    return picture;
}

const struct caption *find_caption(const struct picture *picture, const char *start)
{
    int i = 0;
    while (i < picture->caption_count &&
           strncmp(picture->captions[i].text, start, strlen(start)) != 0)
        i++;
    cr_assert_lt(i, picture->caption_count, "no caption \"%s\" in:\n%.2000s", start,
                 read_file("captions"));
    return &picture->captions[i];
}

struct rgb colour_at(const struct picture *picture, double x, double y)
{
    const struct raster *bands = picture->bands;
    if (!(x >= 0 && x < bands->width && y >= 0 && y < bands->height))
        cr_assert_fail("%g, %g is off the picture", x, y);
    const int pixel = (int)y * bands->width + (int)x;
    return (struct rgb){bands[0].values[pixel], bands[1].values[pixel], bands[2].values[pixel]};
}

double colour_distance(struct rgb a, struct rgb b)
{
    return hypot(hypot(a.red - b.red, a.green - b.green), a.blue - b.blue);
}

/* This is the luma of ITU-R BT.601. */
double brightness(struct rgb colour)
{
    return 0.299 * colour.red + 0.587 * colour.green + 0.114 * colour.blue;
}

/* A thin line may cover only half of each pixel, and is then blended with the white paper. */
bool is_drawn_at(const struct picture *picture, double x, double y, struct rgb colour)
{
    const double contrast = colour_distance(colour, (struct rgb){255, 255, 255});
    bool found = false;
    for (int i = -2; i <= 2; i++)
        for (int j = -2; j <= 2; j++)
            found |= colour_distance(colour_at(picture, x + i, y + j), colour) < 0.55 * contrast;
    return found;
}

struct rgb key_colour(const struct picture *picture, const char *name)
{
    const struct caption *key = find_caption(picture, name);
    return colour_at(picture, key->x - 14, key->y - 4);
}

double colour_bar_value(const struct picture *picture, const char *title, struct rgb colour)
{
    const struct caption *heading = find_caption(picture, title), *top = heading + 1,
                         *bottom = heading + 6;
    const double height = bottom->y - top->y;
    double nearest = INFINITY, share = NAN;
    for (int row = 1; row < height; row++) {
        const double distance =
            colour_distance(colour_at(picture, heading->x + 9, top->y - 5 + row), colour);
        share = distance < nearest ? (row + 2) / height : share;
        nearest = fmin(nearest, distance);
    }
    return strtod(top->text, NULL) + share * (strtod(bottom->text, NULL) - strtod(top->text, NULL));
}

static bool is_number(const struct caption *caption)
{
    char *end;
    strtod(caption->text, &end);
    return end > caption->text && !*end;
}

/* A chart draws the labels of x, then those of y, which are left of it, and then its title. */
struct axes read_axes(const struct picture *picture, const char *title)
{
    const struct caption *heading = find_caption(picture, title);
    struct axes axes = {0};
    int counts[2] = {0};
    for (const struct caption *label = heading; label-- > picture->captions && is_number(label) &&
                                                (!counts[0] || label->y == label[1].y);) {
        const bool is_y = label->x + label->width < heading->x - 4;
        struct chart_axis *axis = is_y ? &axes.y : &axes.x;
        const int end = counts[is_y]++ > 0;
        axis->values[end] = strtod(label->text, NULL);
        axis->pixels[end] = is_y ? label->y - 4.5 : label->x + label->width / 2 - 0.5;
    }
    cr_assert(counts[0] > 1 && counts[1] > 1, "\"%s\" has too few ticks", title);
    return axes;
}

double axis_pixel(struct chart_axis axis, double value)
{
    return axis.pixels[0] + (axis.pixels[1] - axis.pixels[0]) * (value - axis.values[0]) /
                                (axis.values[1] - axis.values[0]);
}
