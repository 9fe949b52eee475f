/* Formats a message into the error's own buffer, so that reporting an error never allocates. */
#include "base/error.h"

#include <assert.h>
#include <stdarg.h>
#include <stdio.h>

void error_set(struct error *error, enum error_kind kind, const char *format, ...)
{
    assert(kind != ERROR_NONE);
    if (error->kind != ERROR_NONE)
        return;
    error->kind = kind;
    va_list arguments;
    va_start(arguments, format);
    vsnprintf(error->message, sizeof error->message, format, arguments);
    va_end(arguments);
}
