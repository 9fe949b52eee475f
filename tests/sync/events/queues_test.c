/*
 * Unit tests of the event scheduler's data structures: the four queues against a linear search, the
 * block mapping at its limits, and the exact sum.
 */
#include "base/numbers.h"
#include "sync/events/exact_sum.h"
#include "sync/events/mapping.h"
#include "tests/support/bench_tile.h"

#include <criterion/criterion.h>

enum { EVENTS = 6000 };

/*
 * The four styles of time are spread, tied, with far outliers, and in the past, as stragglers are.
 */
static double draw_time(int style, double now, uint64_t *seed)
{
    const double draw = next_random(seed);
    if (style == 0)
        return now - log(draw + 1e-9);
    if (style == 1)
        return floor(now + 3 * draw);
    return style == 2 ? now + (draw < 0.1 ? 1e15 * draw : 1e-9 * draw) : fmax(now + draw - 0.3, 0);
}

static void check_queue(enum queue_kind kind, int style, struct pool *pool)
{
    struct queue queue = queue_make(kind, NULL, pool);
    static struct event *waiting[EVENTS];
    size_t count = 0;
    uint64_t seed = 1;
    double now = 0;
    for (uint32_t made = 0; made < EVENTS || count > 0;) {
        if (made < EVENTS &&
            (count == 0 || next_random(&seed) < (made % 3000 < 2000 ? 0.7 : 0.2))) {
            struct event *event = waiting[count++] = malloc(sizeof *event);
            *event = (struct event){draw_time(style, now, &seed), scramble(made) % 5, made,
                                    .retracts = false};
            queue_push(&queue, event);
            made++;
            continue;
        }
        size_t least = 0;
        for (size_t i = 1; i < count; i++)
            least = event_precedes(waiting[i], waiting[least]) ? i : least;
        if (queue_first(&queue) != waiting[least])
            cr_assert_fail("%s, style %d, after %u events", queue_names[kind], style, made);
        if (next_random(&seed) < 0.1) /* peek without removing */
            continue;
        queue_drop_first(&queue);
        now = fmin(waiting[least]->time, 1e6);
        free(waiting[least]);
        waiting[least] = waiting[--count];
    }
    cr_expect_null(queue_first(&queue));
    queue_free(&queue);
}

Test(queues, each_gives_the_least_event)
{
    struct pool *pool = pool_create(POOL_ANY_NODE);
    for (int kind = 0; queue_names[kind]; kind++)
        for (int style = 0; style < 4; style++)
            check_queue(kind, style, pool);
    pool_destroy(pool);
}

Test(mappings, blocks_are_right_up_to_the_largest_numbers)
{
    static const uint32_t sizes[][2] = {
        {1, 5}, {7, 3}, {16384, 2}, {4000000000U, 65521}, {UINT32_MAX, 3}};
    for (size_t i = 0; i < COUNT_OF(sizes); i++) {
        const struct mapping mapping =
            mapping_make(MAPPING_BLOCK, &(struct ebb_model){.processes = sizes[i][0]}, sizes[i][1]);
        for (uint32_t worker = 0; worker < sizes[i][1]; worker++) {
            const uint32_t first = mapping_block_start(&mapping, worker),
                           count = mapping_count(&mapping, worker);
            if (count > 0 && (mapping_worker(&mapping, first) != worker ||
                              mapping_worker(&mapping, first + count - 1) != worker))
                cr_assert_fail("worker %u of %u", worker, sizes[i][1]);
        }
    }
}

Test(exact_sum, it_keeps_a_small_term_between_large_ones)
{
    uint64_t limbs[SUM_LIMBS] = {0};
    const double terms[] = {1e20, 0.25, -1e20, -3};
    for (size_t i = 0; i < COUNT_OF(terms); i++)
        exact_sum_add(limbs, terms[i]);
    cr_expect_eq(exact_sum_value(limbs), -2.75);
}
