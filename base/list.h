/*
 * A growing array of any type. A zeroed list is empty, and free() of its `items` releases it.
 * Running out of memory is left to the caller; src/util/memory.h has an append that exits then.
 */
#ifndef BASE_LIST_H
#define BASE_LIST_H

#include <stddef.h>
#include <stdlib.h>

#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* Evaluates to the list's items with room for one more, or to NULL when out of memory. */
#define LIST_WITH_ROOM(list)                                                                       \
    ((list)->count < (list)->capacity                                                              \
         ? (list)->items                                                                           \
         : list_grow((list)->items, &(list)->capacity, sizeof(__typeof__(*(list)->items))))

/* Loops with `item` pointing at each item in turn. The list must not grow meanwhile. */
#define FOR_EACH(type, item, list)                                                                 \
    for (__typeof__(type) *(item) = (list)->items;                                                 \
         (list)->count && (item) < (list)->items + (list)->count; (item)++)

/* An empty list may have no array, which qsort() does not accept. */
#define LIST_SORT(list, compare)                                                                   \
    ((list)->count ? qsort((list)->items, (list)->count, sizeof *(list)->items, compare) : (void)0)

void *list_grow(void *items, size_t *capacity, size_t item_bytes);

#endif
