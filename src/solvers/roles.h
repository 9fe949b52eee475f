/* Who sends, and who listens. */
#ifndef SRC_SOLVERS_ROLES_H
#define SRC_SOLVERS_ROLES_H

#include "src/geo/world/world.h"

/* Both are runs of the world's stations. */
struct site_roles {
    const struct station *senders, *receivers;
    size_t runs, senders_per_run, receiver_count;
    size_t mapped; /* the first so many shots have a map and views */
    bool is_swapped;
};

/*
 * A link loses the same both ways. So where only links are wanted and the receivers are fewer, it
 * is they that send. For a link matrix, every site does both.
 */
static inline struct site_roles roles_of(const struct world *world)
{
    const struct radio_scene *scene = world->scene;
    const size_t transmitters = world->transmitter_count, receivers = world->receiver_count;
    if (scene->together)
        return (struct site_roles){
            world->transmitters, world->receivers, 1, transmitters, receivers, 1, false};
    if (scene->has_link_matrix)
        return (struct site_roles){world->transmitters,
                                   world->transmitters,
                                   transmitters + receivers,
                                   1,
                                   transmitters + receivers,
                                   transmitters,
                                   false};
    if (scene->may_swap && !world->has_map && !views_any(&scene->views) &&
        receivers < transmitters && !world->is_planar)
        return (struct site_roles){
            world->receivers, world->transmitters, receivers, 1, transmitters, 0, true};
    return (struct site_roles){world->transmitters, world->receivers, transmitters, 1,
                               receivers,           transmitters,     false};
}

#endif
