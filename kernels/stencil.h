/*
 * The arithmetic of the step on one vector of cells, for the back end that LANES_HEADER names.
 *
 * Every lane of every back end does the same IEEE operations in the same order, which is what
 * makes the results bit-identical. The build forbids fused multiply-add for that reason.
 */
#ifndef KERNELS_STENCIL_H
#define KERNELS_STENCIL_H

#include "kernels/kernel.h"

#include LANES_HEADER

#include <string.h>

/*
 * The variants of the step are one function, specialised by its constant arguments. With a
 * sanitizer's checks in every copy, that would take many minutes to compile.
 */
#ifdef SANITIZED
#define SPECIALISED static inline
#else
#define SPECIALISED static inline __attribute__((always_inline))
#endif

/* The back end's name with _diffuse after it. */
#define JOINED(a, b) a##b
#define SUFFIXED(a, b) JOINED(a, b)
#define DIFFUSE SUFFIXED(BACKEND, _diffuse)
diffusion_kernel DIFFUSE;

struct stencil {
    words here;
    words other;
    words around[SIDES];
};

/* What is known at compile time. A zero footprint stands for any, taken from the view. */
struct variant {
    enum medium medium;
    unsigned absorbing;
    int footprint[2];
};

/* Typed accesses, so that the compiler knows that a store leaves pointers and reals alone. */
typedef words unaligned_words __attribute__((aligned(sizeof(int32_t))));
typedef reals unaligned_reals __attribute__((aligned(sizeof(float))));

SPECIALISED words load_words(const int32_t *from)
{
    return *(const words *)from;
}

SPECIALISED words load_unaligned_words(const int32_t *from)
{
    return *(const unaligned_words *)from;
}

SPECIALISED void store_words(int32_t *to, words value)
{
    *(words *)to = value;
}

SPECIALISED reals load_reals(const float *from)
{
    return *(const unaligned_reals *)from;
}

/* Item `index` of the coefficients or memories that start at `cell`. */
SPECIALISED reals load_item(const float *cell, ptrdiff_t index)
{
    return load_reals(cell + index * CHUNK_CELLS);
}

SPECIALISED words laplacian(const struct stencil *s)
{
    words twice = s->here + s->here;
    words pairs_x = s->around[X_LOW] + s->around[X_HIGH];
    words pairs_y = s->around[Y_LOW] + s->around[Y_HIGH];
    words pairs_z = s->around[Z_LOW] + s->around[Z_HIGH];
    return (pairs_x + pairs_y) + (pairs_z - twice) - (twice + twice);
}

SPECIALISED reals rise_towards(const struct stencil *s, int side)
{
    return to_reals(s->around[side] - s->here);
}

/* A profile varies across the lanes along z only. */
SPECIALISED reals load_profile(const float *profile, int axis)
{
    return axis == Z ? load_reals(profile) : reals_splat(*profile);
}

SPECIALISED reals remember(float *memory, ptrdiff_t item, reals difference, const float *keep,
                           const float *take, int axis)
{
    reals value =
        load_profile(keep, axis) * load_item(memory, item) + load_profile(take, axis) * difference;
    *(reals *)(memory + item * CHUNK_CELLS) = value;
    return value;
}

/* What the absorber adds to the second difference along one axis, at index i of its profile. */
SPECIALISED reals absorb(const struct stencil *s, int axis, const struct absorber_profile *p, int i,
                         float *memory, const float *conductances)
{
    reals low = rise_towards(s, 2 * axis);
    reals high = rise_towards(s, 2 * axis + 1);
    if (conductances) {
        low *= load_item(conductances, 2L * axis);
        high *= load_item(conductances, 2L * axis + 1);
    }
    reals links =
        remember(memory, MEMORY_LOW_LINK, low, p->link_keep + i, p->link_take + i, axis) +
        remember(memory, MEMORY_HIGH_LINK, high, p->link_keep + i + 1, p->link_take + i + 1, axis);
    return links + remember(memory, MEMORY_CELL, (low + high) + links, p->cell_keep + i,
                            p->cell_take + i, axis);
}

/*
 * The acceleration, with L the sum over the sides of (V_j - V), plus the absorber's terms:
 *
 *     uniform    L / 3
 *     surface    gain L + spring V(t) - drag (V(t) - V(t-1))
 *     links      gain L, with a conductance on each term of L
 *     sheets     as a surface, with those conductances
 */
SPECIALISED reals acceleration(const struct stencil *s, const float *cell, float *memory,
                               const int at[AXES], struct variant variant,
                               const struct absorber_profile *absorber)
{
    const enum medium medium = variant.medium;
    const bool conducts = medium == MEDIUM_LINKS || medium == MEDIUM_SHEETS;
    reals sum;
    if (conducts) {
        sum = load_item(cell, 0) * rise_towards(s, 0);
#pragma GCC unroll 5
        for (int side = 1; side < SIDES; side++)
            sum += load_item(cell, side) * rise_towards(s, side);
    } else {
        sum = to_reals(laplacian(s));
    }

#pragma GCC unroll 3
    for (int axis = 0; axis < AXES; axis++) {
        if (!(variant.absorbing >> axis & 1))
            continue;
        sum += absorb(s, axis, &absorber[axis], at[axis], memory, conducts ? cell : NULL);
        memory += (ptrdiff_t)MEMORIES_PER_AXIS * CHUNK_CELLS;
    }

    if (medium == MEDIUM_UNIFORM)
        return reals_splat(COURANT_SQUARED) * sum;
    if (medium == MEDIUM_LINKS)
        return load_item(cell, LINK_GAIN) * sum;
    cell += conducts ? SIDES * CHUNK_CELLS : 0;
    return load_item(cell, SURFACE_GAIN) * sum +
           (load_item(cell, SURFACE_SPRING) * to_reals(s->here) -
            load_item(cell, SURFACE_DRAG) * to_reals(s->here - s->other));
}

SPECIALISED words round_with_carry(reals value, float *carry)
{
    value += load_reals(carry);
    words rounded = to_words(value);
    *(reals *)carry = value - to_reals(rounded);
    return rounded;
}

/* All ones in the first `count` lanes. */
SPECIALISED words first_lanes(int count)
{
    static const int32_t ramp[2 * CHUNK_CELLS] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                                  -1, -1, -1, -1, -1, -1, -1, -1};
    words mask;
    memcpy(&mask, ramp + CHUNK_CELLS - count, sizeof mask);
    return mask;
}

#endif
