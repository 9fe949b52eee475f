/*
 * The processors that are due wait in a binary heap, ordered by time and then by rank and thread.
 * A processor always switches back to the loop in processors_run(), which picks the next.
 */
#include "perf/simulation/processors.h"

#include "src/util/memory.h"

#include <math.h>
#include <stdlib.h>

enum { STACK_BYTES = 1 << 20 };

static LIST(struct processor *) heap; /* its root is item 1 */
static struct processor *running;
static ucontext_t loop;

static bool is_before(const struct processor *a, const struct processor *b)
{
    if (a->due_s != b->due_s)
        return a->due_s < b->due_s;
    return a->rank != b->rank ? a->rank < b->rank : a->thread < b->thread;
}

static void put(struct processor *processor, size_t place)
{
    heap.items[processor->place = place] = processor;
}

void processor_wake(struct processor *processor, double at_s)
{
    if (processor->place && processor->due_s <= at_s)
        return;
    if (heap.count == 0)
        LIST_ADD(&heap, NULL);
    size_t place = processor->place ? processor->place : heap.count;
    if (!processor->place)
        LIST_ADD(&heap, processor);
    processor->due_s = at_s;
    for (; place > 1 && is_before(processor, heap.items[place / 2]); place /= 2)
        put(heap.items[place / 2], place);
    put(processor, place);
}

static struct processor *take_earliest(void)
{
    struct processor *earliest = heap.items[1], *last = heap.items[--heap.count];
    size_t place = 1;
    for (size_t child = 2; child < heap.count; place = child, child *= 2) {
        child += child + 1 < heap.count && is_before(heap.items[child + 1], heap.items[child]);
        if (!is_before(heap.items[child], last))
            break;
        put(heap.items[child], place);
    }
    put(last, place);
    earliest->place = 0;
    return earliest;
}

static void enter(void)
{
    running->run(running->context);
}

struct processor *processor_running(void)
{
    return running;
}

void processor_start(struct processor *processor)
{
    processor->stack = allocated(malloc(STACK_BYTES));
    getcontext(&processor->registers);
    processor->registers.uc_stack = (stack_t){.ss_sp = processor->stack, .ss_size = STACK_BYTES};
    processor->registers.uc_link = &loop;
    makecontext(&processor->registers, enter, 0);
    processor_wake(processor, processor->now_s);
}

void processor_end(struct processor *processor)
{
    free(processor->stack);
}

void processors_run(void)
{
    while (heap.count > 1) {
        running = take_earliest();
        running->spent_s[ACTIVITY_WAITING] += fmax(running->due_s - running->now_s, 0);
        running->now_s = fmax(running->now_s, running->due_s);
        swapcontext(&loop, &running->registers);
    }
    running = NULL;
}

void processor_spend(enum activity activity, double seconds)
{
    running->now_s += seconds;
    running->spent_s[activity] += seconds;
    if (activity != ACTIVITY_WAITING)
        running->idle_polls = 0;
}

void processor_let_others_catch_up(double lookahead_s)
{
    if (heap.count > 1 && heap.items[1]->due_s + lookahead_s < running->now_s)
        processor_sleep(running->now_s);
}

void processor_sleep(double until_s)
{
    if (!isinf(until_s))
        processor_wake(running, until_s);
    swapcontext(&running->registers, &loop);
}
