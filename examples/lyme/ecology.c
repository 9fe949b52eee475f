/*
 * The handlers of the Lyme model. Each node of the lattice is a site that counts its ticks, and
 * each mouse or deer is an object with its own pending events. Ticks change in bulk, by binomial
 * draws. Time series are kept as tallies of changes, which a rollback undoes by itself.
 */
#include "lyme.h"

#include <math.h>

enum {
    YEAR = 365,
    CENSUS_DAYS = 30,
    EMERGENCE_DAYS = 20,
    DROPS_PER_MEAL = 8,
    BREEDING_FROM = 80,
    BREEDING_TO = 290
};

/* These are days of the year. Adults rest through the winter, and quest again in spring. */
static const double emerges[STAGES] = {205, 125, 280}, quests_until[STAGES] = {290, 230, 330};
static const double adult_spring[2] = {70, 140};

static const double mouse_bite_days = 2, nest_days = 5, rest_days = 0.1;

/* A node's own events are the emergence of each stage, and a census. */
enum { CENSUS = STAGES, NODE_EVENTS };
enum { DISPERSE, MOVE, KILL, BITE, DROP, BREED, ANIMAL_EVENTS };
enum { AT_START, BORN, DIED, ALIVE, ON_THE_WAY, INFECTIONS, QUESTING_INFECTED };

const char *const total_names[] = {"animals_at_start", "born",       "died",           "alive",
                                   "on_the_way",       "infections", "infected_ticks", NULL};

struct site {
    uint32_t questing[STAGES][2], fed[STAGES][2]; /* the second index is 1 for infected ticks */
    double counted_day;
    double first_infected_day; /* the day plus 1, or 0 for never */
    uint32_t born, died, infections;
    bool has_nest, is_taken;
};

struct animal {
    uint32_t attached[STAGES][2];
    uint32_t steps_left; /* the nodes that a mouse may still try for a nest */
    bool is_deer, is_infected, is_resident;
};

double interval_days(double end)
{
    return fmax(parameters.interval, ceil(end / (MAX_INTERVALS - 2)));
}

/* Adds a change of a quantity to the present interval of the time series. */
static void tally_change(struct ebb_process *node, int quantity, int64_t change)
{
    if (change)
        ebb_tally(node,
                  first_change() +
                      (size_t)ceil(ebb_now(node) / interval_days(ebb_end(node))) * QUANTITIES +
                      quantity,
                  change);
}

static void set_questing(struct ebb_process *node, struct site *site, int stage, int infected,
                         uint64_t count)
{
    const int64_t change = (int64_t)count - site->questing[stage][infected];
    tally_change(node, TICKS + 2 * stage, change);
    tally_change(node, TICKS + 2 * stage + 1, infected * change);
    site->questing[stage][infected] = (uint32_t)count;
    if (infected && count > 0 && site->first_infected_day == 0)
        site->first_infected_day = ebb_now(node) + 1;
}

static uint32_t some_of(struct ebb_process *node, uint32_t count, double probability)
{
    return count ? (uint32_t)ebb_binomial(node, count, probability) : 0;
}

static double wait_for(struct ebb_process *node, double rate)
{
    return rate > 0 ? ebb_exponential(node, 1 / rate) : INFINITY;
}

static bool is_questing(int stage, double now)
{
    const double day = fmod(now, YEAR);
    return (day >= emerges[stage] && day < quests_until[stage]) ||
           (stage == ADULT && day >= adult_spring[0] && day < adult_spring[1]);
}

static void take_census(struct ebb_process *node, struct site *site)
{
    const double survival = exp(-parameters.tick_death * (ebb_now(node) - site->counted_day));
    for (int stage = 0; stage < STAGES; stage++)
        for (int infected = 0; infected < 2; infected++)
            set_questing(node, site, stage, infected,
                         some_of(node, site->questing[stage][infected], survival));
    site->counted_day = ebb_now(node);
    ebb_node_schedule(node, CENSUS, CENSUS_DAYS);
}

/*
 * Starts a stage's season. Ticks of the stage before that found no mouse have fed on some other
 * animal, or die. Eggs carry no infection.
 */
static void emerge(struct ebb_process *node, struct site *site, int stage)
{
    uint32_t *fed = site->fed[(stage + STAGES - 1) % STAGES];
    if (stage == LARVA) {
        const double eggs = some_of(node, fed[0] + fed[1], 0.5) * parameters.eggs;
        set_questing(node, site, LARVA, 0,
                     (uint64_t)fmin(eggs * parameters.hatching, parameters.max_larvae));
    } else {
        for (int infected = 0; infected < 2; infected++) {
            const uint32_t unfed = site->questing[stage - 1][infected];
            const uint32_t elsewhere = some_of(node, unfed, parameters.other_hosts);
            set_questing(node, site, stage - 1, infected, 0);
            set_questing(node, site, stage, infected,
                         some_of(node, fed[infected] + elsewhere, parameters.moulting));
        }
    }
    fed[0] = fed[1] = 0;
    ebb_node_schedule(node, stage, YEAR);
}

static void node_event(struct ebb_process *node, void *site, uint32_t kind)
{
    if (kind == CENSUS)
        take_census(node, site);
    else
        emerge(node, site, (int)kind);
}

static void settle(struct ebb_process *node, struct site *site, struct animal *mouse)
{
    site->is_taken = mouse->is_resident = true;
    ebb_object_schedule(node, mouse, BREED, wait_for(node, 1 / parameters.litter_interval));
    ebb_object_schedule(node, mouse, DISPERSE, wait_for(node, parameters.relocation));
}

/* Returns a new animal with its first events scheduled, or NULL if the node is full. */
static struct animal *add_animal(struct ebb_process *node, bool is_deer)
{
    struct animal *animal = ebb_object_add(node);
    if (!animal)
        return NULL;
    animal->is_deer = is_deer;
    tally_change(node, is_deer ? DEER : MICE, 1);
    ebb_object_schedule(node, animal, KILL,
                        wait_for(node, is_deer ? parameters.deer_death : parameters.mouse_death));
    if (is_deer) {
        ebb_object_schedule(node, animal, MOVE, wait_for(node, parameters.deer_moves));
        ebb_object_schedule(node, animal, BREED, wait_for(node, parameters.deer_death));
    } else {
        ebb_object_schedule(node, animal, BITE, wait_for(node, 1 / mouse_bite_days));
    }
    return animal;
}

/* Half of the mice are females. Deer are born as often as they die. */
static void breed(struct ebb_process *node, struct site *site, struct animal *parent)
{
    const double day = fmod(ebb_now(node), YEAR);
    const double vigour =
        day >= BREEDING_FROM && day < BREEDING_TO ? 1 : parameters.winter_breeding;
    const int litter = parent->is_deer                ? 1
                       : ebb_chance(node, vigour / 2) ? (int)parameters.litter
                                                      : 0;
    struct animal *young = NULL;
    for (int i = 0; i < litter && (young = add_animal(node, parent->is_deer)); i++) {
        site->born++;
        tally_change(node, BIRTHS, 1);
        if (!young->is_deer)
            ebb_object_schedule(node, young, DISPERSE, wait_for(node, 1 / nest_days));
    }
    ebb_object_schedule(
        node, parent, BREED,
        wait_for(node, parent->is_deer ? parameters.deer_death : 1 / parameters.litter_interval));
}

/* The ticks on an animal die with it. */
static void kill_animal(struct ebb_process *node, struct site *site, struct animal *animal)
{
    site->is_taken &= !animal->is_resident;
    site->died++;
    tally_change(node, DEATHS, 1);
    tally_change(node, animal->is_deer ? DEER : MICE, -1);
    tally_change(node, INFECTED_MICE, -animal->is_infected);
    ebb_object_remove(node, animal);
}

/*
 * Moves a mouse to one of the eight nodes around, and a deer to any within its stride. At the
 * forest's edge the animal tries again later.
 */
static void move(struct ebb_process *node, struct site *site, struct animal *animal)
{
    const int stride = animal->is_deer ? (int)parameters.deer_stride : 1, side = 2 * stride + 1;
    const int drawn = (int)ebb_below(node, (uint32_t)(side * side - 1)),
              way = drawn + (drawn >= side * side / 2);
    (void)site;
    if (!ebb_object_move(node, animal, way / side - stride, way % side - stride,
                         parameters.crossing))
        ebb_object_schedule(node, animal, MOVE, parameters.crossing);
}

static void disperse(struct ebb_process *node, struct site *site, struct animal *mouse)
{
    site->is_taken &= !mouse->is_resident;
    mouse->is_resident = false;
    mouse->steps_left = (uint32_t)parameters.search;
    ebb_object_schedule(node, mouse, BREED, INFINITY);
    move(node, site, mouse);
}

static void infect(struct ebb_process *node, struct animal *mouse)
{
    mouse->is_infected = true;
    tally_change(node, INFECTED_MICE, 1);
}

/* Larvae and nymphs feed on mice, and adults on deer, which do not carry the infection. */
static void bite(struct ebb_process *node, struct site *site, struct animal *host)
{
    for (int stage = host->is_deer ? ADULT : LARVA; stage <= (host->is_deer ? ADULT : NYMPH);
         stage++) {
        for (int infected = 0; infected < 2 && is_questing(stage, ebb_now(node)); infected++) {
            const uint32_t count =
                some_of(node, site->questing[stage][infected],
                        host->is_deer ? parameters.deer_bite : parameters.mouse_bite);
            if (count == 0)
                continue;
            set_questing(node, site, stage, infected, site->questing[stage][infected] - count);
            host->attached[stage][infected] += count;
            if (infected && !host->is_deer && !host->is_infected &&
                some_of(node, count, parameters.to_mouse)) {
                infect(node, host);
                site->infections++;
            }
            if (!ebb_object_awaits(node, host, DROP))
                ebb_object_schedule(node, host, DROP,
                                    host->is_deer ? parameters.adult_feeding / DROPS_PER_MEAL
                                                  : parameters.feeding);
        }
    }
    if (!host->is_deer)
        ebb_object_schedule(node, host, BITE, wait_for(node, 1 / mouse_bite_days));
}

/* A mouse's ticks drop together. A deer's drop here and there along its way. */
static void drop(struct ebb_process *node, struct site *site, struct animal *host)
{
    for (int stage = 0; stage < STAGES; stage++) {
        for (int infected = 0; infected < 2; infected++) {
            uint32_t *attached = &host->attached[stage][infected];
            const uint32_t count =
                host->is_deer ? some_of(node, *attached, 1.0 / DROPS_PER_MEAL) : *attached;
            const uint32_t caught =
                host->is_infected && !infected ? some_of(node, count, parameters.to_tick) : 0;
            site->fed[stage][infected] += count - caught;
            site->fed[stage][1] += caught;
            site->infections += caught;
            *attached -= count;
            if (*attached > 0)
                ebb_object_schedule(node, host, DROP, parameters.adult_feeding / DROPS_PER_MEAL);
        }
    }
}

static void animal_event(struct ebb_process *node, void *site, void *animal, uint32_t kind)
{
    static void (*const handlers[ANIMAL_EVENTS])(struct ebb_process *, struct site *,
                                                 struct animal *) = {
        [DISPERSE] = disperse, [MOVE] = move, [KILL] = kill_animal,
        [BITE] = bite,         [DROP] = drop, [BREED] = breed};
    handlers[kind](node, site, animal);
}

static void move_in(struct ebb_process *node, void *state, void *object)
{
    struct site *site = state;
    struct animal *animal = object;
    if (animal->is_deer) {
        bite(node, site, animal);
        ebb_object_schedule(node, animal, MOVE, wait_for(node, parameters.deer_moves));
    } else if (site->has_nest && !site->is_taken) {
        settle(node, site, animal);
    } else {
        ebb_object_schedule(node, animal, --animal->steps_left > 0 ? MOVE : KILL,
                            wait_for(node, 1 / rest_days));
    }
}

static void place_ticks(struct ebb_process *node, struct site *site, double infected_share)
{
    uint32_t *fed_larvae = site->fed[LARVA];
    fed_larvae[0] = (uint32_t)ebb_poisson(node, parameters.fed_larvae);
    fed_larvae[1] = some_of(node, fed_larvae[0], infected_share);
    fed_larvae[0] -= fed_larvae[1];
    const uint32_t adults = (uint32_t)ebb_poisson(node, parameters.adults),
                   infected = some_of(node, adults, infected_share);
    set_questing(node, site, ADULT, 0, adults - infected);
    set_questing(node, site, ADULT, 1, infected);
    for (int stage = 0; stage < STAGES; stage++)
        ebb_node_schedule(node, stage, emerges[stage] + EMERGENCE_DAYS * ebb_uniform(node));
    ebb_node_schedule(node, CENSUS, CENSUS_DAYS * ebb_uniform(node));
}

static void init(struct ebb_process *node, void *state)
{
    struct site *site = state;
    const double column = ebb_node_column(node), row = ebb_node_row(node),
                 nodes = parameters.columns * parameters.rows;
    const bool in_band =
        column >= parameters.band_start && column < parameters.band_start + parameters.band_columns;
    const double crowding =
        (in_band ? parameters.band_factor : 1) /
        (1 + (parameters.band_factor - 1) * parameters.band_columns / parameters.columns);
    const bool in_focus =
        NODE_M * hypot(column + 0.5 - parameters.columns / 2, row + 0.5 - parameters.rows / 2) <=
        parameters.focus_m;
    place_ticks(node, site, in_focus ? parameters.infected_ticks : 0);
    site->has_nest = ebb_chance(node, crowding * parameters.nests / nodes);
    struct animal *mouse = site->has_nest && ebb_chance(node, parameters.mice / parameters.nests)
                               ? add_animal(node, false)
                               : NULL;
    if (mouse)
        settle(node, site, mouse);
    if (mouse && in_focus && ebb_chance(node, parameters.infected_mice))
        infect(node, mouse);
    const bool has_deer =
        ebb_chance(node, crowding * parameters.deer / nodes) && add_animal(node, true);
    ebb_add(node, AT_START, (mouse != NULL) + has_deer);
}

static void finish(struct ebb_process *node, void *state)
{
    const struct site *site = state;
    for (const void *animal = NULL; (animal = ebb_object_next(node, animal));)
        ebb_add(node, ALIVE, 1);
    const uint32_t infected = site->questing[NYMPH][1] + site->questing[ADULT][1];
    ebb_add(node, BORN, site->born);
    ebb_add(node, DIED, site->died);
    ebb_add(node, ON_THE_WAY, (double)ebb_objects_under_way(node));
    ebb_add(node, INFECTIONS, site->infections);
    ebb_add(node, QUESTING_INFECTED, infected);
    ebb_tally(node, (size_t)ebb_self(node) * NODE_TALLIES + INFECTED_TICKS, infected);
    ebb_tally(node, (size_t)ebb_self(node) * NODE_TALLIES + FIRST_INFECTED_DAY,
              (int64_t)site->first_infected_day);
}

struct ebb_lattice forest = {
    .node_bytes = sizeof(struct site),
    .object_bytes = sizeof(struct animal),
    .room = 8,
    .node_events = NODE_EVENTS,
    .object_events = ANIMAL_EVENTS,
    .init = init,
    .node_event = node_event,
    .object_event = animal_event,
    .move_in = move_in,
    .finish = finish,
};
