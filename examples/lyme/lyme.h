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
    double eggs, hatching, moulting, most_larvae;
    double interval; /* between the rows of population.csv */
};

extern struct parameters parameters;

/* What is followed over time. Ticks come by stage: all that are unfed, and then the infected. */
enum quantity { MICE, INFECTED_MICE, DEER, BIRTHS, DEATHS, TICKS, QUANTITIES = TICKS + 2 * STAGES };

/*
 * The tallies: first these for each node, and then the changes of each quantity in each interval.
 */
enum node_tally { INFECTED_TICKS, FIRST_INFECTED_DAY, NODE_TALLIES };

enum { MAX_INTERVALS = 4000, NODE_M = 20 };

static inline size_t first_change(void)
{
    return NODE_TALLIES * (size_t)(parameters.columns * parameters.rows);
}

/* Row 0 is the start. A long run gets longer intervals. */
double interval_days(double end);

extern const char *const total_names[];

/* All but its size and its lookahead. */
extern struct ebb_lattice forest;

void report(struct ebb_report *files, const int64_t *tallies);

#endif
