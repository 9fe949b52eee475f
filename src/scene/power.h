/*
 * A site's power, which may be stated at the transmitter's output or as radiated power. ERP is
 * relative to a half-wave dipole, and EIRP to an isotropic antenna. Both hold at the antenna's
 * peak, and include its gain and the feeder's loss.
 */
#ifndef SRC_SCENE_POWER_H
#define SRC_SCENE_POWER_H

#include "src/scene/antenna.h"

#define POWER_KEYS "power", "erp", "eirp"

struct power {
    double output_dbm;   /* before the feeder and the antenna */
    double stated_dbm;   /* the figure that counts, as the user gave it */
    bool is_unlikely;    /* no radio has that figure, or its unit seems to have been left out */
    bool is_in_conflict; /* the site has another figure that disagrees with it */
};

/* Returns how many of POWER_KEYS a site has. */
int power_key_count(const struct node *site);

/* Tells whether a site states an ERP or EIRP, by its key or after its power. */
bool power_is_radiated(const struct node *site);

/* Reads POWER_KEYS. Where they disagree, the last one counts. `antenna` may be NULL. */
struct power power_read(const struct node *site, const struct antenna *antenna,
                        struct error *error);

#endif
