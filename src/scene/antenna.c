/*
 * Keys in the scene override what a pattern file says. For a gain, the direction is first rotated
 * into the antenna's own coordinates, which undoes its tilt and azimuth.
 */
#include "src/scene/antenna.h"

#include "src/scene/power.h"
#include "src/util/input/values.h"

#include <assert.h>
#include <math.h>
#include <stdlib.h>
#include <string.h>

enum { MAX_PATTERNS = 10000 };

static const double degree = M_PI / 180;

/* Attenuation is capped here, because no real antenna has a deeper null. */
static const double max_attenuation_db = 60;

/* A sector's vertical side lobes lie this far below its peak. */
static const double side_lobe_db = 20;

static struct pattern *find_pattern(struct antenna_store *store, const char *path,
                                    struct error *error)
{
    for (size_t i = 0; i < store->patterns.count; i++)
        if (strcmp(store->patterns.items[i]->path, path) == 0)
            return store->patterns.items[i];
    if (store->patterns.count == MAX_PATTERNS)
        error_set(error, ERROR_INPUT, "%s: a scene may have %d antenna files", path, MAX_PATTERNS);
    struct pattern *pattern = allocate(1, sizeof *pattern);
    LIST_ADD(&store->patterns, pattern);
    pattern_read(pattern, path, store->choice, error);
    return pattern;
}

/* The gain follows from the beamwidths by the usual rule for real apertures. */
static void read_sector(struct antenna *antenna, const struct node *site, struct error *error)
{
    const struct node *across = node_get(site, "beamwidth");
    const struct node *upward = node_get(site, "vertical_beamwidth");
    const struct node *back = node_get(site, "front_to_back");
    if (antenna->kind != ANTENNA_SECTOR) {
        if (across || upward || back)
            error_at(error, site->origin, "beamwidths and front_to_back need 'pattern: sector'");
        return;
    }
    antenna->beamwidth_deg =
        value_number(across, (struct quantity){UNIT_ANGLE, 0.1, 360}, 65, error);
    antenna->vertical_beamwidth_deg =
        value_number(upward, (struct quantity){UNIT_ANGLE, 0.1, 180}, 10, error);
    antenna->front_to_back_db =
        value_number(back, (struct quantity){UNIT_DECIBELS, 0, max_attenuation_db}, 25, error);
    antenna->gain_dbi =
        fmax(10 * log10(31000 / (antenna->beamwidth_deg * antenna->vertical_beamwidth_deg)), 0);
}

static bool has_any_key(const struct node *site)
{
    for (const char *const *key = WORDS(ANTENNA_KEYS); *key; key++)
        if (node_get(site, *key))
            return true;
    return false;
}

const struct antenna *antenna_read(struct antenna_store *store, const struct node *site,
                                   const char *relative_to, input_files *files, struct error *error)
{
    if (!has_any_key(site))
        return NULL;
    struct antenna *antenna = allocate(1, sizeof *antenna);
    LIST_ADD(&store->antennas, antenna);
    const struct node *pattern = node_get(site, "pattern");
    if (strchr(value_text(pattern, "", error), '.')) {
        struct pattern *file =
            find_pattern(store, input_files_add(files, relative_to, pattern, error), error);
        file->is_gain_needed |= !node_get(site, "gain") && !power_is_radiated(site);
        *antenna = (struct antenna){.kind = ANTENNA_FILE,
                                    .gain_dbi = file->gain_dbi,
                                    .azimuth_deg = file->azimuth_deg,
                                    .tilt_deg = file->tilt_deg,
                                    .tilt_azimuth_deg = file->tilt_azimuth_deg - file->azimuth_deg,
                                    .pattern = file};
    } else {
        antenna->kind = value_choice(pattern, WORDS("isotropic", "dipole", "sector"), error);
        antenna->gain_dbi = antenna->kind == ANTENNA_DIPOLE ? DIPOLE_DBI : 0;
    }
    read_sector(antenna, site, error);

    const struct node *tilt = node_get(site, "tilt");
    antenna->gain_dbi =
        value_of_key(site, "gain", UNIT_GAIN, MIN_GAIN_DBI, MAX_GAIN_DBI, antenna->gain_dbi, error);
    antenna->cable_loss_db = value_of_key(site, "cable_loss", UNIT_DECIBELS, 0, 100, 0, error);
    antenna->azimuth_deg =
        value_of_key(site, "azimuth", UNIT_ANGLE, -360, 360, antenna->azimuth_deg, error);
    antenna->tilt_deg =
        value_number(tilt, (struct quantity){UNIT_ANGLE, -90, 90}, antenna->tilt_deg, error);
    antenna->tilt_azimuth_deg = antenna->azimuth_deg + (tilt ? 0 : antenna->tilt_azimuth_deg);
    return antenna;
}

void antenna_store_free(struct antenna_store *store)
{
    for (size_t i = 0; i < store->antennas.count; i++)
        free(store->antennas.items[i]);
    for (size_t i = 0; i < store->patterns.count; i++) {
        pattern_free(store->patterns.items[i]);
        free(store->patterns.items[i]);
    }
    free(store->antennas.items);
    free(store->patterns.items);
}

void antenna_store_warn(const struct antenna_store *store, struct notes *notes)
{
    for (size_t i = 0; i < store->patterns.count; i++) {
        const struct pattern *pattern = store->patterns.items[i];
        for (size_t j = 0; j < pattern->warnings.count; j++)
            note_warning(notes, "%s: %s", pattern->path, pattern->warnings.items[j]);
        if (pattern->is_gain_needed && !pattern->has_gain)
            note_warning(
                notes,
                "%s: the file states no gain, so its peak is taken as 0 dBi; give the site "
                "a 'gain'",
                pattern->path);
    }
}

/* Returns a half-wave dipole's relative field, given the cosine of the angle to its axis. */
static double dipole_field(double cosine)
{
    return cos(M_PI / 2 * cosine) / fmax(sqrt(fmax(1 - cosine * cosine, 0)), 1e-6);
}

/* Returns the gain relative to the peak, at angles to the right of the boresight and above it. */
static double pattern_db(const struct antenna *antenna, double right, double up, bool is_horizontal)
{
    if (antenna->kind == ANTENNA_DIPOLE)
        return 20 * log10(fabs(dipole_field(is_horizontal ? sin(right) * cos(up) : sin(up))));
    if (antenna->kind == ANTENNA_FILE)
        return 20 * log10(pattern_field(&antenna->pattern->horizontal, right / degree) *
                          pattern_field(&antenna->pattern->vertical, -up / degree));
    /* A sector follows the parabolic pattern of 3GPP TR 36.814. */
    const double across_db = 12 * pow(right / degree / antenna->beamwidth_deg, 2);
    const double upward_db = 12 * pow(up / degree / antenna->vertical_beamwidth_deg, 2);
    return -fmin(across_db + fmin(upward_db, side_lobe_db), antenna->front_to_back_db);
}

double antenna_gain_db(const struct antenna *antenna, double bearing, double elevation,
                       bool is_horizontal)
{
    assert(!antenna || antenna->kind != ANTENNA_FILE || antenna->pattern);
    if (!antenna)
        return 0;
    const double peak_db = antenna->gain_dbi - antenna->cable_loss_db;
    if (antenna->kind == ANTENNA_ISOTROPIC)
        return peak_db;

    /* Tilting the antenna down turns every direction up, about the axis across the tilt. */
    const double off_tilt = bearing - antenna->tilt_azimuth_deg * degree;
    const double tilt = antenna->tilt_deg * degree, ahead = cos(elevation) * cos(off_tilt);
    const double forward = ahead * cos(tilt) - sin(elevation) * sin(tilt);
    const double up = ahead * sin(tilt) + sin(elevation) * cos(tilt);
    const double right = atan2(cos(elevation) * sin(off_tilt), forward) +
                         (antenna->tilt_azimuth_deg - antenna->azimuth_deg) * degree;
    const double loss_db = -pattern_db(antenna, remainder(right, 2 * M_PI),
                                       asin(fmin(fmax(up, -1), 1)), is_horizontal);
    return peak_db - fmin(loss_db, max_attenuation_db);
}
