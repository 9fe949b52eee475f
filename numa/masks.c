/*
 * Threads must share processors if more of them are confined to a set than it has members. Where
 * masks are nested or disjoint, as those of cores, sockets and nodes are, no other set than the
 * masks themselves needs a look.
 */
#include "numa/masks.h"

#include <stdint.h>

static struct cpu_demand demand_on(const cpu_set_t *set, const cpu_set_t *all, int count)
{
    struct cpu_demand demand = {0, CPU_COUNT(set)};
    for (int i = 0; i < count; i++) {
        cpu_set_t common;
        CPU_AND(&common, set, &all[i]);
        demand.threads += CPU_EQUAL(&common, &all[i]) && CPU_COUNT(&common) > 0;
    }
    return demand;
}

struct cpu_demand masks_highest_demand(const cpu_set_t *own, int own_count, const cpu_set_t *all,
                                       int all_count)
{
    cpu_set_t any;
    CPU_ZERO(&any);
    for (int i = 0; i < all_count; i++)
        CPU_OR(&any, &any, &all[i]);
    struct cpu_demand highest = demand_on(&any, all, all_count);
    for (int i = 0; i < own_count; i++) {
        const struct cpu_demand demand = demand_on(&own[i], all, all_count);
        if ((int64_t)demand.threads * highest.cpus > (int64_t)highest.threads * demand.cpus)
            highest = demand;
    }
    return highest;
}
