/*
 * Reads the program's PNG pictures as a person would: by their captions, the labels of their axes,
 * their keys and their colour bars. Tests can then ask what value a picture shows at a place.
 */
#ifndef TESTS_SUPPORT_PICTURES_H
#define TESTS_SUPPORT_PICTURES_H

#include "tests/support/program.h"

/* A text in a picture. x and y are the left end of its baseline, in pixels. */
struct caption {
    double x, y, width;
    const char *text;
};

struct picture {
    struct raster bands[3];
    struct caption *captions; /* in the order of drawing */
    int caption_count;
};

/* Each part is from 0 to 255. */
struct rgb {
    double red, green, blue;
};

/* Makes the programs that the test starts from now on note their captions. */
void record_captions(void);

/* Reads a PNG, with the captions of the first picture that has the text `title`, unless NULL. */
struct picture read_picture(const char *path, const char *title);

/* Returns the first caption that starts with `start`. */
const struct caption *find_caption(const struct picture *picture, const char *start);

struct rgb colour_at(const struct picture *picture, double x, double y);
double colour_distance(struct rgb a, struct rgb b);
double brightness(struct rgb colour);

/* Tells whether a line or a dot of this colour passes within two pixels of a place. */
bool is_drawn_at(const struct picture *picture, double x, double y, struct rgb colour);

/* Returns the colour that a chart's key gives to a name. */
struct rgb key_colour(const struct picture *picture, const char *name);

/* Returns the value that the colour bar with this title gives to a colour. */
double colour_bar_value(const struct picture *picture, const char *title, struct rgb colour);

/* The first and the last labelled tick of an axis. */
struct chart_axis {
    double values[2], pixels[2];
};

struct axes {
    struct chart_axis x, y;
};

/* Reads the axes of the chart whose title starts with `title`. */
struct axes read_axes(const struct picture *picture, const char *title);
double axis_pixel(struct chart_axis axis, double value);

#endif
