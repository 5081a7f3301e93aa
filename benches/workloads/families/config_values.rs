//! Paths and settings from config files, each expanded from scratch to a `String`.

use std::collections::HashMap;
use std::hint::black_box;

use shword::{Context, Expander};

use crate::family::{Families, Family, Targets};

const VARIABLES: [(&str, &str); 9] = [
    ("HOME", "/home/ada"),
    ("APP", "demo"),
    ("PROFILE", "work"),
    ("DATA_DIR", "/var/lib/demo/data"),
    ("DB_USER", "reporting"),
    ("DB_HOST", "db-3.internal.example.org"),
    ("DB_PORT", "5432"),
    ("TOOLCHAIN_DIRECTORY", "/opt/toolchains/stable-x86_64-unknown-linux-gnu"),
    ("GREETING", "Grüß Gott"),
];

/// All mean the same as a value, as an assignment, and to shellexpand.
pub(super) const TEXTS: [&str; 26] = [
    "info",
    "/etc/demo/settings.toml",
    "https://downloads.example.org/releases/latest/demo-x86_64.tar.gz",
    "Nothing in this sentence expands, and it is about as long as the description of a package \
     or the greeting of a server usually is, give or take a few words.",
    "~",
    "~/notes",
    "~/.local/share/demo/cache/thumbnails",
    "$APP",
    "${DATA_DIR}",
    "$HOME/.cache",
    "${DATA_DIR}/backups",
    "/var/log/$APP.log",
    "/srv/${APP}_${PROFILE}/current",
    "~/.config/$APP/$PROFILE.toml",
    "~/.config/${NOT_SET:-demo}/$PROFILE/settings.toml",
    "${NOT_SET:-8080}",
    "${DB_PORT:-5432}",
    "${NOT_SET:-/usr/local/share}/$APP",
    "postgres://$DB_USER@$DB_HOST:$DB_PORT/$APP?sslmode=require",
    "${DB_HOST:-localhost}:${DB_PORT:-5432}",
    "$TOOLCHAIN_DIRECTORY/bin:$HOME/bin:/usr/local/bin:/usr/bin:/bin",
    "$GREETING, $DB_USER",
    "~/Документы/$APP/отчёт.pdf",
    "-Xmx2g -Dapp.name=$APP -Dapp.profile=$PROFILE -Djava.io.tmpdir=$DATA_DIR/tmp -Dport=$DB_PORT",
    "/mnt/storage/archive/projects/2024/customers/europe/northern-region/exports/daily/$APP",
    "$APP-$PROFILE-$APP-$PROFILE-$APP-$PROFILE",
];

pub(super) fn run(families: &mut Families<'_>) {
    let targets = Targets { mean: 1.5, worst: 1.0 };
    families.family("`shword::value` on config values", targets, |family| {
        from_environment(family, |text| shword::value(text));
    });
    let targets = Targets { mean: 1.2, worst: 0.9 };
    families.family("`shword::string` on config values", targets, |family| {
        from_environment(family, |text| shword::string(text));
    });
    let targets = Targets { mean: 1.5, worst: 1.2 };
    families.family("`Expander::value` on config values, from a `HashMap`", targets, |family| {
        let map = map();
        let expander = Expander::new().variables(&map);
        for text in TEXTS {
            let member = family.member(text).ours(|| expander.value(black_box(text)).unwrap());
            member.peer("shellexpand", || shellexpand_with(&map, text)).race();
        }
    });
    let targets = Targets { mean: 1.7, worst: 1.0 };
    families.family("parsed config values, from a `HashMap`", targets, |family| {
        let map = map();
        let expander = Expander::new().variables(&map);
        for text in TEXTS {
            let parsed = expander.parse(Context::Value, text).unwrap();
            let member = family.member(text).ours(|| black_box(&parsed).string().unwrap());
            member.peer("shellexpand", || shellexpand_with(&map, text)).race();
        }
    });
}

#[expect(unsafe_code, reason = "both entrants must read the real environment")]
fn from_environment(family: &mut Family, ours: impl Fn(&str) -> shword::Result<String>) {
    for (name, value) in VARIABLES {
        // SAFETY: the benchmarks run on one thread, so nothing reads the environment meanwhile.
        unsafe {
            std::env::set_var(name, value);
        }
    }
    for text in TEXTS {
        let member = family.member(text).ours(|| ours(black_box(text)).unwrap());
        member
            .peer("shellexpand", || shellexpand::full(black_box(text)).unwrap().into_owned())
            .race();
    }
}

pub(super) fn map() -> HashMap<String, String> {
    VARIABLES.iter().map(|&(name, value)| (name.into(), value.into())).collect()
}

fn shellexpand_with(map: &HashMap<String, String>, text: &str) -> String {
    let home = || map.get("HOME");
    shellexpand::full_with_context_no_errors(black_box(text), home, |name| map.get(name))
        .into_owned()
}
