/* Covers a lattice site's neighbours with windows, and says where each window starts. */
#include "swaps/lattice_windows.h"

#include "base/memory.h"

/* The windows around the first site of one line. */
typedef struct {
    int windows;
    int first_bond[MOST_LANES]; /* [windows] the bond that ends on each one's first word */
    int lane_of_bond[MOST_LANES];
} Cover;

/* Returns how far along a line site `to` is after site `from`, or a whole line if they are on
 * different ones. */
static long places_after(long length, long from, long to) {
    return from / length == to / length ? (to - from + length) % length : length;
}

/* Returns a bond that has no lane yet, or -1. It prefers one that starts a run along its line. */
static int next_uncovered_bond(const Graph *graph, long site, const Cover *cover) {
    const int32_t *offset = graph_offsets(graph, site);
    int found = -1;
    for (int k = 0; k < graph->most_bonds; k++) {
        if (cover->lane_of_bond[k] >= 0)
            continue;
        found = k;
        bool starts_run = true;
        for (int l = 0; starts_run && l < graph->most_bonds; l++) {
            long gap = places_after(graph->line_length, site + offset[l], site + offset[k]);
            starts_run = cover->lane_of_bond[l] >= 0 || gap == 0 || gap >= WINDOW;
        }
        if (starts_run)
            break;
    }
    return found;
}

static void cover_bonds(const Graph *graph, long site, Cover *cover) {
    const int32_t *offset = graph_offsets(graph, site);
    cover->windows = 0;
    for (int k = 0; k < graph->most_bonds; k++)
        cover->lane_of_bond[k] = -1;
    for (;;) {
        int first = next_uncovered_bond(graph, site, cover);
        if (first < 0)
            return;
        for (int k = 0; k < graph->most_bonds; k++) {
            long gap = places_after(graph->line_length, site + offset[first], site + offset[k]);
            if (cover->lane_of_bond[k] < 0 && gap < WINDOW)
                cover->lane_of_bond[k] = cover->windows * WINDOW + (int)gap;
        }
        cover->first_bond[cover->windows] = first;
        cover->windows++;
    }
}

/* Fills a cover for each site of the basis, and returns the most windows that one has. */
static int cover_basis(const Graph *graph, Cover cover[MOST_BASIS_SITES]) {
    int windows = 0;
    for (int basis = 0; basis < graph->basis_count; basis++) {
        cover_bonds(graph, basis * graph->line_length, &cover[basis]);
        windows = MAX(windows, cover[basis].windows);
    }
    return windows;
}

bool lattice_windows_suit(const Graph *graph) {
    if (!graph->on_lattice || graph->line_length < SHORTEST_LINE || graph->most_bonds > MOST_LANES)
        return false;
    Cover cover[MOST_BASIS_SITES];
    return cover_basis(graph, cover) <= MOST_WINDOWS;
}

/* Windows that only fill a block are put on the site itself. */
static void locate_windows(LatticeWindows *windows, const Graph *graph, long line,
                           const Cover *cover) {
    long site = line * windows->length;
    int32_t *origin = windows->origin + 2 * line * windows->row;
    for (long w = 0; w < windows->row; w++) {
        long first = site;
        if (w < cover->windows)
            first += graph_offsets(graph, site)[cover->first_bond[w]];
        origin[w] = (int32_t)(OVERHANG + first / windows->length * windows->stride);
        origin[windows->row + w] = (int32_t)(first % windows->length);
    }
}

bool lattice_windows_create(LatticeWindows *windows, const Sites *sites, const Packing *packing,
                            Report *report) {
    const Graph *graph = &sites->graph;
    Cover cover[MOST_BASIS_SITES] = {0};
    long count = cover_basis(graph, cover);
    long lines = graph->sites / graph->line_length;
    long stride = graph->line_length + 2L * OVERHANG;
    *windows = (LatticeWindows){.length = graph->line_length,
                                .stride = stride,
                                .words = OVERHANG + lines * stride,
                                .windows = count,
                                .lanes = whole_lane_blocks(count * WINDOW),
                                .row = whole_lane_blocks(count),
                                .basis_mask = graph->basis_count - 1};
    if (!NEW_ALIGNED(windows->origin, 2 * lines * windows->row, report))
        return false;
    for (long line = 0; line < lines; line++)
        locate_windows(windows, graph, line, &cover[line & windows->basis_mask]);
    for (int basis = 0; basis < graph->basis_count; basis++)
        if (!stencil_create(&windows->stencil[basis], sites, packing, basis * windows->length,
                            cover[basis].lane_of_bond, windows->lanes, report))
            return false;
    return true;
}

void lattice_windows_free(LatticeWindows *windows) {
    free(windows->origin);
    for (int basis = 0; basis < MOST_BASIS_SITES; basis++)
        stencil_free(&windows->stencil[basis]);
    *windows = (LatticeWindows){0};
}
