/*
 * Tells elevations from the other rasters that come with them: quality masks, error maps,
 * hillshades and pictures.
 */
#ifndef SRC_GEO_TERRAIN_CONTENTS_H
#define SRC_GEO_TERRAIN_CONTENTS_H

/* These are in order, from the best. */
enum contents_grade {
    CONTENTS_ELEVATIONS,
    CONTENTS_DOUBTFUL, /* read with a warning, if there is nothing better */
    CONTENTS_OTHER,    /* read only if the scene gives a unit */
    CONTENTS_UNUSABLE,
};

struct contents {
    enum contents_grade grade;
    const char *reason; /* follows the file's name in a sentence; NULL for elevations */
};

/* Judges a raster by its name and its bands. No pixel is read. */
struct contents contents_of(const char *path, void *dataset);

#endif
