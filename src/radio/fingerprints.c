/*
 * The input fingerprints of a radio scene, which decide whether a checkpoint may be resumed. They
 * hash the inputs as loaded, so it does not matter how many files those came from. The names and
 * the hashes are part of the checkpoint format. The records that ranks compare cover more, and are
 * stored nowhere.
 */
#include "src/radio/radio.h"

#include "base/hash.h"
#include "src/runtime/engine/recovery.h"

#include <math.h>

static uint64_t hash_sites(const struct world *world)
{
    uint64_t hash = 0;
    for (const struct station *s = world->transmitters;
         s < world->transmitters + world_station_count(world); s++)
        hash = HASH_NUMBERS(hash, s->at_m[X], s->at_m[Y], s->site->z_m, s->site->has_altitude,
                            s->site->power_dbm, antenna_gain_db(s->site->antenna, 0, 0, false));
    return hash;
}

static uint64_t hash_dem(const struct dem *dem)
{
    const uint64_t hash = HASH_NUMBERS(0, dem->origin_m[X], dem->origin_m[Y], dem->spacing_m);
    return hash_bytes(hash_bytes(hash, dem->heights_m, dem_nodes(dem) * sizeof *dem->heights_m),
                      dem->flags, dem_nodes(dem));
}

static uint64_t hash_shapes(uint64_t hash, const struct shapes *shapes)
{
    for (size_t i = 0; i < shapes->all.count; i++) {
        const struct shape_properties *properties = &shapes->all.items[i].properties;
        hash = HASH_NUMBERS(hash, properties->base_m, properties->top_m, properties->loss_db_m,
                            properties->kind);
    }
    return hash_bytes(hash, shapes->edges.items, shapes->edges.count * sizeof *shapes->edges.items);
}

static uint64_t hash_material(uint64_t hash, const struct material *material)
{
    return HASH_NUMBERS(hash, material->permittivity, material->conductivity_s_m);
}

static uint64_t hash_clutter(const struct clutter *clutter)
{
    uint64_t hash = hash_shapes(hash_shapes(0, &clutter->buildings), &clutter->foliage);
    hash = hash_shapes(hash_shapes(hash, &clutter->walls), &clutter->floors);
    for (size_t i = 0; i < clutter->materials.count; i++)
        hash = hash_material(hash, &clutter->materials.items[i]);
    for (size_t i = 0; i < clutter->slabs.count; i++)
        hash = hash_material(HASH_NUMBERS(hash, clutter->slabs.items[i].thickness_m),
                             &clutter->slabs.items[i].material);
    const struct cover *cover = &clutter->cover;
    for (size_t i = 0; i < cover->class_count; i++)
        hash = hash_material(
            HASH_NUMBERS(hash, cover->classes[i].height_m, cover->classes[i].loss_db_m),
            &cover->classes[i].ground);
    return hash_bytes(hash, cover->nodes,
                      cover->nodes ? (size_t)cover->size[X] * (size_t)cover->size[Y] : 0);
}

void radio_add_fingerprints(const struct radio_job *job,
                            struct fingerprint fingerprints[MAX_FINGERPRINTS])
{
    const struct world *world = &job->world;

    recovery_add_fingerprint(fingerprints, "the sites", hash_sites(world));
    recovery_add_fingerprint(fingerprints, "the terrain", hash_dem(&world->dem));
    recovery_add_fingerprint(fingerprints, "the buildings, foliage or land cover",
                             hash_clutter(world->clutter));
    recovery_add_fingerprint(fingerprints, "the grid", job->plan.fingerprint);
    if (job->plan.revision)
        recovery_add_fingerprint(fingerprints, RECOVERY_REVISION, job->plan.revision);
}

static uint64_t hash_site(uint64_t hash, const struct site *site)
{
    hash = hash_text(hash_text(hash, site->label.name), site->time);
    hash = HASH_NUMBERS(hash, site->place.is_geographic, site->place.x, site->place.y,
                        site->has_altitude, site->z_m, site->power_dbm, site->channel,
                        isnan(site->track_m) ? -1 : site->track_m, site->place.unit_m[X],
                        site->place.unit_m[Y]);
    const struct antenna *antenna = site->antenna;
    if (!antenna)
        return hash;
    return HASH_NUMBERS(hash, antenna->kind, antenna->gain_dbi, antenna->cable_loss_db,
                        antenna->azimuth_deg, antenna->tilt_deg, antenna->tilt_azimuth_deg,
                        antenna->beamwidth_deg, antenna->vertical_beamwidth_deg,
                        antenna->front_to_back_db);
}

static void record_sites(input_records *records, const char *name, const site_list *sites)
{
    struct input_record *record = records_set(records, name, 0);
    const char *file = NULL;
    for (size_t i = 0; i < sites->count; i++) {
        const struct site *site = &sites->items[i];
        record->hash = hash_site(record->hash, site);
        if (site->label.origin.file != file)
            record_show_file(record, file = site->label.origin.file);
    }
}

#define HASH_LIST(hash, list) hash_bytes(hash, (list).items, (list).count * sizeof *(list).items)

static void record_patterns(input_records *records, const struct antenna_store *store)
{
    struct input_record *record = records_set(records, "the antenna patterns", 0);
    const struct pattern *last = NULL;
    uint64_t hash = 0;
    for (size_t i = 0; i < store->antennas.count; i++) {
        const struct pattern *pattern = store->antennas.items[i]->pattern;
        if (!pattern)
            continue;
        if (pattern != last) {
            hash = HASH_NUMBERS(0, pattern->gain_dbi, pattern->azimuth_deg, pattern->tilt_deg,
                                pattern->tilt_azimuth_deg);
            hash = HASH_LIST(HASH_LIST(hash, pattern->horizontal), pattern->vertical);
            record_show_file(record, pattern->path);
        }
        last = pattern;
        record->hash += scramble(hash + i);
    }
}

void radio_record_inputs(const struct radio_job *job, input_records *records)
{
    const struct world *world = &job->world;
    const struct radio_scene *scene = world->scene;
    record_patterns(records, &scene->antennas);
    record_sites(records, "the transmitters", &scene->transmitters);
    record_sites(records, "the receivers", &scene->receivers);
    records_set(records, "the table of refractivity", HASH_LIST(0, scene->atmosphere.rows));

    struct input_record *record = records_set(
        records, "the terrain", HASH_LIST(hash_dem(&world->dem), scene->terrain.profile));
    for (size_t i = 0; i < scene->terrain.paths.count; i++)
        record_show_file(record, scene->terrain.paths.items[i]);

    record = records_set(records, "the buildings, walls, foliage or land cover",
                         hash_clutter(world->clutter));
    for (size_t i = 0; i < scene->layers.vectors.count; i++)
        record_show_file(record, scene->layers.vectors.items[i].path);
    for (size_t i = 0; i < scene->layers.cover_paths.count; i++)
        record_show_file(record, scene->layers.cover_paths.items[i]);

    records_set_text(records, "the solver", job->solver->name);
    records_set(records, "the solver's grid", job->plan.fingerprint);
}
