/*
 * The single-layer slab of ITU-R P.2040, with all its internal reflections. With Fresnel's
 * coefficient r of one surface, and the propagation factor p of one pass through the slab:
 *
 *     R = r (1 - p^2) / (1 - r^2 p^2)        T = (1 - r^2) p / (1 - r^2 p^2)
 */
#include "src/geo/clutter/slab.h"

#include <complex.h>
#include <math.h>

struct slab_response slab_coefficients(const struct slab *slab, double frequency_hz, double angle,
                                       bool is_te)
{
    const double complex permittivity = material_permittivity(&slab->material, frequency_hz);
    const double complex inside = csqrt(permittivity - sin(angle) * sin(angle));
    const double complex outside = cos(angle) * (is_te ? 1 : permittivity);
    const double complex r = (outside - inside) / (outside + inside);
    const double complex p =
        cexp(-I * 2 * M_PI * frequency_hz / LIGHT_M_S * slab->thickness_m * inside);
    const double complex denominator = 1 - r * r * p * p;
    return (struct slab_response){cabs(r * (1 - p * p) / denominator),
                                  cabs((1 - r * r) * p / denominator)};
}
