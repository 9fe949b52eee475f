/* Each axis is built on its own, and keeps its three arrays in one allocation. */
#include "sync/tiles/subdomain.h"

#include "base/numbers.h"
#include "sync/tiles/model.h"

#include <stdlib.h>

/* Returns whether the rank owns the position, or there is none because the grid has ended. */
static bool is_not_foreign(const struct partition *partition, int rank, int axis, int position)
{
    const int count = layout_tiles(&partition->layout).to[axis];
    if (!partition->layout.periodic && (position < 0 || position >= count))
        return true;
    return partition_owns_along(partition, rank, axis, (position + count) % count);
}

static void find_distances(const struct subdomain_axis *line, int length,
                           const struct partition *partition, int rank, int axis)
{
    int *distance = line->boundary_distance;
    for (int i = 0; i < length; i++) {
        distance[i] = i > 0 ? distance[i - 1] + 1 : STEP_NEVER;
        for (int beside = -1; beside <= 1; beside++)
            if (!is_not_foreign(partition, rank, axis, line->position[i] + beside))
                distance[i] = 0;
    }
    for (int i = length - 2; i >= 0; i--)
        distance[i] = min_int(distance[i], distance[i + 1] + 1);
}

bool subdomain_init(struct subdomain *subdomain, const struct partition *partition, int rank,
                    struct overlap overlap)
{
    const struct layout *layout = &partition->layout;
    *subdomain = (struct subdomain){.owned = partition_block(partition, rank)};
    for (int axis = 0; axis < AXES; axis++) {
        const int count = layout_tiles(layout).to[axis];
        struct subdomain_axis *line = &subdomain->axes[axis];
        line->position = malloc(3 * (size_t)count * sizeof(int));
        if (!line->position)
            return false;
        line->boundary_distance = line->position + count;
        line->index = line->boundary_distance + count;
        for (int position = 0; position < count; position++)
            line->index[position] = -1;

        const int reach = overlap_tiles(overlap, layout, axis);
        const int end = subdomain->owned.to[axis] + reach;
        int length = 0;
        for (int i = subdomain->owned.from[axis] - reach; box_volume(&subdomain->owned) && i < end;
             i++) {
            const int position = layout->periodic ? (i + count) % count : i;
            if (position >= 0 && position < count &&
                (reach > 0 || partition_owns_along(partition, rank, axis, position)))
                line->position[line->index[position] = length++] = position;
        }
        subdomain->indices.to[axis] = length;
        find_distances(line, length, partition, rank, axis);
    }
    return true;
}

void subdomain_free(struct subdomain *subdomain)
{
    for (int axis = 0; axis < AXES; axis++)
        free(subdomain->axes[axis].position);
}
