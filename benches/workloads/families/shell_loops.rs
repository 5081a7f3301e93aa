//! Loops of assignments, tests and arrays, in the example shell and in bash. Each loop is long
//! enough for the start of bash not to count.

#[path = "../../../crates/shword/examples/tiny_shell.rs"]
#[expect(dead_code, reason = "its `main` is not called")]
mod example;

use std::fs::File;
use std::io::Seek;
use std::process::Command;

use example::streams::{Streams, file_with};
use shword::Expander;

use crate::family::{Families, Targets};

const TURNS: usize = if cfg!(debug_assertions) { 20 } else { 5000 };

/// Each runs with the number of turns in `$n`.
const LOOPS: [&str; 22] = [
    "for ((i = 0; i < n; i++)); do x=$i; done; echo $x",
    "for ((i = 0; i < n; i++)); do ((sum += i * i % 7)); done; echo $sum",
    "i=0; while [ $i -lt $n ]; do i=$((i + 1)); done; echo $i",
    "i=0; until [[ $i -ge $n ]]; do let i++; done; echo $i",
    "declare -i i=0 sum=0; while ((i < n)); do sum+=i; i+=1; done; echo $sum",
    "for ((i = 0; i < n; i++)); do a=$i b=${a}x c=\"$a $b\"; done; echo $c",
    "for ((i = 0; i < n; i++)); do s+=$i,; done; echo ${#s}",
    "for ((i = 0; i < n; i++)); do a+=(\"item $i\"); done; echo ${#a[@]} ${a[-1]}",
    "for ((i = 0; i < n; i++)); do a[i]=$((i * 2)); done; for x in \"${a[@]}\"; do ((s += x)); done; echo $s",
    "a=(0 1); for ((i = 2; i < n; i++)); do a[i]=$(((a[i-1] + a[i-2]) % 1000)); done; echo ${a[-1]}",
    "declare -A m; for ((i = 0; i < n; i++)); do m[k$i]=1; done; echo ${#m[@]}",
    "declare -A m; for ((i = 0; i < n; i++)); do k=w$((i % 50)); ((m[$k]++)); done; echo ${m[w7]}",
    "declare -A m; for ((i = 0; i < n; i++)); do k=$((i * 7 % 100)); [[ -v m[$k] ]] || m[$k]=$i; done; echo ${m[7]}",
    "for ((i = 0; i < n; i++)); do if ((i % 15 == 0)); then x=both; elif ((i % 3 == 0)); then x=three; else x=$i; fi; done; echo $x",
    "for ((i = 0; i < n; i++)); do [[ f$i.c == *[05].c && -n $i ]] && ((c++)); done; echo $c",
    "for ((i = 0; i < n; i++)); do [ \"$i\" = 7 ] || [ -z \"$u\" ] && last=$i; done; echo $last",
    "for ((i = 0; i < n; i++)); do case $i in *0) ((a++)) ;; *[13579]) ((b++)) ;; *) ((c++)) ;; esac; done; echo $a $b $c",
    "for ((i = 0; i < n; i++)); do p=/src/lib$i/main.tar.gz; f=${p##*/} d=${p%/*} e=${f#*.}; done; echo $d $e",
    "for ((i = 0; i < n; i++)); do t=a-b-$i; t=${t//-/_}; t=${t^^}; u=${none:-${t:2:4}}; done; echo $u",
    "add() { local x=$1 y=$2; sum=$((x + y)); }; for ((i = 0; i < n; i++)); do add $i ${sum:-0}; done; echo $sum",
    "for ((i = 0; i < n / 5; i++)); do for w in alpha beta gamma delta omega; do l=${#w}$w; done; done; echo $l",
    "line='a b c d'; for ((i = 0; i < n; i++)); do set -- $line $i; shift; x=$1$#; done; echo $x",
];

pub(super) fn run(families: &mut Families<'_>) {
    families.family("loops in the example shell", Targets { mean: 3.0, worst: 1.0 }, |family| {
        for text in LOOPS {
            let script = format!("n={TURNS}; {text}\n");
            let tiny = |streams: [File; 3]| {
                example::run(Expander::from_env(), Streams(streams.map(Into::into))).unwrap();
            };
            let bash = |[input, output, errors]: [File; 3]| {
                Command::new("bash").stdin(input).stdout(output).stderr(errors).status().unwrap();
            };
            family
                .member(text)
                .ours(|| output_of(&script, tiny))
                .peer("bash", || output_of(&script, bash))
                .race();
        }
    });
}

/// What `shell` writes to either stream, with `script` as its input.
fn output_of(script: &str, shell: impl Fn([File; 3])) -> String {
    let mut output = file_with(b"").unwrap();
    let copy = || output.try_clone().unwrap();
    shell([file_with(script.as_bytes()).unwrap(), copy(), copy()]);
    output.rewind().unwrap();
    std::io::read_to_string(output).unwrap()
}
