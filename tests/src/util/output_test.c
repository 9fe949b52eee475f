/* The small writers that all reports share: bar charts, Base64, CSV cells and the progress bar. */
#include "src/util/output/bars.h"
#include "src/util/output/csv.h"
#include "src/util/output/html.h"
#include "src/util/output/json.h"
#include "src/util/progress.h"
#include "tests/support/program.h"

#include <math.h>

PROGRAM_SUITE(output);

Test(output, bars_and_whiskers_have_the_lengths_that_the_axis_gives_them)
{
    struct bar_chart chart = {.title = "Title", .unit = "s", .parts = 2};
    bars_add(&chart, "stacked", 3)->parts[1] = 1.5;
    struct bar *bar = bars_add(&chart, "whiskered", 2);
    bar->low = 1;
    bar->high = 9;
    FILE *out = fopen("chart", "w");
    bars_write(out, &chart, "");
    cr_assert_eq(fclose(out), 0);

    const char *svg = read_file("chart"), *tick = text_after(svg, "</text>");
    const double zero = number_after(svg, "<path d=\"M"),
                 unit =
                     (number_after(tick, "<path d=\"M") - zero) / number_after(tick, "middle\">");
    const char *first = text_after(svg, "stacked"), *second = text_after(first, "</rect>");
    expect_near(number_after(first, "<rect x=\""), zero, 0.1);
    expect_near(number_after(first, "width=\""), 3 * unit, 0.5);
    expect_near(number_after(second, "<rect x=\""), zero + 3 * unit, 0.5);
    expect_near(number_after(second, "width=\""), 1.5 * unit, 0.5);
    const char *whisker = text_after(svg, "whiskered");
    expect_near(number_after(whisker, "<path d=\"M"), zero + unit, 0.5);
    expect_near(number_after(whisker, "H"), zero + 9 * unit, 1);
    cr_expect_lt(zero + 9 * unit, 1000, "the whisker is in view");
}

/* These are the test vectors of RFC 4648, section 10. */
Test(output, base64_follows_its_standard)
{
    static const char *const wanted[] = {"",         "Zg==",     "Zm8=",    "Zm9v",
                                         "Zm9vYg==", "Zm9vYmE=", "Zm9vYmFy"};
    for (size_t count = 0; count <= 6; count++)
        cr_expect_str_eq((char *)keep(base64_encode((const unsigned char *)"foobar", count)),
                         wanted[count]);
}

Test(output, no_name_becomes_a_formula_or_splits_a_cell)
{
    FILE *out = fopen("cells", "w");
    for (const char *const *name = (const char *[]){"+a", "-a", "@a", "a;b", "a\nb", "a-b", NULL};
         *name; name++) {
        csv_name(out, *name);
        csv_number(out, 1, **name == 'a' ? NAN : -2.26);
    }
    cr_assert_eq(fclose(out), 0);
    cr_expect_str_eq(read_file("cells"), "'+a,-2.3'-a,-2.3'@a,-2.3\"a;b\",\"a\nb\",a-b,");
}

Test(output, a_quarter_done_in_an_hour_leaves_three)
{
    cr_assert(freopen("bar", "w", stderr));
    progress_show(
        &(struct progress){.visible = true, .started_s = clock_seconds() - 3600, .drawn_s = -1},
        0.25);
    cr_assert_eq(fflush(stderr), 0);
    expect_in_file("bar", "[##########..............................] 25%  3.0 h left");
}

Test(output, bytes_that_json_or_xml_cannot_hold_become_question_marks)
{
    json_t *string = json_safe_string("caf\xe9!");
    cr_expect_str_eq(json_string_value(string), "caf?!");
    json_decref(string);
    FILE *out = fopen("page", "w");
    html_text(out, "a\x1f \tb");
    cr_assert_eq(fclose(out), 0);
    cr_expect_str_eq(read_file("page"), "a? \tb");
}

Test(output, progress_never_goes_back_or_past_99_and_is_drawn_five_times_a_second_at_most)
{
    cr_assert(freopen("bar", "w", stderr));
    struct progress progress = {.visible = true, .started_s = clock_seconds(), .drawn_s = -1};
    progress_show(&progress, 0.015);
    cr_assert_eq(fflush(stderr), 0);
    cr_expect(!strstr(read_file("bar"), "left"), "it is too early for an estimate");
    progress.drawn_s = clock_seconds() + 100;
    static const double steps[][2] = {{0.6, 0.6}, {0.4, 0.6}, {1.5, 0.99}};
    for (int i = 0; i < 3; i++) {
        progress_show(&progress, steps[i][0]);
        cr_expect_eq(progress.fraction, steps[i][1]);
    }
    progress.drawn_s = clock_seconds() - 0.21;
    progress_show(&progress, 0);
    cr_assert_eq(fflush(stderr), 0);
    cr_expect(!strstr(read_file("bar"), "60%") && strstr(read_file("bar"), "99%"));
}
