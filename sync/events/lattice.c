/*
 * The lattice layer of include/ebbwave_lattice.h, after Deelman and Szymanski (2002, section 3). It
 * is an ordinary model whose handlers call those of the user.
 *
 * A node's state is a header, the model's state, and a slot for each object. An object's pending
 * events are times in its slot, so they move with it. Only the earliest has an event in the queue:
 * the object's timer. An obsolete timer is not retracted, but recognized by its number and ignored.
 */
#include "sync/events/lattice.h"

#include "include/ebbwave_lattice.h"

#include <assert.h>
#include <string.h>

enum { MAX_OBJECTS = 64, MAX_KINDS = 64, MAX_OBJECT_BYTES = 4096 };

struct node_header {
    uint64_t occupied;   /* a bit for each slot */
    uint64_t touched;    /* a bit for each slot that this event has saved and may have changed */
    uint64_t timers;     /* the number of timers set so far */
    uint64_t in_transit; /* objects that left, and arrive after the end */
};

/* A schedule holds an object's pending events. They follow its state, whose address is that of the
 * slot. */
struct schedule {
    uint64_t timer;    /* the number of its valid timer */
    double timer_time; /* infinite if no timer is set */
    double due[];      /* the time of each kind of event, or infinity */
};

enum purpose { NODE_EVENT, TIMER, MOVE_IN };

struct message {
    uint32_t purpose, index; /* `index` is a node event's kind, or a timer's slot */
    union {
        uint64_t timer;
        double delay;
    };
    unsigned char slot[]; /* the object that is moving */
};

struct message_buffer {
    _Alignas(16) unsigned char bytes[sizeof(struct message) + MAX_OBJECT_BYTES +
                                     sizeof(struct schedule) + MAX_KINDS * sizeof(double) + 16];
};

static const struct ebb_lattice *lattice_of(const struct ebb_process *node)
{
    return ebb_context(node);
}

static struct node_header *header_of(const struct ebb_process *node)
{
    return (struct node_header *)(node->process + 1);
}

static size_t fixed_bytes(const struct ebb_lattice *lattice)
{
    return sizeof(struct node_header) + round_up_size(lattice->node_bytes, 16);
}

static size_t slot_bytes(const struct ebb_lattice *lattice)
{
    return round_up_size(round_up_size(lattice->object_bytes, 8) + sizeof(struct schedule) +
                             lattice->object_events * sizeof(double),
                         16);
}

static struct schedule *schedule_of(const struct ebb_process *node, const void *object)
{
    return (struct schedule *)((char *)object + round_up_size(lattice_of(node)->object_bytes, 8));
}

static void *slot_at(const struct ebb_process *node, uint32_t slot)
{
    return (char *)header_of(node) + fixed_bytes(lattice_of(node)) +
           slot * slot_bytes(lattice_of(node));
}

static uint32_t slot_of(const struct ebb_process *node, const void *object)
{
    assert(object);
    return (uint32_t)((const char *)object - (char *)slot_at(node, 0)) /
           (uint32_t)slot_bytes(lattice_of(node));
}

/* In commit() a node's state may be that of later events, which may yet be undone. */
static bool may_use_state(const struct ebb_process *node, const char *function)
{
    return node->handler != HANDLER_COMMIT ||
           process_may_call((struct ebb_process *)node, function, 0);
}

/* Incremental state saving: a slot is saved when a handler first gets its address. */
static void *touch(struct ebb_process *node, uint32_t slot)
{
    struct node_header *header = header_of(node);
    if (!(header->touched >> slot & 1))
        ebb_save(node, slot_at(node, slot), slot_bytes(lattice_of(node)));
    header->touched |= 1ULL << slot;
    return slot_at(node, slot);
}

/*
 * Sends a message, padded with zeros: ebb_send() copies the full length, and lazy cancellation
 * compares all of it.
 */
static void send_message(struct ebb_process *node, uint32_t to, double delay, struct message header,
                         const void *slot)
{
    struct message_buffer buffer;
    const size_t bytes = slot_bytes(lattice_of(node));
    memcpy(buffer.bytes, &header, sizeof header);
    if (slot)
        memcpy(buffer.bytes + sizeof header, slot, bytes);
    else
        memset(buffer.bytes + sizeof header, 0, bytes);
    header_of(node)->in_transit +=
        ebb_send(node, to, delay, buffer.bytes).time >= ebb_end(node) && slot;
}

static uint32_t earliest_kind(const struct ebb_process *node, const struct schedule *schedule)
{
    uint32_t earliest = 0;
    for (uint32_t kind = 1; kind < lattice_of(node)->object_events; kind++)
        earliest = schedule->due[kind] < schedule->due[earliest] ? kind : earliest;
    return earliest;
}

/* Sets a new timer for each touched object whose next event is now earlier than its timer. */
static void set_timers(struct ebb_process *node)
{
    struct node_header *header = header_of(node);
    for (uint64_t slots = header->touched & header->occupied;
         slots && lattice_of(node)->object_events; slots &= slots - 1) {
        const uint32_t slot = (uint32_t)__builtin_ctzll(slots);
        struct schedule *schedule = schedule_of(node, slot_at(node, slot));
        const double due = schedule->due[earliest_kind(node, schedule)];
        if (due >= schedule->timer_time)
            continue;
        schedule->timer_time = due;
        schedule->timer = ++header->timers;
        send_message(node, node->event->target, fmax(due - node->event->time, 0),
                     (struct message){TIMER, slot, .timer = schedule->timer}, NULL);
    }
    header->touched = 0;
}

/* Runs the object's earliest event, unless the timer is obsolete or that event was postponed. */
static void fire_timer(struct ebb_process *node, const struct message *message)
{
    if (!(header_of(node)->occupied >> message->index & 1) ||
        schedule_of(node, slot_at(node, message->index))->timer != message->timer)
        return;
    void *object = touch(node, message->index);
    struct schedule *schedule = schedule_of(node, object);
    const uint32_t kind = earliest_kind(node, schedule);
    const bool is_due = schedule->due[kind] <= schedule->timer_time;
    schedule->timer_time = INFINITY;
    if (!is_due)
        return;
    schedule->due[kind] = INFINITY;
    if (lattice_of(node)->object_event)
        lattice_of(node)->object_event(node, header_of(node) + 1, object, kind);
}

/* Places an arriving object, or sends it back if the node is full. */
static void move_in(struct ebb_process *node, const struct message *message)
{
    void *object = ebb_object_add(node);
    if (!object) {
        send_message(node, ebb_sender(node), message->delay, *message, message->slot);
        return;
    }
    memcpy(object, message->slot, slot_bytes(lattice_of(node)));
    if (lattice_of(node)->move_in)
        lattice_of(node)->move_in(node, header_of(node) + 1, object);
}

static void forward(struct ebb_process *node, void *state, const void *content, void *memo)
{
    (void)memo;
    const struct ebb_lattice *lattice = lattice_of(node);
    const struct message *message = content;
    ebb_save(node, state, fixed_bytes(lattice));
    if (message->purpose == TIMER)
        fire_timer(node, message);
    else if (message->purpose == MOVE_IN)
        move_in(node, message);
    else if (lattice->node_event)
        lattice->node_event(node, header_of(node) + 1, message->index);
    set_timers(node);
}

static void init(struct ebb_process *node, void *state)
{
    if (lattice_of(node)->init)
        lattice_of(node)->init(node, (struct node_header *)state + 1);
    set_timers(node);
}

static void finish(struct ebb_process *node, void *state)
{
    if (lattice_of(node)->finish)
        lattice_of(node)->finish(node, (struct node_header *)state + 1);
}

const char *ebb_lattice_apply(struct ebb_model *model, const struct ebb_lattice *lattice)
{
    const uint64_t nodes = (uint64_t)lattice->columns * lattice->rows;
    if (nodes == 0 || nodes > INT32_MAX)
        return "a lattice has from 1 to 2^31 - 1 nodes";
    if (lattice->room < 1 || lattice->room > MAX_OBJECTS || lattice->object_events > MAX_KINDS ||
        lattice->object_bytes > MAX_OBJECT_BYTES)
        return "a node has room for 1 to 64 objects, each with up to 4096 bytes and 64 kinds of "
               "event";
    model->processes = (uint32_t)nodes;
    model->column_size = lattice->rows;
    model->lookahead = lattice->least_move;
    model->state_bytes = fixed_bytes(lattice) + lattice->room * slot_bytes(lattice);
    model->message_bytes = sizeof(struct message) + slot_bytes(lattice);
    model->init = init;
    model->forward = forward;
    model->finish = finish;
    model->saves_changes = model->is_plain = true;
    model->context = lattice;
    return NULL;
}

size_t lattice_state_offset(const struct ebb_model *model)
{
    return model->forward == forward ? sizeof(struct node_header) : 0;
}

uint32_t ebb_node_column(const struct ebb_process *node)
{
    return node->event->target / lattice_of(node)->rows;
}

uint32_t ebb_node_row(const struct ebb_process *node)
{
    return node->event->target % lattice_of(node)->rows;
}

static bool is_event(struct ebb_process *node, uint32_t kind, uint32_t kinds, double delay)
{
    if (kind >= kinds)
        ebb_fail(node, "it names an event of kind %u, but the lattice has %u", kind, kinds);
    else if (!(delay >= 0))
        ebb_fail(node, "it schedules an event of kind %u with a delay of %g", kind, delay);
    return !node->fault;
}

void ebb_node_schedule(struct ebb_process *node, uint32_t kind, double delay)
{
    if (is_event(node, kind, lattice_of(node)->node_events, delay))
        send_message(node, node->event->target, delay,
                     (struct message){NODE_EVENT, kind, .timer = 0}, NULL);
}

void *ebb_object_add(struct ebb_process *node)
{
    const struct ebb_lattice *lattice = lattice_of(node);
    struct node_header *header = header_of(node);
    if (!may_use_state(node, "ebb_object_add") || header->occupied == UINT64_MAX)
        return NULL;
    const uint32_t slot = (uint32_t)__builtin_ctzll(~header->occupied);
    if (slot >= lattice->room)
        return NULL;
    header->occupied |= 1ULL << slot;
    void *object = memset(touch(node, slot), 0, slot_bytes(lattice));
    struct schedule *schedule = schedule_of(node, object);
    schedule->timer_time = INFINITY;
    for (uint32_t kind = 0; kind < lattice->object_events; kind++)
        schedule->due[kind] = INFINITY;
    return object;
}

void ebb_object_remove(struct ebb_process *node, void *object)
{
    header_of(node)->occupied &= ~(1ULL << slot_of(node, object));
}

void *ebb_object_next(struct ebb_process *node, const void *object)
{
    if (!may_use_state(node, "ebb_object_next"))
        return NULL;
    const uint64_t later =
        header_of(node)->occupied & (object ? ~1ULL << slot_of(node, object) : ~0ULL);
    return later ? touch(node, (uint32_t)__builtin_ctzll(later)) : NULL;
}

void ebb_object_schedule(struct ebb_process *node, void *object, uint32_t kind, double delay)
{
    if (is_event(node, kind, lattice_of(node)->object_events, delay))
        schedule_of(node, object)->due[kind] = node->event->time + delay;
}

bool ebb_object_awaits(struct ebb_process *node, const void *object, uint32_t kind)
{
    return is_event(node, kind, lattice_of(node)->object_events, 0) &&
           !isinf(schedule_of(node, object)->due[kind]);
}

uint64_t ebb_objects_under_way(const struct ebb_process *node)
{
    return may_use_state(node, "ebb_objects_under_way") ? header_of(node)->in_transit : 0;
}

void lattice_count_arrivals(struct event_worker *worker)
{
    if (worker->run->model.forward != forward)
        return;
    const event_list events = worker_dequeue_all(worker);
    for (size_t i = 0; i < events.count; i++)
        ((struct node_header *)(process_at(worker, events.items[i]->target) + 1))->in_transit +=
            ((const struct message *)events.items[i]->message)->purpose == MOVE_IN;
    worker_enqueue_all(worker, events);
}

/* Returns the coordinate after a step, or -1 if that is off the lattice. */
static int64_t step_along(uint32_t from, int by, uint32_t length, bool wraps)
{
    const int64_t to = (int64_t)from + by;
    return to >= 0 && to < length ? to : wraps ? (to % length + length) % length : -1;
}

bool ebb_object_move(struct ebb_process *node, void *object, int columns, int rows, double delay)
{
    const struct ebb_lattice *lattice = lattice_of(node);
    const int64_t column =
        step_along(ebb_node_column(node), columns, lattice->columns, lattice->wraps);
    const int64_t row = step_along(ebb_node_row(node), rows, lattice->rows, lattice->wraps);
    if (column < 0 || row < 0)
        return false;
    if (!(node->event->time + delay > node->event->time && delay >= lattice->least_move))
        ebb_fail(node, "a move takes %g, but must take some time, and at least %g", delay,
                 lattice->least_move);
    struct schedule *schedule = schedule_of(node, object);
    *schedule = (struct schedule){0, INFINITY};
    send_message(node, (uint32_t)(column * lattice->rows + row), delay,
                 (struct message){MOVE_IN, 0, .delay = delay}, object);
    ebb_object_remove(node, object);
    return true;
}
