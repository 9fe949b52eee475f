/*
 * Lists often describe both ends of a link, so a heading with "Tx" or "Rx" counts for that role
 * only. A receivers' list may hold measurements, so a plain "Loss" or "dBm" there is not the
 * radio's.
 */
#include "src/scene/site_row.h"

#include "base/numbers.h"
#include "src/util/input/values.h"

#include <assert.h>
#include <math.h>
#include <stdio.h>
#include <string.h>

#define TX "tx transmit transmitter transmitting transmitted xmit"
#define RX "rx receive receiver receiving"
#define POWER_UNITS "dbm dbmw dbw dbk w watt watts kw kilowatts mw milliwatts"
#define RADIATED_QUALIFIERS "power pwr output max maximum peak antenna total licensed " TX

/* `tag` makes the short headings of CloudRF, such as "txg". The qualifier "es" makes a plural. */
/* clang-format off */
#define SITE_COLUMNS(role, tag, other_powers, other_losses, bare_power_unit) { \
    {"name", .aliases = "site_name station_name site station label site_id id", \
     .synonyms = "name call_sign call station_id cell_name cell_id", \
     .qualifiers = "site station tower node " role}, \
    PLACE_COLUMNS("site station " role), \
    HEIGHT_COLUMN(role, tag "h"), \
    {"altitude", CELL_NUMBER, "alt asl amsl altitude_asl altitude_amsl height_asl height_amsl", \
     .synonyms = "altitude amsl asl hamsl rcamsl above_sea_level above_mean_sea_level", \
     .units = LENGTH_UNITS, .qualifiers = "antenna ant aerial height " role}, \
    {"power", CELL_NUMBER, "tx_power transmit_power", .assumed_unit = (bare_power_unit), \
     .synonyms = "power pwr tpo ptx pout wattage " other_powers, \
     .units = POWER_UNITS, .qualifiers = "output out rf radio conducted carrier pa p " TX}, \
    {"erp", CELL_NUMBER, .assumed_unit = (bare_power_unit), .units = POWER_UNITS, \
     .synonyms = "erp effective_radiated eff_radiated", .qualifiers = "erp " RADIATED_QUALIFIERS}, \
    {"eirp", CELL_NUMBER, .assumed_unit = (bare_power_unit), .units = POWER_UNITS, \
     .synonyms = "eirp isotropic_radiated isotropically_radiated", \
     .qualifiers = "eirp effective equivalent " RADIATED_QUALIFIERS}, \
    {"channel", .cells = CELL_NUMBER}, \
    {"gain", CELL_NUMBER, "antenna_gain", .synonyms = "gain dbi dbd " tag "g", \
     .units = "dbi dbd db", .qualifiers = "antenna ant aerial max maximum peak g " role}, \
    {"cable_loss", CELL_NUMBER, "feeder_loss", .units = "db", \
     .qualifiers = "es total antenna " role, \
     .synonyms = "cable_loss feeder_loss feed_line_loss line_loss coax_loss feed_loss " \
                 "transmission_line_loss waveguide_loss cable_attenuation feeder_attenuation " \
                 "cable_db feeder_db feed_line_db coax_db system_loss " tag "l " other_losses}, \
    {"pattern", .aliases = "antenna_pattern"}, \
    {"azimuth", CELL_NUMBER, \
     .synonyms = "azimuth azimut azim azi azm az boresight bearing brg direction orientation " \
                 "heading pointing", \
     .qualifiers = "antenna ant aerial sector beam main lobe angle true t tn from north " role}, \
    {"tilt", CELL_NUMBER, "downtilt", .synonyms = "tilt down_tilt tlt", \
     .qualifiers = "antenna ant mechanical mech m angle " role}, \
    {"beamwidth", CELL_NUMBER, .aliases = "horizontal_beamwidth"}, \
    {"vertical_beamwidth", .cells = CELL_NUMBER}, \
    {"front_to_back", .cells = CELL_NUMBER}, \
    {0}}
/* clang-format on */

static const struct column_kind transmitter_columns[] =
    SITE_COLUMNS(TX, "tx", POWER_UNITS " max_power max_pwr peak_power", "loss", "dBm");
static const struct column_kind receiver_columns[] = SITE_COLUMNS(RX, "rx", "", "rx_loss", NULL);

static_assert(COUNT_OF(transmitter_columns) <= MAX_SITE_KEYS, "a site has room for every column");

const struct column_kind *site_columns(enum site_role role)
{
    return role == SITE_TRANSMITS ? transmitter_columns : receiver_columns;
}

static void add_cell(struct site_row *site, struct node cell)
{
    assert(site->map.children.count < MAX_SITE_KEYS);
    site->cells[site->map.children.count++] = cell;
}

/*
 * A point of the compass becomes degrees. A site with no pattern has no use for an azimuth, so any
 * other word there, such as "omni", is left out.
 */
static void add_azimuth(struct site_row *site, struct node cell, bool has_pattern)
{
    static const char *const points[] = {"N", "NNE", "NE", "ENE", "E", "ESE", "SE", "SSE",
                                         "S", "SSW", "SW", "WSW", "W", "WNW", "NW", "NNW"};
    for (size_t i = 0; i < COUNT_OF(points); i++) {
        if (value_is(&cell, points[i])) {
            snprintf(site->azimuth, sizeof site->azimuth, "%.1f", 22.5 * (double)i);
            cell.text = site->azimuth;
        }
    }
    if (has_pattern || !isnan(number_from_text(cell.text, UNIT_ANGLE)))
        add_cell(site, cell);
}

/* Tells whether a row states what `key` would, by that key or by another. */
static bool row_states(const struct node *row, const char *key)
{
    if (!strcmp(key, "height") || !strcmp(key, "altitude"))
        return node_get(row, "height") || node_get(row, "altitude");
    for (const char *const *power = WORDS(POWER_KEYS); *power; power++)
        if (!strcmp(key, *power))
            return power_key_count(row) > 0;
    return node_get(row, key) != NULL;
}

void site_row_make(struct site_row *site, const struct node *row, const struct node *entry,
                   bool is_from_map)
{
    site->map = (struct node){NODE_MAP, row->origin, .children.items = site->cells};
    site->listed_altitude_m = NAN;
    FOR_EACH (const struct node, cell, &row->children) {
        if (!strcmp(cell->key, "altitude") && node_get(row, "height"))
            site->listed_altitude_m = number_from_text(cell->text, UNIT_LENGTH);
        else if (!strcmp(cell->key, "azimuth"))
            add_azimuth(site, *cell, node_get(row, "pattern") || node_get(entry, "pattern"));
        else
            add_cell(site, *cell);
    }
    for (const char *const *key = WORDS(DEFAULT_KEYS); entry && *key; key++)
        if (node_get(entry, *key) && !row_states(row, *key))
            add_cell(site, *node_get(entry, *key));
    site->is_height_assumed = is_from_map && !row_states(&site->map, "height");
    if (site->is_height_assumed)
        add_cell(site, (struct node){.origin = row->origin, .key = "height", .text = "1.5"});
}
