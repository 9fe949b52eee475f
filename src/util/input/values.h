/*
 * Reads typed values from nodes. Each function accepts NULL for a key that was left out, and
 * returns its fallback for that and after an error. Only the first error is kept, so a reader can
 * go through a whole map and look at the error once.
 */
#ifndef SRC_UTIL_INPUT_VALUES_H
#define SRC_UTIL_INPUT_VALUES_H

#include "src/util/input/node.h"

/* This is the gain of a half-wave dipole, which converts dBd to dBi. */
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
    double min, max;
};

/* Reads a number with an optional unit, and returns it in the base unit of its family. */
double value_number(const struct node *node, struct quantity quantity, double fallback,
                    struct error *error);

/* Reads a number between inclusive bounds. The fallback is `min`. */
static inline double value_in_range(const struct node *node, enum unit_family family, double min,
                                    double max, struct error *error)
{
    return value_number(node, (struct quantity){family, min, max}, min, error);
}

/* Reads the number under a key of a map, between inclusive bounds. */
static inline double value_of_key(const struct node *map, const char *key, enum unit_family family,
                                  double min, double max, double fallback, struct error *error)
{
    return value_number(node_get(map, key), (struct quantity){family, min, max}, fallback, error);
}

/* Reads a list of `min_count` to `max_count` numbers, and returns how many there are. */
int value_numbers(const struct node *node, struct quantity quantity, int min_count, int max_count,
                  double *numbers, struct error *error);

/* Returns the unit that is written after a number, which is empty if there is none. */
const char *value_unit(const struct node *node);

const char *value_text(const struct node *node, const char *fallback, struct error *error);

/* Returns the index of the node's word among `words`, which end with NULL. The fallback is 0. */
int value_choice(const struct node *node, const char *const *words, struct error *error);

bool value_is(const struct node *node, const char *word);

/* These take the words of YAML 1.1: `off`, `false` and `no`, and `on`, `true` and `yes`. */
bool value_is_off(const struct node *node);
bool value_is_on(const struct node *node);

/* Reads `on` or `off`. The fallback is off. */
bool value_switch(const struct node *node, struct error *error);

/* Parses a number with an optional unit of that family. Returns NaN if the text is not one. */
double number_from_text(const char *text, enum unit_family family);

/* Tells whether the node is text that starts with a letter, and so is no number. */
bool value_is_word(const struct node *node);

/* Returns the length of a list. Any other kind of node is an error. */
size_t value_count(const struct node *node, struct error *error);

/*
 * Checks that a node is a map with only these keys, each at most once. Returns false for NULL too.
 */
bool value_check_keys(const struct node *map, const char *const *keys, struct error *error);

/* Looks a key up as node_get() does, but a missing key is an error. */
const struct node *value_require(const struct node *map, const char *key, struct error *error);

/* Returns the one of `words` that is the fewest edits away from `word`. */
const char *nearest_word(const char *word, const char *const *words);

#define WORDS(...) ((const char *const[]){__VA_ARGS__, NULL})

#endif
