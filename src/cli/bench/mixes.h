/* Which mixes of ranks and threads to run, and what their times come to. */
#ifndef SRC_CLI_BENCH_MIXES_H
#define SRC_CLI_BENCH_MIXES_H

#include "base/error.h"
#include "src/util/memory.h"
#include "sync/tiles/scheduler.h"

enum { MAX_REPEATS = 99 };

struct mix {
    int ranks, threads;
    enum sync_mode mode;
    bool is_weak; /* it runs the built-in lattice, with a length that follows its cores */
    bool is_oversubscribed;

    char checksum[17];
    int repeats;
    double seconds[MAX_REPEATS]; /* of the stepping */
    double cell_updates;
};

typedef LIST(struct mix) mix_list;

struct mix_choice {
    const char *given; /* such as "4x1,2x2"; NULL for those that fit */
    unsigned modes;    /* bit 1 << mode */
    int cores, node_cores;
    bool skips_weak;
};

/* The strong mixes come first. Within each kind, the cores never fall. */
bool mixes_choose(mix_list *mixes, const struct mix_choice *choice, struct error *error);

struct spread {
    double median_s, least_s, most_s;
};

struct spread mix_spread(const struct mix *mix);

/* Against the first mix of its kind. A weak one counts its larger lattice too. */
double mix_speedup(const mix_list *mixes, const struct mix *mix);
double mix_efficiency(const mix_list *mixes, const struct mix *mix);

/* The fastest strong one, and of those that fit the cores if any does. */
const struct mix *mixes_best(const mix_list *mixes);

static inline int mix_cores(const struct mix *mix)
{
    return mix->ranks * mix->threads;
}

#endif
