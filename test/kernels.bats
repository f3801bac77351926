#!/usr/bin/env bats
# The swap kernels: their error bounds, and their agreement on real alloys.

load helpers

# A processor that lacks a set of instructions falls back on the next.
WIDTHS='portable avx2 avx512'

@test "LOAA_SIMD picks the vector kernel's instructions" { unit kernels forced-width; }
@test "the screen's threshold is never below the true one" { unit kernels threshold-ceiling; }
@test "the screen's floor is never above a swap's energy" { unit kernels screen-floors; }
@test "a steep wall in U slows only the swaps that come near it" { unit kernels steep-wall; }
@test "a run changes to the cheaper kernel and back, and makes the same swaps" { unit kernels switching; }
@test "the vector, bounded and plain kernels make the same swaps" { unit kernels same-frames; }

@test "thresholds a hair from a swap's energy decide it rightly, with any instructions" {
    for width in $WIDTHS; do LOAA_SIMD=$width unit kernels close-thresholds; done
}

@test "the AVX2 kernel samples the Boltzmann distribution" {
    plain_build_only 'the other instructions take this test under the sanitizers'
    LOAA_SIMD=avx2 unit anneal boltzmann-lattice
}

# same_anneals MODEL ARGUMENTS... anneals the frame that lattice-gen makes of the arguments.
same_anneals() {
    kim-potential "$1" -o table
    lattice-gen "${@:2}" -o random.xyz
    local anneal=(mc-anneal -p table -T '1200,300' --swaps 12000)
    "${anneal[@]}" --kernel plain random.xyz -o plain.xyz
    for width in $WIDTHS; do
        LOAA_SIMD=$width "${anneal[@]}" --log "$width.log" random.xyz | cmp - plain.xyz
        cmp "$width.log" portable.log
    done
    "${anneal[@]}" --kernel general random.xyz | cmp - plain.xyz
}

@test "real tables give the same frames and logs with any instructions" {
    plain_build_only 'the unit cases cover the same code'
    same_anneals PunMishin_2009_NiAl fcc -a 3.54 -n 6 -c Ni=0.85,Al=0.15
    same_anneals ZhouJohnsonWadley_2004_CuTa bcc -a 3.1 -n 7 -c Cu=0.5,Ta=0.5
    same_anneals MendelevAstaRahman_2009_AlMg hcp -a 3.1 -n 7,4,4 -c Al=0.3,Mg=0.7
    same_anneals AngeloMoodyBaskes_1995_NiAlH fcc -a 3.54 -n 3 -c Ni=0.5,Al=0.25,H=0.25
}

@test "a binary of Lennard-Jones pairs gives the same frames with any instructions" {
    lattice-gen hex2d -a 1.115934 -n 16,9 -c A=0.8,B=0.2 -o random.xyz
    local anneal=(mc-anneal -p lj-binary.yaml -T '4,1,0.25' --swaps 10001 random.xyz)
    "${anneal[@]}" --kernel plain -o plain.xyz
    for width in $WIDTHS; do LOAA_SIMD=$width "${anneal[@]}" | cmp - plain.xyz; done
}
