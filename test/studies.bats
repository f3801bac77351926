#!/usr/bin/env bats
# The studies at their quick sizes, and the installed tree that they run from.

load helpers

# Installs the build under test, which is up to date, and then moves the tree.
install_tree() {
    (cd "$ROOT" && share/scripts/install add "$BUILD" "$BATS_TEST_TMPDIR/staged")
    mv staged prefix
    STUDIES=$PWD/prefix/share/loaa/studies
    PATH=$PWD/prefix/bin:/usr/bin:/bin
}

@test "every study runs from an installed tree, and a missing potential stops only its own" {
    plain_build_only 'they only repeat what the other suites run under the sanitizers'
    install_tree
    rm -f prefix/share/loaa/potentials/*.eam.alloy
    LOAA_POTENTIALS='' make -j2 -f "$STUDIES/Makefile" QUICK=1 FORMATS=svg STUDIES='lj2d fenicr nial-surfaces nial-bcc alloy' 2>messages
    # These warnings are true: 16 sites cannot be one fifth B, 300 atoms of Ni3Al are one domain, and
    # a quick run has few samples, and is too short at low temperatures.
    grep -vE 'warning: (on 16 sites|the order is long-range|too few independent frames)|^cooling: .*warning:' messages >others
    [[ $(<others) == "fenicr: FeNiCr.eam.alloy is not here"*'https://'* && $(wc -l <others) == 1 ]]
    xmllint --noout results/index.html results/*/*.svg
    grep 'Not run' results/index.html
    [[ $(grep -o 'src="[^"]*' results/index.html | cut -c 6- | sort) == $(cd results && printf '%s\n' */*.svg | sort) ]]
    # The list of contents leads to every figure, and says which of the paper's it is.
    for figure in results/*/*.svg; do
        id=$(basename "${figure%/*}")-$(basename "$figure" .svg)
        grep "href=\"#$id\"" results/index.html
        grep "<figure id=\"$id\"" results/index.html
    done
    grep '#nial-surfaces-unrelaxed.*(Fig. 8)' results/index.html
    grep '<title>Ni85Al15 ' results/alloy/index.html
    grep 'This was a QUICK run' results/alloy/index.html
    grep 'size_4,2: lattice-gen: warning: on 16 sites' results/index.html
    cell loaa_error <results/lj2d/point.tsv | awk '$1^2 > 1e-20 { exit 1 }'
    for t in -2 2; do
        slope=$(awk "BEGIN { print ($(cell C11 model=ts t=$t <results/lj2d/line.tsv) - $(cell C11 model=ts t=0 <results/lj2d/line.tsv)) / $t }")
        near "$(cell slope11 model=loaa t=$t <results/lj2d/line.tsv)" "$slope" 2%
    done
    near "$(cell gamma x=1 hkl=1,1,1 method=ordered relax=volume <results/nial-surfaces/surface.tsv)" 1.75949 1e-5
    near "$(cell value T=600 relax=volume model=second-order quantity=energy <results/alloy/properties.tsv)" \
        "$(cell value T=600 relax=volume model=ts quantity=energy <results/alloy/properties.tsv)" 1e-4
    # Distortion takes most of the error that relaxing the atoms brings.
    error() { cell 'energy (meV)' atoms=relaxed model="$1" <results/alloy/errors.tsv; }
    holds "abs($(error distorted)) < $(error second-order) / 3"
    [[ $(cell T <results/alloy/cooling.tsv | xargs) == '1500 1200 900 600' ]]
    holds "$(cell sigma T=1500 <results/alloy/strength.tsv) > 0"
}

@test "a study goes on without a value where a theory does not hold, but stops at a misuse" {
    or_nan() { PATH=$ROOT/share/studies/bin:$PATH columns-or-nan 'strength:sigma T' yield-strength "$@"; }
    lattice-gen l12 -a 3.53 -n 3 -c Ni=3/4,Al=1/4 | rdf -p "$NIAL" | gtable | veff-build -p "$NIAL" >ordered.veff
    [[ $(warns long-range or_nan ordered.veff | xargs) == 'strength T nan nan' ]]
    typed_veff aa hcp 2.5 Ni=0.85,Al=0.15 >hcp.veff
    [[ $(or_nan hcp.veff | cell strength) == nan ]]
    typed_veff aa fcc 3.54 Ni=0.85,Al=0.15 >random.veff
    [[ $(or_nan random.veff | cell strength) == $(yield-strength random.veff | cell sigma) ]]
    run -2 or_nan --rate slow random.veff
}

@test "the alloy's jobs share one cooling in any order, with atoms that move" {
    plain_build_only 'it only repeats what the other suites run under the sanitizers'
    make -s -f "$ROOT/share/studies/alloy/Makefile" jobs QUICK=1 MOVE=1 PATIENCE=1 TEMPERATURES=900,600 >list
    grep ' order_600$' list | bash
    before=$(stat -c %y results/samples/log.tsv)
    grep ' cooling$' list | bash
    [[ $(stat -c %y results/samples/log.tsv) == "$before" ]]
    # Only a crystal that vibrates expands as it warms.
    holds "$(cell a T=900 <results/jobs/cooling.tsv) > $(cell a T=600 <results/jobs/cooling.tsv) + 0.004"
    make -s -f "$ROOT/share/studies/alloy/Makefile" jobs QUICK=1 LATTICE=hcp >list
    run ! grep strength list
}

@test "a peak of the heat capacity must stand clear of its errors" {
    peak() {
        printf '%s\t%s\t%s\t%s\n' T heat_capacity heat_capacity_err equilibrated 900 0.2 0.01 yes 800 "$@" 700 0.1 0.01 yes |
            awk -f "$ROOT/share/studies/alloy/peak.awk"
    }
    [[ $(peak 0.5 0.05 yes) == 'The heat capacity peaks at 800 K, with 0.5 ± 0.05 '*' 700 and 900 K.' ]]
    [[ $(peak 12 10 no) == *'peaks at 800 K'*'not in equilibrium there'*'not reached at 800 K'* ]]
    [[ $(peak 0.25 0.05 yes) == *'no clear peak between 700 and 900 K'* ]]
    [[ $(peak 0.15 0.01 yes) == *'no clear peak'*'highest at 900 K'* ]]
}

@test "a screen maps a ternary, and ranks what the tools give for each composition" {
    plain_build_only 'it only repeats what the other suites run under the sanitizers'
    potential=2004NISTretabulation_CuAgAu
    screen=(make -s -f "$ROOT/share/studies/screen/Makefile" QUICK=1 FORMATS=svg "POTENTIAL=$potential" A=3.9 'ELEMENTS=Cu,Ag,Au')
    "${screen[@]}" SWAPS=3000
    xmllint --noout results/index.html results/{order,elastic,strength}.svg
    grep '<title>A screen of Cu–Ag–Au' results/index.html
    [[ $(cell alloy <results/alloys.tsv | xargs) == 'Cu CuAg CuAu Ag AgAu Au' ]]
    near "$(cell C44 c_Ag=1 <results/alloys.tsv)" "$(lattice-gen fcc -a 4.09 -c Ag | elastic -p "$potential" | cell C44)" 0.01%
    [[ $(cell alpha_Cu-Ag alloy=CuAu <results/alloys.tsv) == nan ]]
    holds "$(cell alpha_Cu-Au alloy=CuAu <results/alloys.tsv) < 0"
    cell sigma <results/ranked.tsv | grep -v nan | sort -cgr
    [[ $(RANK_BY=-a0 awk -f "$ROOT/share/studies/screen/rank.awk" results/alloys.tsv | cell alloy rank=1) == Cu ]]
    # A finer grid has only the new compositions left to do.
    [[ $("${screen[@]}" SWAPS=3000 STEP=0.1 jobs | wc -l) == 60 ]]
    [[ $("${screen[@]}" OUT=five ELEMENTS=A,B,C,D,E STEP=1/5 jobs | wc -l) == 126 ]]
    run ! "${screen[@]}" STEP=0.3
    [[ $output == *"STEP is '0.3', but must divide 1"* ]]
}

@test "an axis holds every error bar clear of the frame, and an alloy has its usual name" {
    axis-range() { "$ROOT/share/studies/bin/axis-range" "$@"; }
    alloy-name() { "$ROOT/share/studies/bin/alloy-name" "$@"; }
    [[ $(printf 'v\te\n2\t1\nnan\t9\n10\t1\n' | axis-range y v:e) == "set yrange [0.2:11.8]; set ytics 2; set format y '%.0f'; digits = 2" ]]
    [[ $(printf 'v\n-4.52\n-4.57\n' | axis-range x v) == "set xrange [-4.574:-4.516]; set xtics 0.02; set format x '%.2f'; digits = 5" ]]
    [[ $(alloy-name Ni=0.85,Al=0.15) == Ni85Al15 && $(alloy-name Ni=1/3,Co=0.333,Cr=0.334) == NiCoCr ]]
    [[ $(alloy-name Fe=3,Ni=0,Cr=1) == Fe75Cr25 && $(alloy-name Ni85Al15) == Ni85Al15 ]]
}

@test "a copied study takes another alloy, runs under GNU parallel, and resumes" {
    install_tree
    cp -r "$STUDIES/fenicr" mine
    cd mine
    settings=(QUICK=1 FORMATS=svg CELLS=2 "POTENTIAL=$LAMMPS_TABLES/NiAlH_jea.eam.alloy" 'ELEMENTS=Ni H Al' A=3.6 'X=0.9 1')
    make -s jobs "${settings[@]}" >list
    [[ $(wc -l <list) == 2 ]]
    head -n 1 list | (cd / && PATH=/usr/bin:/bin parallel --will-cite)
    echo 'half a row' >results/jobs/bulk_1.tsv.elsewhere.1.part
    [[ $(make -s jobs "${settings[@]}") == $(tail -n 1 list) ]]
    before=$(stat -c %y results/jobs/bulk_0.9.tsv)
    make "${settings[@]}"
    [[ $(stat -c %y results/jobs/bulk_0.9.tsv) == "$before" && $(cell method x=1 <results/bulk.tsv | wc -l) == 8 ]]
    [[ -z $(make -s jobs "${settings[@]}") ]]
    [[ $(make -s jobs "${settings[@]}" SWAPS=10 | wc -l) == 2 ]]
    run ! make "${settings[@]}" ELEMENTS='Ni H Cu'
    [[ $output == *'unknown species Cu'* && $(make -s jobs "${settings[@]}" ELEMENTS='Ni H Cu' | wc -l) == 2 ]]
}

@test "a study that was copied from the first release still finds its scripts" {
    install_tree
    mkdir mine
    cat >mine/Makefile <<'END'
STUDY := $(CURDIR)
JOBS = phases
SUMMARIES = copy
include $(dir $(shell command -v mc-anneal))../share/loaa/studies/study.mk
$(OUT)/copy.tsv: $(OUT)/phases.tsv
	@whole $@ cat $^ && page $(OUT) | update $(OUT)/early.html
END
    echo 'phase-diagram --ab 1,3 --bb 2 | only eps_ab=3 | pick phase' >mine/job
    echo Title >mine/contents
    make -C mine
    [[ $(xargs <mine/results/copy.tsv) == 'phase SS' && -s mine/results/early.html ]]
}

@test "a parameter stays text in the page, and a figure has a PDF with no date" {
    name="it's <b>\`touch ran\`.eam"
    cp "$BATS_FILE_TMPDIR/$NIAL" "$name"
    make -f "$ROOT/share/studies/nial-bcc/Makefile" QUICK=1 POTENTIAL="$name"
    xmllint --noout results/index.html
    grep '&lt;b&gt;' results/index.html
    [[ -z $(find . -name ran) ]]
    grep 'href="./order.pdf"' results/index.html
    [[ $(head -c 4 results/order.pdf) == %PDF ]]
    run ! grep -a CreationDate results/order.pdf
}

@test "Make variables are text: lists take commas, QUICK=0 is off, and a folder runs nothing" {
    study=(make -s -f "$ROOT/share/studies/alloy/Makefile" "POTENTIAL=$NIAL")
    [[ $("${study[@]}" jobs TEMPERATURES=1500,600 | awk '/order_/ { print $NF }' | xargs) == 'order_1500 order_600' ]]
    refuses 2 "TEMPERATURES must be a list of numbers, but holds '600K'" "${study[@]}" jobs TEMPERATURES='900 600K'
    for off in 0 no ''; do
        "${study[@]}" jobs QUICK=$off >/dev/null
        grep "CELLS='10'" results/parameters
    done
    refuses 2 'make cannot use a folder with' "${study[@]}" 'OUT=a;touch ran'
    printf '#!/bin/sh\ntouch "%s/ran"\n' "$PWD" >D
    chmod +x D
    for folder in 'R&D' "it's\`D\`(>ran)"; do
        PATH=$PWD:$PATH make -s -f "$ROOT/share/studies/Makefile" STUDIES=nial-bcc QUICK=1 FORMATS=svg OUT="$folder"
        [[ -s $folder/nial-bcc/order.svg && -s $folder/index.html ]]
    done
    refuses 2 'BUILD may hold only' make -s -C "$ROOT" BUILD='R&D' -n clean
    [[ ! -e ran ]]
}

@test "make install, uninstall, dist and demo" {
    plain_build_only 'the Makefile would rebuild with its own flags'
    top() { make -s -C "$ROOT" BUILD="$(realpath --relative-to="$ROOT" "$BUILD")" "$@"; }
    top demo | tee table
    [[ $(awk 'NR > 3 { printf "%s %.2f ", $1, $4 }' table) == 'ts -4.57 aa -4.52 loaa -4.57 ' ]]
    top install DESTDIR="$PWD/stage" PREFIX=/opt/loaa
    [[ -f stage/opt/loaa/share/man/man5/loaa-veff.5 ]]
    top uninstall DESTDIR="$PWD/stage" PREFIX=/opt/loaa
    [[ -z $(find stage -type f) ]]
    top dist
    version=$(rdf --version | cut -d ' ' -f 3)
    mkdir binary source
    tar -C binary --strip-components=1 -xf "$BUILD/loaa-$version-$(uname -m).tar.gz"
    near "$(alloy -n 2 | LOAA_POTENTIALS='' binary/bin/frame-energy -p "$NIAL" | cell energy)" -4.52 0.03
    tar -C source --strip-components=1 -xf "$BUILD/loaa-$version.tar.gz"
    diff -r source/common "$ROOT/common"
    # The library is the same, so only the files that use OpenMP are compiled again, without it.
    mkdir source/build
    cp -r "$BUILD/obj" source/build
    find source/build -name '*.d' -delete
    grep -rlE 'GOMP_|omp_get' source/build | xargs rm
    make -s -C source CFLAGS=-O0 OPENMP= build/bin/phase-diagram build/bin/frame-relax
    [[ $(source/build/bin/phase-diagram --ab 1 --bb 3 | cell phase) == PS ]]
}
