/*
 * A model's options live in its own variables, which all simulations of that model share. So each
 * simulation keeps its values, and has them in the variables only while it is being called.
 */
#ifndef SRC_RUNTIME_LIBRARY_OPTION_VALUES_H
#define SRC_RUNTIME_LIBRARY_OPTION_VALUES_H

#include "include/ebbwave.h"

/* The caller sets `options`, which may be NULL, and leaves the rest zeroed. */
struct option_values {
    const struct ebb_option *options;
    struct option_slot *slots;
    size_t count;
};

/* Puts the simulation's values into the variables. The first call takes the defaults from there. */
void option_values_enter(struct option_values *values);

/* Saves the simulation's values, and gives the variables what they had before. */
void option_values_leave(struct option_values *values);

/*
 * Puts the values into the variables for good, as ebb_main() has to. Later simulations still start
 * from the defaults, except where the program assigns another value.
 */
void option_values_hand_over(const struct option_values *values);

/* Frees the values. If the simulation enters again, it takes the defaults anew. */
void option_values_free(struct option_values *values);

#endif
