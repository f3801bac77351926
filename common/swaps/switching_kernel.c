/* The switching kernel hands the sites to whichever of two kernels the run shows to be cheaper.
 *
 * Where it has no screen, the vector kernel costs much the same for every swap. The bounded kernel
 * costs less if nearly all swaps are far from their thresholds, as in a compound, and far more if
 * they are not. So the bounded kernel is tried when few swaps are accepted and its forecast is
 * good. It is given up once it has lost as much as a return would cost. No choice can change a
 * result. */
#include "base/memory.h"
#include "swaps/bounds_forecast.h"
#include "swaps/kernel.h"

/* A round has at least so many sweeps, since the bounded kernel reads every site once in each. */
enum { ROUND_SWEEPS = 2 };

#define LOW_ACCEPTANCE 0.04
#define FEW_OPEN 0.1 /* of the swaps in a forecast */
/* A forecast comes only after rounds of low acceptance have cost so many times as much as a change
 * of kernel. The wait grows after a bad forecast, and after a trial that lost time. */
#define FIRST_PATIENCE 0.5
#define PATIENCE_GROWTH 4.0

/* The cost of making a kernel, in nanoseconds for each bond of each site. */
#define LATTICE_BOND_COST 3.0
#define LISTED_BOND_COST 60.0

typedef struct {
    Kernel kernel;
    Sites *sites;
    ExactEnergy exact; /* so that the energy does not depend on the kernel in use */
    Kernel *current;
    bool is_bounded;
    long round;               /* swaps between two reviews */
    long attempted, accepted; /* in this round */
    double vector_cost;       /* of the vector kernel's last round */
    double waited;            /* the cost of its latest rounds with low acceptance */
    double patience;
    double saved, most_saved; /* by the bounded kernel since it was made: now, and at best */
} SwitchingKernel;

static double changing_cost(const Sites *sites) {
    const Graph *graph = &sites->graph;
    double bonds = (double)graph->sites * graph->most_bonds;
    return bonds * (graph->on_lattice ? LATTICE_BOND_COST : LISTED_BOND_COST);
}

/* If memory is short, the kernel stays as it is, which only costs time. */
static void change_kernel(SwitchingKernel *switching) {
    Report quiet = {0};
    Kernel *other = switching->is_bounded ? vector_kernel_create(switching->sites, &quiet)
                                          : bounded_kernel_create(switching->sites, &quiet);
    switching->waited = 0;
    switching->saved = 0;
    switching->most_saved = 0;
    if (!other)
        return;
    switching->current->free(switching->current);
    switching->current = other;
    switching->is_bounded = !switching->is_bounded;
}

static void review_vector_round(SwitchingKernel *switching, double cost) {
    bool is_promising = (double)switching->accepted < LOW_ACCEPTANCE * (double)switching->round;
    switching->vector_cost = cost;
    switching->waited = is_promising ? switching->waited + cost : 0;
    if (switching->waited <= switching->patience * changing_cost(switching->sites))
        return;
    if (bounds_forecast_open_share(&switching->exact) <= FEW_OPEN)
        change_kernel(switching);
    else
        switching->patience *= PATIENCE_GROWTH;
}

static void review_bounded_round(SwitchingKernel *switching, double cost) {
    switching->saved += switching->vector_cost - cost;
    switching->most_saved = MAX(switching->most_saved, switching->saved);
    double change = changing_cost(switching->sites);
    if (switching->most_saved - switching->saved < change)
        return;
    if (switching->saved < 2 * change)
        switching->patience *= PATIENCE_GROWTH;
    change_kernel(switching);
}

static void review_round(SwitchingKernel *switching) {
    double cost = switching->current->cost;
    switching->current->cost = 0;
    switching->kernel.cost += cost;
    if (switching->is_bounded)
        review_bounded_round(switching, cost);
    else
        review_vector_round(switching, cost);
    switching->attempted = 0;
    switching->accepted = 0;
}

static long attempt_swaps(Kernel *kernel, Random *random, double thermal_energy, long swaps) {
    SwitchingKernel *switching = (SwitchingKernel *)kernel;
    long accepted = 0;
    while (swaps > 0) {
        Kernel *current = switching->current;
        long count = MIN(swaps, switching->round - switching->attempted);
        long newly_accepted = current->attempt(current, random, thermal_energy, count);
        swaps -= count;
        accepted += newly_accepted;
        switching->attempted += count;
        switching->accepted += newly_accepted;
        if (switching->attempted == switching->round)
            review_round(switching);
    }
    return accepted;
}

static double total_energy(const Kernel *kernel, DensityRange *densities) {
    return exact_total_energy(&((const SwitchingKernel *)kernel)->exact, densities);
}

static void free_kernel(Kernel *kernel) {
    SwitchingKernel *switching = (SwitchingKernel *)kernel;
    if (switching->current)
        switching->current->free(switching->current);
    exact_energy_free(&switching->exact);
    free(switching);
}

Kernel *switching_kernel_create(Sites *sites, Report *report) {
    SwitchingKernel *switching;
    if (!NEW(switching, 1, report))
        return NULL;
    switching->kernel =
        (Kernel){.attempt = attempt_swaps, .energy = total_energy, .free = free_kernel};
    switching->sites = sites;
    switching->round = VECTOR_ROUND * (1 + ROUND_SWEEPS * sites->graph.sites / VECTOR_ROUND);
    switching->patience = FIRST_PATIENCE;
    if (exact_energy_create(&switching->exact, sites, report))
        switching->current = vector_kernel_create(sites, report);
    if (switching->current)
        return &switching->kernel;
    free_kernel(&switching->kernel);
    return NULL;
}
