/*
 * A 64-bit hash that finds damage and change. It is no defence against forgery. Checkpoints store
 * it.
 */
#ifndef BASE_HASH_H
#define BASE_HASH_H

#include "base/numbers.h"

#include <string.h>

static inline uint64_t hash_bytes(uint64_t hash, const void *bytes, size_t count)
{
    enum { STRANDS = 4 };
    uint64_t strands[STRANDS] = {0};
    for (size_t at = 0; at < count; at += sizeof strands) {
        uint64_t words[STRANDS] = {0};
        if (count - at >= sizeof words)
            memcpy(words, (const char *)bytes + at, sizeof words);
        else
            memcpy(words, (const char *)bytes + at, count - at);
        for (int i = 0; i < STRANDS; i++)
            strands[i] = scramble(strands[i] ^ words[i]);
    }
    for (int i = 0; i < STRANDS; i++)
        hash = scramble(hash ^ strands[i]);
    return scramble(hash ^ count);
}

static inline uint64_t hash_text(uint64_t hash, const char *text)
{
    return hash_bytes(hash, text, text ? strlen(text) : 0);
}

#define HASH_NUMBERS(hash, ...)                                                                    \
    hash_bytes(hash, (const double[]){__VA_ARGS__}, sizeof((const double[]){__VA_ARGS__}))

#endif
