/*
 * The traffic grid of Perumalla's tutorial (2007). A vehicle parks at a crossing for a random time,
 * and then drives to a neighbouring one. The model has no reverse handler, so rollbacks copy its
 * state; and it declares its roads as links, so null messages go to neighbours only.
 */
#include <ebbwave.h>

static double side = 64, vehicles = 8, parking_s = 10, driving_s = 5;

enum { TRIPS, PARKED_AT_END, MEAN_PARKED };

struct crossing {
    uint32_t roads[4], road_count, parked;
    uint64_t departures;
    double changed_s, vehicle_seconds;
};

struct message {
    bool leaves;
};

static const char *configure(struct ebb_model *model)
{
    model->processes = (uint32_t)(side * side);
    return NULL;
}

static void add_road(struct ebb_process *process, struct crossing *crossing, bool exists,
                     uint32_t to)
{
    if (!exists)
        return;
    crossing->roads[crossing->road_count++] = to;
    ebb_link(process, to, driving_s);
}

static void init(struct ebb_process *process, void *state)
{
    const uint32_t self = ebb_self(process), width = (uint32_t)side;
    add_road(process, state, self % width > 0, self - 1);
    add_road(process, state, self % width + 1 < width, self + 1);
    add_road(process, state, self / width > 0, self - width);
    add_road(process, state, self / width + 1 < width, self + width);
    for (int i = 0; i < vehicles; i++)
        ebb_send(process, self, 0, &(struct message){.leaves = false});
}

static void count_until(struct crossing *crossing, double now_s)
{
    crossing->vehicle_seconds += crossing->parked * (now_s - crossing->changed_s);
    crossing->changed_s = now_s;
}

static void forward(struct ebb_process *process, void *state, const void *message, void *memo)
{
    (void)memo;
    struct crossing *crossing = state;
    count_until(crossing, ebb_now(process));
    if (((const struct message *)message)->leaves) {
        crossing->parked--;
        crossing->departures++;
        ebb_send(process, crossing->roads[ebb_below(process, crossing->road_count)], driving_s,
                 &(struct message){.leaves = false});
    } else {
        crossing->parked++;
        ebb_send(process, ebb_self(process), parking_s * ebb_uniform(process),
                 &(struct message){.leaves = true});
    }
}

static void finish(struct ebb_process *process, void *state)
{
    struct crossing *crossing = state;
    count_until(crossing, ebb_now(process));
    ebb_add(process, TRIPS, (double)crossing->departures);
    ebb_add(process, PARKED_AT_END, crossing->parked);
    ebb_add(process, MEAN_PARKED,
            crossing->departures ? crossing->vehicle_seconds / ebb_now(process) : crossing->parked);
}

int main(int argc, char **argv)
{
    const struct ebb_option options[] = {
        {"side", "crossings along each side of the grid", &side, 2, 60000, .is_whole = true},
        {"vehicles", "at each crossing, at the start", &vehicles, 0, 1e6, .is_whole = true},
        {"parking", "the longest stop, in seconds", &parking_s, 0, .most = 1e9},
        {"driving", "seconds from one crossing to the next", &driving_s, 1e-6, .most = 1e9},
        {0}};
    const struct ebb_model model = {
        .about = "Vehicles on a grid of two-way roads. Time is in seconds.",
        .options = options,
        .configure = configure,
        .end = 600,
        .state_bytes = sizeof(struct crossing),
        .message_bytes = sizeof(struct message),
        .is_plain = true,
        .init = init,
        .forward = forward,
        .finish = finish,
        .totals = (const char *const[]){"trips", "parked_at_end", "mean_parked", NULL},
    };
    return ebb_main(&model, argc, argv);
}
