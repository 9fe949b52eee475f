/*
 * Chooses a SIMD back end at run time, by the processor's features. This file is compiled for the
 * baseline instruction set, so that it runs on every supported processor.
 */
#include "kernels/kernel.h"

#include "base/numbers.h"

#include <string.h>

extern const struct kernel_backend kernel_scalar, kernel_sse2, kernel_avx2, kernel_avx512,
    kernel_neon;

const struct kernel_backend *kernel_backend_at(int index)
{
    const struct kernel_backend *const candidates[] = {
#if defined(__x86_64__)
        __builtin_cpu_supports("avx512f") ? &kernel_avx512 : NULL,
        __builtin_cpu_supports("avx2") ? &kernel_avx2 : NULL,
        &kernel_sse2,
#elif defined(__aarch64__)
        &kernel_neon,
#endif
        &kernel_scalar,
    };
    for (size_t i = 0; i < COUNT_OF(candidates); i++)
        if (candidates[i] && index-- == 0)
            return candidates[i];
    return NULL;
}

const struct kernel_backend *kernel_backend_named(const char *name)
{
    for (int i = 0;; i++) {
        const struct kernel_backend *backend = kernel_backend_at(i);
        if (!backend || strcmp(name, "auto") == 0 || strcmp(name, backend->name) == 0)
            return backend;
    }
}
