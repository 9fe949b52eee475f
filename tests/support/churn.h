/*
 * A model that is hard on a scheduler: it has ties, zero-delay events, retractions, memory outside
 * the state, and a handler that fails on a state that only speculation can cause.
 */
#ifndef TESTS_SUPPORT_CHURN_H
#define TESTS_SUPPORT_CHURN_H

#include "include/ebbwave.h"

enum { CHURN_PROCESSES = 24 };

/* Only the first kind has memory outside its state. The others are relocatable. */
enum churn_kind { CHURN_PINNED, CHURN_COLUMNS, CHURN_NETWORK, CHURN_KINDS };

struct churn_features {
    bool has_links, has_types;
    bool has_sizes; /* its messages differ in size */
    bool stops, writes;
};

/* Returns the model. It uses static variables, so only one may run at a time. */
struct ebb_model churn_model(enum churn_kind kind, double min_delay, struct churn_features wanted);

#endif
