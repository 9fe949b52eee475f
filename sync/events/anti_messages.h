/*
 * Anti-messages cancel the events that a rolled-back event had sent (Perumalla 2007, "Anti-Messages
 * In Optimistic Federates"). Aggressive cancellation sends them at the rollback. Lazy cancellation
 * waits until the event has run again, and spares those events that it sends again unchanged.
 */
#ifndef SYNC_EVENTS_ANTI_MESSAGES_H
#define SYNC_EVENTS_ANTI_MESSAGES_H

#include "sync/events/undo_records.h"

/* Sends an anti-message for each unmatched send of an undone record, and frees the record. */
void anti_messages_send(struct event_worker *worker, struct undo_record *undone);

/*
 * Looks for an event identical to `pending` among the sends of an undone record. If there is one,
 * it will not be cancelled: its send record moves to any `sent`, and the result is true.
 */
bool anti_messages_match_lazily(const struct event_worker *worker, struct undo_record *undone,
                                const struct event *pending, struct send_record *sent);

#endif
