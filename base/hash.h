/*
 * A 64-bit hash that detects damage and change, but is no defence against forgery. Checkpoints
 * store its values, so it must never change.
 */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include "base/numbers.h"

#include <string.h>

/* Folds bytes into `hash`. The four lanes are independent, so their multiplications overlap. */
static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count)
{
    enum { LANES = 4 };
    uint64_t lanes[LANES] = {0};
    for (size_t at = 0; at < count; at += sizeof lanes) {
        uint64_t words[LANES] = {0};
        if (count - at >= sizeof words)
            memcpy(words, (const char *)bytes + at, sizeof words);
        else
            memcpy(words, (const char *)bytes + at, count - at);
        for (int i = 0; i < LANES; i++)
            lanes[i] = scramble(lanes[i] ^ words[i]);
    }
    for (int i = 0; i < LANES; i++)
        hash = scramble(hash ^ lanes[i]);
    return scramble(hash ^ count);
}

static inline uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_bytes(hash, text, text ? strlen(text) : 0);
}

/* Folds a list of numbers into `hash`, each converted to a double. */
#define HASH_NUMBERS(hash, ...)                                                                    \
    hash_bytes(hash, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))

#endif
