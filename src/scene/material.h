/* What ground and obstacles are made of. */
#ifndef SRC_SCENE_MATERIAL_H
#define SRC_SCENE_MATERIAL_H

#include "src/scene/node.h"

#define LIGHT_M_S 299792458.0

struct material {
    const char *name;
    double permittivity; /* relative */
    double conductivity_s_m;
};

/* A name, or a map of the two constants. `fallback` is a name. */
struct material material_read(const struct node *node, const char *fallback, struct error *error);

/* The complex relative permittivity, for fields that go as exp(+j omega t). */
double _Complex material_permittivity(const struct material *material, double frequency_hz);

/* What a plane wave loses inside the material. */
double material_loss_db_m(const struct material *material, double frequency_hz);

#endif
