/* Places, transmitters and receivers, as the user wrote them. */
#ifndef SRC_SCENE_SITES_H
#define SRC_SCENE_SITES_H

#include "src/scene/common.h"

struct place {
    bool is_geographic;
    double x, y; /* longitude and latitude, if geographic */
};

struct site {
    struct label label;
    struct place place;
    bool has_altitude; /* `z_m` is above sea level, and not above ground */
    double z_m;
    double power_dbm;
};

typedef LIST(struct site) site_list;

struct place place_read(const struct node *map, struct error *error);

void transmitters_read(site_list *sites, const struct node *list, struct error *error);
void receivers_read(site_list *sites, const struct node *list, struct error *error);

/* `path` must outlive the sites. */
void receivers_read_table(site_list *sites, const char *path, struct error *error);

void sites_free(site_list *sites);

#endif
