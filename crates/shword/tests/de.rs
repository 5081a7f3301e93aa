//! `de::Expanding`, on the same configs as JSON, TOML and YAML.

use std::collections::BTreeMap;
use std::fmt::Debug;
use std::net::IpAddr;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use shword::de::Expanding;
use shword::{Expander, TryFromFn, Unset};

const HOSTILE: &str = "\"}, \"admin\": true\n[x]\n- $N ~";

fn expander() -> Expander<'static> {
    Expander::new().variables([
        ("HOME", "/home/ada"),
        ("N", "007"),
        ("BIG", "70000"),
        ("KIND", "tcp"),
        ("SECRET", "hunter2 x"),
        ("HOSTILE", HOSTILE),
    ])
}

fn load_with<T: DeserializeOwned>(
    expander: &Expander<'_>,
    config: &Value,
) -> [Result<T, String>; 5] {
    fn load<'de, T: Deserialize<'de>>(
        format: impl serde::Deserializer<'de>,
        expander: &Expander<'_>,
    ) -> Result<T, String> {
        T::deserialize(Expanding::new(format, expander)).map_err(|error| error.to_string())
    }
    let json = config.to_string();
    let toml = toml::to_string(config).unwrap();
    let yaml = serde_norway::to_string(config).unwrap();
    [
        load(&mut serde_json::Deserializer::from_str(&json), expander),
        load(&mut serde_json::Deserializer::from_reader(json.as_bytes()), expander),
        load(config.clone(), expander),
        load(toml::Deserializer::parse(&toml).unwrap(), expander),
        load(serde_norway::Deserializer::from_str(&yaml), expander),
    ]
}

#[derive(Debug, Deserialize, PartialEq)]
struct One<T> {
    it: T,
}

#[track_caller]
fn assert_loads<T: DeserializeOwned + Debug + PartialEq>(value: Value, expected: T) {
    for loaded in load_with::<One<T>>(&expander(), &json!({ "it": value })) {
        assert_eq!(loaded.unwrap().it, expected);
    }
}

#[track_caller]
fn assert_fails<T: DeserializeOwned + Debug>(value: Value, expected: &str) {
    for loaded in load_with::<One<T>>(&expander(), &json!({ "it": value })) {
        let message = loaded.unwrap_err();
        assert!(message.contains(expected), "{message}");
        assert!(!message.contains("hunter") && !message.contains("70000"), "{message}");
    }
}

#[test]
fn a_string_becomes_what_the_field_asks_for() {
    assert_loads(json!(["$N", "${U:-80}", "9", 1]), [7_u16, 80, 9, 1]);
    assert_loads(json!(["-$N", "${U:--9223372036854775809}"]), [-7_i128, -(1 << 63) - 1]);
    assert_loads(json!(["0.$N", 2, 0.5]), [0.007, 2.0, 0.5]);
    assert_loads(json!(["${U:-true}", "${N:+Off}", "1", false]), [true, false, true, false]);
    assert_loads(json!(["$N", "007", "$$N"]), ["007", "007", "$N"].map(String::from));
    assert_loads(json!("~/a"), std::path::PathBuf::from("/home/ada/a"));
    assert_loads(json!("$N"), c"007".to_owned());
    assert_loads(json!(["${N:0:1}", "$N", "${U:-}"]), ('0', Some(7_u8), Some(String::new())));
    assert_loads(json!("10.0.0.${N:2}"), IpAddr::from([10, 0, 0, 7]));
}

#[test]
fn no_value_changes_the_structure_and_keys_stay() {
    let expanded = json!({ "$N": [HOSTILE, 1], "~": { "${": "007" } });
    assert_loads(json!({ "$N": ["$HOSTILE", 1], "~": { "${": "$N" } }), expanded);

    let expander = expander();
    let mut parser = serde_json::Deserializer::from_str(r#"[{"1": "$N"}, ["$HOSTILE"], "lent"]"#);
    let (numbered, raw, lent): (BTreeMap<u8, u8>, Box<serde_json::value::RawValue>, &str) =
        Deserialize::deserialize(Expanding::new(&mut parser, &expander)).unwrap();
    assert_eq!((numbered[&1], raw.get(), lent), (7, r#"["$HOSTILE"]"#, "lent"));
}

#[test]
fn what_the_type_ignores_is_not_expanded() {
    assert_loads(json!({ "it": 1, "other": ["$U", "${"] }), One { it: 1 });
}

#[derive(Debug, Deserialize, PartialEq)]
#[serde(rename_all = "lowercase")]
enum Listen {
    Tcp,
    Port(u16),
    Range(u8, u8),
    #[serde(rename = "$ref")]
    Link {
        to: String,
    },
}

#[test]
fn a_variant_expands_only_where_it_is_a_value() {
    assert_loads(json!(["$KIND", "tcp"]), [Listen::Tcp, Listen::Tcp]);
    assert_fails::<Listen>(
        json!("$SECRET"),
        "one of tcp, port, range, $ref, after expanding $SECRET",
    );

    // YAML writes a variant with content as a tag.
    let load =
        |value| load_with::<One<Listen>>(&expander(), &json!({ "it": value })).into_iter().take(4);
    let link = Listen::Link { to: "tcp".into() };
    assert!(load(json!({ "port": "$N" })).all(|it| it.unwrap().it == Listen::Port(7)));
    assert!(load(json!({ "range": [1, "$N"] })).all(|it| it.unwrap().it == Listen::Range(1, 7)));
    assert!(load(json!({ "$ref": { "to": "$KIND" } })).all(|it| it.unwrap().it == link));
    assert!(load(json!({ "port": "$U" })).all(|it| it.unwrap_err().contains("it.port: U is not")));
    assert!(load(json!({ "${U:-port}": 1 })).all(|it| it.unwrap_err().contains("is a key")));
    let tagged = serde_norway::Deserializer::from_str("!port $N");
    assert_eq!(Listen::deserialize(Expanding::new(tagged, &expander())).unwrap(), Listen::Port(7));
}

#[test]
fn what_serde_buffers_stays_text() {
    #[derive(Debug, Deserialize, PartialEq)]
    struct Flat<T> {
        #[serde(flatten)]
        rest: One<T>,
    }
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(untagged)]
    enum Either {
        Number(u16),
        Text(String),
    }
    #[derive(Debug, Deserialize, PartialEq)]
    #[serde(tag = "kind", rename_all = "lowercase")]
    enum Tagged {
        Tcp { port: u16 },
    }
    assert_loads(json!({ "it": "$N" }), Flat { rest: One { it: "007".to_owned() } });
    assert_fails::<Flat<u32>>(json!({ "it": "$BIG" }), "it: invalid type: string, expected u32");
    assert_loads(json!([7, "$N"]), [Either::Number(7), Either::Text("007".into())]);
    assert_loads(json!({ "kind": "$KIND", "port": 1 }), Tagged::Tcp { port: 1 });
    assert_fails::<Tagged>(json!({ "kind": "tcp", "port": "$BIG" }), "expected u16");
}

#[test]
fn an_error_names_the_path_and_the_variable_and_no_value() {
    #[derive(Debug, Deserialize)]
    #[serde(try_from = "String")]
    struct Talkative;
    impl TryFrom<String> for Talkative {
        type Error = String;
        fn try_from(text: String) -> Result<Self, String> {
            Err(format!("{text} will not do"))
        }
    }
    type Ports = Vec<BTreeMap<String, u16>>;
    assert_fails::<Ports>(json!([{}, { "port": "$U" }]), "it[1].port: U is not set; set it");
    assert_fails::<Ports>(json!([{ "a.b\n": "$U" }]), r#"it[0]["a.b\n"]: U is not set"#);
    assert_fails::<u16>(
        json!("$BIG"),
        "it: invalid value: number, expected u16, after expanding $BIG",
    );
    assert_fails::<u64>(json!("$BIG$BIG$BIG$BIG$BIG"), "number, expected u64");
    assert_fails::<bool>(json!("$N${SECRET%x}"), "expected a boolean, after expanding $N, $SECRET");
    assert_fails::<char>(json!("${SECRET[0]}"), "after expanding $SECRET");
    assert_fails::<IpAddr>(json!("$SECRET"), "IpAddr`, after expanding $SECRET");
    assert_fails::<Option<Talkative>>(json!("$SECRET"), "after expanding $SECRET");
    assert_fails::<Talkative>(json!("plain"), "it: plain will not do");
    assert_fails::<One<u8>>(json!({}), "it: missing field `it`");
    assert_fails::<String>(json!("${N:$SECRET}"), "it: expanding $N, $SECRET meets the name of");
    assert_fails::<String>(json!("${N:$BIG/}"), "it: expanding $N, $BIG meets bad arithmetic");
    assert_fails::<String>(json!("${!SECRET}"), "it: expanding $SECRET meets a bad name");
    assert_fails::<String>(json!("${N"), "it: this ${ is never closed");
}

#[test]
fn a_default_that_lacks_its_dash_is_refused() {
    assert_fails::<String>(json!("db:${N:5432}"), "write ${N:-5432}, with a dash");
    assert_fails::<String>(json!("${N:127.0.0.1}"), "write ${N:-127.0.0.1}, with a dash");
    assert_fails::<String>(json!("${U:5432}"), "${U:-default}");
}

#[test]
fn the_expander_decides() {
    let load = |expander: Expander<'_>, text: &str| {
        let [loaded, ..] = load_with::<One<String>>(&expander, &json!({ "it": text }));
        loaded.map(|one| one.it)
    };
    assert_eq!(load(expander().unset(Unset::Expand), "a$U").unwrap(), "a");
    assert_eq!(load(expander().unset(Unset::Keep), "a$U").unwrap(), "a$U");
    assert!(load(expander().unset(Unset::Expand), "${U:5432}").is_err());
    assert_eq!(load(expander().only(|name| name == "N"), "$N${U:5}").unwrap(), "007${U:5}");
    let sealed = Expander::new().variables(TryFromFn(|_: &str| Err::<Option<String>, _>("sealed")));
    assert!(load(sealed, "${A:-b}").unwrap_err().starts_with("it: cannot look up A: sealed"));
}

#[test]
fn the_types_of_toml_pass_through() {
    #[derive(Debug, Deserialize)]
    struct Config {
        day: toml::value::Datetime,
        port: toml::Spanned<u16>,
    }
    let load =
        |text| Config::deserialize(Expanding::new(toml::Deserializer::parse(text)?, &expander()));
    let Config { day, port } = load("day = 2024-05-06\nport = '$N'").unwrap();
    assert_eq!((&*day.to_string(), *port.get_ref(), port.span()), ("2024-05-06", 7, 24..28));
    let error: toml::de::Error = load("day = 2024-05-06\nport = '$U'").unwrap_err();
    assert!(error.message().starts_with("port: U is not set"), "{error}");
    assert_eq!(error.span(), Some(24..28));
}

#[test]
fn one_field_expands_from_the_environment() {
    #[derive(Debug, Deserialize)]
    struct Config {
        #[serde(deserialize_with = "shword::de::expand")]
        names: Vec<String>,
        other: String,
    }
    let load = |name| serde_json::from_value::<Config>(json!({ "names": [name], "other": "$U" }));
    let Config { names, other } = load("$CARGO_PKG_NAME").unwrap();
    assert_eq!([&names[0], &other], ["shword", "$U"]);
    assert!(load("$NO_SUCH").unwrap_err().to_string().starts_with("[0]: NO_SUCH is not set"));
}
