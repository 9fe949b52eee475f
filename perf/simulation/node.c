/*
 * The model's callbacks are wrapped in ones that charge for the cells that they update. A parallel
 * region of the stepping runs on one processor for each thread, and any other region on one.
 */
#include "perf/simulation/node.h"

#include "base/numbers.h"
#include "perf/simulation/network.h"
#include "perf/simulation/wrapper.h"
#include "src/util/memory.h"
#include "sync/tiles/scheduler.h"
#include "sync/tiles/sweep.h"

#include <math.h>
#include <time.h>

int read_clock(clockid_t clock, struct timespec *now) WRAPPER(clock_gettime);
int yield(void) WRAPPER(sched_yield);
void run_region(void (*body)(void *), void *data, unsigned threads, unsigned flags)
    WRAPPER(GOMP_parallel);
int thread_number(void) WRAPPER(omp_get_thread_num);
int thread_count(void) WRAPPER(omp_get_num_threads);
uint64_t cache_bytes(void) WRAPPER(machine_core_cache_bytes);
__typeof__(scheduler_create) create WRAPPER(scheduler_create);
__typeof__(scheduler_create) original_create ORIGINAL(scheduler_create);
__typeof__(scheduler_advance) advance WRAPPER(scheduler_advance);
__typeof__(scheduler_advance) original_advance ORIGINAL(scheduler_advance);
__typeof__(sweep_patch) sweep WRAPPER(sweep_patch);
__typeof__(sweep_patch) original_sweep ORIGINAL(sweep_patch);

enum { CORE_CACHE_BYTES = 1 << 20, NOISE_BITS = 12 };

static const double idle_poll_s = 1e-6; /* between the polls of a thread that has company */

static struct node_model node;
static struct tile_model model; /* its functions are the same on all ranks */
static int footprint[2];
static bool *is_stepping; /* for each rank */
static double spent_s[ACTIVITIES];

void node_configure(struct node_model wanted)
{
    node = wanted;
}

struct team *node_create_team(int threads)
{
    static const struct topology one_node = {.cpu_count = 1};
    return allocated(team_create(&one_node, (struct sharing){0, 1}, threads));
}

double node_spent_s(enum activity activity)
{
    return spent_s[activity];
}

int read_clock(clockid_t clock, struct timespec *now)
{
    (void)clock;
    const double seconds = processor_running() ? processor_running()->now_s : 0;
    *now = (struct timespec){(time_t)seconds, (long)(1e9 * fmod(seconds, 1))};
    return 0;
}

int yield(void)
{
    struct processor *processor = processor_running();
    if (processor->threads > 1) {
        processor_sleep(processor->now_s + idle_poll_s);
    } else if (++processor->idle_polls >= node.polls_before_sleep) {
        network_await_packet();
        processor->idle_polls = 0;
    }
    return 0;
}

int thread_number(void)
{
    return processor_running() ? processor_running()->thread : 0;
}

int thread_count(void)
{
    return processor_running() ? processor_running()->threads : 1;
}

uint64_t cache_bytes(void)
{
    return CORE_CACHE_BYTES;
}

struct region {
    void (*body)(void *);
    void *data;
    struct processor *parent;
    unsigned unfinished;
    double end_s;
};

static void run_thread(void *context)
{
    struct region *region = context;
    region->body(region->data);
    region->end_s = fmax(region->end_s, processor_running()->now_s);
    if (--region->unfinished == 0)
        processor_wake(region->parent, region->end_s);
}

void run_region(void (*body)(void *), void *data, unsigned threads, unsigned flags)
{
    (void)flags;
    struct processor *parent = processor_running();
    if (threads <= 1 || !is_stepping || !is_stepping[parent->rank]) {
        body(data);
        return;
    }
    struct region region = {body, data, parent, threads, 0};
    struct processor *team = allocate(threads, sizeof *team);
    for (unsigned i = 0; i < threads; i++) {
        team[i] = (struct processor){parent->rank, (int)i,  (int)threads,
                                     run_thread,   &region, .now_s = parent->now_s};
        processor_start(&team[i]);
    }
    const double started_s = parent->now_s;
    processor_sleep(INFINITY);
    parent->spent_s[ACTIVITY_WAITING] -= parent->now_s - started_s;
    for (unsigned i = 0; i < threads; i++) {
        for (int activity = 0; activity < ACTIVITIES; activity++)
            parent->spent_s[activity] += team[i].spent_s[activity];
        processor_end(&team[i]);
    }
    free(team);
}

/* Threads see each other's work at once, so each waits for the earlier ones before it goes on. */
static void charge(enum activity activity, double seconds)
{
    processor_spend(activity, seconds);
    if (processor_running()->threads > 1)
        processor_let_others_catch_up(0);
}

static bool step_tile(void *self, struct tile_data *data, const struct tile_step *step)
{
    charge(ACTIVITY_COMPUTE, node.update_s * data->live_cells);
    return model.step(self, data, step);
}

static void undo(void *self, struct tile_data *data, const struct tile_step *step, bool is_last)
{
    charge(ACTIVITY_COMPUTE, node.update_s * data->live_cells);
    model.undo(self, data, step, is_last);
}

static void step_columns(void *self, const struct column_run *run, int step)
{
    charge(ACTIVITY_COMPUTE, node.update_s * run->count * run->height);
    model.step_columns(self, run, step);
}

static struct tile_data *wake(void *self, const struct box *cells, struct pool *pool,
                              int32_t *start)
{
    for (int64_t i = 0; start && node.starts_with_noise && i < box_volume(cells); i++) {
        int at[AXES];
        box_position(cells, i, at);
        const uint64_t key = (uint64_t)at[X] << 42 | (uint64_t)at[Y] << 21 | (uint64_t)at[Z];
        start[cell_offset(footprint, at[X] - cells->from[X], at[Y] - cells->from[Y],
                          at[Z] - cells->from[Z])] =
            (int32_t)(scramble(key) % (2 << NOISE_BITS)) - (1 << NOISE_BITS);
    }
    return model.wake(self, cells, pool, start);
}

struct scheduler *create(struct transport *transport, const struct layout *layout,
                         const struct tile_model *original, const struct scheduler_options *options,
                         struct error *error)
{
    if (!is_stepping)
        is_stepping = allocate((size_t)transport_ranks(transport), sizeof *is_stepping);
    footprint[X] = layout->tile_size[X];
    footprint[Y] = layout->tile_size[Y];
    struct tile_model counted = model = *original;
    counted.wake = wake;
    counted.step = step_tile;
    counted.undo = undo;
    counted.step_columns = step_columns;
    return original_create(transport, layout, &counted, options, error);
}

bool advance(struct scheduler *scheduler, int until, struct error *error)
{
    const struct processor *processor = processor_running();
    for (int activity = 0; activity < ACTIVITIES; activity++)
        spent_s[activity] -= processor->spent_s[activity];
    is_stepping[processor->rank] = true;
    const bool ok = original_advance(scheduler, until, error);
    is_stepping[processor->rank] = false;
    for (int activity = 0; activity < ACTIVITIES; activity++)
        spent_s[activity] += processor->spent_s[activity];
    return ok;
}

void sweep(struct worker *worker, struct sweep_shape shape, bool has_news, bool run_ahead)
{
    if (processor_running()->threads > 1)
        charge(ACTIVITY_WAITING, node.visit_s);
    original_sweep(worker, shape, has_news, run_ahead);
}
