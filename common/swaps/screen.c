/* Finds the least that a change of species can cost at each bond, and keeps the sums of that. */
#include "swaps/screen.h"

#include "base/memory.h"
#include "swaps/slope_table.h"

enum {
    GROUP = sizeof(Floors) / sizeof(int32_t),
    INTERVALS = 128, /* into which a range of densities is cut, to seek a minimum */
};

#define LARGEST_SUM 5e8   /* in the screen's unit, so that two sums can be added */
#define FINEST_UNIT 1e-6  /* in eV; it is far above any round-off */
#define SAME_LENGTH 1e-13 /* bonds whose lengths differ by a smaller fraction share their terms */

/* The embedding energy of one species, sampled over the range of its densities. */
typedef struct {
    double low, spacing;
    double value[INTERVALS + 1];
    double curvature; /* the largest |U''| within two steps of the range */
} SampledEmbedding;

typedef struct {
    const Sites *sites;
    int species;
    SampledEmbedding embedding[PACKED_SPECIES];
    double own_slope[PACKED_SPECIES][PACKED_SPECIES]; /* [X][Y] of U_Y - U_X, over X's range */
    double *term;                                     /* [X][bonds][Z][Y] in eV */
} Builder;

bool screen_suits(const Sites *sites) {
    return sites->graph.on_lattice && !sites->graph.thin && sites->potential.receivers == 1;
}

static double embedding_at(const Builder *builder, int x, double density) {
    return potential_embedding(&builder->sites->potential, x, density).value;
}

static void sample_embedding(Builder *builder, const Packing *packing, int x, DensityRange words) {
    double margin = packing->word_error + QUANTUM;
    double low = (words.low - margin) * packing->unit[0];
    double high = (words.high + margin) * packing->unit[0];
    double reach = 2 * packing->largest_step[0];
    SampledEmbedding *sampled = &builder->embedding[x];
    sampled->low = low;
    sampled->spacing = (high - low) / INTERVALS;
    sampled->curvature = embedding_largest_curvature(
        &builder->sites->potential, x, (DensityRange){.low = low - reach, .high = high + reach});
    for (int i = 0; i <= INTERVALS; i++)
        sampled->value[i] = embedding_at(builder, x, low + i * sampled->spacing);
}

/* Returns a floor for U_Y(rho + step) - U_X(rho) - slope rho over X's range. Between samples that
 * are h apart, a function strays below them by at most h^2 / 8 times its curvature. */
static double least_change(const Builder *builder, int x, int y, double step, double slope) {
    const SampledEmbedding *from = &builder->embedding[x];
    double least = INFINITY;
    for (int i = 0; i <= INTERVALS; i++) {
        double density = from->low + i * from->spacing;
        double change = embedding_at(builder, y, density + step) - from->value[i] - slope * density;
        least = MIN(least, change);
    }
    double curvature = from->curvature;
    if (y != x) {
        DensityRange range = {.low = from->low, .high = from->low + INTERVALS * from->spacing};
        curvature = embedding_largest_curvature(&builder->sites->potential, y, range);
    }
    double stray = (from->curvature + curvature) * from->spacing * from->spacing / 8;
    return least - stray;
}

/* The site's own change of U is a straight line in its density, which goes into the terms of its
 * bonds, and a remainder. */
static void bound_own_changes(Screen *screen, Builder *builder) {
    ZERO(screen->rest, PACKED_SPECIES);
    for (int x = 0; x < builder->species; x++)
        for (int y = 0; y < builder->species; y++) {
            if (y == x)
                continue;
            const SampledEmbedding *from = &builder->embedding[x];
            double width = INTERVALS * from->spacing;
            double at_low = embedding_at(builder, y, from->low) - from->value[0];
            double at_high = embedding_at(builder, y, from->low + width) - from->value[INTERVALS];
            builder->own_slope[x][y] = (at_high - at_low) / width;
            double rest = least_change(builder, x, y, 0, builder->own_slope[x][y]);
            screen->rest[x][y] += rest;
            screen->rest[y][x] += rest;
        }
}

static double bond_density(const Builder *builder, int y, double r) {
    return potential_density(&builder->sites->potential, 0, y, r).value;
}

/* Fills term[Z][Y] for a site X and a bond of length r. */
static void bound_bond(const Builder *builder, int x, double r, double *term) {
    const Potential *potential = &builder->sites->potential;
    for (int z = 0; z < builder->species; z++)
        for (int y = 0; y < builder->species; y++) {
            if (y == x)
                continue;
            double step = bond_density(builder, y, r) - bond_density(builder, x, r);
            double pair =
                potential_pair(potential, y, z, r).value - potential_pair(potential, x, z, r).value;
            double own = builder->own_slope[x][y] * bond_density(builder, z, r);
            term[z * builder->species + y] = pair + own + least_change(builder, z, z, step, 0);
        }
}

/* Fills the builder's terms for a site X. */
static void bound_bonds(const Builder *builder, int x) {
    const Graph *graph = &builder->sites->graph;
    long size = (long)builder->species * builder->species;
    double *term = builder->term + size * graph->most_bonds * x;
    double length = 0;
    for (int k = 0; k < graph->most_bonds; k++, term += size) {
        if (fabs(graph->distance[k] - length) < SAME_LENGTH * length) {
            COPY(term, term - size, size);
        } else {
            length = graph->distance[k];
            bound_bond(builder, x, length, term);
        }
    }
}

/* Returns a limit on the magnitude of any site's sum of terms. */
static double largest_sum(const Builder *builder) {
    long n = builder->species;
    long bonds = builder->sites->graph.most_bonds;
    double largest = 0;
    for (long i = 0; i < n * bonds * n * n; i++) {
        if (!isfinite(builder->term[i]))
            return INFINITY;
        largest = MAX(largest, fabs(builder->term[i]));
    }
    return largest * (double)bonds;
}

/* A neighbour whose density takes the steps d and d' differs from the sum of the two by at most
 * |U''| |d d'|. By Cauchy and Schwarz, the sum of |d d'| is at most that of d^2. */
static void bound_shared_neighbours(Screen *screen, const Builder *builder) {
    const Graph *graph = &builder->sites->graph;
    double curvature = 0;
    for (int z = 0; z < builder->species; z++)
        curvature = MAX(curvature, builder->embedding[z].curvature);
    for (int y = 0; y < builder->species; y++)
        for (int x = 0; x < y; x++) {
            double squares = 0;
            for (int k = 0; k < graph->most_bonds; k++) {
                double r = graph->distance[k];
                double step = bond_density(builder, y, r) - bond_density(builder, x, r);
                squares += step * step;
            }
            screen->shared[x][y] = curvature * squares;
            screen->shared[y][x] = curvature * squares;
        }
}

/* Rounds the terms down, by one to two units. */
static void round_terms(Screen *screen, const Builder *builder) {
    long n = builder->species;
    for (long row = 0; row < n * builder->sites->graph.most_bonds * n; row++)
        for (long y = 0; y < n; y++)
            screen->term[row * screen->groups + y / GROUP][y % GROUP] =
                (int32_t)floor(builder->term[row * n + y] / screen->unit) - 1;
}

static void sum_site(Screen *screen, const Sites *sites, long site) {
    const uint8_t *type = sites->occupancy.type + site;
    const int32_t *offset = graph_offsets(&sites->graph, site);
    long n = sites->potential.species.count;
    long bonds = sites->graph.most_bonds;
    long groups = screen->groups;
    for (long group = 0; group < groups; group++) {
        const Floors *term = screen->term + *type * bonds * n * groups + group;
        Floors sum = {0};
        for (long k = 0; k < bonds; k++)
            sum += term[(k * n + type[offset[k]]) * groups];
        screen->sum[site * groups + group] = sum;
    }
}

static bool make_room(Screen *screen, const Sites *sites) {
    Report unused = {0};
    long n = sites->potential.species.count;
    screen->groups = (n + GROUP - 1) / GROUP;
    if (!screen->sum && !NEW_ALIGNED(screen->sum, sites->graph.sites * screen->groups, &unused))
        return false;
    return screen->term ||
           NEW_ALIGNED(screen->term, n * sites->graph.most_bonds * n * screen->groups, &unused);
}

bool screen_build(Screen *screen, const Sites *sites, const Packing *packing,
                  const DensityRange *ranges) {
    Report unused = {0};
    long n = packing->species;
    Builder builder = {.sites = sites, .species = packing->species};
    screen->is_valid = false;
    if (!make_room(screen, sites) ||
        !NEW(builder.term, n * sites->graph.most_bonds * n * n, &unused))
        return false;
    for (int x = 0; x < n; x++) {
        screen->lowest[x] = (int32_t)ranges[x].low;
        screen->highest[x] = (int32_t)ranges[x].high;
        sample_embedding(&builder, packing, x, ranges[x]);
    }
    bound_own_changes(screen, &builder);
    bound_shared_neighbours(screen, &builder);
    for (int x = 0; x < n; x++)
        bound_bonds(&builder, x);
    double magnitude = largest_sum(&builder);
    if (isfinite(magnitude)) {
        screen->unit = MAX(FINEST_UNIT, magnitude / LARGEST_SUM);
        round_terms(screen, &builder);
        for (long site = 0; site < sites->graph.sites; site++)
            sum_site(screen, sites, site);
        screen->is_valid = true;
    }
    free(builder.term);
    return screen->is_valid;
}

void screen_free(Screen *screen) {
    free(screen->sum);
    free(screen->term);
    *screen = (Screen){0};
}

/* Updates the sums of a site's neighbours for its change from species x to y. A bond has the same
 * length from either end, so it has the same terms. */
static inline void update_neighbours(Screen *screen, const Sites *sites, long site, long x, long y,
                                     long groups) {
    const uint8_t *type = sites->occupancy.type + site;
    const int32_t *offset = graph_offsets(&sites->graph, site);
    long bonds = sites->graph.most_bonds;
    long row = sites->potential.species.count * groups;
    const Floors *lost = screen->term + x * groups;
    const Floors *gained = screen->term + y * groups;
    Floors *sum = screen->sum + site * groups;
    for (long k = 0; k < bonds; k++) {
        long other = offset[k];
        long first = (type[other] * bonds + k) * row;
        for (long group = 0; group < groups; group++)
            sum[other * groups + group] += gained[first + group] - lost[first + group];
    }
}

void screen_update(Screen *screen, const Sites *sites, long a, long b) {
    long x = sites->occupancy.type[b];
    long y = sites->occupancy.type[a];
    if (screen->groups == 1) { /* a constant lets the compiler drop the inner loop */
        update_neighbours(screen, sites, a, x, y, 1);
        update_neighbours(screen, sites, b, y, x, 1);
    } else {
        update_neighbours(screen, sites, a, x, y, screen->groups);
        update_neighbours(screen, sites, b, y, x, screen->groups);
    }
    sum_site(screen, sites, a);
    sum_site(screen, sites, b);
}
