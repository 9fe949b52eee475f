/* The forms of YAML and JSON that other tools write, and the warning on the band of foliage. */
#include "base/numbers.h"
#include "src/geo/world/world.h"
#include "src/scene/scene.h"
#include "src/util/input/document.h"
#include "tests/support/program.h"

PROGRAM_SUITE(document);

#define RADIO "frequency: 2 GHz\ntransmitters: [{x: 0, y: 0, height: 10}]\n"

static struct scene scene;

/* Returns the error, which is empty if there is none. The scene lasts until the next call. */
static const char *try_load(const char *content, const char *override)
{
    scene_free(&scene);
    write_file("scene.yaml", content);
    struct error error = {0};
    scene_load(&scene, "scene.yaml", &override, override != NULL, &error);
    return text("%s", error.message);
}

/* Returns the hash by which a checkpoint knows the scene. */
static uint64_t load(const char *content)
{
    const char *message = try_load(content, NULL);
    cr_assert_str_empty(message, "%s", message);
    return node_hash(&scene.root);
}

Test(document, merged_keys_yield_to_own_and_earlier_ones)
{
    cr_expect_eq(load(RADIO "receivers:\n"
                            "- &a {x: 1, y: 2, height: 3, power: 4}\n"
                            "- &b {x: 5, <<: *a, gain: 6}\n"
                            "- <<: [{y: 7}, *b]\n  power:\n"),
                 load(RADIO "receivers:\n"
                            "- {x: 1, y: 2, height: 3, power: 4}\n"
                            "- {x: 5, y: 2, height: 3, power: 4, gain: 6}\n"
                            "- {x: 5, y: 7, height: 3, gain: 6}\n"));
}

Test(document, an_empty_value_is_a_key_left_out)
{
    const uint64_t plain = load(RADIO);
    cr_expect_eq(load(RADIO "terrain: null\nreceivers:\narea: {}\ncell: ~\nland_cover: []\n"
                            "refractivity: []\nslices: NULL\nground: !!null ''"),
                 plain);
    cr_expect_str_empty(try_load(RADIO "noise: -90", "noise=null"));
    cr_expect_eq(node_hash(&scene.root), plain);
    load(RADIO "slices: [{from: {x: 0, y: 0}, to: {x: 1, y: 0}, transmitter: null}]");
}

Test(document, names_stay_text_and_empty_lists_stay_in_the_hash)
{
    const char *form = "frequency: 1e8\nreceivers: []\nbuildings: []\nmap: {}\n"
                       "transmitters: [{name: no, x: 0, y: 0, height: 1}, "
                       "{name: %s, x: 1, y: 0, height: 1}]\n"
                       "slices: [{from: {x: 0, y: 0}, to: {x: 1, y: 0}, transmitter: %s}]";
    const uint64_t hash = load(text(form, "null", "null"));
    cr_expect_str_eq(scene.radio.transmitters.items[0].label.name, "no");
    cr_expect_str_eq(scene.radio.transmitters.items[1].label.name, "null");
    cr_expect_eq(scene.radio.views.slices.items->transmitter, 1);

    write_file("quoted.yaml", text(form, "'null'", "'null'"));
    struct node written;
    cr_assert(document_load("quoted.yaml", &written, &(struct error){0}));
    cr_expect_eq(node_hash(&written), hash);
    node_free(&written);
}

Test(document, yes_and_no_are_on_and_off)
{
    load(RADIO "link_matrix: yes\ndiffuse: No\nmap: yes\nreciprocity: no\nthreshold: no\n"
               "ceiling: no");
    const struct radio_scene *radio = &scene.radio;
    cr_expect(radio->has_link_matrix && !radio->has_diffuse && radio->map_height_m == 1.5);
    cr_expect(!radio->allows_reciprocity && radio->threshold.mode == THRESHOLD_OFF);
    load(RADIO "link_matrix: YES\nmap: no\nreciprocity: yes\nthreshold: yes");
    cr_expect(!radio->has_map && radio->allows_reciprocity &&
              radio->threshold.mode == THRESHOLD_AUTO);
}

Test(document, a_surrogate_pair_is_one_character)
{
    load("{\"frequency\":1e8,\"transmitters\":[{\"x\":0,\"y\":0,\"height\":1,\"power\":null,"
         "\"name\":\"\\u00e9\\uD83D\\udce1\\\\ud83d\\\\udce1\"}]}");
    cr_expect_str_eq(scene.radio.transmitters.items->label.name, "é📡\\ud83d\\udce1");
    load(RADIO "receivers: [{name: '\\ud83d\\udce1', x: 0, y: 0, height: 1}]");
    cr_expect_str_eq(scene.radio.receivers.items->label.name, "\\ud83d\\udce1");
}

Test(document, slips_do_not_pass_for_empty_values)
{
    static const char *const cases[][2] = {
        {RADIO "map: {height: 1,5}", "a comma ends a value"},
        {RADIO "nois: null", "did you mean 'noise'?"},
        {RADIO "noise: -90\nnoise:", "given twice"},
        {RADIO "noise: 'null'", "not 'null'"},
        {RADIO "area: {size: [9, null, 9]}", "not 'null'"},
        {RADIO "terrain: {file: null}", "terrain needs"},
        {RADIO "map: {<<: 3}", "'<<' needs a map"},
        {RADIO "map: {'<<': {height: 3}}", "unknown key '<<'"},
        {RADIO "map: {<<: {height: 3, height: 4}}", "given twice"},
        {RADIO "ground: \"\\ud83d\"", "scene.yaml:3:12: not valid YAML"},
        {"frequency:\ntransmitters: [{x: 0, y: 0, height: 1}]", "'frequency' is missing"},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        const char *message = try_load(cases[i][0], NULL);
        cr_expect(strstr(message, cases[i][1]), "%s: %s", cases[i][0], message);
    }
}

static bool warns_of_band(const char *frequency, const char *clutter)
{
    load(text("frequency: %s\nterrain: {flat: 0}\narea: {size: [80, 80]}\n"
              "transmitters: [{x: 0, y: 0, height: 10}]\n%s",
              frequency, clutter));
    struct world world = {0};
    struct notes notes = {0};
    struct error error = {0};
    cr_assert(world_build(&world, &scene.radio, &notes, &error), "%s", error.message);
    bool warns = false;
    for (size_t i = 0; i < notes.warnings.count; i++)
        warns |= strstr(notes.warnings.items[i], "from 106 to 2118 MHz") != NULL;
    notes_free(&notes);
    world_free(&world);
    return warns;
}

static double class_one(double x, double y)
{
    return 1 + 0 * x * y;
}

Test(document, the_default_loss_of_foliage_is_known_in_one_band)
{
    write_file("wood.csv", "id,WKT\n1,\"POLYGON ((5 5,30 5,30 30,5 5))\"\n");
    cr_expect(warns_of_band("5.8 GHz", "foliage: wood.csv"));
    cr_expect(warns_of_band("50 MHz", "foliage: wood.csv"));
    cr_expect_not(warns_of_band("900 MHz", "foliage: wood.csv"));
    cr_expect_not(warns_of_band("5.8 GHz", "foliage: {file: wood.csv, attenuation: 1}"));
    write_grid("cover.asc", 10, 10, 10, class_one);
    const char *cover = "land_cover: {file: cover.asc, classes: [{value: %d, height: 9}]}";
    cr_expect(warns_of_band("5.8 GHz", text(cover, 1)));
    cr_expect_not(warns_of_band("5.8 GHz", text(cover, 2)));
}
