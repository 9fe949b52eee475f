/*
 * Prints a digest of each back end's results. It needs no library, so it can be cross-built and run
 * under emulation, to compare other processors with this one.
 */
#include "tests/support/bench_tile.h"

#include <inttypes.h>
#include <stdio.h>

int main(void)
{
    const struct kernel_backend *backend;
    for (int i = 0; (backend = kernel_backend_at(i)); i++)
        printf("%s %016" PRIx64 "\n", backend->name, bench_digest(backend));
    return 0;
}
