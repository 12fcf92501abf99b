# Runs the Java example against the packed jar alone, and as a Maven project against a build from the git URL.

# With enough ants the method all but always succeeds, and the example has checked each cycle.
check() {
    cat "$1"
    grep -q '^ham_sim_5, 203 rules' "$1"
    grep -q '^ham_lad_10, 134 rules' "$1"
    grep -Eq '^ +30 +400 +10 +0.9 \| +100 ' "$1"
}

mkdir packed && cd packed
cp "$DIST"/myrmex-*[0-9].jar myrmex.jar
cp "$EXAMPLES/java/AntExperiment.java" .
java --enable-native-access=ALL-UNNAMED --class-path myrmex.jar AntExperiment.java 3 >table.txt
check table.txt
jar --list --file "$DIST"/myrmex-*-javadoc.jar | grep 'Solver.html$'
jar --list --file "$DIST"/myrmex-*-sources.jar | grep 'Solver.java$'
cd ..

# A repository of its own, so that no earlier installation can stand in.
maven=(mvn --quiet --batch-mode "-Dmaven.repo.local=$PWD/repository")
git clone --quiet "$GIT_URL" myrmex
"${maven[@]}" --file myrmex/bindings/java -Dmaven.test.skip=true install
newer=$(cat myrmex/bindings/java/target/newer-jdk.txt)
rm -rf myrmex
cp -R "$EXAMPLES/java" project
"${maven[@]}" --file project -Druns=3 compile exec:exec | sed $'s/\e\\[0m//g' >table.txt
check table.txt

# The packed jar again, as a module, over the foreign function API. The same seeds give the same table.
cd packed
"$newer/bin/java" --module-path myrmex.jar --add-modules myrmex --enable-native-access=myrmex \
    -Dmyrmex.binding=panama AntExperiment.java 3 | diff table.txt -
