/* A BondList is the neighbour list that the bond loops run over. It holds each bond once, in the
 * row of one of its atoms, with the class that picks the bond's table. */
#pragma once

#include "base/report.h"
#include "base/simd.h"

#include <stdint.h>

typedef struct {
    double at[LANES];
} Quad; /* x, y, z and padding, or four lanes */

/* Atom i owns the bonds of row i. The other end may be any atom, even one that has no row. */
typedef struct {
    long rows;
    long *first;          /* [rows + 1] where each row starts */
    int32_t *other;       /* [bonds] */
    uint16_t *bond_class; /* [bonds] */
    Quad *gradient;       /* [bonds] for kept_gradients.h, or NULL */
    long longest;         /* the most bonds in a row */
    long row_capacity, other_capacity, class_capacity;
} BondList;

/* Starts the next row, with room for `most` bonds. */
bool bond_list_begin_row(BondList *bonds, long most, Report *report);
/* Pads the row to a multiple of LANES, with bonds from its atom to itself. */
void bond_list_end_row(BondList *bonds);
/* Makes an empty list that has room for the rows and bonds of another. */
bool bond_list_create_like(BondList *bonds, const BondList *other, Report *report);
void bond_list_free(BondList *bonds);

static inline long bond_list_count(const BondList *bonds) {
    return bonds->rows ? bonds->first[bonds->rows] : 0;
}

/* Adds a bond to the row that has been begun. */
static inline void bond_list_add(BondList *bonds, long other, int bond_class) {
    long next = bonds->first[bonds->rows + 1];
    bonds->first[bonds->rows + 1] = next + 1;
    bonds->other[next] = (int32_t)other;
    bonds->bond_class[next] = (uint16_t)bond_class;
}
