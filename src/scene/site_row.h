/* The columns of a file of sites, and how one of its rows becomes the keys of a site. */
#ifndef SRC_SCENE_SITE_ROW_H
#define SRC_SCENE_SITE_ROW_H

#include "src/scene/power.h"
#include "src/scene/sites.h"
#include "src/util/input/columns.h"

/* A file's entry in the scene may have these keys, for the rows that lack them. */
#define DEFAULT_KEYS "height", "altitude", POWER_KEYS, "channel", "gain", "cable_loss", "pattern"

enum { MAX_SITE_KEYS = 24 };

/* A site's keys borrow from the row and the entry, and `map` points into this struct. */
struct site_row {
    struct node map, cells[MAX_SITE_KEYS];
    double listed_altitude_m; /* an altitude beside a height, which is not among the keys; or NaN */
    bool is_height_assumed;
    char azimuth[8];
};

const struct column_kind *site_columns(enum site_role role);

/*
 * Makes the keys of a site from a row and its file's entry, which may be NULL. Maps seldom have
 * heights, so one is assumed for a row that `is_from_map`.
 */
void site_row_make(struct site_row *site, const struct node *row, const struct node *entry,
                   bool is_from_map);

#endif
