/*
 * libFuzzer's entry point. The environment variable FUZZ_TARGET names the target of targets.c that
 * gets the input.
 */
#include "tests/fuzz/targets.h"

#include <stdlib.h>
#include <string.h>

int LLVMFuzzerTestOneInput(const char *bytes, size_t size);

int LLVMFuzzerTestOneInput(const char *bytes, size_t size)
{
    const char *name = getenv("FUZZ_TARGET");
    const struct fuzz_target *target = fuzz_targets;
    while (name && target->name && strcmp(target->name, name) != 0)
        target++;
    if (!name || !target->name)
        abort();
    target->run(bytes, size);
    return 0;
}
