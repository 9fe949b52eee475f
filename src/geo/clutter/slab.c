#include "src/geo/clutter/slab.h"

#include <complex.h>
#include <math.h>

/*
 * With Fresnel's coefficient r of one face, and p the factor of one pass through (ITU-R P.2040):
 *
 *     R = r (1 - p^2) / (1 - r^2 p^2)        T = (1 - r^2) p / (1 - r^2 p^2)
 */
struct slab_response slab_respond(const struct slab *slab, double frequency_hz, double angle,
                                  bool field_along)
{
    const double complex permittivity = material_permittivity(&slab->material, frequency_hz);
    const double complex inside = csqrt(permittivity - sin(angle) * sin(angle));
    const double complex outside = cos(angle) * (field_along ? 1 : permittivity);
    const double complex r = (outside - inside) / (outside + inside);
    const double complex p =
        cexp(-I * 2 * M_PI * frequency_hz / LIGHT_M_S * slab->thickness_m * inside);
    const double complex echoes = 1 - r * r * p * p;
    return (struct slab_response){cabs(r * (1 - p * p) / echoes), cabs((1 - r * r) * p / echoes)};
}
