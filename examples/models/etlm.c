/*
 * The event-based transmission line matrix of Bauer and Page (2007, section 3.1): algorithms 1 and
 * 2, with one process for each cell and the defaults of their table 2. A cell gathers what its
 * neighbours send, and one step later scatters it.
 *
 * The paper gives no lookahead. Here half of the step passes in the cell and half on the way, so
 * that the conservative modes can run it too. Displacements have a sign, so the threshold applies
 * to their size. The ground is the plane below the lowest cells, and what leaves the other sides is
 * lost.
 */
#include <ebbwave.h>
#include <math.h>

static double side = 128, height = 10, radios = 12, amplitude = 1e6;
static double spatial = 0.33, ground = 0.9, loss = 0.9, velocity = 1, threshold = 100;

enum { SCATTERINGS, CELLS_REACHED, DISPLACEMENT };
enum { DIRECTIONS = 6, DOWN = 4, SOURCE = DIRECTIONS, ADVANCE };

struct cell {
    double stored, from[DIRECTIONS];
    bool will_advance;
};

/* Rounding and the reset destroy displacements, so reverse() needs a copy of the cell. */
struct memo {
    struct cell before;
    double scattered;
};

struct state {
    struct cell cell;
    uint64_t advances;
};

struct message {
    int64_t kind; /* the direction that it comes from, SOURCE or ADVANCE */
    double displacement;
};

static const char *configure(struct ebb_model *model)
{
    model->processes = (uint32_t)(side * side * height);
    model->lookahead = 0.5 / velocity;
    return side * side * height < 4e9 ? NULL : "--side and --height make too many cells";
}

/* As in the paper, x runs fastest, so round-robin deals out planes across x. */
static void locate(uint32_t cell, int at[3])
{
    const uint32_t width = (uint32_t)side;
    at[0] = (int)(cell % width);
    at[1] = (int)(cell / width % width);
    at[2] = (int)(cell / width / width);
}

/* This is the paper's better mapping (section 4.4.2): each worker gets adjacent planes across x. */
static uint32_t map(uint32_t cell, uint32_t workers)
{
    return (uint32_t)((uint64_t)(cell % (uint32_t)side) * workers / (uint32_t)side);
}

/* The radios stand in the second layer. */
static void init(struct ebb_process *process, void *state)
{
    (void)state;
    const uint32_t layer = (uint32_t)(side * side);
    for (int i = 0; ebb_self(process) == 0 && i < radios; i++)
        ebb_send(process, (height > 1 ? layer : 0) + ebb_below(process, layer), 0,
                 &(struct message){SOURCE, amplitude});
}

static void send_towards(struct ebb_process *process, const int at[3], int direction,
                         double displacement)
{
    const int axis = direction / 2, next = at[axis] + (direction & 1 ? 1 : -1);
    const uint32_t stride = (uint32_t)(axis == 0   ? 1
                                       : axis == 1 ? side
                                                   : side * side),
                   self = ebb_self(process);
    if (direction == DOWN && next < 0)
        ebb_send(process, self, 0.5 / velocity, &(struct message){DOWN, ground * displacement});
    else if (next >= 0 && next < (axis == 2 ? height : side))
        ebb_send(process, direction & 1 ? self + stride : self - stride, 0.5 / velocity,
                 &(struct message){direction ^ 1, displacement});
}

/* Scatters a cell's displacement, as in algorithm 2, and returns its magnitude. */
static double advance(struct ebb_process *process, struct cell *cell)
{
    const double stored = loss * cell->stored;
    int at[3];
    locate(ebb_self(process), at);
    for (int direction = 0; fabs(stored) >= threshold && direction < DIRECTIONS; direction++) {
        const double displacement = spatial * stored - cell->from[direction];
        if (fabs(displacement) >= threshold)
            send_towards(process, at, direction, displacement);
    }
    *cell = (struct cell){0};
    return fabs(stored) >= threshold ? fabs(stored) : 0;
}

static void forward(struct ebb_process *process, void *own, const void *content, void *memory)
{
    struct state *state = own;
    struct cell *cell = &state->cell;
    const struct message *message = content;
    struct memo *memo = memory;
    memo->before = *cell;
    if (message->kind == ADVANCE) {
        state->advances++;
        memo->scattered = advance(process, cell);
        return;
    }
    /* Gather an incoming displacement, as in algorithm 1. */
    if (!cell->will_advance)
        ebb_send(process, ebb_self(process), 0.5 / velocity, &(struct message){ADVANCE, 0});
    cell->will_advance = true;
    cell->stored += message->displacement;
    if (message->kind != SOURCE)
        cell->from[message->kind] += message->displacement;
}

static void reverse(struct ebb_process *process, void *own, const void *message, const void *memo)
{
    (void)process;
    struct state *state = own;
    state->cell = ((const struct memo *)memo)->before;
    state->advances -= ((const struct message *)message)->kind == ADVANCE;
}

static void commit(struct ebb_process *process, const void *message, const void *memo)
{
    (void)message;
    if (((const struct memo *)memo)->scattered > 0)
        ebb_add(process, DISPLACEMENT, ((const struct memo *)memo)->scattered);
}

static void finish(struct ebb_process *process, void *own)
{
    const struct state *state = own;
    if (state->advances == 0)
        return;
    ebb_add(process, SCATTERINGS, (double)state->advances);
    ebb_add(process, CELLS_REACHED, 1);
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {"side", "cells along x and along y", &side, 1, 60000, .is_whole = true},
        {"height", "cells above the ground", &height, 1, 60000, .is_whole = true},
        {"radios", "that send at time 0", &radios, 0, 1e6, .is_whole = true},
        {"amplitude", "of each", &amplitude, 0, .most = 1e12},
        {"spatial", "the share of a cell's displacement that goes each way", &spatial, 0,
         .most = 1.0 / 3},
        {"ground", "the share that the ground gives back", &ground, -1, .most = 1},
        {"loss", "the share that a cell passes on", &loss, 0, .most = 1},
        {"velocity", "in cells for each unit of time", &velocity, 1e-6, .most = 1e6},
        {"threshold", "the least displacement that is passed on", &threshold, 1e-12, .most = 1e12},
        {0}};
    const struct ebb_model model = {
        .about = "Waves as events, with one process for each cell (Bauer and Page, 2007).",
        .options = options,
        .configure = configure,
        .end = 40,
        .state_bytes = sizeof(struct state),
        .message_bytes = sizeof(struct message),
        .memo_bytes = sizeof(struct memo),
        .is_plain = true,
        .init = init,
        .forward = forward,
        .reverse = reverse,
        .commit = commit,
        .finish = finish,
        .totals = (const char *const[]){"cell_updates", "cells_reached", "displacement", NULL},
        .map = map,
    };
    return ebb_main(&model, argc, argv);
}
