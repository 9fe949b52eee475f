/*
 * For each level, shortest paths give a table of the lookahead between every two units. The
 * recorded events are then paired greedily. The table is quadratic, which limits the number of
 * processes.
 */
#include "sync/events/network/parallelism.h"

#include "sync/events/network/groups.h"

#include <assert.h>
#include <stdlib.h>

/* The search for a partner looks this far down the event list. */
enum { MAX_WAITING = 64 };

void parallelism_note(struct event_run *run, const struct event *event)
{
    if (run->history.count < MAX_MEASURED_EVENTS)
        LIST_PUSH(run->transport, &run->history, (struct past_event){event->time, event->target});
}

/*
 * Returns the lookaheads between units as a table [to][from], which the caller frees. They are 0
 * within a unit.
 */
static double *find_lookaheads(const struct event_run *run, const uint32_t *units, uint32_t count)
{
    const struct graph *graph = &run->workers->graph;
    double *table = transport_calloc(run->transport, (size_t)count * count, sizeof *table);
    double *times = transport_calloc(run->transport, graph->processes, sizeof *times);
    for (uint32_t to = 0; to < count; to++) {
        double *row = table + (size_t)to * count;
        for (uint32_t id = 0; id < graph->processes; id++)
            times[id] = row[units[id]] = INFINITY;
        for (uint32_t id = 0; id < graph->processes; id++)
            for (size_t i = graph->starts[id]; units[id] == to && i < graph->starts[id + 1]; i++)
                times[graph->edges[i].from] =
                    fmin(times[graph->edges[i].from], graph->edges[i].lookahead);
        graph_find_paths(graph, times, run->transport);
        for (uint32_t id = 0; id < graph->processes; id++)
            row[units[id]] = fmin(row[units[id]], times[id]);
        row[to] = 0;
    }
    free(times);
    return table;
}

static uint64_t count_paired(const struct event_run *run, const uint32_t *units, uint32_t count)
{
    const struct past_event *events = run->history.items;
    double *lookaheads = find_lookaheads(run, units, count);
    bool *has_run = transport_calloc(run->transport, run->history.count, sizeof *has_run);
    uint64_t paired = 0;
    for (size_t first = 0; first < run->history.count; first++) {
        size_t waiting[MAX_WAITING] = {first}, waiting_count = 1;
        for (size_t next = first + 1;
             !has_run[first] && next < run->history.count && waiting_count < MAX_WAITING; next++) {
            if (has_run[next])
                continue;
            const double *row = lookaheads + (size_t)units[events[next].process] * count;
            size_t i = 0;
            while (i < waiting_count &&
                   events[next].time <
                       events[waiting[i]].time + row[units[events[waiting[i]].process]])
                i++;
            has_run[first] = has_run[next] = i == waiting_count;
            paired += has_run[next] ? 2 : 0;
            waiting[waiting_count++] = next;
        }
    }
    free(has_run);
    free(lookaheads);
    return paired;
}

/* Nodes get new numbers, so that a model's own need not be dense. */
static uint32_t number_nodes(const struct ebb_model *model, uint32_t *units)
{
    uint32_t count = 0;
    for (uint32_t id = 0; id < model->processes; id++) {
        uint32_t first = model->node_of ? 0 : id;
        while (first < id && model->node_of(first) != model->node_of(id))
            first++;
        units[id] = first < id ? units[first] : count++;
    }
    return count;
}

struct parallelism parallelism_measure(const struct event_run *run)
{
    assert(run->mapping.workers == 1 && run->model.processes <= MAX_MEASURED_PROCESSES);
    struct parallelism result = {.events = run->history.count};
    uint32_t *units =
        groups_form(&run->workers->graph, &result.units[LEVEL_GROUPS], run->transport);
    result.paired[LEVEL_GROUPS] = count_paired(run, units, result.units[LEVEL_GROUPS]);
    result.units[LEVEL_NODES] = number_nodes(&run->model, units);
    result.paired[LEVEL_NODES] = count_paired(run, units, result.units[LEVEL_NODES]);
    for (uint32_t id = 0; id < run->model.processes; id++)
        units[id] = id;
    result.units[LEVEL_EVENTS] = run->model.processes;
    result.paired[LEVEL_EVENTS] = count_paired(run, units, run->model.processes);
    free(units);
    return result;
}
