/*
 * The opening is cut into upright strips, over each of which the integral is a product of Fresnel
 * integrals. That splits it into the direct wave and waves from the edges and corners, each with a
 * delay of its own, from which the mean over a band follows.
 */
#include "src/solvers/town/kirchhoff.h"

#include <complex.h>

enum { MAX_STRIPS = 2 * MAX_SCREENS + 1, MAX_ARRIVALS = 24 * MAX_STRIPS };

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

/* What covers a strip: all up to `v`, and of the raised screens above that, those nearest the ray.
 */
struct skyline {
    double v;
    double raised_v[2], bounce_v; /* the first two are equal where there are none */
};

static bool is_same(const struct skyline *a, const struct skyline *b)
{
    return a->v == b->v && a->raised_v[0] == b->raised_v[0] && a->raised_v[1] == b->raised_v[1];
}

/* Takes the raised screens of a strip, in the order of their undersides. */
static void add_raised(struct skyline *skyline, const struct skyline *raised, int count)
{
    double nearest = INFINITY;
    for (int i = 0; i < count;) {
        struct skyline merged = raised[i++];
        for (; i < count && raised[i].raised_v[0] <= merged.raised_v[1]; i++)
            merged.raised_v[1] = greater(merged.raised_v[1], raised[i].raised_v[1]);
        const double distance = greater(merged.raised_v[0], -merged.raised_v[1]);
        if (merged.raised_v[0] <= skyline->v) {
            skyline->v = greater(skyline->v, merged.raised_v[1]);
        } else if (distance <= nearest) {
            nearest = distance;
            merged.v = skyline->v;
            *skyline = merged;
        }
    }
}

/* Returns the skyline just to the left of an edge. */
static struct skyline skyline_after(const struct silhouette *silhouette, double edge,
                                    double ceiling_m)
{
    const double u = greater(edge, -silhouette->window);
    struct skyline skyline = {.v = -INFINITY}, raised[MAX_SCREENS];
    int count = 0;
    for (int i = 0; i < silhouette->count; i++) {
        const struct screen *screen = &silhouette->screens[i];
        if (!(screen->u[RIGHT] <= u && screen->u[LEFT] > u))
            continue;
        const double v = screen->top_m > ceiling_m && screen->v > 0 ? INFINITY : screen->v;
        if (screen->base_v == -INFINITY) {
            skyline.v = greater(skyline.v, v);
            continue;
        }
        int place = count++;
        for (; place > 0 && raised[place - 1].raised_v[0] > screen->base_v; place--)
            raised[place] = raised[place - 1];
        raised[place] = (struct skyline){0, {screen->base_v, v}, screen->bounce_v};
    }
    add_raised(&skyline, raised, count);
    return skyline;
}

static void add_across(struct arrivals *arrivals, const struct arrival across[3], struct arrival up,
                       double weight)
{
    up.amplitude *= weight;
    for (int i = 0; i < 3; i++)
        add_product(arrivals, up, across[i]);
}

/* By Babinet's principle, a raised screen takes from a wave what an opening in its place passes. */
static void add_shadow(struct arrivals *arrivals, const struct arrival across[3],
                       struct arrival wave, double base_v, double top_v)
{
    const struct arrival opening[3] = {
        {(base_v < 0) - (top_v < 0), 0}, edge_wave(base_v), edge_wave(top_v)};
    for (int i = 0; i < 3; i++)
        add_across(
            arrivals, across,
            (struct arrival){wave.amplitude * opening[i].amplitude, wave.delay + opening[i].delay},
            i < 2 ? -1 : 1);
}

/*
 * The bounce passes only where the strip is open down to the ground. `weights` are for the direct
 * wave and for the bounce.
 */
static void add_strip(struct arrivals *arrivals, const struct arrival across[3],
                      const struct skyline *skyline, const double weights[2], struct arrival bounce)
{
    const double v = skyline->v, *raised_v = skyline->raised_v;
    const bool has_bounce = v == -INFINITY;
    add_across(arrivals, across, (struct arrival){v < 0, 0}, weights[0]);
    add_across(arrivals, across, has_bounce ? bounce : edge_wave(v), weights[has_bounce]);
    if (raised_v[0] == raised_v[1])
        return;
    add_shadow(arrivals, across, (struct arrival){weights[0], 0}, raised_v[0], raised_v[1]);
    bounce.amplitude *= weights[1];
    if (has_bounce)
        add_shadow(arrivals, across, bounce, raised_v[0] - skyline->bounce_v,
                   raised_v[1] - skyline->bounce_v);
}

double kirchhoff_gain(const struct silhouette *silhouette, struct bounce bounce, struct wave wave)
{
    double edges[MAX_STRIPS + 1];
    const int strips = list_edges(silhouette, edges);
    const struct arrival reflected = arrival_of(bounce);
    struct arrivals arrivals;
    arrivals.count = 0;
    struct arrival right = {0};
    struct skyline next = skyline_after(silhouette, edges[0], wave.ceiling_m);
    for (int first = 0, last = 1; first < strips; first = last++) {
        const struct skyline skyline = next;
        for (; last < strips; last++) {
            next = skyline_after(silhouette, edges[last], wave.ceiling_m);
            if (!is_same(&next, &skyline))
                break;
        }
        const struct arrival left = edge_wave(edges[last] / wave.stretch);
        const bool holds_ray = edges[first] < 0 && edges[last] >= 0;
        const double v = greater(skyline.v, lesser(skyline.raised_v[1], -skyline.raised_v[0]));
        const double side_depth =
                         holds_ray ? 0 : silhouette->side_depths[edges[first] >= 0] / wave.stretch,
                     depth = v > 0 && v >= silhouette->v ? silhouette->top_depth : side_depth;
        add_strip(&arrivals,
                  (struct arrival[]){{holds_ray, 0}, right, {-left.amplitude, left.delay}},
                  &skyline, (double[]){1 / (1 + depth), 1 / (1 + side_depth)}, reflected);
        right = left;
    }
    return mean_power(arrivals.items, arrivals.count, wave.bandwidth);
}
