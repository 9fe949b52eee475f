/* A growing array. Zeroed it is empty; free() its items. */
#ifndef BASE_LIST_H
#define BASE_LIST_H

#include <stddef.h>

#define LIST(type)                                                                                 \
    struct {                                                                                       \
        type *items;                                                                               \
        size_t count, capacity;                                                                    \
    }

/* The list's items with room for one more, or NULL when out of memory. */
#define LIST_WITH_ROOM(list)                                                                       \
    ((list)->count < (list)->capacity                                                              \
         ? (list)->items                                                                           \
         : list_grow((list)->items, &(list)->capacity, sizeof(__typeof__(*(list)->items))))

void *list_grow(void *items, size_t *capacity, size_t item_bytes);

#endif
