/* Lays out a lattice's words so that a site's neighbours can be read without a gather.
 *
 * The neighbours lie in short runs along the lattice's lines. A window is four consecutive words of
 * a line, and a few dozen windows cover them all. Each line ends with copies of its first three
 * words, so that no window has to wrap. After those come spare words, which take the part of a
 * copied window that falls outside a line:
 *
 *     spare spare spare | 0 1 2 ... length-1 | 0 1 2 | spare spare spare | next line ... */
#pragma once

#include "swaps/stencil.h"

enum {
    WINDOW = 4,
    OVERHANG = WINDOW - 1,
    SHORTEST_LINE = 2 * OVERHANG, /* in a shorter one, a window could need two copies */
    MOST_WINDOWS = MOST_LANES / WINDOW,
    MOST_BASIS_SITES = 2,
};

typedef struct {
    long length; /* sites in a line */
    long stride; /* words from one line to the next */
    long words;
    long windows; /* around each site */
    long lanes;   /* those of the windows, and more to fill a block */
    long row;     /* the windows, rounded up to whole blocks */
    /* [lines][2][row] For each window of a line's first site: the word at which the window's own
     * line starts, and then how far along that line the window does. */
    int32_t *origin;
    long basis_mask;                   /* a line's number, masked by this, picks its stencil */
    Stencil stencil[MOST_BASIS_SITES]; /* one for each site of the basis */
} LatticeWindows;

bool lattice_windows_suit(const Graph *graph);
bool lattice_windows_create(LatticeWindows *windows, const Sites *sites, const Packing *packing,
                            Report *report);
void lattice_windows_free(LatticeWindows *windows);

/* Sets the word of the site at `place` along a line, and its copy. */
static inline void lattice_windows_store(const LatticeWindows *windows, Word *words, long line,
                                         long place, Word word) {
    Word *own = words + OVERHANG + line * windows->stride + place;
    own[0] = word;
    own[place < OVERHANG ? windows->length : 0] = word;
}
