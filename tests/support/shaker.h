/*
 * The seeded test transport. It delays packets at random, which reorders those of different senders
 * and channels as MPI may, and now and then stalls the rank. The seed fixes those draws, but the
 * threads' timing is still the machine's.
 */
#ifndef TESTS_SUPPORT_SHAKER_H
#define TESTS_SUPPORT_SHAKER_H

#include "sync/transport/transport.h"

struct shaker {
    struct transport *transport;
    uint64_t seed, end_seed;
    uint64_t common; /* a random stream that is the same on all ranks */
    uint64_t own;
    double longest_delay_s, stall_chance;
};

/* Starts MPI. `first` and `count` are the seeds, as text. The shaker must stay where it is. */
void shaker_open(struct shaker *shaker, const char *first, const char *count);

/* Goes to the next seed and prints it, so that a crash or a hang names it too. False at the end. */
bool shaker_next(struct shaker *shaker);

/* From 0 to count - 1, the same on all ranks. */
int shaker_choose(struct shaker *shaker, int count);

/* Ends all ranks with the seed and `what`, unless `holds`. */
void shaker_require(const struct shaker *shaker, bool holds, const char *what);

#endif
