/* Sums densities and pair energies over the graph: from a table on a lattice, and otherwise from
 * the potential's splines. */
#include "swaps/exact_energy.h"

#include "base/memory.h"
#include "base/simd.h"

enum { PARTS = 4, BLOCK = 64 };

/* This views SiteTerms as one vector. */
typedef double TermVector __attribute__((vector_size(sizeof(SiteTerms)), may_alias));

static inline SiteTerms bond_terms(const Potential *potential, int x, int y, double r) {
    if (r >= potential->cutoff)
        return (SiteTerms){0};
    const Spline *density = potential_density_table(potential, potential_receiver(potential, x), y);
    double fraction;
    long piece = spline_locate(density, r, &fraction);
    return (SiteTerms){
        .density = spline_piece_value(density, piece, fraction),
        .pair = spline_piece_value(&potential->pair[pair_index(x, y)], piece, fraction) / r};
}

bool exact_energy_create(ExactEnergy *exact, Sites *sites, Report *report) {
    *exact = (ExactEnergy){.sites = sites};
    const Graph *graph = &sites->graph;
    int n = sites->potential.species.count;
    if (!graph->on_lattice)
        return true;
    if (!NEW_ALIGNED(exact->term, (long)n * graph->most_bonds * PACKED_SPECIES, report))
        return false;
    SiteTerms *term = exact->term;
    for (int x = 0; x < n; x++)
        for (int k = 0; k < graph->most_bonds; k++, term += PACKED_SPECIES)
            for (int y = 0; y < n; y++)
                term[y] = bond_terms(&sites->potential, x, y, graph->distance[k]);
    return true;
}

void exact_energy_free(ExactEnergy *exact) {
    free(exact->term);
    exact->term = NULL;
}

static inline SiteTerms add_terms(SiteTerms a, SiteTerms b) {
    return (SiteTerms){.density = a.density + b.density, .pair = a.pair + b.pair};
}

INLINE SiteTerms lattice_site_terms(const ExactEnergy *exact, long site) {
    const Graph *graph = &exact->sites->graph;
    const uint8_t *type = exact->sites->occupancy.type + site;
    const int32_t *offset = graph_offsets(graph, site);
    long bonds = graph->most_bonds;
    const TermVector *term = (const TermVector *)exact->term + *type * bonds * PACKED_SPECIES;
    /* With several sums, an addition need not wait for the one before. */
    TermVector part[PARTS] = {{0}};
    long k = 0;
    for (; k + PARTS <= bonds; k += PARTS)
        for (long i = 0; i < PARTS; i++)
            part[i] += term[(k + i) * PACKED_SPECIES + type[offset[k + i]]];
    TermVector sum = (part[0] + part[1]) + (part[2] + part[3]);
    for (; k < bonds; k++)
        sum += term[k * PACKED_SPECIES + type[offset[k]]];
    return (SiteTerms){.density = sum[0], .pair = sum[1]};
}

SiteTerms exact_site_terms(const ExactEnergy *exact, long site) {
    if (exact->term)
        return lattice_site_terms(exact, site);
    const Sites *sites = exact->sites;
    const uint8_t *type = sites->occupancy.type + site;
    const int32_t *offset = graph_offsets(&sites->graph, site);
    const double *distance = graph_distances(&sites->graph, site);
    int bonds = graph_bonds(&sites->graph, site);
    SiteTerms sum = {0};
    for (int k = 0; k < bonds; k++)
        sum = add_terms(sum, bond_terms(&sites->potential, *type, type[offset[k]], distance[k]));
    return sum;
}

double exact_total_energy(const ExactEnergy *exact, DensityRange *densities) {
    const Sites *sites = exact->sites;
    long double total = 0;
    /* The lookups of U are kept apart from the sums, so that their cache misses overlap. */
    for (long first = 0; first < sites->graph.sites; first += BLOCK) {
        long count = MIN(BLOCK, sites->graph.sites - first);
        SiteTerms sum[BLOCK];
        for (long i = 0; i < count; i++)
            sum[i] = exact->term ? lattice_site_terms(exact, first + i)
                                 : exact_site_terms(exact, first + i);
        for (long i = 0; i < count; i++) {
            int x = sites->occupancy.type[first + i];
            density_range_add(densities, sum[i].density);
            total +=
                potential_embedding(&sites->potential, x, sum[i].density).value + sum[i].pair / 2;
        }
    }
    return (double)total;
}

static void exchange_species(const ExactEnergy *exact, long a, long b) {
    uint8_t *type = exact->sites->occupancy.type;
    uint8_t held = type[a];
    type[a] = type[b];
    type[b] = held;
}

/* Returns the change in the energy of a site's bonds if it took the species of `partner`. A swap
 * of the two does not change a bond between them. */
static double site_pair_change(const Sites *sites, long site, long partner) {
    const Potential *potential = &sites->potential;
    const uint8_t *type = sites->occupancy.type;
    const int32_t *offset = graph_offsets(&sites->graph, site);
    const double *distance = graph_distances(&sites->graph, site);
    double change = 0;
    for (int k = 0; k < graph_bonds(&sites->graph, site); k++) {
        long other = site + offset[k];
        if (other == partner || distance[k] >= potential->cutoff)
            continue;
        const Spline *before = &potential->pair[pair_index(type[site], type[other])];
        const Spline *after = &potential->pair[pair_index(type[partner], type[other])];
        double fraction;
        long piece = spline_locate(before, distance[k], &fraction);
        double difference = spline_piece_value(after, piece, fraction) -
                            spline_piece_value(before, piece, fraction);
        change += difference / distance[k];
    }
    return change;
}

double exact_pair_change(const ExactEnergy *exact, long a, long b) {
    return site_pair_change(exact->sites, a, b) + site_pair_change(exact->sites, b, a);
}

/* Changes a site's species to y, and returns the change of the embedding energy. */
static double change_species(const ExactEnergy *exact, long site, uint8_t y) {
    const Potential *potential = &exact->sites->potential;
    const Graph *graph = &exact->sites->graph;
    uint8_t *type = exact->sites->occupancy.type + site;
    const int32_t *offset = graph_offsets(graph, site);
    int bonds = graph_bonds(graph, site);
    int x = *type;
    double step[MOST_LANES] = {0}; /* in each neighbour's density, at the first bond to it */
    for (int k = 0; k < bonds; k++) {
        int z = type[offset[k]];
        double r = graph_distances(graph, site)[k];
        step[graph_first_bond_to_same_site(graph, site, k)] +=
            bond_terms(potential, z, y, r).density - bond_terms(potential, z, x, r).density;
    }
    double change = 0;
    for (int k = 0; k < bonds; k++) {
        if (step[k] == 0)
            continue;
        int z = type[offset[k]];
        double density = exact_site_terms(exact, site + offset[k]).density;
        change += potential_embedding(potential, z, density + step[k]).value -
                  potential_embedding(potential, z, density).value;
    }
    change -= potential_embedding(potential, x, exact_site_terms(exact, site).density).value;
    *type = y;
    return change + potential_embedding(potential, y, exact_site_terms(exact, site).density).value;
}

double exact_embedding_change(const ExactEnergy *exact, long a, long b) {
    uint8_t x = exact->sites->occupancy.type[a];
    uint8_t y = exact->sites->occupancy.type[b];
    double change = change_species(exact, a, y);
    change += change_species(exact, b, x);
    exchange_species(exact, a, b);
    return change;
}
