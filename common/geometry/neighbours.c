/* This file searches a Grid in two steps. It lists the runs of slots whose bins are near an atom,
 * and then measures the distance to each atom in them. */
#include "geometry/neighbours.h"

#include "base/memory.h"

enum { IMAGE_BASE = 1024 }; /* an image's three indices are packed as digits in this base */
enum { MOST_RANKED = 256 }; /* longer lists are not sorted by rank */

#define RADIUS_MARGIN 1e-9 /* keeps rounding from losing a bin at the edge of the sphere */

/* Brings a bin's index into the cell, and sets *image to the number of cells that it was away.
 * Returns false if it was beyond a side that is not periodic. */
static inline bool wrap_bin(const Grid *grid, int axis, long *index, long *image) {
    *image = 0;
    while (*index < 0) {
        *index += grid->bins[axis];
        *image -= 1;
    }
    while (*index >= grid->bins[axis]) {
        *index -= grid->bins[axis];
        *image += 1;
    }
    return *image == 0 || grid->frame->periodic[axis];
}

static bool add_span(const Grid *grid, long centre, long from, long to, const long image[3],
                     Neighbours *found, Report *report) {
    if (!RESERVE(found->span, found->span_capacity, found->spans + 1, report))
        return false;
    int32_t code = (int32_t)((image[2] * IMAGE_BASE + image[1]) * IMAGE_BASE + image[0]);
    Vec shift = code ? vec_times(vec((double)image[0], (double)image[1], (double)image[2]),
                                 &grid->frame->cell)
                     : vec(0, 0, 0);
    found->span[found->spans++] = (Span){
        .from = from, .to = to, .shift = vec_sub(shift, grid->wrapped[centre]), .image = code};
    return true;
}

/* The Centre is the atom whose neighbours are sought. */
typedef struct {
    long slot;
    long bin[3];
    Vec place;         /* its position, in bins from the start of the grid */
    double per_length; /* bins per unit of length along x */
} Centre;

/* Returns the distance from the centre to the layer of bins that is `step` layers from its own. */
static double gap_to(const Grid *grid, const Centre *centre, int axis, long step) {
    double beyond = (double)(centre->bin[axis] + step) - centre->place.at[axis];
    return MAX(0, MAX(beyond, -beyond - 1)) * grid->width.at[axis];
}

/* Adds the spans of the row of bins along x that is dy and dz bins from the centre. With
 * `later_only`, it starts after the centre's own slot. */
static bool add_row(const Grid *grid, const Centre *centre, long dy, long dz, bool later_only,
                    Neighbours *found, Report *report) {
    const long *bin = centre->bin;
    long first_x = bin[0] - grid->reach[0];
    long last_x = bin[0] + grid->reach[0];
    if (grid->orthogonal) {
        /* Only the chord that the sphere cuts from the row can hold neighbours. */
        double gap_y = gap_to(grid, centre, 1, dy);
        double gap_z = gap_to(grid, centre, 2, dz);
        double squared =
            grid->radius * grid->radius * (1 + RADIUS_MARGIN) - gap_y * gap_y - gap_z * gap_z;
        if (squared < 0)
            return true;
        double half_chord = MIN(sqrt(squared) * centre->per_length, (double)grid->reach[0]);
        double within_bin = centre->place.at[0] - (double)bin[0];
        first_x = MAX(first_x, bin[0] - (long)(half_chord + 1 - within_bin));
        last_x = MIN(last_x, bin[0] + (long)(half_chord + within_bin));
    }
    long y = bin[1] + dy;
    long z = bin[2] + dz;
    long image[3];
    if (!wrap_bin(grid, 1, &y, &image[1]) || !wrap_bin(grid, 2, &z, &image[2]))
        return true;
    long row = grid_stored_bin(grid, 2, z) * grid->stored[1] + grid_stored_bin(grid, 1, y);
    const int32_t *first_slot = grid->first + row * grid->stored[0];
    long x = later_only ? bin[0] : first_x;
    while (x <= last_x) {
        /* A run of bins ends at the side of the cell, or at the end of the stored row. */
        long start = x;
        bool exists = wrap_bin(grid, 0, &start, &image[0]);
        long run = MIN(last_x - x + 1, grid->bins[0] - start);
        start = grid_stored_bin(grid, 0, start);
        run = MIN(run, grid->stored[0] - start);
        long from = later_only && x == bin[0] ? centre->slot + 1 : first_slot[start];
        long to = first_slot[start + run];
        if (exists && !add_span(grid, centre->slot, from, to, image, found, report))
            return false;
        x += run;
    }
    return true;
}

bool grid_spans(const Grid *grid, long slot, Pairs pairs, Neighbours *found, Report *report) {
    bool half = pairs == EACH_PAIR_ONCE;
    Centre centre = {.slot = slot,
                     .place = vec_sub(vec_times(grid->wrapped[slot], &grid->inverse), grid->low),
                     .per_length = 1 / grid->width.at[0]};
    grid_bin_of(grid, grid->wrapped[slot], centre.bin);
    for (int k = 0; k < 3; k++)
        centre.place.at[k] *= grid->bins_per_cell.at[k];
    found->spans = 0;
    /* To meet each pair once, the search looks only forwards: in z, then in y, then by slot. */
    long first_dz = half ? 0 : -grid->reach[2];
    for (long dz = first_dz; dz <= grid->reach[2]; dz++) {
        bool half_layer = half && dz == 0;
        long first_dy = half_layer ? 0 : -grid->reach[1];
        for (long dy = first_dy; dy <= grid->reach[1]; dy++)
            if (!add_row(grid, &centre, dy, dz, half_layer && dy == 0, found, report))
                return false;
    }
    return true;
}

/* Adds the atoms of a span that are in range. There must be room for all of its slots. */
static void scan_span(const Grid *grid, long centre, Span span, Neighbours *found) {
    double limit = grid->radius * grid->radius;
    long self = span.image ? -1 : centre;
    const Vec *wrapped = grid->wrapped;
    const int32_t *atom = grid->atom;
    Neighbour *next = found->at + found->count;
    for (long slot = span.from; slot < span.to; slot++) {
        Vec offset = vec_add(wrapped[slot], span.shift);
        double squared = vec_dot(offset, offset);
        /* Every slot is stored but only some are kept, as a branch would be mispredicted. */
        *next = (Neighbour){
            .offset = offset, .squared = squared, .atom = atom[slot], .image = span.image};
        next += (squared < limit) & (slot != self);
    }
    found->count = next - found->at;
}

/* Fails if one of an atom's neighbours is closer than OVERLAP_DISTANCE. */
static bool check_overlap(int atom, Neighbours *found, Report *report) {
    long overlaps = 0;
    for (long k = 0; k < found->count; k++)
        overlaps += found->at[k].squared < OVERLAP_DISTANCE * OVERLAP_DISTANCE;
    if (!overlaps)
        return true;
    neighbours_sort(found);
    int other = found->at->atom;
    return FAIL(report, "atoms %d and %d overlap: they are %.3g apart", MIN(atom, other) + 1,
                MAX(atom, other) + 1, sqrt(found->at->squared));
}

bool grid_neighbours(const Grid *grid, long slot, Pairs pairs, Neighbours *found, Report *report) {
    int own = grid->atom[slot];
    found->count = 0;
    if (!grid_spans(grid, slot, pairs, found, report))
        return false;
    for (long s = 0; s < found->spans; s++) {
        Span span = found->span[s];
        if (!RESERVE(found->at, found->capacity, found->count + span.to - span.from + 1, report))
            return false;
        scan_span(grid, slot, span, found);
        if (found->count > MAX_NEIGHBOURS)
            return FAIL(report, "atom %d has more than %d neighbours within %g", own + 1,
                        MAX_NEIGHBOURS, grid->radius);
    }
    return check_overlap(own, found, report);
}

void neighbours_free(Neighbours *neighbours) {
    free(neighbours->at);
    free(neighbours->span);
}

Vec grid_image(const Grid *grid, long atom, Vec place) {
    return vec_round(vec_times(vec_sub(place, grid->frame->position[atom]), &grid->inverse));
}

Vec grid_reference_offset(const Grid *grid, long slot, const Neighbour *neighbour) {
    const Frame *frame = grid->frame;
    if (!frame->reference)
        return neighbour->offset;
    long centre = grid->atom[slot];
    Vec image =
        grid_image(grid, neighbour->atom, vec_add(frame->position[centre], neighbour->offset));
    return vec_add(vec_sub(frame->reference[neighbour->atom], frame->reference[centre]),
                   vec_times(image, &frame->reference_cell));
}

/* Puts each neighbour at its rank, which is found with no branch to mispredict. If the list is
 * long, or two lengths are equal in single precision, it returns false and changes nothing. */
static bool sort_by_rank(Neighbours *neighbours) {
    long count = neighbours->count;
    if (count > MOST_RANKED)
        return false;
    float squared[MOST_RANKED];
    for (long i = 0; i < count; i++)
        squared[i] = (float)neighbours->at[i].squared;
    Neighbour sorted[MOST_RANKED];
    bool is_taken[MOST_RANKED] = {false};
    for (long i = 0; i < count; i++) {
        int rank = 0;
        for (long j = 0; j < count; j++)
            rank += squared[j] < squared[i];
        if (is_taken[rank])
            return false;
        is_taken[rank] = true;
        sorted[rank] = neighbours->at[i];
    }
    for (long i = 0; i < count; i++)
        neighbours->at[i] = sorted[i];
    return true;
}

/* Both ways suit the many short lists: there is one for every atom. The second is Shellsort. */
void neighbours_sort(Neighbours *neighbours) {
    if (sort_by_rank(neighbours))
        return;
    Neighbour *at = neighbours->at;
    long gap = neighbours->count;
    while (gap > 1) {
        gap = gap < 5 ? 1 : gap * 4 / 11;
        for (long i = gap; i < neighbours->count; i++) {
            Neighbour moving = at[i];
            long j = i;
            for (; j >= gap && at[j - gap].squared > moving.squared; j -= gap)
                at[j] = at[j - gap];
            at[j] = moving;
        }
    }
}

/* Searches around every atom, only to see whether a search fails. */
static bool search_every_slot(const Grid *grid, Neighbours *found, Report *report) {
    for (long slot = 0; slot < grid->frame->atoms; slot++)
        if (!grid_neighbours(grid, slot, EACH_PAIR_ONCE, found, report))
            return false;
    return true;
}

bool frame_check_overlap(const Frame *frame, Report *report) {
    Grid grid;
    Neighbours found = {0};
    bool ok = grid_create(&grid, frame, OVERLAP_DISTANCE, report) &&
              search_every_slot(&grid, &found, report);
    neighbours_free(&found);
    grid_free(&grid);
    return ok;
}
