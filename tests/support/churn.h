/*
 * A model that is hard on a scheduler: ties, events without delay, retractions, memory outside the
 * state, and a handler that refuses what only a wrong guess can cause.
 */
#ifndef TESTS_SUPPORT_CHURN_H
#define TESTS_SUPPORT_CHURN_H

#include "include/ebbwave.h"

enum { CHURN_PROCESSES = 24 };

/* Only the first has memory outside its state. The others can migrate. */
enum churn_kind { CHURN_LOOSE, CHURN_COLUMNS, CHURN_NETWORK, CHURN_KINDS };

/* Only one may run at a time. */
struct ebb_model churn_model(enum churn_kind kind, double least_delay, bool with_links);

#endif
