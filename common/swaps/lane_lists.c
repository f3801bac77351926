/* Lists each site's bonds in lanes, tabulates the pair energies, and measures that table's error at
 * every bond. */
#include "swaps/lane_lists.h"

#include "base/memory.h"

enum {
    BINS = 1024, /* they divide the lengths of the bonds evenly; one more, after them, has zeros */
    FRACTIONS = 1 << FRACTION_BITS,
};

#define MOST_BYTES 4e9

/* The pair energies at the edges of the bins, in double precision. */
typedef struct {
    double shortest, width;
    int pairs;
    double energy[BINS + 1][MOST_PACKED_PAIRS];
    double magnitude[BINS + 1]; /* the largest of each edge's energies */
} Edges;

bool lane_lists_suit(const Sites *sites) {
    double rows = DENSITY_ROWS + sites->potential.receivers * sites->potential.species.count;
    double lanes = (double)sites->graph.sites * (double)whole_lane_blocks(sites->graph.most_bonds);
    return sites->graph.most_bonds <= MOST_LANES && lanes * rows * sizeof(Word) <= MOST_BYTES;
}

static double shortest_bond(const Sites *sites) {
    const Graph *graph = &sites->graph;
    long bonds = graph->on_lattice ? graph->most_bonds : graph_total_bonds(graph);
    double shortest = INFINITY;
    for (long k = 0; k < bonds; k++)
        shortest = MIN(shortest, graph->distance[k]);
    return shortest < sites->potential.cutoff ? shortest : sites->potential.cutoff / 2;
}

/* Fills energy[pair_index] with V(r), carried on to the cutoff itself. */
static inline void pair_energies(const Potential *potential, int pairs, double r, double *energy) {
    double fraction;
    long piece = spline_locate(potential->pair, r, &fraction);
    double inverse = 1 / r;
    for (int pair = 0; pair < pairs; pair++)
        energy[pair] = spline_piece_value(&potential->pair[pair], piece, fraction) * inverse;
}

static void find_edges(Edges *edges, const Sites *sites) {
    edges->shortest = shortest_bond(sites);
    edges->width = (sites->potential.cutoff - edges->shortest) / BINS;
    edges->pairs = species_pair_count(sites->potential.species.count);
    for (int edge = 0; edge <= BINS; edge++) {
        double *energy = edges->energy[edge];
        pair_energies(&sites->potential, edges->pairs, edges->shortest + edge * edges->width,
                      energy);
        for (int pair = 0; pair < edges->pairs; pair++)
            edges->magnitude[edge] = MAX(edges->magnitude[edge], fabs(energy[pair]));
    }
}

static void tabulate_lines(const Edges *edges, int species, int x, int y, PairLine *lines) {
    for (long bin = 0; bin < BINS; bin++)
        for (int z = 0; z < species; z++) {
            int from = pair_index(x, z);
            int to = pair_index(y, z);
            double start = edges->energy[bin][to] - edges->energy[bin][from];
            double end = edges->energy[bin + 1][to] - edges->energy[bin + 1][from];
            lines[bin * species + z] =
                (PairLine){.start = (float)start, .rise = (float)((end - start) / FRACTIONS)};
        }
}

/* Returns the most by which a straight line across the bin misses any pair energy at r. */
static double line_error(const Edges *edges, const Potential *potential, long bin, double fraction,
                         double r) {
    double energy[MOST_PACKED_PAIRS];
    pair_energies(potential, edges->pairs, r, energy);
    const double *start = edges->energy[bin];
    const double *end = edges->energy[bin + 1];
    double error = 0;
    for (int pair = 0; pair < edges->pairs; pair++) {
        double miss = fabs(start[pair] + (end[pair] - start[pair]) * fraction - energy[pair]);
        error = MAX(error, miss);
    }
    return error;
}

/* Fills a site's row of lengths, and its error. It raises the lists' magnitude to hold its own. */
static void list_lengths(LaneLists *lists, const Sites *sites, const Edges *edges, long site) {
    long species = sites->potential.species.count;
    const double *distance = graph_distances(&sites->graph, site);
    int bonds = graph_bonds(&sites->graph, site);
    long lanes = lane_lists_lanes(lists, site);
    Word *length = lane_lists_row(lists, site, LENGTH_ROW);
    double per_length = FRACTIONS / edges->width;
    double error = 0;
    double magnitude = 0;
    for (long k = 0; k < lanes; k++) {
        length[k] = (Word)(BINS * species * FRACTIONS);
        if (k >= bonds || distance[k] >= sites->potential.cutoff)
            continue;
        long place = (long)((distance[k] - edges->shortest) * per_length);
        place = MIN(place, (long)BINS * FRACTIONS - 1);
        long bin = place / FRACTIONS;
        long fraction = place % FRACTIONS;
        length[k] = (Word)(bin * species * FRACTIONS + fraction);
        error +=
            line_error(edges, &sites->potential, bin, (double)fraction / FRACTIONS, distance[k]);
        magnitude += MAX(edges->magnitude[bin], edges->magnitude[bin + 1]);
    }
    /* A change of species is a difference of two pair energies. */
    lists->pair_error[site] = 2 * error;
    lists->pair_magnitude = MAX(lists->pair_magnitude, 2 * magnitude);
}

static void list_neighbours(LaneLists *lists, const Sites *sites, const Packing *packing,
                            long site) {
    const Graph *graph = &sites->graph;
    long lanes = lane_lists_lanes(lists, site);
    int bonds = graph_bonds(graph, site);
    Word *neighbour = lane_lists_row(lists, site, NEIGHBOUR_ROW);
    for (long k = 0; k < lanes; k++)
        neighbour[k] = (Word)(k < bonds ? site + graph_offsets(graph, site)[k] : site);
    /* U is not linear, so bonds to the same site must change its density in one step. */
    int lane_of_bond[MOST_LANES];
    for (int k = 0; k < bonds; k++)
        lane_of_bond[k] = graph_first_bond_to_same_site(graph, site, k);
    packing_add_terms(packing, sites, site, lane_of_bond, lanes,
                      lane_lists_row(lists, site, DENSITY_ROWS));
}

bool lane_lists_create(LaneLists *lists, const Sites *sites, const Packing *packing,
                       Report *report) {
    const Graph *graph = &sites->graph;
    int species = packing->species;
    *lists = (LaneLists){.rows = DENSITY_ROWS + (long)packing->receivers * species,
                         .pair_stride = (BINS + 1L) * species};
    if (!NEW_ALIGNED(lists->first, graph->sites + 1, report))
        return false;
    for (long site = 0; site < graph->sites; site++)
        lists->first[site + 1] = lists->first[site] + whole_lane_blocks(graph_bonds(graph, site));
    Edges *edges;
    if (!NEW_ALIGNED(lists->list, lists->first[graph->sites] * lists->rows, report) ||
        !NEW_ALIGNED(lists->pair, species_pair_count(species) * lists->pair_stride, report) ||
        !NEW(lists->pair_error, graph->sites, report) || !NEW(edges, 1, report))
        return false;
    find_edges(edges, sites);
    for (int y = 0; y < species; y++)
        for (int x = 0; x < y; x++)
            tabulate_lines(edges, species, x, y,
                           lists->pair + pair_index(x, y) * lists->pair_stride);
    for (long site = 0; site < graph->sites; site++) {
        list_neighbours(lists, sites, packing, site);
        list_lengths(lists, sites, edges, site);
    }
    free(edges);
    return true;
}

void lane_lists_free(LaneLists *lists) {
    free(lists->first);
    free(lists->list);
    free(lists->pair);
    free(lists->pair_error);
    *lists = (LaneLists){0};
}

void lane_lists_fetch(const LaneLists *lists, long site, int pair, const Word *words, Word *word,
                      PairLine *line) {
    const Word *neighbour = lane_lists_row(lists, site, NEIGHBOUR_ROW);
    const Word *length = lane_lists_row(lists, site, LENGTH_ROW);
    const PairLine *lines = lists->pair + pair * lists->pair_stride;
    long lanes = lane_lists_lanes(lists, site);
#pragma GCC unroll 8
    for (long k = 0; k < lanes; k++) {
        Word fetched = words[neighbour[k]];
        word[k] = fetched;
        line[k] = lines[(length[k] >> FRACTION_BITS) + (fetched & SPECIES_MASK)];
    }
}
