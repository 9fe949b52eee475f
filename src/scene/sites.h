/* Transmitters and receivers, as the user wrote them. */
#ifndef SRC_SCENE_SITES_H
#define SRC_SCENE_SITES_H

#include "src/scene/antenna.h"
#include "src/scene/common.h"
#include "src/scene/place.h"

struct site {
    struct label label;
    struct place place;
    bool has_altitude;      /* `z_m` is above sea level, and not above ground */
    bool is_height_assumed; /* its file gives none */
    double z_m;
    double power_dbm;
    int channel;                   /* transmitters on one channel interfere */
    const struct antenna *antenna; /* NULL: isotropic, with no loss */
    double track_m;                /* along its track; NaN for a site that stands */
    char *time;                    /* of a track's point; owned, and may be NULL */
};

typedef LIST(struct site) site_list;

struct site_reader {
    const char *scene_path;
    bool on_profile;
    input_files *files;
    struct antenna_store *antennas;
    struct error *error;
};

/*
 * `node` is a list of sites, tracks and files, one track or file, or the name of a file. It may be
 * NULL. Sites without a name are numbered after `prefix`.
 */
void sites_read(site_list *sites, const struct node *node, const char *prefix,
                const struct site_reader *reader);
void sites_free(site_list *sites);

#endif
