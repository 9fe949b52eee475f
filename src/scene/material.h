/*
 * The electrical properties of ground, buildings, walls and obstacles, as functions of frequency,
 * and the specific attenuation of woodland.
 */
#ifndef SRC_SCENE_MATERIAL_H
#define SRC_SCENE_MATERIAL_H

#include "src/util/input/node.h"

#define LIGHT_M_S 299792458.0

/*
 * At f GHz the permittivity is permittivity * f^permittivity_power, and the conductivity follows
 * the same law with its own exponent.
 */
struct material {
    const char *name;
    double permittivity; /* relative */
    double conductivity_s_m;
    double permittivity_power, conductivity_power;
    double min_ghz, max_ghz; /* the range of validity; both 0 if it has no limits */
};

/* Looks a material up by its name in any letter case. Returns NULL if there is none. */
const struct material *material_named(const char *name);

/* Reads a material's name, or a map of its two constants. `fallback` names the default. */
struct material material_read(const struct node *node, const char *fallback, struct error *error);

/* Returns the complex relative permittivity, in the time convention exp(+j omega t). */
double _Complex material_permittivity(const struct material *material, double frequency_hz);

/* Returns the attenuation of a plane wave inside the material. */
double material_loss_db_m(const struct material *material, double frequency_hz);

/* Returns the specific attenuation of woodland in leaf, which was measured in this band. */
enum { WOODLAND_MIN_MHZ = 106, WOODLAND_MAX_MHZ = 2118 };
double woodland_loss_db_m(double frequency_hz);

#endif
