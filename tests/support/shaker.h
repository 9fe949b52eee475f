/*
 * The seeded test transport. It delays packets at random, which reorders those of different senders
 * and channels as MPI may, and now and then it stalls the rank. The seed fixes those draws, but not
 * the timing of the threads.
 */
#ifndef TESTS_SUPPORT_SHAKER_H
#define TESTS_SUPPORT_SHAKER_H

#include "sync/transport/transport.h"

struct shaker {
    struct transport *transport;
    uint64_t seed, end_seed;
    uint64_t common; /* a random stream that is the same on all ranks */
    uint64_t own;    /* a random stream that differs between ranks */
    double longest_delay_s, stall_chance;
};

/*
 * Starts MPI. `first` and `count` give the range of seeds, as text. The shaker must not be moved.
 */
void shaker_open(struct shaker *shaker, const char *first, const char *count);

/*
 * Moves to the next seed and prints it, so that a crash or a hang names it too. Returns false after
 * the last.
 */
bool shaker_next(struct shaker *shaker);

/* Returns a random number from 0 to count - 1, which is the same on all ranks. */
int shaker_choose(struct shaker *shaker, int count);

/* Aborts all ranks with the seed and `what`, unless `holds` is true. */
void shaker_require(const struct shaker *shaker, bool holds, const char *what);

#endif
