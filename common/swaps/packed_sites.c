/* Sets up the vector kernel's words and tables, and keeps the tables fitted to the densities. */
#include "swaps/packed_sites.h"

#include "base/memory.h"

enum {
    SAMPLED_ATOMS = 2048, /* of each species, to find its range of densities */
    LANE_ROUNDINGS = 24,  /* in one lane's estimate, and in the sum across a vector */
};

#define FLOAT_ROUNDING 0x1p-24
#define DOUBLE_ROUND_OFF 1e-10 /* in eV, for all that is summed in double precision */
#define SCREEN_HEADROOM 0.04   /* of the range of the words, on each side, so that it lasts */
#define HEADROOM 0.08          /* of the sampled range, on each side, for the atoms not sampled */

bool packed_sites_suit(const Sites *sites) {
    const Potential *potential = &sites->potential;
    int species = potential->species.count;
    if (!potential->receivers || species < 2 || species > PACKED_SPECIES)
        return false;
    if (sites->graph.self_bonded || !sites->graph.most_bonds)
        return false;
    if (!embeddings_are_regular(potential))
        return false;
    return lattice_windows_suit(&sites->graph) || lane_lists_suit(sites);
}

/* By Taylor's theorem, a word that is wrong by s adds at most |U''| s^2 / 2 to the error. */
static void measure_embeddings(PackedSites *packed) {
    const Packing *packing = &packed->packing;
    for (int x = 0; x < packing->species; x++) {
        int receiver = packing_receiver(packing, x);
        double shift = (packing->word_error + packing->step_error) * packing->unit[receiver];
        DensityRange range = {.low = packing->reachable[receiver].low - shift,
                              .high = packing->reachable[receiver].high + shift};
        double curvature = embedding_largest_curvature(&packed->sites->potential, x, range);
        packed->curvature_error[x] = curvature * shift * shift / 2;
        packed->pieces_per_unit[x] =
            packing->unit[receiver] * packed->sites->potential.embedding[x].per_step;
    }
}

/* Returns the most by which an estimate of one site's change of pair energy is wrong, apart from
 * the error that each list has of its own. */
static double largest_pair_error(const PackedSites *packed) {
    double rounding = packed->slopes.rounding;
    if (!packed->has_windows)
        return rounding * packed->lists.pair_magnitude;
    double largest = 0;
    for (int basis = 0; basis < packed->sites->graph.basis_count; basis++) {
        const Stencil *stencil = &packed->windows.stencil[basis];
        largest = MAX(largest, stencil->pair_error + rounding * stencil->pair_magnitude);
    }
    return largest;
}

/* Sets the words from the species that the sites have. */
static void pack_words(PackedSites *packed) {
    const Packing *packing = &packed->packing;
    long length = packed->windows.length;
    for (long site = 0; site < packed->sites->graph.sites; site++) {
        int x = packed->sites->occupancy.type[site];
        double density = exact_site_terms(&packed->exact, site).density;
        Word word = packing_round(packing, packing_receiver(packing, x), density) + (Word)x;
        if (packed->has_windows)
            lattice_windows_store(&packed->windows, packed->word, site / length, site % length,
                                  word);
        else
            packed->word[site] = word;
    }
}

bool packed_sites_create(PackedSites *packed, Sites *sites, int width, int entries,
                         Report *report) {
    *packed = (PackedSites){.sites = sites, .has_windows = lattice_windows_suit(&sites->graph)};
    if (!packing_choose(&packed->packing, sites))
        return FAIL(report, "the energy is not finite");
    bool ok = packed->has_windows
                  ? lattice_windows_create(&packed->windows, sites, &packed->packing, report)
                  : lane_lists_create(&packed->lists, sites, &packed->packing, report);
    long words = packed->has_windows ? packed->windows.words : sites->graph.sites;
    if (!ok || !NEW_ALIGNED(packed->word, words, report) ||
        !exact_energy_create(&packed->exact, sites, report))
        return false;
    long additions = 2 * packed_sites_most_lanes(packed) / width;
    packed->slopes.segments = entries / packed->packing.species;
    packed->slopes.rounding = FLOAT_ROUNDING * (double)(LANE_ROUNDINGS + additions);
    packed->common_error = DOUBLE_ROUND_OFF + 2 * largest_pair_error(packed);
    measure_embeddings(packed);
    pack_words(packed);
    packed_sites_refit(packed);
    return true;
}

void packed_sites_free(PackedSites *packed) {
    lattice_windows_free(&packed->windows);
    lane_lists_free(&packed->lists);
    screen_free(&packed->screen);
    exact_energy_free(&packed->exact);
    free(packed->word);
    packed->word = NULL;
}

static Word word_of_site(const PackedSites *packed, long site) {
    const LatticeWindows *windows = &packed->windows;
    if (!packed->has_windows)
        return packed->word[site];
    return packed
        ->word[OVERHANG + site / windows->length * windows->stride + site % windows->length];
}

/* Returns the range of the words of species x, from one atom in every `apart`. */
static DensityRange range_of_words(const PackedSites *packed, int x, long apart) {
    const Occupancy *occupancy = &packed->sites->occupancy;
    const Member *member = occupancy->member + occupancy->first[x];
    DensityRange range = NO_DENSITIES;
    for (long i = 0; i < occupancy->count[x]; i += apart)
        density_range_add(&range, (int32_t)word_of_site(packed, member[i].site));
    return range;
}

/* Returns a range that holds nearly every midpoint of a step in the density of species x. One that
 * falls outside costs time, but does no harm. */
static DensityRange likely_midpoints(const PackedSites *packed, int x) {
    long count = packed->sites->occupancy.count[x];
    DensityRange range = range_of_words(packed, x, 1 + count / SAMPLED_ATOMS);
    int receiver = packing_receiver(&packed->packing, x);
    double step = packed->packing.largest_step[receiver] / packed->packing.unit[receiver];
    double room = step / 2 + HEADROOM * (range.high - range.low);
    return (DensityRange){.low = range.low - room, .high = range.high + room};
}

long packed_sites_refit(PackedSites *packed) {
    long checked = 0;
    for (int x = 0; x < packed->packing.species; x++)
        checked += slope_table_fit(&packed->slopes, &packed->sites->potential, &packed->packing, x,
                                   likely_midpoints(packed, x));
    return checked;
}

void packed_sites_build_screen(PackedSites *packed, bool widen) {
    Screen *screen = &packed->screen;
    DensityRange ranges[PACKED_SPECIES];
    for (int x = 0; x < packed->packing.species; x++) {
        DensityRange range = range_of_words(packed, x, 1);
        double room = SCREEN_HEADROOM * (range.high - range.low);
        ranges[x] = (DensityRange){.low = range.low - room, .high = range.high + room};
        if (widen)
            density_range_merge(
                &ranges[x], (DensityRange){.low = screen->lowest[x], .high = screen->highest[x]});
    }
    screen_build(screen, packed->sites, &packed->packing, ranges);
}
