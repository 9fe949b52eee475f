/*
 * A radio scene as the user wrote it, with defaults filled in and units converted. Places are still
 * in the user's coordinates; world_build() puts them on a map.
 */
#ifndef SRC_SCENE_RADIO_SCENE_H
#define SRC_SCENE_RADIO_SCENE_H

#include "base/grid.h"
#include "src/scene/atmosphere.h"
#include "src/scene/layers.h"
#include "src/scene/solver_spec.h"
#include "src/scene/terrain_spec.h"
#include "src/scene/views.h"

enum polarization { POLARIZATION_VERTICAL, POLARIZATION_HORIZONTAL };
enum fading { FADING_MEAN, FADING_EXACT };
enum method { METHOD_AUTO, METHOD_VOLUME, METHOD_RADIALS, METHOD_PROFILE };
enum budget { BUDGET_NORMAL, BUDGET_DRAFT, BUDGET_FINE, BUDGETS };

extern const char *const polarization_names[], *const fading_names[], *const method_names[];

struct area_spec {
    struct origin origin;
    bool has_center;
    struct place center;
    double center_height_m;
    int size_count; /* 0, 2 or 3; on a profile only the first counts */
    double size_m[AXES];
    double radius_m; /* above 0, the area is the disc within the square of `size_m` */
};

/* An axis-aligned box. Its x and y are like those of a place, and z is an altitude. */
struct obstacle_spec {
    struct origin origin;
    struct place corners[2];
    double base_m, top_m;
    struct material material;
};

struct radio_scene {
    double frequency_hz;
    enum polarization polarization;
    enum fading fading;
    struct terrain_spec terrain;
    struct material ground;
    double k_factor; /* effective earth radius over the true one */
    struct atmosphere atmosphere;
    struct area_spec area;
    struct solver_spec solver;
    double cell_m;             /* 0: to be chosen */
    double cell_height_m;      /* 0: follows from the grid's vertical stretch */
    struct origin cell_origin; /* where `cell` was written, or else `budget`, or else the scene */
    enum budget budget;
    double budget_updates; /* cell updates allowed; 0: as `budget` says */
    enum method method;
    int radials;      /* 0: to be chosen */
    double ceiling_m; /* above the ground; 0: none */
    struct threshold threshold;
    bool keep_echoes;
    bool has_diffuse; /* buildings scatter diffusely, and let some power through */
    bool has_map;
    double map_height_m;
    site_list transmitters, receivers;
    struct notes site_notes; /* the warnings from reading them */
    bool together;           /* all transmitters send at once, into one summed field */
    bool allows_reciprocity; /* by reciprocity, receivers may transmit instead */
    bool has_link_matrix;
    double sensitivity_dbm, noise_dbm;
    struct layers layers;
    struct views views;
    LIST(struct obstacle_spec) obstacles;

    /* These own the paths and antennas that the fields above point to. */
    input_files files;
    struct antenna_store antennas;
};

/* Reads a scene into a zeroed struct. Paths in the scene are relative to the file `path`. */
void radio_scene_read(struct radio_scene *scene, const struct node *root, const char *path,
                      struct error *error);
void radio_scene_free(struct radio_scene *scene);

/*
 * Names what the scene has that radials cannot model, as a plural phrase for a message. Returns
 * NULL if radials would do.
 */
const char *radio_scene_need_for_volume(const struct radio_scene *scene);

#endif
