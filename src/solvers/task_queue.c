/*
 * Rank 0 holds a counter into the list of pending tasks. Its own threads increment it directly, and
 * between their tasks they answer the requests of other ranks. A thread of another rank asks for
 * its next task before it starts the present one, so the answer is there in time. The first tasks
 * are dealt out without asking.
 */
#include "src/solvers/task_queue.h"

#include <assert.h>
#include <omp.h>
#include <sched.h>
#include <stdlib.h>
#include <string.h>

/* One pass of the threads over the tasks that are not done. */
struct pass {
    const struct task_queue *queue;
    struct engine *engine;
    uint64_t *are_done; /* by task */
    LIST(size_t) pending;
    size_t dealt;            /* how many threads of each rank get a first task without asking */
    double progress[2];      /* the share of the job that is done before and after the batch */
    atomic_size_t next;      /* on rank 0; relaxed, since it only has to give distinct numbers */
    atomic_int ranks_asking; /* on rank 0; relaxed, like `next` */
};

/* A request carries one byte. An empty packet says that its rank will ask no more. */
static void send_number(struct transport *transport, int rank, size_t number, size_t bytes)
{
    struct packet *packet = transport_packet(transport, CHANNEL_TASKS, rank);
    memcpy(packet->bytes, &number, sizeof number);
    packet->used = bytes;
    transport_send(transport, packet);
}

static size_t count_off(struct pass *pass)
{
    return atomic_fetch_add_explicit(&pass->next, 1, memory_order_relaxed);
}

static void answer_requests(struct pass *pass)
{
    struct transport *transport = pass->engine->transport;
    struct packet *packet;
    while (transport_ranks(transport) > 1 &&
           (packet = transport_receive(transport, CHANNEL_TASKS, ANY_RANK))) {
        if (packet->used > 0)
            send_number(transport, packet->peer, count_off(pass), sizeof(size_t));
        else
            atomic_fetch_sub_explicit(&pass->ranks_asking, 1, memory_order_relaxed);
        transport_recycle(transport, packet);
    }
}

static size_t await_answer(struct transport *transport)
{
    struct packet *packet;
    while (!(packet = transport_receive(transport, CHANNEL_TASKS, 0)))
        sched_yield();
    size_t number;
    memcpy(&number, packet->bytes, sizeof number);
    transport_recycle(transport, packet);
    return number;
}

/* A thread stops when a checkpoint is due, but only after one task, so the job always advances. */
static void work(struct pass *pass, size_t slot)
{
    struct engine *engine = pass->engine;
    struct transport *transport = engine->transport;
    const int rank = transport_rank(transport), thread = omp_get_thread_num();
    struct stopwatch *watch = profile_watch(engine->profile, thread);
    size_t number = slot * (size_t)transport_ranks(transport) + (size_t)rank;
    for (bool has_task = slot < pass->dealt; !has_task || number < pass->pending.count;
         has_task = true) {
        stopwatch_enter(watch, PHASE_COMMUNICATION);
        if (rank > 0)
            send_number(transport, 0, 0, 1);
        else
            answer_requests(pass);
        if (has_task) {
            assert(pass->pending.items);
            stopwatch_enter(watch, PHASE_COMPUTE);
            pass->queue->run(pass->queue->callbacks.self, thread, pass->pending.items[number]);
            pass->are_done[pass->pending.items[number]] = true;
        }
        stopwatch_enter(watch, PHASE_SYNCHRONIZATION);
        number = rank > 0 ? await_answer(transport) : count_off(pass);
        if (thread == 0) {
            const double left =
                fmax((double)pass->pending.count - (double)number, 0) / (double)pass->queue->count;
            progress_show(&engine->progress,
                          pass->progress[1] - left * (pass->progress[1] - pass->progress[0]));
        }
        if (has_task && checkpoints_requested(engine->checkpoints))
            break;
    }
}

static void run_pass(struct pass *pass)
{
    struct transport *transport = pass->engine->transport;
    const int threads = pass->engine->team->threads;
    pass->next = pass->dealt * (size_t)transport_ranks(transport);
    pass->ranks_asking = transport_ranks(transport) - 1;
#pragma omp parallel for num_threads(threads) schedule(static, 1)
    for (int slot = 0; slot < threads; slot++)
        work(pass, (size_t)slot);
    if (transport_rank(transport) > 0)
        send_number(transport, 0, 0, 0);
    while (transport_rank(transport) == 0 && pass->ranks_asking > 0) {
        answer_requests(pass);
        sched_yield();
    }
}

/* Merges what all ranks have done, and lists the rest. */
static void list_pending(struct pass *pass)
{
    transport_sum(pass->engine->transport, pass->are_done, (int)pass->queue->count);
    pass->pending.count = 0;
    for (size_t task = 0; task < pass->queue->count; task++) {
        pass->are_done[task] = pass->are_done[task] != 0;
        if (!pass->are_done[task])
            LIST_ADD(&pass->pending, task);
    }
}

static void save(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct pass *pass = self;
    if (kind != PIECE_GLOBAL)
        return;
    stream_write(stream, pass->are_done, pass->queue->count * sizeof *pass->are_done);
    pass->queue->callbacks.save(pass->queue->callbacks.self, kind, stream);
}

static void load(void *self, enum piece_kind kind, struct stream *stream)
{
    const struct pass *pass = self;
    stream_read(stream, pass->are_done, pass->queue->count * sizeof *pass->are_done);
    pass->queue->callbacks.load(pass->queue->callbacks.self, kind, stream);
}

bool task_queue_run(const struct task_queue *queue, const struct session *session,
                    struct batch *batch, struct error *error)
{
    struct engine *engine = session->engine;
    struct transport *transport = engine->transport;
    const double runs = (double)session->plan->roles.runs;
    struct pass pass = {
        queue, engine, allocate(queue->count, sizeof *pass.are_done),
        .dealt = (size_t)-transport_max(transport, -engine->team->threads),
        .progress = {(double)batch->first / runs, (double)(batch->first + batch->count) / runs}};
    const struct checkpoint_callbacks callbacks = {save, load, .self = &pass};
    if (checkpoint_find(engine->checkpoints, batch->name, &batch->progress, error))
        checkpoint_read(engine->checkpoints, transport, batch->name, &callbacks, error);
    engine->totals.steps += batch->progress.steps;
    engine->totals.resumed_steps += batch->progress.steps;
    list_pending(&pass);

    while (transport_agree(transport, error) && !batch->progress.is_finished) {
        const double started_s = engine_start_stepping(engine);
        run_pass(&pass);
        list_pending(&pass);
        queue->collect(queue->callbacks.self, &batch->progress, error);
        engine_stop_stepping(engine, started_s);
        batch->progress.is_finished = transport_agree(transport, error) && pass.pending.count == 0;
        if (error->kind || batch->progress.is_finished)
            break;
        const bool stops = checkpoints_agree(engine->checkpoints, transport) == REQUEST_STOP;
        if (checkpoint_write(engine->checkpoints, transport, batch->name, batch->progress,
                             &callbacks, error) &&
            stops)
            checkpoints_stop(engine->checkpoints, error);
    }
    free(pass.are_done);
    free(pass.pending.items);
    return !error->kind;
}
