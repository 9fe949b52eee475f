/* Errors travel up as values. A function that can fail returns false and fills a struct error. */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

/* The values are the program's exit statuses. The last is a run that has saved itself for later. */
enum error_kind { ERROR_NONE = 0, ERROR_SYSTEM = 1, ERROR_INPUT = 2, ERROR_STOPPED = 75 };

struct error {
    enum error_kind kind;
    char message[1024];
};

/* Keeps the first error, because later ones tend to be its consequences. */
void error_set(struct error *error, enum error_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/* For `return fail_input(error, ...)`. Macros, so that analysers see the false. */
#define fail_input(error, ...) (error_set(error, ERROR_INPUT, __VA_ARGS__), false)
#define fail_system(error, ...) (error_set(error, ERROR_SYSTEM, __VA_ARGS__), false)

#endif
