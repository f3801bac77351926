/* The state of the vector kernel: a word for each site, the lanes that lead to its neighbours, and
 * the table that prices a change in their densities. */
#pragma once

#include "swaps/exact_energy.h"
#include "swaps/lane_lists.h"
#include "swaps/lattice_windows.h"
#include "swaps/screen.h"
#include "swaps/slope_table.h"

/* What was done for some swaps. */
typedef struct {
    long attempted, accepted;
    long screened;     /* that the screen looked at */
    long screened_out; /* that it rejected */
    long passes;       /* over a swap's lanes, to find the least certain */
    long lanes;        /* whose estimates were replaced from U's own table */
    long pair_sums;    /* swaps whose pair energy was summed in double precision */
    long full_sums;    /* swaps whose densities were, too */
} SwapCounts;

typedef struct {
    SlopeTable slopes;
    Sites *sites;
    Packing packing;
    ExactEnergy exact;
    bool has_windows; /* or else it has lists */
    LatticeWindows windows;
    LaneLists lists;
    Word *word; /* with lists, [sites]; with windows, in their layout */
    /* [species] What U's curvature can add to the error of an energy that is taken at a word. */
    double curvature_error[PACKED_SPECIES];
    /* [species] The pieces of U's own table, for each unit of a word. */
    double pieces_per_unit[PACKED_SPECIES];
    double common_error; /* the part of a swap's error that is the same for all swaps */
    Screen screen;
    SwapCounts counts;
} PackedSites;

/* This takes EAM with up to eight species, unless the cell is thinner than the cutoff. */
bool packed_sites_suit(const Sites *sites);
/* The vectors that will use it hold `width` lanes, and look up a table of `entries` entries. Free
 * it in any case. */
bool packed_sites_create(PackedSites *packed, Sites *sites, int width, int entries, Report *report);
void packed_sites_free(PackedSites *packed);

/* Fits the slopes to the densities that the sites have now. Returns the pieces of U it checked. */
long packed_sites_refit(PackedSites *packed);

/* Makes the screen valid for the words as they are now, if it can. With `widen`, it also keeps the
 * limits that it had. */
void packed_sites_build_screen(PackedSites *packed, bool widen);

static inline long packed_sites_most_lanes(const PackedSites *packed) {
    return packed->has_windows ? packed->windows.lanes
                               : whole_lane_blocks(packed->sites->graph.most_bonds);
}

/* An energy that is known to within an error. */
typedef struct {
    double value, error;
} Estimate;

/* Adds the change of a site's embedding energy, from U's own table, when its word changes. */
static inline void packed_add_embedding_change(const PackedSites *packed, Word before, Word after,
                                               Estimate *sum) {
    const Packing *packing = &packed->packing;
    const Potential *potential = &packed->sites->potential;
    int x = word_species(before);
    int y = word_species(after);
    int old_receiver = packing_receiver(packing, x);
    int new_receiver = packing_receiver(packing, y);
    double old_unit = packing->unit[old_receiver];
    double new_unit = packing->unit[new_receiver];
    Curve from = potential_embedding(potential, x, old_unit * word_density(before));
    Curve to = potential_embedding(potential, y, new_unit * word_density(after));
    double old_slope = from.slope * old_unit;
    double new_slope = to.slope * new_unit;
    /* If both words are of the same density, they share its error, which then mostly cancels. */
    double sensitivity = old_receiver == new_receiver ? fabs(new_slope - old_slope)
                                                      : fabs(new_slope) + fabs(old_slope);
    sum->value += to.value - from.value;
    sum->error += sensitivity * packing->word_error + fabs(new_slope) * packing->step_error +
                  packed->curvature_error[x] + packed->curvature_error[y];
}
