/* Antenna files as makers write them: each gives the gains of its clean twin, or names its fault.
 */
#include "base/numbers.h"
#include "src/scene/scene.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(pattern);

/* One antenna of 15 dBi, which is weaker to its left than to its right, and up than down. */
#define ACROSS "HORIZONTAL 4\n0 0\n90 10.5\n180 25\n270 12\n"
#define UPWARD "VERTICAL 4\n0 0\n90 20\n180 25\n270 30\n"
#define NSMA "REVNUM:,NSMA WG16.99.050\n"
#define NSMA_ACROSS "NUPOIN:,4\nFSTLST:,-180,90\n-180,-25,\n-90,-12,\n0,0,\n90,-10.5,\n"
#define NSMA_CUTS                                                                                  \
    "PATCUT:,H\nPOLARI:,V/V\n" NSMA_ACROSS "PATCUT:,V\nPOLARI:,V/V\n-90,-20\n0,0\n90,-30\n"

static struct scene scene;

/* Returns the error, or else the warnings. The scene lasts until the next call. */
static const char *load(const char *content, const char *site_keys)
{
    scene_free(&scene);
    write_file("antenna.txt", content);
    write_file("scene.yaml",
               text("frequency: 900 MHz\ntransmitters: [{x: 0, y: 0, height: 9, pattern: "
                    "antenna.txt, %s}]",
                    site_keys));
    struct error error = {0};
    if (!scene_load(&scene, "scene.yaml", NULL, 0, &error))
        return text("error: %s", error.message);
    struct notes notes = {0};
    antenna_store_warn(&scene.radio.antennas, &notes);
    const char *said = "";
    for (size_t i = 0; i < notes.warnings.count; i++)
        said = text("%s%s\n", said, notes.warnings.items[i]);
    notes_free(&notes);
    return said;
}

static double gain_dbi(double bearing_deg, double elevation_deg)
{
    return antenna_gain_db(scene.radio.transmitters.items->antenna, bearing_deg * M_PI / 180,
                           elevation_deg * M_PI / 180, false);
}

/* An empty `warning` stands for none. */
static void expect_twin(const char *content, const char *site_keys, const char *warning)
{
    const char *said = load(content, site_keys);
    cr_assert(!strstr(said, "error: ") && (*warning ? strstr(said, warning) != NULL : !*said),
              "%s\n%s", content, said);
    static const double wanted[][3] = {{0, 0, 15},  {90, 0, 4.5},     {180, 0, -10},
                                       {270, 0, 3}, {0, -89.999, -5}, {0, 89.999, -15}};
    for (size_t i = 0; i < COUNT_OF(wanted); i++)
        cr_expect_float_eq(gain_dbi(wanted[i][0], wanted[i][1]), wanted[i][2], 0.01, "%zu of\n%s",
                           i, content);
}

Test(pattern, makers_spell_an_msi_file_in_many_ways)
{
    static const char *const heads[] = {
        "GAIN 15 dBi",
        "GAIN 12.85",
        "GAIN (dBi) 15",
        "Gain [dBd]: 12,85",
        "GAIN=15dBi",
        "GAIN,15.0,dBi",
        "GAIN 12.85 dBd (15 dBi)",
        "GAIN 15\nGAIN_UNIT dBi",
        "GAIN_DBD 12.85\nGAIN_DBI 15\nGAIN_TOLERANCE 0.5",
        "742 215\nHORIZONTAL_BEAMWIDTH 65\nVertical 3 dB width 7\nGAIN\t15 DBI",
    };
    for (size_t i = 0; i < COUNT_OF(heads); i++)
        expect_twin(text("%s\n" ACROSS UPWARD, heads[i]), "", "");
    static const char *const cuts[] = {
        "HORIZONTAL 4\n0,0.00\n90,10.50\n180,25\n270,12,\n",
        "HORIZONTAL,4\n0, 0\n90, 10,5\n,,\n180,25.0,7\n270,12 # left\n",
        "HORIZONTAL;4\n0;0\n90,0;10,5\n180\t25,0\n\"270\",\"12,0\"\n",
        "Horizontal:\nAngle Loss\n-90 12\n0 0\n# right\n90 1.05e1\n180 25\n",
        ("HORIZONTAL 1 CROSS-POLAR\n0 30\n" ACROSS),
    };
    for (size_t i = 0; i < COUNT_OF(cuts); i++)
        expect_twin(text("GAIN 15 dBi\n%s" UPWARD, cuts[i]), "", "");
}

Test(pattern, a_loss_that_both_cuts_hold_counts_once)
{
    const char *tilted = "GAIN 15 dBi\nVERTICAL 3\n0 3\n6 0\n90 30\nHORIZONTAL 2\n";
    for (int is_level = 0; is_level < 2; is_level++) {
        cr_assert_str_empty(
            load(text("%s0 %d\n180 %d", tilted, 3 * is_level, 22 + 3 * is_level), ""));
        expect_near(gain_dbi(0, 0), 12, 1e-9);
        expect_near(gain_dbi(180, 0), -10, 1e-9);
        expect_near(gain_dbi(0, -6), 15, 1e-9);
    }
    load("GAIN 15 dBi\nHORIZONTAL 3\n0 4\n30 0\n180 25\nVERTICAL 2\n0 4\n90 30", "");
    expect_near(gain_dbi(0, 0), 11, 1e-9);
    expect_near(gain_dbi(30, 0), 15, 1e-9);
}

Test(pattern, doubtful_files_are_read_with_a_warning)
{
    expect_twin(ACROSS UPWARD, "gain: 15", "");
    cr_expect_str_empty(load(ACROSS UPWARD, "erp: 3 kW"));
    cr_expect(strstr(load(ACROSS UPWARD, ""), "antenna.txt: the file states no gain"));
    static const char *const cases[][2] = {
        {"HORIZONTAL 2\n0 0\n90 10.5\n180 25\n270 12\n" UPWARD, "promises 2 rows, but has 4"},
        {"HORIZONTAL 4\n0 0\n90 -10.5\n180 −25\n270 -12\n" UPWARD, "the sign of gains"},
        {"HORIZONTAL 4\n0 15\n90 4.5\n180 -10\n270 3\nVERTICAL 3\n0 15\n90 -5\n270 -15\n",
         "look like gains"},
        {ACROSS "and\n300 9\n" UPWARD, "from line 8 belong to no cut"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++)
        expect_twin(text("GAIN 15 dBi\n%s", cases[i][0]), "", cases[i][1]);
}

Test(pattern, faults_are_named)
{
    static const char *const cases[][2] = {
        {"GAIN 9\nHORIZONTAL 2\n0 0\n90,1,5\n" UPWARD, "error: antenna.txt:4: the cut on line 2"},
        {"GAIN 9\nHORIZONTAL 1\n0 0\n0 3\n" UPWARD, "error: antenna.txt:4: the cut on line 2"},
        {"GAIN 9\n" ACROSS UPWARD ACROSS, "error: antenna.txt:12: this cut is given twice"},
        {"GAIN 9\nGAIN 12\n" ACROSS UPWARD, "error: antenna.txt:2: this GAIN is 14.15"},
        {"GAIN 15/17\n" ACROSS UPWARD, "error: antenna.txt:1: GAIN needs a number"},
        {"GAIN 900\n" ACROSS UPWARD, "error: antenna.txt: the gain is 902.15"},
        {"GAIN 20\nHORIZONTAL 2\n0 9\n180 -9\nVERTICAL 1\n0 9", "error: antenna.txt: the rows"},
        {"GAIN 20\nHORIZONTAL 2\n0 1\n180 0.1\nVERTICAL 3\n0 1\n90 0\n270 0", "weakest ahead"},
        {"GAIN 20\nHORIZONTAL 1\n0 5\nVERTICAL 1\n0 5", "stay 5.0 dB under"},
        {"GAIN 9\nHORIZONTAL 9\n0 0\n1 0\n2 0\n3 0\n4 0\n5 0\n6 0\n7 0\n8 0\n" UPWARD,
         "no rows over 352 degrees"},
        {"0\n-1\n", "error: antenna.txt: a Radio Mobile file has 360, 540, 541 or 720 rows"},
        {"angle,gain\n0,0\n", "error: antenna.txt: this is no antenna file"},
        {NSMA "MDGAIN:,15\n" NSMA_CUTS, "error: antenna.txt: GUNITS must be"},
        {NSMA "GUNITS:,DBI/DBR\nMDGAIN:,15,5\n" NSMA_CUTS, "error: antenna.txt:3: the gain"},
        {NSMA "GUNITS:,DBI/DBR\nPATCUT:,AZ\nPOLARI:,V/H\n" NSMA_ACROSS, "needs a co-polar cut"},
        {NSMA "GUNITS:,DBI/DBR\nPATCUT:,AZ\nNUPOIN:,9\n0,0", "the file ends after 1"},
        {NSMA "GUNITS:,DBI/DBR\nPATCUT:,AZ\n" NSMA_ACROSS, "no vertical cut"},
        {NSMA "GUNITS:,DBI/DBR\nLOWFRQ:,1710\nHGHFRQ:,1880\n" NSMA_CUTS, "not for 900 MHz"},
        {NSMA "GUNITS:,DBI/DBR\nELTILT:,4\nPATCUT:,H\n0,0\nPATCUT:,V\n0,-3\n4,0", "4 degrees up"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *said = load(cases[i][0], "");
        cr_expect(strstr(said, cases[i][1]), "%s\n%s", cases[i][0], said);
    }
}

Test(pattern, nsma_has_several_units_frequencies_and_polarizations)
{
    static const char *const files[] = {
        NSMA "GUNITS:,DBD/DBR\nMDGAIN:,12.85,0.5\n" NSMA_CUTS "ENDFIL:,EOF\n",
        NSMA "GUNITS:,DBI/DBD\nMDGAIN:,15\nPATCUT:,AZ\n0,12.85\n90,2.35\n180,-12.15\n270,0.85\n"
             "PATCUT:,EL ! up is positive\n-90,-7.15\n0,12.85\n90,-17.15\n",
        NSMA "GUNITS:,DBI/LIN\nMDGAIN:,15\nPATCUT:,AZ\n0,1\n90,0.29854\n180,0.05623\n270,0.25119\n"
             "PATCUT:,EL\n-90,0.1\n0,1\n90,0.03162\n",
        NSMA "GUNITS:,DBI/DBR\nMDGAIN:,15\nPATFRE:,800\nPATCUT:,H\nPOLARI:,V/V\n0,0\n"
             "PATFRE:,890\nPATCUT:,H\nPOLARI:,V/H\n0,-30\nPATCUT:,H\nPOLARI:,H/H\n0,0\n" NSMA_CUTS
             "PATFRE:,960\nPATCUT:,V\nPOLARI:,V/V\n0,0\n",
        ("Maker\nDish\nNONE\nNONE\nNONE\n12/31/96\n1234\n890 - 960\n15.0\n30\nHH 1\n0 0\n"
         "VV 4\n-180 -25\n-90 -12\n0 0\n90 -10.5\nVH 1\n0 -30\nELVV 3\n-90 -20\n0 0\n90 -30\n"),
    };
    for (size_t i = 0; i < COUNT_OF(files); i++)
        expect_twin(files[i], "", "");
    load(NSMA "GUNITS:,DBI/DBR\nMDGAIN:,15\nPATCUT:,AZ\n0,0\n20,-30\n180,-60\n", "");
    expect_near(gain_dbi(-20, 0), -15, 1e-9);
}

/* The second 360 rows start at the zenith, and reach the horizon in front on line 451. */
Test(pattern, radio_mobile_has_three_versions)
{
    static const char *const quarters[] = {"0", "-10,5", "-25", "-12", "-30", "0", "-20", "-25"};
    const char *rows = "";
    for (int count = 1; count <= 720; count++) {
        rows = text("%s%s\r\n", rows, quarters[(count - 1) / 360 * 4 + (count + 44) / 90 % 4]);
        if (count == 541 || count == 720)
            expect_twin(rows, "gain: 15", "");
        if (count == 360) {
            cr_expect(strstr(load(rows, ""), "states no gain"));
            expect_near(gain_dbi(90, 40), -10.5, 1e-9);
        }
    }
}
