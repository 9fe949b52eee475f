/* A radio scene, as the user wrote it. */
#ifndef SRC_SCENE_RADIO_SCENE_H
#define SRC_SCENE_RADIO_SCENE_H

#include "base/grid.h"
#include "src/scene/material.h"
#include "src/scene/sites.h"

enum polarization { POLARIZATION_VERTICAL, POLARIZATION_HORIZONTAL };
enum fading { FADING_MEAN, FADING_EXACT };
enum terrain_kind { TERRAIN_NONE, TERRAIN_FLAT, TERRAIN_FILES };
enum sea_rule { SEA_AUTO, SEA_OFF, SEA_GIVEN };

extern const char *const polarization_names[], *const fading_names[];

struct terrain_spec {
    struct origin origin;
    enum terrain_kind kind;
    double flat_m;
    LIST(char *) paths;
    const char *crs; /* NULL: as each file says */
    double unit_m;   /* of the elevations; 0: as each file says */
    enum sea_rule sea;
    double sea_level_m; /* if given */
};

struct area_spec {
    struct origin origin;
    bool has_center;
    struct place center;
    double center_height_m;
    int size_count; /* 0, 2 or 3 */
    double size_m[AXES];
};

/* x and y are like those of a place, and z is an altitude. */
struct obstacle_spec {
    struct origin origin;
    double from[AXES], to[AXES];
    struct material material;
};

struct radio_scene {
    double frequency_hz;
    enum polarization polarization;
    enum fading fading;
    struct terrain_spec terrain;
    struct material ground;
    double k_factor; /* the effective radius of the earth, over the true one */
    struct area_spec area;
    double cell_m;             /* 0: to be chosen */
    struct origin cell_origin; /* of `cell`, else of `budget`, else of the scene */
    double budget_updates;
    struct threshold threshold;
    bool keep_echoes;
    bool has_map;
    double map_height_m;
    site_list transmitters, receivers;
    char *receivers_path;
    LIST(struct obstacle_spec) obstacles;
};

/* Paths in the scene are relative to `path`. */
void radio_scene_read(struct radio_scene *scene, const struct node *root, const char *path,
                      struct error *error);
void radio_scene_free(struct radio_scene *scene);

#endif
