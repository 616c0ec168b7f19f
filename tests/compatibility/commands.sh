#!/bin/bash
# commands.sh BIN: uses every flag, output line, JSON key and exit status of release 0.1.0, and prints what happens.
# commands.txt is what that release printed. The answers are unique, and whatever depends on the search is masked.
PATH=$(cd "$1" && pwd):$PATH
golden=$(cd "$(dirname "$0")/../golden" && pwd)
export HOME
HOME=$(mktemp -d)
trap 'rm -rf "$HOME"' EXIT
cd "$HOME" || exit 1
unset TIMEOUT TIMELIMIT MEMLIMIT

# One JSON key to a line, and of an error only its place.
show() {
  echo "\$ $1"
  (set -o pipefail && eval "$1") >.out 2>.err
  local status=$?
  sed -E 's/^((d )?(NODES|CHECKS|SAC_CHECKS)) [0-9]+$/\1 N/; s/("(nodes|checks|sac_checks|conflicts|seconds)"):[0-9.]+/\1:N/g
    /^[]{]/ s/[][{},]+/\n/g' .out | grep -vE '^(c .*)?$'
  grep -oE '[a-z]+\.xml:[0-9]+:' .err
  [[ -s .err ]] && echo "a message"
  echo "exit $status"
}

# Sends SIGTERM at the first output, and prints the last lines but for listed solutions.
stopped() {
  : >.listed
  "$@" >.listed &
  while [[ ! -s .listed ]] && kill -0 $!; do sleep 0.01; done
  kill $!
  wait $! && grep -vE '^(v |\{)' .listed
}

# instance SIZE HIGH CONSTRAINT...: variables x1 to xSIZE from 1 to HIGH. A constraint is a scope, a colon and a name.
instance() {
  echo "<instance><presentation format='XCSP 2.1'/>"
  echo "<domains nbDomains='1'><domain name='D' nbValues='$2'>1..$2</domain></domains><variables nbVariables='$1'>"
  for ((i = 1; i <= $1; i++)); do echo "<variable name='x$i' domain='D'/>"; done
  echo "</variables><predicates nbPredicates='1'><predicate name='Less'><parameters>int a int b</parameters>"
  echo "<expression><functional>lt(a,b)</functional></expression></predicate></predicates>"
  shift 2
  echo "<constraints nbConstraints='$#'>"
  for constraint; do
    echo "<constraint name='C$((i++))' scope='${constraint%:*}' reference='${constraint#*:}'>"
    echo "<parameters>${constraint%:*}</parameters></constraint>"
  done
  echo "</constraints></instance>"
}

instance 3 3 'x1 x2:Less' 'x2 x3:Less' >one.xml
instance 2 2 'x1 x2:Less' 'x1 x2:Less' 'x2 x1:Less' >none.xml
instance 12 100 'x1 x2:Less' >many.xml
instance 2 2 'x1 x2:Missing' >bad.xml
mkdir -p suite/inner
cp one.xml suite
cp none.xml suite/inner
cp "$golden"/version-1.{xml,bin} .

while IFS= read -r command; do show "$command"; done <<'END'
convert one.xml && ls one.bin
convert one.xml -o short.bin -q && convert one.xml --output long.bin --quiet && cmp short.bin long.bin
convert - <one.xml | cmp - one.bin && convert one.xml -o - | cmp - one.bin
for pack in gzip bzip2 xz 'xz --format=lzma'; do $pack <one.xml | convert - -o - | cmp - one.bin || exit; done
cp one.xml unknown.xml && convert && ls unknown.bin
convert suite --out-dir all -j 1 2>&1 | tail -1 && find all -type f | sort
convert suite --out-dir all --jobs 2 2>&1 | tail -1
convert suite --out-dir part --shard 1/3 -q && convert suite --out-dir part --shard 2/3 -q && find part -type f | sort
convert bad.xml
convert --no-such-flag
solver one.xml
solver one.bin 10 --seed 7 --memlimit 900
TIMEOUT=10 MEMLIMIT=900 solver one -q
solver - --quiet <one.xml
solver none.xml
solver one.xml --all
solver one.xml --count
solver none.xml --count -q
solver one.xml --incomplete -q
solver none.xml 0.05 --incomplete -q
solver none.xml --max-csp | grep -v '^o [01]$'
solver none.xml --max-csp --no-signals -q | grep -vE '^(o [01]|v 1 1|v 2 .)$'
solver none.xml 0.2 --max-csp --incomplete -q | grep '^[ov]' | tail -2
for engine in tree learning local; do solver one.xml --engine $engine -q || exit; done
for engine in learning bound; do solver none.xml --max-csp --engine $engine -q | tail -3 || exit; done
solver one.xml -q --without avx2,tree,cliques,merging,terms,parity --without relaxation,sac,components,symmetry,throttling
solver one.xml -q --without learning,local
solver one.xml --json
solver none.xml --json
solver one.xml --all --json
solver one.xml --count --json
solver none.xml --max-csp --json
solver none.xml 0.05 --incomplete --json
stopped solver many.xml --all -q | tr -d 0-9
stopped solver many.xml --all | grep -q '^c '
stopped solver many.xml --all --json | sed 's/"count":[0-9]*/"count":N/'
solver one.xml -q --solution-file answer && cat answer
solver none.xml -q --solution-file answer && cat answer
solver none.xml -q --max-csp --solution-file answer >/dev/null && tail -5 answer
solver unknown 10 -q && cat solution
cp none.xml unknown.xml && convert && solver unknown 0.05 --incomplete -q
mkdir own && cp "$(command -v solver)" own && echo --count >own/solver.flags && own/solver one.xml -q
solver version-1.bin --count -q
solver bad.xml
solver missing
solver one.xml --all --count
certify conversion one.xml one.bin >/dev/null
certify conversion version-1.xml version-1.bin >/dev/null
certify conversion none.xml one.bin >/dev/null
certify export version-1.bin >exported.xml && solver exported.xml --count -q
solver one.xml | certify answer one.xml - >/dev/null
certify answer one.xml answer >/dev/null
solver one.xml -q --solution-file answer >/dev/null && certify answer one.xml answer >/dev/null
certify
for program in convert solver certify; do for flag in -V --version; do $program $flag | cut -d' ' -f1 || exit; done; done
for program in convert solver certify; do for flag in -h --help; do $program $flag | grep -c ^Usage || exit; done; done
END
