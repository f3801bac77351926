/* Gives each site its own list of lanes, for frames that windows cannot cover.
 *
 * A lane names a neighbour, and has that bond's packed densities. Pair energies are too many to
 * keep for each bond, so they are read from a small table of straight lines. */
#pragma once

#include "swaps/packing.h"

enum { FRACTION_BITS = 16 };

/* A site's list is made of rows, each with a word for every lane. These are the first rows. */
enum {
    NEIGHBOUR_ROW, /* the neighbour, or the site itself in a lane that only fills a block */
    /* The bin of the bond's length, times the number of species. Below that, in FRACTION_BITS, is
     * how far through the bin the length is. */
    LENGTH_ROW,
    DENSITY_ROWS, /* [receivers][species], as from packing_add_terms */
};

/* A difference of pair energies over one bin. */
typedef struct {
    float start;
    float rise; /* for each unit of the fraction */
} PairLine;

typedef struct {
    long *first;      /* [sites + 1] the lanes of all earlier sites */
    long rows;        /* in each list */
    Word *list;       /* for each site in turn, [rows][its lanes] */
    PairLine *pair;   /* [pair_index(X, Y)][bins][Z] V_YZ - V_XZ, for X < Y */
    long pair_stride; /* from one pair to the next */
    /* [sites] The most by which the lines miss a site's change of pair energy. It is large where a
     * bond is near a jump in a table, so one limit for all sites would not do. */
    double *pair_error;
    double pair_magnitude; /* no sum of the lines' magnitudes over a site's bonds is more */
} LaneLists;

/* Says whether the lists would fit in a modest part of the memory. */
bool lane_lists_suit(const Sites *sites);
bool lane_lists_create(LaneLists *lists, const Sites *sites, const Packing *packing,
                       Report *report);
void lane_lists_free(LaneLists *lists);

/* For each lane of a site, copies the neighbour's word from `words`, and the line that it has in
 * the table of a pair of species. Scalar loads do this at least as fast as gather instructions. */
void lane_lists_fetch(const LaneLists *lists, long site, int pair, const Word *words, Word *word,
                      PairLine *line);

static inline long lane_lists_lanes(const LaneLists *lists, long site) {
    return lists->first[site + 1] - lists->first[site];
}

static inline Word *lane_lists_row(const LaneLists *lists, long site, long row) {
    return lists->list + lists->first[site] * lists->rows + row * lane_lists_lanes(lists, site);
}
