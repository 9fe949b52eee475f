/* Tests how the optimism window adapts to the share of work that is undone. */
#include "sync/optimism/window.h"

#include <criterion/criterion.h>

Test(window, narrows_with_rollbacks_and_widens_without_within_its_bounds)
{
    struct window window;
    window_init(&window, 4, 32, 100);
    const struct {
        int undone, gvt, width;
    } rounds[] = {{500, 5, 16}, {500, 6, 8},  {200, 7, 4},  {900, 8, 4},
                  {0, 8, 4},    {50, 18, 14}, {0, 500, 100}};
    for (size_t i = 0; i < sizeof rounds / sizeof *rounds; i++) {
        window_record_work(&window, 1000, (uint64_t)rounds[i].undone);
        window_adapt(&window, rounds[i].gvt);
        cr_assert_eq(window_width(&window), rounds[i].width, "round %zu", i);
    }
}
