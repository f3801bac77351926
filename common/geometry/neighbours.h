/* These functions find an atom's neighbours within a radius. The cell may be triclinic, or smaller
 * than the radius. */
#pragma once

#include "geometry/grid.h"

typedef struct {
    Vec offset;     /* from the central atom */
    double squared; /* its squared length */
    int32_t atom;
    int32_t image; /* tells the periodic images of one atom apart; 0 is the one in the cell */
} Neighbour;

/* A Span is a run of consecutive slots that may hold neighbours, all in one periodic image. */
typedef struct {
    long from, to;
    Vec shift; /* added to a slot's position, gives the offset from the centre */
    int32_t image;
} Span;

/* Neighbours holds the result of a search, and keeps its memory for the next. It starts as
 * zeros. */
typedef struct {
    Neighbour *at;
    long count, capacity;
    Span *span;
    long spans, span_capacity;
} Neighbours;

typedef enum { EACH_PAIR_ONCE, ALL_NEIGHBOURS } Pairs;

/* Fills only the spans of `found`. With ALL_NEIGHBOURS, one of them holds the centre itself. */
bool grid_spans(const Grid *grid, long slot, Pairs pairs, Neighbours *found, Report *report);
/* Fills `found`. It is an error if atoms overlap or there are too many. */
bool grid_neighbours(const Grid *grid, long slot, Pairs pairs, Neighbours *found, Report *report);
/* Returns how many of each cell vector take an atom's own position to `place`, one of its
 * images. */
Vec grid_image(const Grid *grid, long atom, Vec place);
/* Returns the vector to a neighbour in the frame's reference. Its length is the reference length R
 * of loaa-theory(7), "Order". */
Vec grid_reference_offset(const Grid *grid, long slot, const Neighbour *neighbour);
void neighbours_free(Neighbours *neighbours);
void neighbours_sort(Neighbours *neighbours); /* nearest first */

/* Fails if two atoms are closer than OVERLAP_DISTANCE. */
bool frame_check_overlap(const Frame *frame, Report *report);
