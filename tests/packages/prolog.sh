# Installs the pack from its archive, from a git URL and from a folder, and runs the example against each alone. No pack
# server is asked. Git reads the git:// address from the local repository.

swipl=${SWIPL:-swipl}
export GIT_CONFIG_COUNT=1 GIT_CONFIG_KEY_0="url.$GIT_URL.insteadOf" GIT_CONFIG_VALUE_0=git://localhost/myrmex.git
git clone --quiet "$GIT_URL" folder
cp "$EXAMPLES/prolog/planner.pl" .

# Version 9.2 has renamed the option for the folder.
install() {
    mkdir "packs-$1"
    FROM=$2 "$swipl" -f none --no-packs --on-error=status -t halt -g "
        use_module(library(prolog_pack)), set_setting(prolog_pack:server, ''), getenv('FROM', From),
        absolute_file_name('packs-$1', Packs),
        pack_install(From, [package_directory(Packs), pack_directory(Packs), register(false), interactive(false)])"
}

install archive "$(echo "$DIST"/myrmex-*.tgz)"
install git git://localhost/myrmex.git
install folder "file://$PWD/folder"
rm -rf folder

for packs in packs-*; do
    rm -r "$packs"/myrmex/{build,bindings,src}
    "$swipl" -q -f none --no-packs --on-error=status --on-warning=status \
        -g "attach_packs('$packs'), consult(planner), main" -t halt >output.txt
    grep -v '^ *[0-9]*\. ' output.txt | diff - <(printf '%s\n' '8 steps, 18 km' '' 'The bridge is closed:' \
        '8 steps, 26 km' '' 'So is the road to the Old Town:' 'No plan has 12 steps or fewer')
done
