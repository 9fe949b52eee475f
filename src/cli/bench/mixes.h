/*
 * Chooses the mixes of ranks and threads to run, and computes speed-ups from their times. A
 * strong-scaling mix runs the user's scene, and a weak-scaling mix a lattice that grows with its
 * cores.
 */
#ifndef SRC_CLI_BENCH_MIXES_H
#define SRC_CLI_BENCH_MIXES_H

#include "base/error.h"
#include "src/util/memory.h"
#include "sync/tiles/scheduler.h"

enum { MAX_REPEATS = 99 };

struct mix {
    int ranks, threads;
    enum sync_mode mode;
    bool is_weak; /* runs the built-in lattice, with a length in proportion to its cores */
    bool is_oversubscribed;

    char checksum[17];
    int repeats;
    double seconds[MAX_REPEATS]; /* each repeat's time for stepping */
    double cell_updates;
};

typedef LIST(struct mix) mix_list;

struct mix_choice {
    const char *given; /* such as "4x1,2x2"; NULL for those that fit */
    unsigned modes;    /* bit 1 << mode */
    int cores, node_cores;
    bool skips_weak;
};

/* Lists the mixes: the strong-scaling ones first, and each kind in ascending order of cores. */
bool mixes_choose(mix_list *mixes, const struct mix_choice *choice, struct error *error);

struct spread {
    double median_s, min_s, max_s;
};

struct spread mix_spread(const struct mix *mix);

/*
 * Both compare a mix with the first of its kind. A weak-scaling mix is credited for its larger
 * lattice.
 */
double mix_speedup(const mix_list *mixes, const struct mix *mix);
double mix_efficiency(const mix_list *mixes, const struct mix *mix);

/* Returns the fastest strong-scaling mix. An oversubscribed one wins only if all are. */
const struct mix *mixes_best(const mix_list *mixes);

static inline int mix_cores(const struct mix *mix)
{
    return mix->ranks * mix->threads;
}

#endif
