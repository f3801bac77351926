/* Variables present the atoms and cell of a system as one array of numbers, with the gradient of
 * the energy by those that are free to change. */
#pragma once

#include "forces/calculator.h"
#include "relax/preconditioner.h"

typedef struct {
    double tolerance; /* the largest force left; stress counts as the force on one atom's face */
    /* With a fixed cell, it is also enough that the forces' root mean square is below this. */
    double rms_tolerance;
    long most_steps;
    bool atoms_on_sites; /* they only follow the cell */
    int strains;         /* the cell is free in the first so many of `strain` */
    Mat strain[6];
    /* If `normal` is not zero, each atom moves only along it. If `layer` is set as well, the atoms
     * move freely, and it is the centre of each layer that moves only along the normal. */
    const int32_t *layer; /* [atoms] */
    long layers;
    Vec normal;
} DegreesOfFreedom;

/* The variables are the atoms' positions before the cell's strain, then the strains, then zeros. */
typedef struct {
    System *system;
    const DegreesOfFreedom *freedom;
    Mat cell; /* before the strain */
    Vec origin;
    double strain_scale; /* a strain's variable is the strain times this */
    double face;         /* the area per atom, which turns a stress into a force */
    Vec *layer_mean;     /* [layers] working space */
    double *layer_atoms; /* [layers] */
} Variables;

/* Sets x, which starts as zeros, to the frame as it is. Free the variables whether or not
 * this succeeds. */
bool variables_create(Variables *variables, System *system, const DegreesOfFreedom *freedom,
                      double *x, Report *report);
void variables_free(Variables *variables);
/* Sets the frame's cell and atoms from x. */
void variables_place(const Variables *variables, const double *x);
/* Sets the gradient of a system that has been evaluated at x. Returns the largest force that is
 * free to act. */
double variables_find_gradient(const Variables *variables, const double *x, double *gradient);
/* Applies the preconditioner to a gradient. The springs are not used if atoms keep to their sites.
 */
void variables_precondition(const Variables *variables, const Preconditioner *springs,
                            const double *gradient, double *result);
/* Returns the longest move of an atom in a step, in cutoffs. A strain counts as the move of an atom
 * two cutoffs away. */
double variables_longest_move(const Variables *variables, const double *move);
