/*
 * A site's antenna and feeder as the scene describes them, and their gain in a given direction. An
 * antenna is isotropic, a half-wave dipole, a sector, or a pattern from a file.
 */
#ifndef SRC_SCENE_ANTENNA_H
#define SRC_SCENE_ANTENNA_H

#include "src/scene/pattern.h"
#include "src/util/input/file.h"
#include "src/util/notes.h"

#define ANTENNA_KEYS                                                                               \
    "gain", "cable_loss", "pattern", "azimuth", "tilt", "beamwidth", "vertical_beamwidth",         \
        "front_to_back"

enum antenna_kind { ANTENNA_ISOTROPIC, ANTENNA_DIPOLE, ANTENNA_SECTOR, ANTENNA_FILE };

struct antenna {
    enum antenna_kind kind;
    double gain_dbi; /* at the peak */
    double cable_loss_db;
    double azimuth_deg;                /* of the boresight, clockwise from true north */
    double tilt_deg, tilt_azimuth_deg; /* mechanical downtilt, and the bearing it leans to */
    double beamwidth_deg, vertical_beamwidth_deg, front_to_back_db; /* used by sectors only */
    const struct pattern *pattern;
};

/* The store owns the antennas that sites point to, and one copy of each pattern file. */
struct antenna_store {
    struct pattern_choice choice; /* to be set before the first antenna is read */
    LIST(struct antenna *) antennas;
    LIST(struct pattern *) patterns;
};

/*
 * Reads the antenna keys of a site, and returns NULL if it has none. A pattern's path is relative
 * to the file `relative_to`.
 */
const struct antenna *antenna_read(struct antenna_store *store, const struct node *site,
                                   const char *relative_to, input_files *files,
                                   struct error *error);
void antenna_store_free(struct antenna_store *store);

/* Warns of what is doubtful in the pattern files, and of gains that nothing states. */
void antenna_store_warn(const struct antenna_store *store, struct notes *notes);

static inline bool antenna_is_directional(const struct antenna *antenna)
{
    return antenna && antenna->kind != ANTENNA_ISOTROPIC;
}

/*
 * Returns the gain minus the cable loss, towards a true bearing and an elevation angle in radians.
 * A horizontal dipole has its broadside to the azimuth. A NULL `antenna` is isotropic and lossless.
 */
double antenna_gain_db(const struct antenna *antenna, double bearing, double elevation,
                       bool is_horizontal);

#endif
