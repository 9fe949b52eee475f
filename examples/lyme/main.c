/*
 * The Lyme model's entry point: its parameters with their defaults, the options that set them, and
 * the checks of their combinations. docs/lyme.md gives the source of each default.
 */
#include "lyme.h"

struct parameters parameters = {
    .columns = 100,
    .rows = 100,
    .nests = 5000,
    .mice = 3900,
    .deer = 80,
    .band_factor = 2,
    .fed_larvae = 40,
    .adults = 4,
    .focus_m = 150,
    .infected_ticks = 0.25,
    .infected_mice = 0.25,
    .mouse_death = 0.012,
    .deer_death = 0.0005,
    .tick_death = 0.006,
    .litter = 4,
    .litter_interval = 40,
    .winter_breeding = 0.5,
    .relocation = 0.03,
    .search = 30,
    .deer_moves = 8,
    .deer_stride = 5,
    .crossing = 0.002,
    .mouse_bite = 0.05,
    .deer_bite = 0.3,
    .other_hosts = 0.3,
    .feeding = 3,
    .adult_feeding = 7,
    .to_mouse = 1,
    .to_tick = 0.6,
    .eggs = 3000,
    .hatching = 0.4,
    .moulting = 0.5,
    .max_larvae = 1200,
    .interval = 7,
};

static struct parameters *const p = &parameters;

static const char *configure(struct ebb_model *model)
{
    const double crowding = p->band_columns > 0 ? p->band_factor : 1;
    if (p->mice > p->nests)
        return "there are more mice than nests; each mouse starts in a nest of its own";
    if (p->band_start + p->band_columns > p->columns)
        return "band-start and band-columns reach beyond the columns";
    if (crowding * (p->nests > p->deer ? p->nests : p->deer) >
        p->rows * (p->columns + (crowding - 1) * p->band_columns))
        return "there are more nests or deer than nodes for them; lower those, or raise columns "
               "and rows";
    forest.columns = (uint32_t)p->columns;
    forest.rows = (uint32_t)p->rows;
    forest.least_move = p->crossing;
    model->tallies = first_change() + (size_t)MAX_INTERVALS * QUANTITIES;
    return ebb_lattice_apply(model, &forest);
}

static const struct ebb_option options[] = {
    {"columns", "of nodes of 20 m", &parameters.columns, 1, 10000, .is_whole = true},
    {"rows", "of nodes", &parameters.rows, 1, 10000, .is_whole = true},
    {"nests", "nodes where a mouse can live, on average", &parameters.nests, 1, .most = 1e8},
    {"mice", "at the start, on average", &parameters.mice, 0, .most = 1e8},
    {"deer", "at the start, on average", &parameters.deer, 0, .most = 1e8},
    {"band-start", "the first column of a crowded band", &parameters.band_start, 0, 10000,
     .is_whole = true},
    {"band-columns", "its width", &parameters.band_columns, 0, 10000, .is_whole = true},
    {"band-factor", "how much denser nests and deer are there", &parameters.band_factor, 1,
     .most = 1000},
    {"fed-larvae", "on each node at the start", &parameters.fed_larvae, 0, .most = 1e5},
    {"adults", "questing on each node at the start", &parameters.adults, 0, .most = 1e5},
    {"focus", "the radius of the first infection, in metres", &parameters.focus_m, 0, .most = 1e6},
    {"infected-ticks", "their share in the focus", &parameters.infected_ticks, 0, .most = 1},
    {"infected-mice", "their share in the focus", &parameters.infected_mice, 0, .most = 1},
    {"mouse-death", "a day", &parameters.mouse_death, 0, .most = 10},
    {"deer-death", "a day; as many are born", &parameters.deer_death, 0, .most = 0.1},
    {"tick-death", "a day, while questing", &parameters.tick_death, 0, .most = 10},
    {"litter", "young that are weaned", &parameters.litter, 0, 7, .is_whole = true},
    {"litter-interval", "a female's, in days", &parameters.litter_interval, 1, .most = 1e6},
    {"winter-breeding", "as a share of summer's", &parameters.winter_breeding, 0, .most = 1},
    {"relocation", "how often a mouse leaves its nest, a day", &parameters.relocation, 0,
     .most = 100},
    {"search", "nodes that a mouse tries before it dies", &parameters.search, 1, 1e6,
     .is_whole = true},
    {"deer-moves", "to another node, a day", &parameters.deer_moves, 0, .most = 1e4},
    {"deer-stride", "the most nodes in one such move", &parameters.deer_stride, 1, 1000,
     .is_whole = true},
    {"crossing", "days from node to node: the lookahead", &parameters.crossing, 1e-6, .most = 10},
    {"mouse-bite", "a tick's chance at a mouse, every two days", &parameters.mouse_bite, 0,
     .most = 1},
    {"deer-bite", "an adult's chance at a passing deer", &parameters.deer_bite, 0, .most = 1},
    {"other-hosts", "the share of leftover ticks that other animals feed", &parameters.other_hosts,
     0, .most = 1},
    {"feeding", "days on a mouse", &parameters.feeding, 0.01, .most = 100},
    {"adult-feeding", "days on a deer", &parameters.adult_feeding, 0.01, .most = 100},
    {"to-mouse", "the chance that an infected tick infects", &parameters.to_mouse, 0, .most = 1},
    {"to-tick", "the chance that an infected mouse infects", &parameters.to_tick, 0, .most = 1},
    {"eggs", "of a fed female", &parameters.eggs, 0, .most = 1e5},
    {"hatching", "the share of eggs that become larvae", &parameters.hatching, 0, .most = 1},
    {"moulting", "the share of fed ticks that reach the next stage", &parameters.moulting, 0,
     .most = 1},
    {"most-larvae", "on one node", &parameters.max_larvae, 0, .most = 1e6},
    {"interval", "days between the rows of population.csv", &parameters.interval, 0.01,
     .most = 1e6},
    {0},
};

int main(int argc, char **argv)
{
    const struct ebb_model model = {
        .about = "Lyme disease among mice, deer and ticks. Time is in days. With -o it writes\n"
                 "population.csv, spread.csv and their plots.",
        .options = options,
        .configure = configure,
        .end = 730,
        .load_span = 0.2,
        .totals = total_names,
        .report = report,
    };
    return ebb_main(&model, argc, argv);
}
