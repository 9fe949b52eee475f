/*
 * A scene's terrain as the user wrote it: none, a flat plane, elevation files, or a path profile.
 * The files are opened later, by src/geo/terrain.
 */
#ifndef SRC_SCENE_TERRAIN_SPEC_H
#define SRC_SCENE_TERRAIN_SPEC_H

#include "src/util/input/file.h"

enum terrain_kind { TERRAIN_NONE, TERRAIN_FLAT, TERRAIN_FILES, TERRAIN_PROFILE };
enum sea_rule { SEA_AUTO, SEA_OFF, SEA_GIVEN };
enum voids_rule { VOIDS_AUTO, VOIDS_FILL, VOIDS_SEA };
enum nodata_rule { NODATA_AUTO, NODATA_OFF, NODATA_GIVEN };

struct profile_point {
    double distance_m, elevation_m;
};

struct terrain_spec {
    struct origin origin;
    enum terrain_kind kind;
    double flat_m;
    LIST(const char *) paths;
    const char *crs; /* NULL: as each file says */
    double unit_m;   /* the unit of the elevations; 0: as each file says */
    enum sea_rule sea;
    double sea_level_m; /* for SEA_GIVEN only */
    enum voids_rule voids;
    enum nodata_rule nodata_rule;
    double nodata;                      /* a stored number; for NODATA_GIVEN only */
    LIST(struct profile_point) profile; /* two or more, by rising distance */
};

void terrain_spec_read(struct terrain_spec *terrain, const struct node *node,
                       const char *scene_path, input_files *files, struct error *error);
void terrain_spec_free(struct terrain_spec *terrain);

static inline bool terrain_has_elevations(const struct terrain_spec *terrain)
{
    return terrain->kind == TERRAIN_FILES || terrain->kind == TERRAIN_PROFILE;
}

#endif
