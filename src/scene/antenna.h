/* A site's antenna and its feeder, as the user wrote them, and their gain in a direction. */
#ifndef SRC_SCENE_ANTENNA_H
#define SRC_SCENE_ANTENNA_H

#include "src/scene/pattern.h"
#include "src/util/input/file.h"

#define ANTENNA_KEYS                                                                               \
    "gain", "cable_loss", "pattern", "azimuth", "tilt", "beamwidth", "vertical_beamwidth",         \
        "front_to_back"

enum antenna_kind { ANTENNA_ISOTROPIC, ANTENNA_DIPOLE, ANTENNA_SECTOR, ANTENNA_FILE };

struct antenna {
    enum antenna_kind kind;
    double gain_dbi; /* at the peak */
    double cable_loss_db;
    double azimuth_deg;                /* of the boresight, clockwise from true north */
    double tilt_deg, tilt_azimuth_deg; /* mechanical: downward, towards that bearing */
    double beamwidth_deg, vertical_beamwidth_deg, front_to_back_db; /* of a sector */
    const struct pattern *pattern;
};

/* Owns what the sites point to. */
struct antenna_store {
    LIST(struct antenna *) antennas;
    LIST(struct pattern *) patterns;
};

/* NULL for a site with none of the keys. A pattern's path is relative to the file `beside`. */
const struct antenna *antenna_read(struct antenna_store *store, const struct node *site,
                                   const char *beside, input_files *files, struct error *error);
void antenna_store_free(struct antenna_store *store);

static inline bool antenna_has_directions(const struct antenna *antenna)
{
    return antenna && antenna->kind != ANTENNA_ISOTROPIC;
}

/*
 * Less the cable's loss, towards a true bearing and an angle above the horizontal, in radians. A
 * dipole that `lies` is horizontal, with its broadside to the azimuth. `antenna` may be NULL.
 */
double antenna_gain_db(const struct antenna *antenna, double bearing, double elevation, bool lies);

#endif
