/* This file grows a list of bonds one row at a time. */
#include "forces/bond_list.h"

#include "base/memory.h"
#include "base/simd.h"

bool bond_list_begin_row(BondList *bonds, long most, Report *report) {
    long needed = bond_list_count(bonds) + most + LANES;
    if (!RESERVE(bonds->first, bonds->row_capacity, bonds->rows + 2, report) ||
        !RESERVE(bonds->other, bonds->other_capacity, needed, report) ||
        !RESERVE(bonds->bond_class, bonds->class_capacity, needed, report))
        return false;
    bonds->first[0] = 0;
    bonds->first[bonds->rows + 1] = bonds->first[bonds->rows];
    return true;
}

void bond_list_end_row(BondList *bonds) {
    const long *first = bonds->first + bonds->rows;
    while (first[1] % LANES)
        bond_list_add(bonds, bonds->rows, bonds->bond_class[first[0]]);
    bonds->longest = MAX(bonds->longest, first[1] - first[0]);
    bonds->rows++;
}

bool bond_list_create_like(BondList *bonds, const BondList *other, Report *report) {
    long room = bond_list_count(other) + LANES;
    *bonds = (BondList){.longest = other->longest};
    return NEW(bonds->first, other->rows + 1, report) && NEW(bonds->other, room, report) &&
           NEW(bonds->bond_class, room, report);
}

void bond_list_free(BondList *bonds) {
    free(bonds->first);
    free(bonds->other);
    free(bonds->bond_class);
    free(bonds->gradient);
    *bonds = (BondList){0};
}
