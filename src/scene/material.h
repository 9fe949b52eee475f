/* What ground, buildings, walls and obstacles are made of. */
#ifndef SRC_SCENE_MATERIAL_H
#define SRC_SCENE_MATERIAL_H

#include "src/util/input/node.h"

#define LIGHT_M_S 299792458.0

/* At f GHz the constants are permittivity * f^permittivity_power, and likewise for the other. */
struct material {
    const char *name;
    double permittivity; /* relative */
    double conductivity_s_m;
    double permittivity_power, conductivity_power;
    double least_ghz, most_ghz; /* where they are known; both 0 for anywhere */
};

/* NULL if there is none of that name, in any letter case. */
const struct material *material_named(const char *name);

/* A name, or a map of the two constants. `fallback` is a name. */
struct material material_read(const struct node *node, const char *fallback, struct error *error);

/* The complex relative permittivity, for fields that go as exp(+j omega t). */
double _Complex material_permittivity(const struct material *material, double frequency_hz);

/* What a plane wave loses inside the material. */
double material_loss_db_m(const struct material *material, double frequency_hz);

/* What a wave loses on its way through woodland in leaf. */
double woodland_loss_db_m(double frequency_hz);

#endif
