/* Units and angles as users write them, and amounts as they are printed, against their definitions.
 */
#include "base/numbers.h"
#include "src/util/input/degrees.h"
#include "src/util/input/values.h"
#include "src/util/notes.h"

#include <criterion/criterion.h>
#include <math.h>

Test(units, each_has_its_defined_size_and_belongs_to_one_family)
{
    static const struct {
        enum unit_family family;
        const char *text;
        double value;
    } cases[] = {
        {UNIT_LENGTH, "2 m", 2},
        {UNIT_LENGTH, "2km", 2000},
        {UNIT_LENGTH, "2 cm", 0.02},
        {UNIT_LENGTH, "2 mm", 0.002},
        {UNIT_LENGTH, "5280 ft", 1609.344},
        {UNIT_LENGTH, "1 mi", 1609.344},
        {UNIT_LENGTH, "10 feet", 3.048},
        {UNIT_LENGTH, "10 foot", 3.048},
        {UNIT_LENGTH, "10'", 3.048},
        {UNIT_LENGTH, "2 meter", 2},
        {UNIT_LENGTH, "2 meters", 2},
        {UNIT_LENGTH, "2 metre", 2},
        {UNIT_LENGTH, "−2 Metres", -2},
        {UNIT_FREQUENCY, "2 Hz", 2},
        {UNIT_FREQUENCY, "2 kHz", 2e3},
        {UNIT_FREQUENCY, "2 mhz", 2e6},
        {UNIT_FREQUENCY, "2 GHz", 2e9},
        {UNIT_POWER, "-7 dBm", -7},
        {UNIT_POWER, "-7 dBW", 23},
        {UNIT_POWER, "100 mW", 20},
        {UNIT_POWER, "10 W", 40},
        {UNIT_POWER, "1 kW", 60},
        {UNIT_DECIBELS, "3 dB", 3},
        {UNIT_GAIN, "3 dBi", 3},
        {UNIT_GAIN, "3 dB", 3},
        {UNIT_GAIN, "3 dBd", 5.15},
        {UNIT_ANGLE, "9 deg", 9},
        {UNIT_ANGLE, "9°", 9},
        {UNIT_ANGLE, "9 degrees", 9},
        {UNIT_ATTENUATION, "2 dB/m", 2},
        {UNIT_TIME, "2 s", 2},
        {UNIT_TIME, "2 min", 120},
        {UNIT_TIME, "2 h", 7200},
        {UNIT_TIME, "2 ms", 2e-3},
        {UNIT_TIME, "2 us", 2e-6},
        {UNIT_BYTES, "2 B", 2},
        {UNIT_BYTES, "2 kB", 2e3},
        {UNIT_BYTES, "2 MB", 2e6},
        {UNIT_BYTES, "2 GB", 2e9},
        {UNIT_BYTES, "2 KiB", 2048},
        {UNIT_BYTES, "2 MiB", 2097152},
        {UNIT_BYTES, "2 GiB", 2147483648},
    };
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        cr_expect_float_eq(number_from_text(cases[i].text, cases[i].family) / cases[i].value, 1,
                           1e-12, "%s", cases[i].text);
        cr_expect(isnan(number_from_text(cases[i].text, UNIT_NONE)), "%s", cases[i].text);
    }
    cr_expect(isnan(number_from_text("1 MW", UNIT_POWER)),
              "a megawatt must not pass for a milliwatt");
}

Test(units, bounds_are_inclusive_and_hold_on_both_sides)
{
    static char *const texts[] = {"0.99", "1", "2", "2.01"};
    for (int i = 0; i < 4; i++) {
        struct error error = {0};
        value_number(&(struct node){.origin = {"test", 1, 1}, .text = texts[i]},
                     (struct quantity){UNIT_NONE, 1, 2}, 0, &error);
        cr_expect_eq(!error.kind, i == 1 || i == 2, "%s", texts[i]);
    }
}

/* NaN marks what must be refused. */
Test(units, angles_keep_to_the_globe)
{
    static const struct {
        enum coordinate coordinate;
        char *text;
        double degrees;
    } cases[] = {
        {LATITUDE, "-90", -90},     {LATITUDE, "90.1", NAN},        {LATITUDE, "-90.1", NAN},
        {LATITUDE, "−0°30'", -0.5}, {LATITUDE, "1.5°30'", NAN},     {LATITUDE, "1°2'60\"", NAN},
        {LONGITUDE, "180", 180},    {LONGITUDE, "181", -179},       {LONGITUDE, "361", NAN},
        {LONGITUDE, "-181", NAN},   {LONGITUDE, "W 1:30:36", -1.51}};
    for (size_t i = 0; i < COUNT_OF(cases); i++) {
        struct error error = {0};
        const struct node node = {.origin = {"test", 1, 1}, .key = "angle", .text = cases[i].text};
        const double degrees = value_degrees(&node, cases[i].coordinate, &error);
        cr_expect(error.kind ? isnan(cases[i].degrees) : degrees == cases[i].degrees, "%s",
                  cases[i].text);
    }
}

static void expect_text(struct short_text actual, const char *wanted)
{
    cr_expect_str_eq(actual.text, wanted, "%s, not %s", actual.text, wanted);
}

Test(units, amounts_and_durations_are_printed_in_the_unit_that_they_name)
{
    expect_text(format_amount(999, "m"), "999 m");
    expect_text(format_amount(999.7, "m"), "1 km");
    expect_text(format_amount(433e6, "Hz"), "433 MHz");
    expect_text(format_amount(1.254e9, "B"), "1.25 GB");
    expect_text(format_amount(-7e12, "B"), "-7 TB");
    expect_text(format_duration(2.54), "2.5 s");
    expect_text(format_duration(119), "119 s");
    expect_text(format_duration(150), "2.5 min");
    expect_text(format_duration(7000), "117 min");
    expect_text(format_duration(11160), "3.1 h");
}
