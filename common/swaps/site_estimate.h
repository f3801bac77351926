/* The estimate of one site's change of species, lane by lane, and the last resorts for a swap that
 * two such estimates leave open. */
#pragma once

#include "swaps/packed_sites.h"

/* Where a site and its neighbours are among the words. This never depends on their species. */
typedef struct {
    /* With windows: the first word of each, and of its copy. One with no copy is its own. */
    _Alignas(64) int32_t start[MOST_WINDOWS + LANE_BLOCK / 2];
    int32_t copy[MOST_WINDOWS + LANE_BLOCK / 2];
    long line, place; /* with windows: which line the site is on, and how far along it */
    long site;
} SiteAddress;

/* With lists: the list of a site that the next swap changes between species x and y. */
typedef struct {
    const Word *list;
    long lanes;
    int x, y;
} NextList;

typedef struct {
    _Alignas(64) Word word[MOST_LANES]; /* each neighbour's, before the change */
    Word step[MOST_LANES];              /* what the change adds to it */
    float change[MOST_LANES];           /* of the neighbour's embedding energy */
    float error[MOST_LANES];            /* the most by which that is wrong */
    long lanes;
    const SiteAddress *address;
    NextList next;
    Word old_word, new_word; /* the site's own */
} SiteEstimate;

/* Says whether the swap raises the energy by less than `threshold`. It takes every neighbour's
 * embedding energy from U's own table, and if the words are too coarse even for that, it sums the
 * densities afresh. The occupancy must still be that before the swap. */
bool site_estimates_decide(PackedSites *packed, const SiteEstimate estimate[2], double threshold);
