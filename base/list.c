/*
 * A list's capacity more than doubles whenever it is full, so appending takes amortized constant
 * time.
 */
#include "base/list.h"

void *list_grow(void *items, size_t *capacity, size_t item_bytes)
{
    *capacity = 2 * *capacity + 4;
    return reallocarray(items, *capacity, item_bytes);
}
