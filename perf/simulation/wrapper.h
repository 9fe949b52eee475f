/* The option --wrap=NAME of the linker sends calls of NAME to the first of these two symbols. */
#ifndef PERF_SIMULATION_WRAPPER_H
#define PERF_SIMULATION_WRAPPER_H

#define WRAPPER(name) __asm__("__wrap_" #name)
#define ORIGINAL(name) __asm__("__real_" #name)

#endif
