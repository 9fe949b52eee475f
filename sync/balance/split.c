/*
 * One pass over the prefix sums puts each bound as near as it can to an equal share of the total.
 */
#include "sync/balance/split.h"

#include "base/numbers.h"

#include <assert.h>

static const double tolerance = 0.1;

uint64_t split_by_load(const uint64_t *loads, int count, int parts, int *bounds)
{
    assert(parts > 0);
    uint64_t total = 0, before = 0, heaviest = 0;
    for (int i = 0; i < count; i++)
        total += loads[i];
    bounds[0] = 0;
    for (int part = 1, i = 0; part <= parts; part++) {
        /* An item goes to the side of the ideal bound on which its middle lies. */
        const double ideal = (double)total * part / parts;
        const uint64_t start = before;
        while (i < count && (part == parts || (double)before + 0.5 * (double)loads[i] < ideal))
            before += loads[i++];
        bounds[part] = total ? i : share_start(count, parts, part);
        heaviest = before - start > heaviest ? before - start : heaviest;
    }
    return heaviest;
}

bool split_pays_off(uint64_t heaviest_now, uint64_t heaviest_then)
{
    return (double)heaviest_then < (1 - tolerance) * (double)heaviest_now;
}
