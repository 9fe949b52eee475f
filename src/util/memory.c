/*
 * Every allocation passes through allocated(). It leaves by _Exit(), because exit handlers may need
 * memory themselves.
 */
#include "src/util/memory.h"

#include "base/error.h"

#include <stdio.h>
#include <stdlib.h>

static _Thread_local jmp_buf *recovery_place;

void memory_recover_at(jmp_buf *place)
{
    recovery_place = place;
}

void *allocated(void *pointer)
{
    if (!pointer && recovery_place) {
        jmp_buf *place = recovery_place;
        recovery_place = NULL;
        longjmp(*place, 1);
    }
    if (!pointer) {
        fputs("ebbwave: out of memory\n", stderr);
        _Exit(ERROR_SYSTEM);
    }
    return pointer;
}

void *allocate(size_t count, size_t item_bytes)
{
    return allocated(calloc(count ? count : 1, item_bytes));
}

void text_list_free(text_list *list)
{
    for (size_t i = 0; i < list->count; i++)
        free(list->items[i]);
    free(list->items);
}

char *text_vprintf(const char *format, va_list arguments)
{
    char *text = NULL;
    return allocated(vasprintf(&text, format, arguments) < 0 ? NULL : text);
}

char *text_printf(const char *format, ...)
{
    va_list arguments;
    va_start(arguments, format);
    char *text = text_vprintf(format, arguments);
    va_end(arguments);
    return text;
}
