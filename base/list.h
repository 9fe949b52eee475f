/*
 * A growing array of any type. A zeroed list is empty, and free() of its `items` releases it.
 * Running out of memory is left to the caller; src/util/memory.h has an append that exits then.
 */
#ifndef BASE_LIST_H
#define BASE_LIST_H

#include <stddef.h>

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

void *list_grow(void *items, size_t *capacity, size_t item_bytes);

#endif
