/*
 * With one type a process is found by a multiplication. With several, a worker asks the model once
 * for the type of each of its processes, and keeps a table.
 */
#include "sync/events/process_arrays.h"

#include "sync/events/memory_budget.h"
#include "sync/events/undo_records.h"

#include <stdlib.h>

/* Where some types have a reverse handler, the others are rolled back by their own default. */
static struct process_type complete_type(const struct ebb_type *declared,
                                         const struct event_options *options)
{
    enum undo_method undo = options->undo;
    if (undo == UNDO_REVERSE && !declared->reverse)
        undo = declared->saves_changes ? UNDO_INCREMENTAL : UNDO_COPY;
    const size_t state = declared->state_bytes, log = undo == UNDO_REVERSE ? 0 : state;
    const bool copies = log > 0 && !(undo == UNDO_INCREMENTAL && declared->saves_changes);
    return (struct process_type){
        *declared,
        undo,
        copies,
        declared->memo_bytes > 0 || options->cancels_lazily,
        round_up_size(sizeof(struct process) + state, _Alignof(struct process)),
        sizeof(struct undo_record) + declared->memo_bytes +
            (log > MAX_COPIED_LOG_BYTES ? log : 2 * log)};
}

bool process_types_init(struct event_run *run, struct error *error)
{
    const struct ebb_model *model = &run->model;

    if ((model->types || model->type_count || model->type_of) &&
        !(model->types && model->type_of && model->type_count > 0 &&
          model->type_count <= MAX_TYPES))
        return fail_system(error,
                           "a model with types needs 'types', 'type_of', and a "
                           "'type_count' of 1 to %d",
                           MAX_TYPES);
    if (model->types && (model->init || model->forward || model->reverse || model->commit ||
                         model->finish || model->state_bytes || model->memo_bytes))
        return fail_system(error, "a model with types has its handlers and its sizes of state and "
                                  "memo in those, and none of its own");

    /* Every event reads its type, so the types share no cache line with what threads write. */
    run->types = transport_check_alloc(
        run->transport,
        aligned_alloc(LINE_BYTES,
                      round_up_size(event_model_types(model) * sizeof *run->types, LINE_BYTES)));
    bool can_reverse = false;
    for (uint32_t i = 0; i < event_model_types(model); i++) {
        const struct ebb_type declared = event_model_type(model, i);
        if (!declared.forward)
            return model->types ? fail_system(error, "type %u has no forward handler", i)
                                : fail_system(error, "a model needs a forward handler");
        run->types[i] = complete_type(&declared, &run->options);
        can_reverse |= declared.reverse != NULL;
    }
    if (run->options.undo == UNDO_REVERSE && !can_reverse)
        return fail_input(error, "--rollback reverse: this model has no reverse handler");
    return true;
}

static void fill_slots(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    const struct ebb_model *model = &run->model;
    struct process_array *array = &worker->processes;
    array->slots = transport_calloc(run->transport, array->count, sizeof *array->slots);
    for (uint32_t slot = 0; slot < array->count; slot++) {
        const uint32_t id = mapping_process(&run->mapping, worker->number, slot);
        const uint32_t type = model->type_of(id, model->context);
        if (type >= model->type_count) {
            worker_fail(worker, ERROR_SYSTEM, 0,
                        run_format(run, "the model gives process %u the type %u, but it has %u", id,
                                   type, model->type_count));
            return;
        }
        array->slots[slot] = (struct process_slot){array->bytes, type};
        array->bytes += run->types[type].process_bytes;
    }
}

void process_array_alloc(struct event_worker *worker)
{
    const struct event_run *run = worker->run;
    struct process_array *array = &worker->processes;
    const bool is_first = !array->memory;
    *array = (struct process_array){.count = mapping_count(&run->mapping, worker->number)};
    worker->block_start = mapping_block_start(&run->mapping, worker->number);
    worker->block_count = mapping_block_count(&run->mapping, worker->number);
    if (run->model.types)
        fill_slots(worker);
    else
        array->bytes = array->count * run->types->process_bytes;
    if (is_first)
        budget_check_model(worker);
    if (is_first && worker->has_quit)
        array->count = array->bytes = 0;
    array->memory = transport_check_alloc(run->transport,
                                          pool_alloc_large(worker->event_pool.pool, array->bytes));
}

void process_array_free(struct process_array *array)
{
    pool_free_large(array->memory, array->bytes);
    free(array->slots);
}
