/*
 * The suffixes are those of Copernicus DEM, TanDEM-X, ASTER GDEM, NASADEM, ALOS World 3D, ArcticDEM
 * and GEBCO. Some of their layers are real numbers, which only the name tells from elevations.
 */
#include "src/geo/terrain/contents.h"

#include "src/util/input/file.h"
#include "src/util/input/values.h"

#include <cpl_string.h>
#include <gdal.h>

#define SUFFIXES                                                                                   \
    WORDS("edm", "flm", "hem", "wbm", "acm", "amp", "am2", "com", "cov", "lsm", "wam", "num",      \
          "swb", "msk", "stk", "matchtag", "bitmask", "datamask", "mad", "mindate", "maxdate")
#define SHADINGS WORDS("hillshade", "hillshaded", "hillshading", "shadedrelief")
#define HINTS                                                                                      \
    WORDS("mask", "qa", "quality", "count", "err", "error", "uncertainty", "tid", "hs", "shade",   \
          "shaded", "slope", "aspect", "roughness", "ortho", "browse", "preview", "thumbnail",     \
          "ql")
#define ELEVATIONS WORDS("dem", "dsm", "dtm", "dgm", "elevation", "elev")

static bool is_among(const char *word, const char *const *words)
{
    return CSLFindString((char **)words, word) >= 0;
}

/* The last word that says anything decides, as in "north_slope_dem" and "dem_slope". */
static enum contents_grade grade_of_name(const char *path)
{
    char **words = CSLTokenizeString2(path_name(path), "_-. ", 0);
    const int count = CSLCount(words), last = count - 2 - path_ends_with(path, ".gz");
    enum contents_grade grade = CONTENTS_ELEVATIONS;
    for (int i = 0; i < count; i++) {
        if (is_among(words[i], SHADINGS) || (i > 0 && i >= last && is_among(words[i], SUFFIXES)))
            grade = CONTENTS_OTHER;
        else if (is_among(words[i], HINTS) && grade != CONTENTS_OTHER)
            grade = CONTENTS_DOUBTFUL;
        else if (is_among(words[i], ELEVATIONS) && grade != CONTENTS_OTHER)
            grade = CONTENTS_ELEVATIONS;
    }
    CSLDestroy(words);
    return grade;
}

struct contents contents_of(const char *path, void *dataset)
{
    const int bands = GDALGetRasterCount(dataset);
    double to_world[6], to_pixel[6];
    if (bands == 0 || GDALGetGeoTransform(dataset, to_world) != CE_None)
        return (struct contents){CONTENTS_UNUSABLE, "does not say where its pixels lie"};
    if (!GDALInvGeoTransform(to_world, to_pixel))
        return (struct contents){CONTENTS_UNUSABLE, "has pixels of no size"};
    GDALRasterBandH band = GDALGetRasterBand(dataset, 1);
    const bool is_bytes = GDALGetRasterDataType(band) == GDT_Byte;
    const GDALColorInterp colour = GDALGetRasterColorInterpretation(band);
    if (colour == GCI_RedBand || colour == GCI_BlueBand || (is_bytes && bands >= 3))
        return (struct contents){CONTENTS_UNUSABLE, "is a colour picture, not elevations"};
    if (is_bytes && GDALGetRasterColorTable(band))
        return (struct contents){CONTENTS_OTHER, "is a picture with a palette, not elevations"};

    const enum contents_grade named = grade_of_name(path);
    const bool is_plain_bytes = is_bytes && !GDALGetRasterUnitType(band)[0] &&
                                GDALGetRasterScale(band, NULL) == 1 &&
                                GDALGetRasterOffset(band, NULL) == 0;
    if (named == CONTENTS_OTHER || (named == CONTENTS_DOUBTFUL && is_bytes))
        return (struct contents){CONTENTS_OTHER,
                                 "is named like a mask or a hillshade, not like elevations"};
    int has_nodata = false;
    if (is_plain_bytes && GDALGetRasterNoDataValue(band, &has_nodata) == 0 && has_nodata)
        return (struct contents){CONTENTS_OTHER,
                                 "holds only the numbers 1 to 255, like a hillshade or a mask"};
    if (is_plain_bytes)
        return (struct contents){CONTENTS_DOUBTFUL,
                                 "holds only the numbers 0 to 255, like a hillshade or a mask"};
    if (bands >= 3)
        return (struct contents){CONTENTS_DOUBTFUL, "has several bands, like a picture"};
    if (named == CONTENTS_DOUBTFUL && GDALGetSpatialRef(dataset))
        return (struct contents){CONTENTS_DOUBTFUL,
                                 "is named like a mask, a shading or a map of slopes"};
    return (struct contents){CONTENTS_ELEVATIONS, NULL};
}
