/*
 * Lists the mixes in order of their cores, so the first of each kind is the baseline for speed-up
 * and efficiency. All comparisons use the median of the repeats.
 */
#include "src/cli/bench/mixes.h"

#include "base/numbers.h"

#include <assert.h>
#include <stdlib.h>
#include <string.h>

/* Beyond this there are too many mixes that leave cores idle to try them all. */
enum { FEW_CORES = 8 };

static void add(mix_list *mixes, const struct mix_choice *choice, int ranks, int threads)
{
    const bool over = ranks * threads > choice->cores || threads > choice->node_cores;
    for (int mode = 0; sync_mode_names[mode]; mode++)
        if (choice->modes >> mode & 1)
            LIST_ADD(mixes, (struct mix){ranks, threads, mode, .is_oversubscribed = over});
}

static bool add_given(mix_list *mixes, const struct mix_choice *choice, struct error *error)
{
    for (const char *rest = choice->given; rest;) {
        char *end;
        const long ranks = strtol(rest, &end, 10),
                   threads = *end == 'x' ? strtol(end + 1, &end, 10) : 0;
        if (ranks < 1 || ranks > 100000 || threads < 1 || threads > 1024 || (*end && *end != ','))
            return fail_input(error, "--mixes must be ranks by threads, like 4x1,2x2, not '%.60s'",
                              choice->given);
        add(mixes, choice, (int)ranks, (int)threads);
        rest = *end ? end + 1 : NULL;
    }
    return true;
}

/*
 * Adds all mixes that fit a few cores. With many, it adds those that fill them, and for the scaling
 * curve the powers of two of ranks alone and of threads alone.
 */
static void add_fitting(mix_list *mixes, const struct mix_choice *choice)
{
    for (int threads = 1; threads <= choice->node_cores; threads++)
        for (int ranks = 1; ranks * threads <= choice->cores; ranks++)
            if (choice->cores <= FEW_CORES ||
                (ranks * threads == choice->cores && choice->node_cores % threads == 0) ||
                ((ranks == 1 || threads == 1) &&
                 __builtin_popcount((unsigned)(ranks * threads)) == 1))
                add(mixes, choice, ranks, threads);
}

static int compare_mixes(const void *left, const void *right)
{
    const struct mix *a = left, *b = right;
    if (mix_cores(a) != mix_cores(b))
        return mix_cores(a) - mix_cores(b);
    return a->ranks != b->ranks ? a->ranks - b->ranks : (int)a->mode - (int)b->mode;
}

bool mixes_choose(mix_list *mixes, const struct mix_choice *choice, struct error *error)
{
    if (!choice->given)
        add_fitting(mixes, choice);
    else if (!add_given(mixes, choice, error))
        return false;
    const size_t strong = mixes->count;
    LIST_SORT(mixes, compare_mixes);
    for (size_t i = 0; !choice->skips_weak && i < strong; i++) {
        struct mix weak = mixes->items[i];
        weak.is_weak = true;
        if (choice->given || weak.ranks == 1 || weak.threads == 1)
            LIST_ADD(mixes, weak);
    }
    return true;
}

struct spread mix_spread(const struct mix *mix)
{
    assert(mix->repeats > 0 && mix->repeats <= MAX_REPEATS);
    double sorted[MAX_REPEATS];
    const int count = mix->repeats;
    memcpy(sorted, mix->seconds, sizeof sorted);
    qsort(sorted, (size_t)count, sizeof *sorted, compare_doubles);
    return (struct spread){(sorted[(count - 1) / 2] + sorted[count / 2]) / 2, sorted[0],
                           sorted[count - 1]};
}

static const struct mix *baseline(const mix_list *mixes, const struct mix *mix)
{
    const struct mix *first = mixes->items;
    while (first->is_weak != mix->is_weak)
        first++;
    return first;
}

double mix_speedup(const mix_list *mixes, const struct mix *mix)
{
    const struct mix *first = baseline(mixes, mix);
    const double work = mix->is_weak ? (double)mix_cores(mix) / mix_cores(first) : 1;
    return work * mix_spread(first).median_s / mix_spread(mix).median_s;
}

double mix_efficiency(const mix_list *mixes, const struct mix *mix)
{
    return mix_speedup(mixes, mix) * mix_cores(baseline(mixes, mix)) / mix_cores(mix);
}

const struct mix *mixes_best(const mix_list *mixes)
{
    assert(mixes->count > 0);
    const struct mix *best = mixes->items;
    for (const struct mix *mix = best; mix < mixes->items + mixes->count && !mix->is_weak; mix++)
        if (mix->is_oversubscribed == best->is_oversubscribed
                ? mix_spread(mix).median_s < mix_spread(best).median_s
                : best->is_oversubscribed)
            best = mix;
    return best;
}
