/* A kernel attempts Metropolis swaps on fixed sites, and keeps the sums that price them.
 *
 * Every kernel draws the same proposals and thresholds from the random numbers, and decides each
 * swap as its exact change of energy would. So all of them give the same frames, and differ only in
 * speed. kernel_choice.c picks one. */
#pragma once

#include "swaps/sites.h"

enum { VECTOR_ROUND = 4096 }; /* The vector kernel adds up its cost after so many swaps. */

typedef struct Kernel Kernel;

/* Each kernel's own structure starts with this one. */
struct Kernel {
    /* Attempts so many swaps at a thermal energy kT, and returns how many were accepted. */
    long (*attempt)(Kernel *kernel, Random *random, double thermal_energy, long swaps);
    /* Returns the total energy, and widens `densities` to hold those of the sites. */
    double (*energy)(const Kernel *kernel, DensityRange *densities);
    void (*free)(Kernel *kernel);
    /* The vector, bounded and switching kernels add to this what their swaps cost, in nanoseconds
     * of the machine in loaa-performance(7). It comes from counts, and not from a clock. */
    double cost;
};

/* Each of these returns NULL after a failure. The sites must outlive the kernel. */
Kernel *plain_kernel_create(Sites *sites, Report *report);
Kernel *bounded_kernel_create(Sites *sites, Report *report);
Kernel *pair_kernel_create(Sites *sites, Report *report);
Kernel *vector_kernel_create(Sites *sites, Report *report);
/* This goes between the vector kernel, which must suit the sites, and the bounded one. */
Kernel *switching_kernel_create(Sites *sites, Report *report);

/* The pair kernel is only for two species with pair energies, on a small lattice. */
bool pair_kernel_suits(const Sites *sites);
/* The vector kernel is for EAM with up to eight species, in a cell no thinner than the cutoff. */
bool vector_kernel_suits(const Sites *sites);
