/* Who sends, and who listens. */
#ifndef SRC_RADIO_ROSTER_H
#define SRC_RADIO_ROSTER_H

#include "src/world/world.h"

/* Both are runs of the world's stations. */
struct roster {
    const struct station *senders, *listeners;
    size_t shots, senders_a_shot, listener_count;
    size_t mapped; /* the first so many shots have a map and views */
    bool is_swapped;
};

/*
 * A link loses the same both ways. So where only links are wanted and the receivers are fewer, it
 * is they that send. For a link matrix, every site does both.
 */
static inline struct roster roster_of(const struct world *world)
{
    const struct radio_scene *scene = world->scene;
    const size_t transmitters = world->transmitter_count, receivers = world->receiver_count;
    if (scene->together)
        return (struct roster){
            world->transmitters, world->receivers, 1, transmitters, receivers, 1, false};
    if (scene->has_link_matrix)
        return (struct roster){world->transmitters,
                               world->transmitters,
                               transmitters + receivers,
                               1,
                               transmitters + receivers,
                               transmitters,
                               false};
    if (scene->may_swap && !world->has_map && !views_any(&scene->views) &&
        receivers < transmitters && !world->is_planar)
        return (struct roster){
            world->receivers, world->transmitters, receivers, 1, transmitters, 0, true};
    return (struct roster){world->transmitters, world->receivers, transmitters, 1,
                           receivers,           transmitters,     false};
}

#endif
