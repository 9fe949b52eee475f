#include "src/scene/material.h"

#include "base/numbers.h"
#include "src/scene/values.h"

#include <complex.h>
#include <math.h>

/* The grounds are ITM's poor, average and good ground, and its sea water. */
static const struct material materials[] = {
    {"average", 15, 0.005}, {"dry", 4, 0.001}, {"wet", 25, 0.02}, {"sea", 81, 5}, {"metal", 1, 1e7},
};

struct material material_read(const struct node *node, const char *fallback, struct error *error)
{
    if (node && node->kind == NODE_MAP) {
        value_check_keys(node, WORDS("permittivity", "conductivity"), error);
        struct material own = {.name = "custom"};
        own.permittivity = value_number(value_require(node, "permittivity", error),
                                        (struct quantity){UNIT_NONE, 1, 1e6}, 1, error);
        own.conductivity_s_m = value_number(value_require(node, "conductivity", error),
                                            (struct quantity){UNIT_NONE, 0, 1e12}, 0, error);
        return own;
    }
    const char *names[COUNT_OF(materials) + 1] = {0};
    for (size_t i = 0; i < COUNT_OF(materials); i++)
        names[i] = materials[i].name;
    const struct node named = {.text = (char *)fallback};
    return materials[value_choice(node ? node : &named, names, error)];
}

double complex material_permittivity(const struct material *material, double frequency_hz)
{
    const double vacuum_f_m = 8.8541878128e-12;
    return material->permittivity -
           I * material->conductivity_s_m / (2 * M_PI * frequency_hz * vacuum_f_m);
}

double material_loss_db_m(const struct material *material, double frequency_hz)
{
    double complex index = csqrt(material_permittivity(material, frequency_hz));
    return 20 / M_LN10 * (2 * M_PI * frequency_hz / LIGHT_M_S) * fabs(cimag(index));
}
