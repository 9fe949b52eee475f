/*
 * Allocation, strings and lists for the program's own bookkeeping. Nothing useful is left to do
 * when these run out of memory, so they end the program with status 1. The field has its own pool,
 * which reports errors.
 */
#ifndef SRC_UTIL_MEMORY_H
#define SRC_UTIL_MEMORY_H

#include "base/list.h"

#include <setjmp.h>
#include <stdarg.h>
#include <stddef.h>

typedef LIST(unsigned char) byte_list;

/* Returns zeroed memory. It is never NULL, even for no items. */
void *allocate(size_t count, size_t item_bytes) __attribute__((returns_nonnull));

/* Returns what a library has allocated, or ends the program if that is NULL. */
void *allocated(void *pointer) __attribute__((returns_nonnull));

/* Makes this thread's next failure jump to `place` and not end the program. NULL undoes that. */
void memory_recover_at(jmp_buf *place);

/* Both return a formatted string, which the caller frees. */
char *text_printf(const char *format, ...) __attribute__((format(printf, 1, 2), returns_nonnull));
char *text_vprintf(const char *format, va_list arguments) __attribute__((returns_nonnull));

/* A text list owns its strings. text_list_add() takes a format and its arguments. */
typedef LIST(char *) text_list;

#define text_list_add(list, ...) LIST_ADD(list, text_printf(__VA_ARGS__))
void text_list_free(text_list *list);

/* Appends an item to a LIST. Pointers to its other items may become invalid. */
#define LIST_ADD(list, ...)                                                                        \
    ((list)->items = allocated(LIST_WITH_ROOM(list)),                                              \
     (list)->items[(list)->count++] = (__VA_ARGS__))

#endif
