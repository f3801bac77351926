/* The bounded kernel suits any potential on any frame. It runs bounded_swap in batches, in a loop
 * that is compiled once for each common Shape. */
#include "swaps/bounded_swap.h"
#include "swaps/kernel.h"

enum {
    BATCH = 256, /* proposals that are drawn at once */
    AHEAD = 4,   /* swaps between prefetching a site's sums and using them */
    FEWEST_SWAPS_TO_REFIT = 1000,
};

/* What each step costs, for Kernel.cost. A list of neighbours is slower to read than a lattice. */
typedef struct {
    double swap;           /* whatever decides it */
    double listed_bond;    /* the same, for each bond of a site */
    double estimated_bond; /* in a tier */
    double summed_bond;    /* for each bond of a site, in a swap that is computed in full */
    double updated_sum;    /* for each bond of a site and each of its sums, in an accepted swap */
} Costs;

static const Costs LATTICE_COSTS = {
    .swap = 30, .estimated_bond = 2.5, .summed_bond = 12, .updated_sum = 4};
static const Costs LIST_COSTS = {
    .swap = 35, .listed_bond = 0.5, .estimated_bond = 7.5, .summed_bond = 17, .updated_sum = 7.5};

typedef struct {
    Kernel kernel;
    SiteSums sums;
    Bounds bounds; /* empty for a pair potential */
} BoundedKernel;

/* Adds the cost of some swaps to the kernel's, and clears the counts of their work. */
static void add_cost(BoundedKernel *bounded, long swaps, long accepted) {
    SiteSums *sums = &bounded->sums;
    const Graph *graph = &sums->sites->graph;
    Costs costs = graph->on_lattice ? LATTICE_COSTS : LIST_COSTS;
    double updates = (double)accepted * (sums->receivers + sums->fields);
    double for_each_bond = costs.listed_bond * (double)swaps +
                           costs.summed_bond * (double)sums->full_sums +
                           costs.updated_sum * updates;
    bounded->kernel.cost += costs.swap * (double)swaps +
                            costs.estimated_bond * (double)sums->estimated_bonds +
                            for_each_bond * graph->most_bonds;
    sums->estimated_bonds = 0;
    sums->full_sums = 0;
}

/* Prefetches for later swaps, of which `left` are drawn. A proposal leads to two members, and those
 * to their sites' sums, so the members are fetched earlier than the sums. */
INLINE void prefetch_ahead(const BoundedKernel *bounded, const Proposal *next, long left,
                           Shape shape) {
    const SiteSums *sums = &bounded->sums;
    const Sites *sites = sums->sites;
    if (left <= 3L * AHEAD)
        return;
    const Proposal *later = &next[3L * AHEAD];
    const Proposal *sooner = &next[AHEAD];
    for (int i = 0; i < 2; i++) {
        __builtin_prefetch(&sites->occupancy.member[i ? later->b : later->a]);
        Member member = sites->occupancy.member[i ? sooner->b : sooner->a];
        __builtin_prefetch(sums->field + member.site * shape.fields);
        if (!shape.on_lattice || !shape.receivers)
            continue;
        const int32_t *offset = sites->graph.offset + member.row;
        for (long k = 0; k < bounded->bounds.tier_start[1]; k++) {
            __builtin_prefetch(sums->density + ((long)member.site + offset[k]) * shape.receivers);
            __builtin_prefetch(sites->occupancy.type + member.site + offset[k]);
        }
    }
}

INLINE long attempt_in_shape(BoundedKernel *bounded, Random *shared_random, double thermal_energy,
                             long swaps, Shape shape) {
    const Sites *sites = bounded->sums.sites;
    Proposal proposal[BATCH];
    uint64_t chance[BATCH];
    Random random = *shared_random; /* a copy can stay in a register */
    bool large = sites->graph.sites > CACHED_SITES;
    long accepted = 0;
    double gained = 0;
    for (long left = swaps; left > 0; left -= BATCH) {
        long count = MIN(left, BATCH);
        for (long n = 0; n < count; n++) {
            proposal[n] = occupancy_propose(&sites->occupancy, &random, shape.binary);
            chance[n] = random_bits(&random);
        }
        for (long n = 0; n < count; n++) {
            if (large)
                prefetch_ahead(bounded, &proposal[n], count - n, shape);
            double threshold = thermal_energy * metropolis_threshold(chance[n]);
            accepted += bounded_swap(&bounded->sums, &bounded->bounds, proposal[n], threshold,
                                     &gained, shape);
        }
    }
    *shared_random = random;
    bounded->sums.linear_energy += gained;
    add_cost(bounded, swaps, accepted);
    return accepted;
}

static long attempt_swaps(Kernel *kernel, Random *random, double thermal_energy, long swaps) {
    BoundedKernel *bounded = (BoundedKernel *)kernel;
    const Graph *graph = &bounded->sums.sites->graph;
    long receivers = bounded->sums.receivers;
    long fields = bounded->sums.fields;
    /* Order narrows the spread of the densities, so a new fit gives tighter bounds. */
    if (receivers && swaps >= MAX(graph->sites / 4, FEWEST_SWAPS_TO_REFIT))
        bounds_refit(&bounded->bounds, &bounded->sums);
#define ATTEMPT(...) attempt_in_shape(bounded, random, thermal_energy, swaps, (Shape){__VA_ARGS__})
    if (!graph->on_lattice && receivers == 1)
        return ATTEMPT(.receivers = 1, .fields = fields);
    if (!graph->on_lattice)
        return ATTEMPT(.receivers = receivers, .fields = fields);
    if (receivers == 1 && fields == 1)
        return ATTEMPT(.on_lattice = true, .binary = true, .receivers = 1, .fields = 1);
    if (receivers == 1 && fields == 2)
        return ATTEMPT(.on_lattice = true, .receivers = 1, .fields = 2);
    if (receivers == 1)
        return ATTEMPT(.on_lattice = true, .receivers = 1, .fields = fields);
    return ATTEMPT(.on_lattice = true, .receivers = receivers, .fields = fields);
#undef ATTEMPT
}

static double total_energy(const Kernel *kernel, DensityRange *densities) {
    const SiteSums *sums = &((const BoundedKernel *)kernel)->sums;
    return sums->linear_energy + site_sums_curved_energy(sums, densities);
}

static void free_kernel(Kernel *kernel) {
    BoundedKernel *bounded = (BoundedKernel *)kernel;
    site_sums_free(&bounded->sums);
    bounds_free(&bounded->bounds);
    free(bounded);
}

Kernel *bounded_kernel_create(Sites *sites, Report *report) {
    BoundedKernel *bounded;
    if (!NEW(bounded, 1, report))
        return NULL;
    bounded->kernel =
        (Kernel){.attempt = attempt_swaps, .energy = total_energy, .free = free_kernel};
    bool ok = site_sums_create(&bounded->sums, sites, true, report);
    if (ok && sites->potential.receivers)
        ok = bounds_create(&bounded->bounds, &bounded->sums, report);
    if (ok)
        return &bounded->kernel;
    free_kernel(&bounded->kernel);
    return NULL;
}
