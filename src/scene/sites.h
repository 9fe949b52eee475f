/*
 * Transmitters and receivers as the user wrote them. They may be listed in the scene, come from a
 * table or a map file, or be the points of a track.
 */
#ifndef SRC_SCENE_SITES_H
#define SRC_SCENE_SITES_H

#include "src/scene/antenna.h"
#include "src/scene/common.h"
#include "src/scene/place.h"
#include "src/util/notes.h"

struct site {
    struct label label;
    struct place place;
    bool has_altitude;      /* `z_m` is above sea level, and not above ground */
    bool is_height_assumed; /* its file gives no height, so it has the default */
    bool is_from_file;      /* it is a row of a table or a point of a map */
    bool has_listed_altitude;
    double z_m;
    double listed_altitude_m; /* what its file has beside the height, to check the terrain by */
    double power_dbm;         /* before the feeder and the antenna */
    int channel;              /* transmitters on one channel interfere */
    const struct antenna *antenna; /* NULL: isotropic, with no loss */
    double track_m;                /* distance along its track; NaN for a fixed site */
    char *time;                    /* timestamp of a track point; owned, may be NULL */
};

typedef LIST(struct site) site_list;

enum site_role { SITE_TRANSMITS, SITE_RECEIVES };

struct site_reader {
    const char *scene_path;
    bool on_profile;
    input_files *files;
    struct antenna_store *antennas;
    struct notes *notes;
    struct error *error;
};

/*
 * Reads the sites of `node`, which is a list of sites, tracks and files, one track or file, the
 * name of a file, or NULL. A site without a name gets "tx" or "rx" and a number.
 */
void sites_read(site_list *sites, const struct node *node, enum site_role role,
                const struct site_reader *reader);
void sites_free(site_list *sites);

#endif
