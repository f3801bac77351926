/* The vector kernel's loop for AVX-512, with sixteen lanes. vector_estimate.h says what each
 * operation does. Two registers hold a whole column of the table of slopes. */
#include "base/simd.h"
#include "swaps/vector_loops.h"

#ifdef __x86_64__
#include <immintrin.h>

enum { WIDTH = 16, ENTRIES = 32 };

#define VECTOR_TARGET __attribute__((target("avx512f,avx512dq,fma")))

typedef float Floats __attribute__((vector_size(WIDTH * sizeof(float)), may_alias));
typedef Word Words __attribute__((vector_size(WIDTH * sizeof(Word)), may_alias));

VECTOR_TARGET INLINE Words load_windows(const Word *word, const int32_t *start) {
    __m512i words = _mm512_castsi128_si512(_mm_loadu_si128((const void *)&word[start[0]]));
    words = _mm512_inserti32x4(words, _mm_loadu_si128((const void *)&word[start[1]]), 1);
    words = _mm512_inserti32x4(words, _mm_loadu_si128((const void *)&word[start[2]]), 2);
    return (Words)_mm512_inserti32x4(words, _mm_loadu_si128((const void *)&word[start[3]]), 3);
}

VECTOR_TARGET INLINE void load_pairs(const float *floats, Floats *even, Floats *odd) {
    Words index = {0, 2, 4, 6, 8, 10, 12, 14, 16, 18, 20, 22, 24, 26, 28, 30};
    __m512 lower = _mm512_loadu_ps(floats);
    __m512 upper = _mm512_loadu_ps(floats + WIDTH);
    *even = _mm512_permutex2var_ps(lower, (__m512i)index, upper);
    *odd = _mm512_permutex2var_ps(lower, (__m512i)(index + 1), upper);
}

/* The instruction reads four bits of each word, so the table is repeated for the fourth. */
VECTOR_TARGET INLINE Words by_species(const void *table, Words words) {
    __m512i repeated = _mm512_broadcast_i32x8(_mm256_loadu_si256(table));
    return (Words)_mm512_permutexvar_epi32((__m512i)words, repeated);
}

VECTOR_TARGET INLINE Floats by_entry(const float *table, Words entries) {
    return _mm512_permutex2var_ps(_mm512_load_ps(table), (__m512i)entries,
                                  _mm512_load_ps(table + WIDTH));
}

VECTOR_TARGET INLINE unsigned lanes_greater(Words a, Words b) {
    return _mm512_cmpgt_epi32_mask((__m512i)a, (__m512i)b);
}

VECTOR_TARGET INLINE Words if_greater(Words a, Words b, Words then, Words other) {
    __mmask16 greater = _mm512_cmpgt_epi32_mask((__m512i)a, (__m512i)b);
    return (Words)_mm512_mask_blend_epi32(greater, (__m512i)other, (__m512i)then);
}

VECTOR_TARGET INLINE Words if_below(Words a, Words b, Words then, Words other) {
    __mmask16 below = _mm512_cmplt_epu32_mask((__m512i)a, (__m512i)b);
    return (Words)_mm512_mask_blend_epi32(below, (__m512i)other, (__m512i)then);
}

VECTOR_TARGET INLINE Floats multiply_add(Floats a, Floats b, Floats c) {
    return _mm512_fmadd_ps(a, b, c);
}

/* Without optimisation, gcc's own macro for this instruction has such a conversion. */
#pragma GCC diagnostic push
#pragma GCC diagnostic ignored "-Wsign-conversion"
VECTOR_TARGET INLINE Floats magnitude_at_least(Floats a, Floats least) {
    enum { LARGER_MAGNITUDE = 3, POSITIVE = 8 };
    return _mm512_range_ps(a, least, LARGER_MAGNITUDE | POSITIVE);
}
#pragma GCC diagnostic pop

VECTOR_TARGET INLINE float sum_floats(Floats a) {
    return _mm512_reduce_add_ps(a);
}

VECTOR_TARGET INLINE Word sum_words(Words a) {
    return (Word)_mm512_reduce_add_epi32((__m512i)a);
}

#include "swaps/vector_batch.h"

const VectorLoop VECTOR_LOOP_AVX512 = {
    .attempt = attempt_swaps, .width = WIDTH, .entries = ENTRIES, .lane_cost = 0.35};
#endif
