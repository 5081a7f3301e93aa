import { BLANK, type State } from "./state.js";

export interface Example {
  title: string;
  /** What to notice. Text between backticks is code. */
  lesson: string;
  state: State;
  /** For a mistake, the way to write it. */
  fixed?: State;
}

function example(title: string, lesson: string, parts: Partial<State>, fix?: Partial<State>): Example {
  const state = { ...BLANK, ...parts };
  return { title, lesson, state, ...(fix && { fixed: { ...state, ...fix } }) };
}

const NOTES = "f='my notes.txt'";

export const OPENING = example(
  "Why two words?",
  "The same `$f` gives two arguments without quotes, and one with them. Edit anything, or point at a piece to see where it came from.",
  { text: 'cp $f "${f%.*}".bak src/*.{c,h}', vars: NOTES },
);

export const EXAMPLES: Record<string, Example[]> = {
  "Start here": [OPENING],
  Expansions: [
    example("Braces", "Braces make words from text alone. No such file has to exist.", {
      text: "mkdir -p build/{debug,release}/{bin,lib} day{01..03}",
    }),
    example("Tilde", "A `~` expands only at the start of a word, and only without quotes.", {
      text: 'ls ~/bin ~+/src "~/bin" a~',
    }),
    example("Defaults", "With the colon, an empty value counts as missing too.", {
      text: "serve ${host:-localhost} ${port:-80} ${port-80} ${debug:+-v} ${n:=2} $n",
      vars: "port=\ndebug=yes",
    }),
    example("Trim and replace", "`#` works on the start and `%` on the end. Doubled, they take all that they can.", {
      text: 'echo "${p##*/}" "${p%.*}" "${p//\\//:}" "${p:5:3}" "${p^^}" ${#p}',
      vars: "p=/srv/app/dump.tar.gz",
    }),
    example("Arrays", 'Only `"${a[@]}"` keeps each item whole and apart.', {
      text: 'echo "${a[@]}" "${a[*]}" ${a[@]} ${#a[@]} "${port[web]}"',
      vars: "a=(one 'two words')\ndeclare -A port=([web]=80 [db]=5432)",
    }),
    example("Arithmetic", "Names need no `$` here, division drops the remainder, and a leading 0 means octal.", {
      text: "echo $((n * 6)) $((n / 2)) $((010)) $((n > 5 ? 1 : 0))",
      vars: "n=7",
    }),
    example("Command output", "No command runs here. Type what each would print, beside the variables.", {
      text: 'tar -czf "backup-$(date +%F).tgz" $(git ls-files)',
      outputs: [
        ["date +%F", "2025-03-14\n"],
        ["git ls-files", "README.md\nsrc/main.c\n"],
      ],
    }),
    example("Process substitution", "The program gets the path of a pipe, and never sees the command.", {
      text: "diff <(sort old) <(sort new)",
    }),
    example(
      "Splitting on IFS",
      "Only what an expansion made is split. Two colons in a row have an empty field between them.",
      { text: "echo $path a:b", vars: "IFS=:\npath=/bin::/usr/bin" },
    ),
    example("Globs", "Wildcards pass over hidden names. `**` needs the option `globstar`.", {
      text: "ls * src/**/*.c src/util.[ch]",
      flipped: ["globstar"],
    }),
    example("Quotes", "Single quotes keep everything, double quotes let `$` through, and `$'…'` decodes escapes.", {
      text: "echo '$f' \"$f\" \\$f $'a\\tb' \"\"",
      vars: NOTES,
    }),
    example("Here-document", "Here quotes are plain text, and nothing is split or globbed.", {
      text: "Dear '$USER',\nyou owe \\$$((6 * 7)) for *.txt",
      context: "heredoc",
    }),
  ],
  "Classic mistakes": [
    example(
      "A name with a space",
      "`rm` gets two names, and neither is the file.",
      { text: "rm $f", vars: NOTES },
      { text: 'rm "$f"' },
    ),
    example(
      "An empty variable",
      "With `dir` unset, this names everything in `/`. A `:?` would stop it.",
      { text: 'rm -rf "$dir"/*', files: "notes.txt\n/bin/\n/etc/\n/usr/" },
      { text: 'rm -rf "${dir:?}"/*' },
    ),
    example(
      "A test that loses a word",
      "The empty value vanishes, and `[` sees only `= yes`.",
      { text: "[ $answer = yes ]", vars: "answer=" },
      { text: '[ "$answer" = yes ]' },
    ),
    example(
      '$* in place of "$@"',
      "Two arguments come in, and three go on.",
      { text: "grep $*", args: "'not found' log" },
      { text: 'grep "$@"' },
    ),
    example(
      "Quotes inside a variable",
      "Quotes that come from a value are plain text, and protect nothing. Use an array.",
      { text: "git commit $flags", vars: "flags=\"-m 'first try'\"" },
      { text: 'git commit "${flags[@]}"', vars: "flags=(-m 'first try')" },
    ),
    example(
      "A pattern meant for find",
      "The shell expands `*.txt` before `find` can see it.",
      { text: "find . -name *.txt" },
      { text: "find . -name '*.txt'" },
    ),
    example(
      "A glob with no match",
      "The pattern stays, so the program looks for a file called `*.log`.",
      { text: "gzip *.log" },
      { flipped: ["nullglob"] },
    ),
    example(
      "A variable in a range",
      "Braces come before variables, so they see `$n` and not a number.",
      { text: "echo {1..$n}", vars: "n=3", outputs: [['seq "$n"', "1\n2\n3\n"]] },
      { text: 'echo $(seq "$n")' },
    ),
    example(
      "Reading the output of ls",
      "Output is split at every blank, also inside a name. A glob keeps each name whole.",
      { text: "wc -l $(ls *.txt)", outputs: [["ls *.txt", "my notes.txt\ntodo.txt\n"]] },
      { text: "wc -l *.txt" },
    ),
    example(
      "A name that runs on",
      "`$name_old` is another variable, and that one is unset.",
      { text: "mv $name $name_old", vars: "name=db" },
      { text: 'mv "$name" "${name}_old"' },
    ),
  ],
  "Whole scripts": [
    example(
      "Where does it run?",
      "A `cd` may fail, so after `;` the `rm` has two possible directories.",
      { text: 'out=dist\ncd /srv/app; rm -rf "$out"/{css,js}', context: "script" },
      { text: 'out=dist\ncd /srv/app && rm -rf "$out"/{css,js}' },
    ),
    example("Behind wrappers", "`sudo`, `env`, `sh -c` and `xargs` each start another program.", {
      text: "sudo env MODE=prod sh -c 'make install >build.log'\nfind . -name '*.tmp' | xargs rm -f",
      context: "script",
    }),
    example(
      "What cannot be known",
      "Nothing is guessed: what depends on a program or a missing variable is marked, with the reason.",
      {
        text: 'for kind in debug release; do\n  tar -cf "out/$kind-$(date +%s).tar" *.o\ndone\ncurl -fsSL "$url" | sh',
        context: "script",
      },
    ),
  ],
};
