/*
 * Small integer arithmetic that every folder needs: bounds, rounding, the even split of a range
 * into parts, and a bit mixer.
 */
#ifndef BASE_NUMBERS_H
#define BASE_NUMBERS_H

#include <stdatomic.h>
#include <stddef.h>
#include <stdint.h>

#define COUNT_OF(array) (sizeof(array) / sizeof((array)[0]))

/* Returns -1, 0 or 1, as a comparison for qsort() does. */
#define COMPARE(a, b) (((a) > (b)) - ((a) < (b)))

enum { LINE_BYTES = 64 }; /* the size of a cache line */

static inline int min_int(int a, int b)
{
    return a < b ? a : b;
}

static inline int max_int(int a, int b)
{
    return a > b ? a : b;
}

/* Orders doubles ascending, for qsort(). */
static inline int compare_doubles(const void *left, const void *right)
{
    return COMPARE(*(const double *)left, *(const double *)right);
}

/* Raises `value` to at least `minimum`. It is relaxed, and orders no other memory access. */
static inline void atomic_max_int(atomic_int *value, int minimum)
{
    int seen = atomic_load_explicit(value, memory_order_relaxed);
    while (seen < minimum && !atomic_compare_exchange_weak_explicit(
                                 value, &seen, minimum, memory_order_relaxed, memory_order_relaxed))
        continue;
}

static inline int clamp_int(int value, int low, int high)
{
    return max_int(low, min_int(value, high));
}

static inline int divide_up(int value, int divisor)
{
    return (value + divisor - 1) / divisor;
}

static inline int round_up(int value, int multiple)
{
    return divide_up(value, multiple) * multiple;
}

/* Splits `total` items into `parts` nearly equal parts, and returns where part `index` begins. */
static inline int share_start(int total, int parts, int index)
{
    return (int)((int64_t)total * index / parts);
}

/* Returns the part that holds `item`, which is the last one that starts at or before it. */
static inline int share_of(int total, int parts, int item)
{
    return (int)(((item + 1LL) * parts - 1) / total);
}

/* Does the same for unequal parts, of which part k starts at `bounds[k]`. */
static inline int part_of(const int *bounds, int parts, int item)
{
    int low = 0, high = parts;
    while (high - low > 1) {
        const int middle = (low + high) / 2;
        *(bounds[middle] <= item ? &low : &high) = middle;
    }
    return low;
}

/* Mixes bits as SplitMix64 does: a bijection in which each input bit affects every output bit. */
static inline uint64_t scramble(uint64_t value)
{
    value += 0x9e3779b97f4a7c15U;
    value = (value ^ (value >> 30)) * 0xbf58476d1ce4e5b9U;
    value = (value ^ (value >> 27)) * 0x94d049bb133111ebU;
    return value ^ (value >> 31);
}

static inline size_t round_up_size(size_t value, size_t multiple)
{
    return (value + multiple - 1) / multiple * multiple;
}

#endif
