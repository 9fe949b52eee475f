/*
 * Typed values from nodes. Each function accepts NULL for a key that was left out, and then, as
 * after an error, returns its fallback. Only the first error is kept, so a reader can go through a
 * whole map and look at the error once.
 */
#ifndef SRC_UTIL_INPUT_VALUES_H
#define SRC_UTIL_INPUT_VALUES_H

#include "src/util/input/node.h"

/* The gain of a half-wave dipole. */
#define DIPOLE_DBI 2.15

enum unit_family {
    UNIT_NONE,
    UNIT_WHOLE,
    UNIT_LENGTH,
    UNIT_FREQUENCY,
    UNIT_POWER,
    UNIT_DECIBELS,
    UNIT_GAIN,
    UNIT_ANGLE,
    UNIT_ATTENUATION,
    UNIT_TIME,
    UNIT_BYTES
};

/* The bounds are inclusive, and in metres, hertz, dBm, dB, dBi, degrees, dB/m, seconds or bytes. */
struct quantity {
    enum unit_family family;
    double least, most;
};

double value_number(const struct node *node, struct quantity quantity, double fallback,
                    struct error *error);

/* A list of `fewest` to `most` numbers. Returns how many. */
int value_numbers(const struct node *node, struct quantity quantity, int fewest, int most,
                  double *numbers, struct error *error);

const char *value_text(const struct node *node, const char *fallback, struct error *error);

/* The index of the node's word among `words`, which end with NULL. The fallback is 0. */
int value_choice(const struct node *node, const char *const *words, struct error *error);

bool value_is(const struct node *node, const char *word);

/* `off`, or the `false` that YAML 1.1 tools turn it into. */
bool value_is_off(const struct node *node);

/* `on` or `off`. The fallback is off. */
bool value_switch(const struct node *node, struct error *error);

/* The number in a text, or NaN if it is none of that family. */
double number_from_text(const char *text, enum unit_family family);

/* True for text that does not start like a number. */
bool value_is_word(const struct node *node);

/* The length of a list. */
size_t value_count(const struct node *node, struct error *error);

/* Checks for a map with only these keys, each once. False also for NULL. */
bool value_check_keys(const struct node *map, const char *const *keys, struct error *error);

/* Like node_get(), but a missing key is an error. */
const struct node *value_require(const struct node *map, const char *key, struct error *error);

/* Of `words`, the one that the fewest edits turn into `word`. */
const char *nearest_word(const char *word, const char *const *words);

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

#endif
