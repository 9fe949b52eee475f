/*
 * Errors travel up as values: a function that can fail returns false and fills a struct error. The
 * struct holds no pointers, so one rank can send it to the others.
 */
#ifndef BASE_ERROR_H
#define BASE_ERROR_H

#include <stdbool.h>

/*
 * The values are the exit statuses. ERROR_STOPPED means that a signal stopped the run after it had
 * written a checkpoint.
 */
enum error_kind { ERROR_NONE = 0, ERROR_SYSTEM = 1, ERROR_INPUT = 2, ERROR_STOPPED = 75 };

struct error {
    enum error_kind kind;
    char message[1024];
};

/* Records an error unless there is one already, because later ones tend to be its consequences. */
void error_set(struct error *error, enum error_kind kind, const char *format, ...)
    __attribute__((format(printf, 3, 4)));

/*
 * These are for `return fail_input(error, ...)`. They are macros so that analysers see the false.
 */
#define fail_input(error, ...) (error_set(error, ERROR_INPUT, __VA_ARGS__), false)
#define fail_system(error, ...) (error_set(error, ERROR_SYSTEM, __VA_ARGS__), false)

#endif
