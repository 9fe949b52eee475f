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

/* These are the back end's name with a suffix, so that each has its own symbol. */
#define JOINED(a, b) a##b
#define SUFFIXED(a, b) JOINED(a, b)
#define DIFFUSE SUFFIXED(BACKEND, _diffuse)
#define MARCH_KERNELS SUFFIXED(BACKEND, _march)
diffusion_kernel DIFFUSE;
extern const struct march_kernels MARCH_KERNELS;

/* One vector of cells at time level t, the same at t - 1, and their six neighbours at t. */
struct stencil {
    vint here;
    vint other;
    vint around[SIDES];
};

/* A variant is what is known at compile time. A zero footprint means that the view gives it. */
struct variant {
    enum medium medium;
    unsigned absorbing;
    int footprint[2];
    bool uneven; /* a slab may be short of cells, or the cell below it anywhere in its chunk */
};

/*
 * Accesses are typed, so that the compiler knows that an integer store leaves pointers and floats
 * alone.
 */
typedef vint unaligned_vint __attribute__((aligned(sizeof(int32_t))));
typedef vfloat unaligned_vfloat __attribute__((aligned(sizeof(float))));

SPECIALISED vint load_vint(const int32_t *from)
{
    return *(const vint *)from;
}

SPECIALISED vint load_unaligned_vint(const int32_t *from)
{
    return *(const unaligned_vint *)from;
}

SPECIALISED void store_vint(int32_t *to, vint value)
{
    *(vint *)to = value;
}

SPECIALISED vfloat load_vfloat(const float *from)
{
    return *(const unaligned_vfloat *)from;
}

/* Loads item `index` of the coefficients or memory variables that start at `cell`. */
SPECIALISED vfloat load_item(const float *cell, ptrdiff_t index)
{
    return load_vfloat(cell + index * CHUNK_CELLS);
}

SPECIALISED vint laplacian(const struct stencil *s)
{
    vint twice = s->here + s->here;
    vint pairs_x = s->around[X_LOW] + s->around[X_HIGH];
    vint pairs_y = s->around[Y_LOW] + s->around[Y_HIGH];
    vint pairs_z = s->around[Z_LOW] + s->around[Z_HIGH];
    return (pairs_x + pairs_y) + (pairs_z - twice) - (twice + twice);
}

SPECIALISED vfloat difference_to(const struct stencil *s, int side)
{
    return to_vfloat(s->around[side] - s->here);
}

/* A profile varies across the lanes along z only. */
SPECIALISED vfloat load_profile(const float *profile, int axis)
{
    return axis == Z ? load_vfloat(profile) : vfloat_splat(*profile);
}

/* Advances one of the CPML's memory variables, and returns its new value. */
SPECIALISED vfloat update_memory(float *memory, ptrdiff_t item, vfloat difference,
                                 const float *decay, const float *gain, int axis)
{
    vfloat value =
        load_profile(decay, axis) * load_item(memory, item) + load_profile(gain, axis) * difference;
    *(vfloat *)(memory + item * CHUNK_CELLS) = value;
    return value;
}

/* Returns what the CPML adds to the second difference along one axis, at index i of its profile. */
SPECIALISED vfloat pml_term(const struct stencil *s, int axis, const struct absorber_profile *p,
                            int i, float *memory, const float *conductances)
{
    vfloat low = difference_to(s, 2 * axis);
    vfloat high = difference_to(s, 2 * axis + 1);
    if (conductances) {
        low *= load_item(conductances, 2L * axis);
        high *= load_item(conductances, 2L * axis + 1);
    }
    vfloat links =
        update_memory(memory, MEMORY_LOW_LINK, low, p->link_decay + i, p->link_gain + i, axis) +
        update_memory(memory, MEMORY_HIGH_LINK, high, p->link_decay + i + 1, p->link_gain + i + 1,
                      axis);
    return links + update_memory(memory, MEMORY_CELL, (low + high) + links, p->cell_decay + i,
                                 p->cell_gain + i, axis);
}

/*
 * Returns the acceleration. With L the sum over the sides of (V_j - V), plus the CPML's terms:
 *
 *     uniform    L / 3
 *     surface    gain L + stiffness V(t) - damping (V(t) - V(t-1))
 *     links      gain L, with a conductance on each term of L
 *     sheets     as a surface, with those conductances
 */
SPECIALISED vfloat acceleration(const struct stencil *s, const float *cell, float *memory,
                                const int at[AXES], struct variant variant,
                                const struct absorber_profile *absorber)
{
    const enum medium medium = variant.medium;
    const bool has_conductances = medium == MEDIUM_LINKS || medium == MEDIUM_SHEETS;
    vfloat sum;
    if (has_conductances) {
        sum = load_item(cell, 0) * difference_to(s, 0);
#pragma GCC unroll 5
        for (int side = 1; side < SIDES; side++)
            sum += load_item(cell, side) * difference_to(s, side);
    } else {
        sum = to_vfloat(laplacian(s));
    }

#pragma GCC unroll 3
    for (int axis = 0; axis < AXES; axis++) {
        if (!(variant.absorbing >> axis & 1))
            continue;
        sum += pml_term(s, axis, &absorber[axis], at[axis], memory, has_conductances ? cell : NULL);
        memory += (ptrdiff_t)MEMORIES_PER_AXIS * CHUNK_CELLS;
    }

    if (medium == MEDIUM_UNIFORM)
        return vfloat_splat(COURANT_SQUARED) * sum;
    if (medium == MEDIUM_LINKS)
        return load_item(cell, LINK_GAIN) * sum;
    cell += has_conductances ? SIDES * CHUNK_CELLS : 0;
    return load_item(cell, SURFACE_GAIN) * sum +
           (load_item(cell, SURFACE_STIFFNESS) * to_vfloat(s->here) -
            load_item(cell, SURFACE_DAMPING) * to_vfloat(s->here - s->other));
}

SPECIALISED vint round_with_carry(vfloat value, float *carry)
{
    value += load_vfloat(carry);
    vint rounded = to_vint(value);
    *(vfloat *)carry = value - to_vfloat(rounded);
    return rounded;
}

/* Returns a mask with all bits set in the first `count` lanes. */
SPECIALISED vint first_lanes(int count)
{
    static const int32_t ramp[2 * CHUNK_CELLS] = {-1, -1, -1, -1, -1, -1, -1, -1,
                                                  -1, -1, -1, -1, -1, -1, -1, -1};
    vint mask;
    memcpy(&mask, ramp + CHUNK_CELLS - count, sizeof mask);
    return mask;
}

#endif
