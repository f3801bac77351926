/* Packs a site's density and species into one word of 32 bits, so that a vector holds many sites.
 *
 * The species is in the lowest three bits, and the rest is the density in fixed point. A neighbour
 * that changes species takes away one rounded term and adds another. Integer sums are exact, so a
 * word never drifts: it stays within a known distance of the true density. */
#pragma once

#include "swaps/sites.h"

typedef uint32_t Word;

enum {
    PACKED_SPECIES = 8, /* the most that a word can tell apart */
    MOST_PACKED_PAIRS = PACKED_SPECIES * (PACKED_SPECIES + 1) / 2,
    SPECIES_MASK = PACKED_SPECIES - 1,
    QUANTUM = PACKED_SPECIES, /* packed densities are multiples of this many units */
    /* A lane is the place of one neighbour in a site's vectors. Sites have whole blocks of them. */
    LANE_BLOCK = 16,
    MOST_LANES = 30 * LANE_BLOCK,
};

/* The arrays have an item for each receiver; see Potential. */
typedef struct {
    int species, receivers;
    double unit[PACKED_SPECIES];            /* the density for which a word's 1 stands */
    DensityRange reachable[PACKED_SPECIES]; /* no arrangement gives a density outside this */
    double largest_step[PACKED_SPECIES];    /* the most that one atom's species changes a density */
    double word_error;                      /* the most by which a word is wrong, in units */
    double step_error;                      /* the same for a change of a word */
} Packing;

/* Returns false if the densities are not finite. No site may have more than MOST_LANES bonds. */
bool packing_choose(Packing *packing, const Sites *sites);

/* Adds what each of a site's bonds would give a density to `terms`, which is
 * [receivers][species][lanes]. Bond k has the lane lane_of_bond[k]. */
void packing_add_terms(const Packing *packing, const Sites *sites, long site,
                       const int *lane_of_bond, long lanes, Word *terms);

static inline int packing_receiver(const Packing *packing, int x) {
    return packing->receivers > 1 ? x : 0;
}

/* Rounds a density to the nearest quantum. */
static inline Word packing_round(const Packing *packing, int receiver, double density) {
    double quanta = density / (QUANTUM * packing->unit[receiver]);
    return (Word)(int32_t)(quanta + copysign(0.5, quanta)) * QUANTUM;
}

static inline int word_species(Word word) {
    return (int)(word & SPECIES_MASK);
}

/* Returns a word's density in units. */
static inline int32_t word_density(Word word) {
    return (int32_t)(word & ~(Word)SPECIES_MASK);
}

static inline long whole_lane_blocks(long lanes) {
    return (lanes + LANE_BLOCK - 1) / LANE_BLOCK * LANE_BLOCK;
}
