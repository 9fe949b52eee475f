/*
 * The input fingerprints of a radio scene, which decide whether a checkpoint may be resumed. They
 * hash the inputs as loaded, so it does not matter how many files those came from. The names and
 * the hashes are part of the checkpoint format.
 */
#include "src/radio/radio.h"

#include "base/hash.h"
#include "src/runtime/engine/recovery.h"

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
}
