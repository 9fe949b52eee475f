/*
 * Every figure is referred back to the transmitter's output, so that the link budget adds the gain
 * and the loss once, whichever way the power was stated.
 */
#include "src/scene/power.h"

#include "src/util/input/values.h"

#include <math.h>
#include <stdlib.h>
#include <string.h>
#include <strings.h>

/* These are in the order of POWER_KEYS. */
enum reference { OUTPUT, ERP, EIRP, REFERENCES };

static const char *const keys[REFERENCES] = {POWER_KEYS};

static const double default_dbm = 30;

/* The strongest broadcast stations put out about 2 MW, and radiate about 5 MW ERP. */
static const double most_dbm[REFERENCES] = {94, 98, 100}, least_dbm = -50;

/* A bare number above this, which is 10 kW, is more likely meant as watts. */
static const double most_bare_dbm = 70;

/* Lists round their figures, so those that differ by less than this agree. */
static const double rounding_db = 0.5;

int power_key_count(const struct node *site)
{
    int count = 0;
    for (int i = 0; i < REFERENCES; i++)
        count += node_get(site, keys[i]) != NULL;
    return count;
}

/* Returns what the last word of a text such as "3 kW ERP" names, or else OUTPUT. */
static enum reference reference_in(const struct node *node)
{
    const char *gap = node && node->text ? strrchr(node->text, ' ') : NULL;
    for (enum reference reference = ERP; gap && reference <= EIRP; reference++)
        if (strcasecmp(gap + 1, keys[reference]) == 0)
            return reference;
    return OUTPUT;
}

bool power_is_radiated(const struct node *site)
{
    return node_get(site, keys[ERP]) || node_get(site, keys[EIRP]) ||
           reference_in(node_get(site, keys[OUTPUT])) != OUTPUT;
}

static struct power read_figure(const struct node *node, enum reference of_key, double gain_db,
                                struct error *error)
{
    struct node figure = *node;
    const enum reference named = reference_in(node), reference = named == OUTPUT ? of_key : named;
    char *number =
        named == OUTPUT
            ? NULL
            : text_printf("%.*s", (int)(strrchr(node->text, ' ') - node->text), node->text);
    figure.text = number ? number : node->text;
    const bool is_bare = !*value_unit(&figure);
    if (is_bare && *value_unit(node))
        error_at(error, node->origin, "%s needs its unit, as in '3 kW ERP', not '%.60s'", node->key,
                 node->text);
    const double dbm =
        value_number(&figure, (struct quantity){UNIT_POWER, -200, 200}, default_dbm, error);
    free(number);
    return (struct power){
        reference == OUTPUT ? dbm : dbm + (reference == ERP ? DIPOLE_DBI : 0) - gain_db, dbm,
        .is_unlikely = dbm < least_dbm || dbm > (is_bare ? most_bare_dbm : most_dbm[reference])};
}

struct power power_read(const struct node *site, const struct antenna *antenna, struct error *error)
{
    const double gain_db = antenna ? antenna->gain_dbi - antenna->cable_loss_db : 0;
    struct power power = {default_dbm, .stated_dbm = default_dbm};
    bool is_first = true;
    for (enum reference reference = OUTPUT; reference < REFERENCES; reference++) {
        const struct node *node = node_get(site, keys[reference]);
        if (!node)
            continue;
        const struct power next = read_figure(node, reference, gain_db, error);
        if (is_first || fabs(next.output_dbm - power.output_dbm) > rounding_db) {
            power = next;
            power.is_in_conflict = !is_first;
        }
        is_first = false;
    }
    return power;
}
