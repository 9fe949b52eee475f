/*
 * Lyme disease, after Deelman and Szymanski (2002). Mice and deer are individuals on nodes of 20 m.
 * Ticks are counts, by stage and infection. Time is in days from the first of January.
 * docs/lyme.md describes the model and says where each rate comes from.
 */
#ifndef EXAMPLES_LYME_LYME_H
#define EXAMPLES_LYME_LYME_H

#include <ebbwave_files.h>
#include <ebbwave_lattice.h>

enum stage { LARVA, NYMPH, ADULT, STAGES };

struct parameters {
    double columns, rows, nests, mice, deer;
    double band_start, band_columns, band_factor;
    double fed_larvae, adults; /* on each node at the start */
    double focus_m, infected_ticks, infected_mice;
    double mouse_death, deer_death, tick_death;
    double litter, litter_interval, winter_breeding, relocation, search, deer_moves, deer_stride,
        crossing;
    double mouse_bite, deer_bite, other_hosts, feeding, adult_feeding;
    double to_mouse, to_tick;
    double eggs, hatching, moulting, max_larvae;
    double interval; /* days between the rows of population.csv */
};

extern struct parameters parameters;

/* These are followed over time. Each stage of tick has two: all unfed ones, and the infected. */
enum quantity { MICE, INFECTED_MICE, DEER, BIRTHS, DEATHS, TICKS, QUANTITIES = TICKS + 2 * STAGES };

/*
 * The tallies start with these for each node. The change of each quantity in each interval follows,
 * from first_change() on.
 */
enum node_tally { INFECTED_TICKS, FIRST_INFECTED_DAY, NODE_TALLIES };

enum { MAX_INTERVALS = 4000, NODE_M = 20 };

static inline size_t first_change(void)
{
    return NODE_TALLIES * (size_t)(parameters.columns * parameters.rows);
}

/* Returns the days between two rows of the time series, which are more in a long run. */
double interval_days(double end);

extern const char *const total_names[];

/* configure() has yet to set this lattice's size and lookahead. */
extern struct ebb_lattice forest;

void report(struct ebb_report *files, const int64_t *tallies);

#endif
