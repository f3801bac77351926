/* Says which swap kernel is the fastest for which sites. */
#include "swaps/kernel_choice.h"

#include "base/simd.h"
#include "swaps/screen.h"

/* The bounded kernel's sums grow with the species. Up to this many, it is the faster with only
 * narrow vectors, and can be with wide ones. */
enum { FEW_SPECIES = 3 };
/* Off a lattice, a switch needs the memory of both kernels at once, which is about 100 bytes for
 * each bond. */
enum { MOST_SWITCHED_BONDS = 10000000 };

const char *const KERNEL_NAMES[] = {"best", "general", "plain", NULL};

/* The vector kernel's screen is better than a switch, where it can be had. */
static bool may_pay_to_switch(const Sites *sites) {
    const Graph *graph = &sites->graph;
    if (screen_suits(sites) || sites->occupancy.species > FEW_SPECIES)
        return false;
    return graph->on_lattice || graph_total_bonds(graph) <= MOST_SWITCHED_BONDS;
}

Kernel *kernel_create(Sites *sites, KernelChoice choice, Report *report) {
    if (choice == KERNEL_PLAIN)
        return plain_kernel_create(sites, report);
    if (pair_kernel_suits(sites))
        return pair_kernel_create(sites, report);
    if (!HAS_AVX2 && sites->occupancy.species <= FEW_SPECIES)
        return bounded_kernel_create(sites, report);
    if (choice == KERNEL_QUENCH || !vector_kernel_suits(sites))
        return bounded_kernel_create(sites, report);
    if (may_pay_to_switch(sites))
        return switching_kernel_create(sites, report);
    return vector_kernel_create(sites, report);
}
