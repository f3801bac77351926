/* These functions measure the elastic constants of a bulk frame, in the potential's own units, and
 * check that it is elastically stable. */
#pragma once

#include "relax/relax.h"

typedef struct {
    double a0;                          /* NAN if the frame is no crystal */
    double energy, pressure;            /* the energy is per atom */
    double tensor[6][6];                /* Voigt, in the crystal's axes if it has any */
    double c11, c12, c44, bulk_modulus; /* averaged over equivalent axes */
} Elastic;

#define DEFAULT_STRAIN 1e-3

/* Relaxes the frame and measures it. The frame is left strained, and is of no further use. */
bool elastic_measure(Elastic *elastic, Calculator *calculator, Frame *frame,
                     const Relaxation *relaxation, double strain, Report *report);
/* Warns if some strain lowers the energy of a bulk system, with its atoms following the cell. The
 * system must have been evaluated. Its frame is put back as it was, but its results are not. */
bool elastic_check_stability(System *system, Report *report);
