/* A logical process, its type, and the handle through which its handlers call the library. */
#ifndef SYNC_EVENTS_PROCESS_H
#define SYNC_EVENTS_PROCESS_H

#include "sync/events/event.h"
#include "sync/events/network/graph.h"

/* This is the library's part of a process's state. Every undo record holds a copy of it. */
struct process_metadata {
    uint64_t random_state;
    uint64_t hash; /* covers the events that it has run, for the checksum */
    uint32_t send_count;
    uint32_t retracted_tag; /* identifies the event that was just retracted, or is 0 */
};

/* The model's state follows a process in memory. */
struct process {
    _Alignas(max_align_t) struct process_metadata metadata;
    struct undo_record *latest; /* its latest undo record, or NULL */
    link_list *links;           /* NULL if it may send to any process */
    double lookahead;
};

/* A model that lists no types has one, with the model's own handlers and sizes. */
struct process_type {
    struct ebb_type declared;
    enum undo_method undo;
    bool copies_state;    /* before an event that may be undone, or before every nth */
    bool needs_extras;    /* in the undo record of every event */
    size_t process_bytes; /* with the state */
    size_t undo_bytes;    /* the memory to set aside for an event that may be undone */
};

enum handler_kind {
    HANDLER_INIT,
    HANDLER_FORWARD,
    HANDLER_REVERSE,
    HANDLER_COMMIT,
    HANDLER_FINISH
};

/* A model's handler gets this handle, which describes the call in progress. */
struct ebb_process {
    struct process *process;

    /* For init() and finish(), this is an event without a message from the process to itself. */
    const struct event *event;

    char *fault; /* the first error message of this call, or NULL */
    enum handler_kind handler;
    bool is_recorded; /* the event may be undone, so ebb_save() must log */
    bool has_effects; /* it has failed, stopped the run or written output, which a commit does */
};

/* Fails the call unless its handler is among `handlers`, a mask of 1 << enum handler_kind. */
bool process_may_call(struct ebb_process *call, const char *function, unsigned handlers);

#endif
