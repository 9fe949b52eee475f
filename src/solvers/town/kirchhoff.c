/*
 * The opening is cut into upright strips, over each of which the integral is a product of Fresnel
 * integrals. That splits it into the direct wave and waves from the edges and corners, each with a
 * delay of its own, from which the mean over a band follows.
 */
#include "src/solvers/town/kirchhoff.h"

#include <complex.h>

enum { MAX_STRIPS = 2 * MAX_SCREENS + 1, MAX_ARRIVALS = 6 * MAX_STRIPS };

struct arrival {
    double complex amplitude; /* with the phase of the delay */
    double delay;
};

/* They are kept in the order of their delays. */
struct arrivals {
    struct arrival items[MAX_ARRIVALS];
    int count;
};

/* Returns g - j f, from the auxiliary functions in 7.3 of Abramowitz and Stegun, for x >= 0. */
static double complex auxiliary(double x)
{
    if (x < 2)
        return 1 / (2 + x * (4.142 + x * (3.492 + x * 6.67))) -
               I * ((1 + 0.926 * x) / (2 + x * (1.792 + x * 3.104)));
    const double small = 1 / (M_PI * x * x);
    return (small + I * (3 * small * small - 1)) * (small * x);
}

/* Returns the wave from an edge. Where x is negative, the direct wave must be added to it. */
static struct arrival edge_wave(double x)
{
    if (isinf(x))
        return (struct arrival){0};
    const double delay = M_PI / 2 * x * x, phase = M_PI / 4 - delay;
    return (struct arrival){(x < 0 ? -M_SQRT1_2 : M_SQRT1_2) * auxiliary(fabs(x)) *
                                (cos(phase) + I * sin(phase)),
                            delay};
}

static double power_of(double complex amplitude)
{
    return creal(amplitude) * creal(amplitude) + cimag(amplitude) * cimag(amplitude);
}

double knife_edge_gain(double v)
{
    if (v < -CLEAR_PARAMETER)
        return 1;
    return v >= 0 ? power_of(auxiliary(v)) / 2 : lesser(power_of(1 + edge_wave(v).amplitude), 1);
}

static void add_product(struct arrivals *arrivals, struct arrival a, struct arrival b)
{
    if (a.amplitude == 0 || b.amplitude == 0)
        return;
    const struct arrival product = {a.amplitude * b.amplitude, a.delay + b.delay};
    int place = arrivals->count++;
    for (; place > 0 && arrivals->items[place - 1].delay > product.delay; place--)
        arrivals->items[place] = arrivals->items[place - 1];
    arrivals->items[place] = product;
}

/*
 * Two arrivals whose delays differ by x over the bandwidth have the coherence (1 + x) exp(-x). It
 * starts as a Gaussian's does, and lets all pairs be summed in one pass.
 */
static double mean_power(const struct arrival *arrivals, int count, double bandwidth)
{
    double complex sum = 0, moment = 0;
    double power = 0;
    for (int i = 0; i < count; i++) {
        const double x = i ? bandwidth * (arrivals[i].delay - arrivals[i - 1].delay) : 0,
                     decay = x < 20 ? exp(-x) : 0;
        moment = (moment + x * sum) * decay;
        sum *= decay;
        power += power_of(arrivals[i].amplitude + sum + moment) - power_of(sum + moment);
        sum += arrivals[i].amplitude;
    }
    return greater(power, 0);
}

static struct arrival arrival_of(struct bounce bounce)
{
    return (struct arrival){bounce.amplitude * (cos(bounce.delay) - I * sin(bounce.delay)),
                            bounce.delay};
}

double two_ray_gain(struct bounce bounce, double bandwidth)
{
    return mean_power((struct arrival[]){{1, 0}, arrival_of(bounce)}, 2, bandwidth);
}

/* Gives the u of all upright edges within the window in order, between two infinite ones. */
static int list_edges(const struct silhouette *silhouette, double edges[MAX_STRIPS + 1])
{
    int count = 1;
    edges[0] = -INFINITY;
    for (int i = 0; i < 2 * silhouette->count; i++) {
        const double u = silhouette->screens[i / 2].u[i % 2];
        if (fabs(u) >= silhouette->window)
            continue;
        int place = count++;
        for (; place > 1 && edges[place - 1] > u; place--)
            edges[place] = edges[place - 1];
        edges[place] = u;
    }
    edges[count] = INFINITY;
    return count;
}

/* Returns the highest v just to the left of an edge. */
static double skyline_after(const struct silhouette *silhouette, double edge, double ceiling_m)
{
    const double u = greater(edge, -silhouette->window);
    double v = -INFINITY;
    for (int i = 0; i < silhouette->count; i++) {
        const struct screen *screen = &silhouette->screens[i];
        if (screen->u[RIGHT] <= u && screen->u[LEFT] > u)
            v = greater(v, screen->top_m > ceiling_m && screen->v > 0 ? INFINITY : screen->v);
    }
    return v;
}

/* The bounce passes only where the strip is open down to the ground. */
static void add_strip(struct arrivals *arrivals, const struct arrival across[3], double v,
                      double weight, struct arrival bounce)
{
    struct arrival up[2] = {{v < 0, 0}, v == -INFINITY ? bounce : edge_wave(v)};
    for (int i = 0; i < 2; i++) {
        up[i].amplitude *= weight;
        for (int j = 0; j < 3; j++)
            add_product(arrivals, up[i], across[j]);
    }
}

double kirchhoff_gain(const struct silhouette *silhouette, struct bounce bounce, struct wave wave)
{
    double edges[MAX_STRIPS + 1];
    const int strips = list_edges(silhouette, edges);
    const struct arrival reflected = arrival_of(bounce);
    struct arrivals arrivals;
    arrivals.count = 0;
    struct arrival right = {0};
    double next_v = skyline_after(silhouette, edges[0], wave.ceiling_m);
    for (int first = 0, last = 1; first < strips; first = last++) {
        const double v = next_v;
        while (last < strips &&
               (next_v = skyline_after(silhouette, edges[last], wave.ceiling_m)) == v)
            last++;
        const struct arrival left = edge_wave(edges[last] / wave.stretch);
        const bool holds_ray = edges[first] < 0 && edges[last] >= 0;
        const double depth = v > 0 && v >= silhouette->v ? silhouette->top_depth
                             : holds_ray
                                 ? 0
                                 : silhouette->side_depths[edges[first] >= 0] / wave.stretch;
        add_strip(&arrivals,
                  (struct arrival[]){{holds_ray, 0}, right, {-left.amplitude, left.delay}}, v,
                  1 / (1 + depth), reflected);
        right = left;
    }
    return mean_power(arrivals.items, arrivals.count, wave.bandwidth);
}
