/*
 * Decides which stations send and which receive in a solver's runs. These need not be the scene's
 * transmitters and receivers, because of reciprocity and link matrices.
 */
#ifndef SRC_SOLVERS_ROLES_H
#define SRC_SOLVERS_ROLES_H

#include "src/geo/world/world.h"

/* `senders` and `receivers` each point to consecutive stations of the world. */
struct site_roles {
    const struct station *senders, *receivers;
    size_t runs, senders_per_run, receiver_count;
    size_t mapped;   /* how many runs, from the first, have a map and views */
    bool is_swapped; /* the scene's receivers send, and its transmitters receive */
};

/*
 * By reciprocity, a link has the same loss in both directions. So if only links are wanted and
 * there are fewer receivers than transmitters, the receivers send. For a link matrix, every site
 * both sends and receives. A summed field is one run in which all transmitters send.
 */
static inline struct site_roles roles_of(const struct world *world)
{
    const struct radio_scene *scene = world->scene;
    const size_t transmitters = world->transmitter_count, receivers = world->receiver_count;
    struct site_roles roles = {.senders = world->transmitters,
                               .receivers = world->receivers,
                               .runs = transmitters,
                               .senders_per_run = 1,
                               .receiver_count = receivers,
                               .mapped = transmitters};
    if (scene->together) {
        roles.runs = roles.mapped = 1;
        roles.senders_per_run = transmitters;
    } else if (scene->has_link_matrix) {
        roles.receivers = world->transmitters;
        roles.runs = roles.receiver_count = transmitters + receivers;
    } else if (scene->allows_reciprocity && !world->has_map && !views_any(&scene->views) &&
               receivers < transmitters && !world->is_planar) {
        roles = (struct site_roles){world->receivers, world->transmitters, receivers, 1,
                                    transmitters,     .is_swapped = true};
    }
    return roles;
}

#endif
