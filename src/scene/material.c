/* The table of named materials, and the power laws by which their constants vary with frequency. */
#include "src/scene/material.h"

#include "base/numbers.h"
#include "src/util/input/values.h"

#include <assert.h>
#include <complex.h>
#include <math.h>
#include <strings.h>

/*
 * ITM's average, poor and good ground and its sea water come first. The rows from concrete on are
 * those of ITU-R P.2040-3, table 3.
 */
static const struct material materials[] = {
    {"average", 15, 0.005, 0, 0, 0, 0},
    {"dry", 4, 0.001, 0, 0, 0, 0},
    {"wet", 25, 0.02, 0, 0, 0, 0},
    {"sea", 81, 5, 0, 0, 0, 0},
    {"metal", 1, 1e7, 0, 0, 0, 0},
    {"concrete", 5.24, 0.0462, 0, 0.7822, 1, 100},
    {"brick", 3.91, 0.0238, 0, 0.16, 1, 40},
    {"plasterboard", 2.73, 0.0085, 0, 0.9395, 1, 100},
    {"wood", 1.99, 0.0047, 0, 1.0718, 0.001, 100},
    {"glass", 6.31, 0.0036, 0, 1.3394, 0.1, 100},
    {"ceiling_board", 1.48, 0.0011, 0, 1.075, 1, 100},
    {"chipboard", 2.58, 0.0217, 0, 0.78, 1, 100},
    {"plywood", 2.71, 0.33, 0, 0, 1, 40},
    {"marble", 7.074, 0.0055, 0, 0.9262, 1, 60},
    {"floorboard", 3.66, 0.0044, 0, 1.3515, 50, 100},
    {"very_dry_ground", 3, 0.00015, 0, 2.52, 1, 10},
    {"medium_dry_ground", 15, 0.035, -0.1, 1.63, 1, 10},
    {"wet_ground", 30, 0.15, -0.4, 1.3, 1, 10},
};

const struct material *material_named(const char *name)
{
    for (size_t i = 0; i < COUNT_OF(materials); i++)
        if (strcasecmp(name, materials[i].name) == 0)
            return &materials[i];
    return NULL;
}

struct material material_read(const struct node *node, const char *fallback, struct error *error)
{
    assert(material_named(fallback));
    if (node && node->kind == NODE_MAP) {
        value_check_keys(node, WORDS("permittivity", "conductivity"), error);
        struct material own = {.name = "custom"};
        own.permittivity =
            value_in_range(value_require(node, "permittivity", error), UNIT_NONE, 1, 1e6, error);
        own.conductivity_s_m =
            value_in_range(value_require(node, "conductivity", error), UNIT_NONE, 0, 1e12, error);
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
    const double ghz = frequency_hz / 1e9;
    const double conductivity_s_m =
        material->conductivity_s_m * pow(ghz, material->conductivity_power);
    return material->permittivity * pow(ghz, material->permittivity_power) -
           I * conductivity_s_m / (2 * M_PI * frequency_hz * vacuum_f_m);
}

double material_loss_db_m(const struct material *material, double frequency_hz)
{
    double complex index = csqrt(material_permittivity(material, frequency_hz));
    return 20 / M_LN10 * (2 * M_PI * frequency_hz / LIGHT_M_S) * fabs(cimag(index));
}

/*
 * This power law is fitted to the five measurements, at 106 to 2118 MHz, of ITU-R P.833, table 1.
 */
double woodland_loss_db_m(double frequency_hz)
{
    return 0.19 * pow(frequency_hz / 1e9, 0.7);
}
