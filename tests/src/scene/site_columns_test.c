/* The columns of site lists as planners head and fill them, and the ways to state a power. */
#include "base/numbers.h"
#include "tests/support/program.h"
#include "tests/support/site_lists.h"

#include <math.h>

PROGRAM_SUITE(site_columns);

/* Loads one transmitter with these further columns. */
static struct loaded_sites load_with(const char *headings, const char *cells)
{
    write_file("sites.csv", text("Name;Lat;Lon;Height;%s\nA;1;2;30;%s\n", headings, cells));
    const struct loaded_sites loaded = try_transmitters("sites.csv");
    cr_assert_eq(loaded.count, 1, "%s: %s", headings, loaded.messages);
    return loaded;
}

static double eirp_dbm(const struct site *site)
{
    return site->power_dbm + antenna_gain_db(site->antenna, 0, 0, false);
}

/* 50 W is 46.99 dBm, and 3 kW is 64.77 dBm. A dipole has 2.15 dBi. */
Test(site_columns, powers_gains_and_losses_are_read_under_their_usual_headings)
{
    static const struct {
        const char *headings, *cells;
        double eirp_dbm;
    } cases[] = {
        {"Watts", "50", 46.99},
        {"kW", "3", 64.77},
        {"dBW", "10", 40},
        {"Tx dBm", "43", 43},
        {"TxPwr_mW", "500", 26.99},
        {"Transmitter output power [watts]", "50", 46.99},
        {"Powerdbw;Maxpwrdbw", "20;32", 50},
        {"ERP (kW)", "3", 66.92},
        {"E.R.P. dBk", "0", 62.15},
        {"Effective radiated power (W)", "50", 49.14},
        {"Power (W ERP)", "50", 49.14},
        {"Power", "3 kW ERP", 66.92},
        {"Max EIRP (dBW)", "10", 40},
        {"TX Power W;Gain dBd;Feedline loss (dB)", "50;6;3", 52.14},
        {"W;dBd;Coax losses", "50;6;3", 52.14},
        {"W;Ant. gain (dBi);TxLineLoss;RxLineLoss", "50;6;3;9", 49.99},
        {"P (W);G (dBi)", "50;6", 52.99},
        {"txw;antenna.txg;antenna.txl", "50;6;3", 49.99},
        {"W;Tx antenna gain;Loss (dB)", "50;6;1,5", 51.49},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct loaded_sites loaded = load_with(cases[i].headings, cases[i].cells);
        cr_expect_float_eq(eirp_dbm(loaded.sites), cases[i].eirp_dbm, 0.005, "%s: %g",
                           cases[i].headings, eirp_dbm(loaded.sites));
        expect_message(loaded, strstr(cases[i].headings, "Maxpwr") ? "not used: 'Maxpwrdbw'"
                               : strstr(cases[i].headings, "Rx")   ? "not used: 'RxLineLoss'"
                                                                   : "");
    }
}

Test(site_columns, radiated_power_includes_the_gain_and_the_loss_once)
{
    expect_near(eirp_dbm(load_with("ERP (kW);Gain;Cable loss", "3;12;2").sites), 66.92, 0.005);
    static const char *const keys[] = {"erp: 3 kW", "eirp: 66.92", "power: 3 kW ERP",
                                       "power: 4920 W eirp"};
    for (size_t i = 0; i < COUNT_OF(keys); i++) {
        const struct loaded_sites loaded = load_transmitters(
            text("[{x: 0, y: 0, height: 9, pattern: sector, cable_loss: 2, %s}]", keys[i]), 1);
        expect_near(eirp_dbm(loaded.sites), 66.92, 0.005);
        expect_near(loaded.sites->power_dbm +
                        antenna_gain_db(loaded.sites->antenna, M_PI, 0, false),
                    66.92 - 25, 0.005);
        expect_message(loaded, "");
    }
    expect_message(try_transmitters("[{x: 0, y: 0, height: 9, power: 1, erp: 2}]"), "only one of");
    expect_message(try_transmitters("[{x: 0, y: 0, height: 9, power: 3 ERP}]"), "needs its unit");

    write_file("omni.az", "0\n0 1\n180 1\n");
    check_scene("{frequency: 1e8, cell: 50, transmitters: [{x: 0, y: 0, height: 9, erp: 1 kW, "
                "pattern: omni.az}]}",
                "");
    cr_expect_null(strstr(read_file("log"), "no gain"));

    struct loaded_sites loaded = load_with("Power (dBm);Gain;EIRP (dBm)", "40;12.2;52");
    expect_near(loaded.sites->power_dbm, 40, 0);
    expect_message(loaded, "");
    loaded = load_with("Power (dBm);EIRP (dBm)", "40;52");
    expect_near(eirp_dbm(loaded.sites), 52, 0);
    expect_message(loaded, "counts instead of their power");

    write_file("sites.csv", "x,y,height,power,eirp\n0,0,9,20,\n0,0,9,,41\n0,0,9,,\n");
    loaded = load_transmitters("{file: sites.csv, erp: 50, gain: 7}", 3);
    for (int i = 0; i < 3; i++)
        expect_near(eirp_dbm(&loaded.sites[i]), ((double[]){27, 41, 52.15})[i], 1e-9);
    expect_message(loaded, "");
    expect_message(load_transmitters("sites.csv", 3), "1 transmitter(s) have no power");
}

Test(site_columns, doubtful_powers_and_unused_columns_are_named)
{
    expect_message(load_with("Power", "100"), "100 dBm, which is 10 MW, at sites.csv:2");
    expect_message(load_with("Power", "25"), "'Power' names no unit, so it is read in dBm");
    expect_message(load_with("power", "25"), "");
    expect_message(load_with("Power (dBW)", "100"), "130 dBm, which is 10 GW");
    expect_message(load_with("ERP (kW)", "1000"), "");
    expect_message(try_transmitters("[{x: 0, y: 0, height: 9, power: 80}]"), "which is 100 kW");
    expect_message(
        load_with("Leistung;Empty;Location;Line loss (dB/m)", "5;;Hill;1"),
        "sites.csv: 3 column(s) are not used: 'Leistung', 'Location', 'Line loss (dB/m)'");
    const struct loaded_sites loaded = load_with("Tower height", "90");
    expect_near(loaded.sites->z_m, 30, 0);
    expect_message(loaded, "not used: 'Tower height'");
    write_file("sites.csv", "x,y,Ground height,Site height\n0,0,400,400\n");
    expect_near(load_transmitters("{file: sites.csv, height: 9}", 1).sites->z_m, 9, 0);
    expect_message(try_transmitters("sites.csv"), "not used: 'Ground height', 'Site height')");

    write_file("sites.csv", "x,y,height,dBm,Loss\n0,0,9,-90,120\n");
    check_scene("{frequency: 1e8, cell: 9, transmitters: [{x: 50, y: 0, height: 9}], receivers: "
                "sites.csv}",
                "");
    expect_in_file("log", "warning: sites.csv: 2 column(s) are not used: 'dBm', 'Loss'");
}

Test(site_columns, a_bearing_turns_the_pattern)
{
    static const char *const cases[][2] = {{"Bearing", "67.5"},
                                           {"Az (°T)", "67,5"},
                                           {"AntennaAzimuth", "067.5°T"},
                                           {"Antenna direction (deg true)", "ENE"}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const struct loaded_sites loaded =
            load_with(text("Pattern;%s", cases[i][0]), text("sector;%s", cases[i][1]));
        expect_near(loaded.sites->antenna->azimuth_deg, 67.5, 0);
        expect_message(loaded, "");
    }
    expect_message(load_with("Direction", "uphill"), "an azimuth but no pattern");
    expect_message(load_with("Bearing", "52"), "an azimuth but no pattern");
    const struct site *site = load_transmitters("{file: sites.csv, pattern: sector}", 1).sites;
    cr_expect(site->antenna->kind == ANTENNA_SECTOR && site->antenna->azimuth_deg == 52);
    write_file("sites.csv", "x,y,height,pattern,Bearing (magnetic)\n0,0,9,sector,52");
    expect_message(try_transmitters("sites.csv"), "not used: 'Bearing (magnetic)'");
}

Test(site_columns, a_place_may_have_dashes_or_stand_in_one_cell)
{
    static const char *const cases[][2] = {
        {"Lat|Lon", "36-35-16.8 N|084-12-28.8 W"},
        {"Sitelat|Sitelng", "36-35.28|-84-12-28.8"},
        {"Latitude|Longitude|Easting|Northing", "36.588|-84.208|749800|4052700"},
        {"Coordinates", "36.588, -84.208"},
        {"Position", "(36.588,-84.208)"},
        {"Lat/Long", "36,588 -84,208"},
        {"GPS", "36,588; -84,208"},
        {"Location", "36°35'16.8\"N 84°12'28.8\"W"},
        {"Coords", "N 36 35.28 W 84 12.48"},
        {"Coordinates", "84.208 W, 36.588 N"},
        {"Coordinates (lon, lat)", "-84.208, 36.588"},
        {"WKT", "POINT (-84.208 36.588)"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        write_file("sites.csv", text("Name|%s|Height\nA|%s|30\n", cases[i][0], cases[i][1]));
        const struct loaded_sites loaded = try_transmitters("sites.csv");
        cr_expect(loaded.count == 1 && loaded.sites->place.y == 36.588 &&
                      loaded.sites->place.x == -84.208,
                  "%s: %s", cases[i][1], loaded.messages);
    }
    static const char *const refused[] = {"50 10 8 30", "-120.5, 36.5", "36.5,-84.2,30", "36,588",
                                          "Hill",       "EM76vz",       "SZ1234"};
    for (size_t i = 0; i < COUNT_OF(refused); i++) {
        write_file("sites.csv", text("Coordinates|Height\n%s|30\n", refused[i]));
        expect_message(try_transmitters("sites.csv"), "sites.csv:2: coordinates must be");
    }
}

/* JN58td spans 11°35' to 11°40' east, and 48°7.5' to 48°10' north. */
Test(site_columns, a_locator_gives_the_middle_of_its_square)
{
    write_file("sites.csv", "QTH locator,Height\nJN58td,9\njn58TD25,9\n");
    const struct loaded_sites loaded = load_transmitters("sites.csv", 2);
    expect_near(loaded.sites[0].place.x, 11 + 37.5 / 60, 1e-12);
    expect_near(loaded.sites[0].place.y, 48 + 8.75 / 60, 1e-12);
    expect_near(loaded.sites[1].place.x, 11 + 36.25 / 60, 1e-12);
    expect_near(loaded.sites[1].place.y, 48 + 8.875 / 60, 1e-12);
    expect_message(loaded, "1 site(s) are put in the middle of a locator's square");
}

Test(site_columns, an_altitude_beside_a_height_is_checked_against_the_terrain)
{
    write_file("sites.csv", "Name,x,y,Altitude,Antenna height\nfoot,0,0,403,45\ntop,9,0,444,45\n"
                            "odd,0,9,520,45\n");
    const struct site *sites = load_transmitters("sites.csv", 3).sites;
    cr_expect(sites->z_m == 45 && !sites->has_altitude);
    check_scene("{frequency: 1e8, terrain: {flat: 400}, cell: 50, transmitters: sites.csv}", "");
    expect_in_file("log", "1 site(s) have an altitude that disagrees with the terrain");
    expect_in_file("log", "'odd' with altitude 520 m and height 45 m, on terrain at 400 m");
}

Test(site_columns, names_that_a_file_repeats_are_told_apart)
{
    write_file("sites.csv", "Site,x,y,height\nA,0,0,9\nA,0,0,9\nA (2),0,0,9\nB,0,0,9\nA,0,0,9\n");
    const struct loaded_sites loaded =
        load_transmitters("[{file: sites.csv}, {name: B, x: 1, y: 1, height: 9}]", 6);
    static const char *const names[] = {"A", "A (3)", "A (2)", "B (2)", "A (4)", "B"};
    for (size_t i = 0; i < COUNT_OF(names); i++)
        cr_expect_str_eq(loaded.sites[i].label.name, names[i]);
    expect_message(loaded, "3 site(s) repeat a name");
}
