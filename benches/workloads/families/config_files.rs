//! JSON configs, loaded into structs with their strings expanded. The peer is what programs write
//! by hand: parse to a `Value`, expand each string in it, and convert that.

use std::borrow::Cow;
use std::collections::{BTreeMap, HashMap};
use std::fmt::Debug;
use std::hint::black_box;

use serde::Deserialize;
use serde::de::DeserializeOwned;
use serde_json::{Value, json};
use shword::Expander;
use shword::de::Expanding;

use super::config_values::{TEXTS, map};
use crate::family::{Families, Family, Targets};

#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "the answers are compared as `Debug` prints them")]
struct Service {
    name: String,
    port: u16,
    level: Level,
    workdir: Option<std::path::PathBuf>,
    #[serde(default)]
    command: Vec<String>,
    #[serde(default)]
    environment: BTreeMap<String, String>,
    health: Option<Health>,
}

#[derive(Debug, Deserialize)]
#[expect(dead_code, reason = "the answers are compared as `Debug` prints them")]
struct Health {
    enabled: bool,
    interval_seconds: f64,
    retries: u8,
}

#[derive(Debug, Deserialize)]
#[serde(rename_all = "lowercase")]
enum Level {
    Info,
    Debug,
}

pub(super) fn run(families: &mut Families<'_>) {
    let targets = Targets { mean: 1.5, worst: 1.0 };
    families.family("JSON configs through `de::Expanding`", targets, |family| {
        // The first four texts have nothing to expand.
        for (kind, texts) in [("plain", &TEXTS[..4]), ("mixed", &TEXTS[..]), ("dense", &TEXTS[7..])]
        {
            let text = |number: usize| texts[number % texts.len()];
            let settings = |count| -> Value {
                (0..count).map(|number| (format!("setting_{number}"), text(number))).collect()
            };
            let level = if kind == "plain" { "info" } else { "${LEVEL:-debug}" };
            let service = |number: usize| {
                json!({
                    "name": text(number), "port": 8000 + number, "level": level,
                    "workdir": text(number + 1), "command": ["serve", "--root", text(number + 2)],
                    "environment": settings(number % 5),
                    "health": { "enabled": true, "interval_seconds": 2.5, "retries": 3 },
                })
            };
            let services = |count| (0..count).map(service).collect();
            let smallest = json!({ "name": text(8), "port": 80, "level": level });
            race::<Service>(family, kind, &smallest);
            race::<Service>(family, kind, &service(4));
            race::<Vec<Service>>(family, kind, &services(10));
            race::<Vec<Service>>(family, kind, &services(500));
            race::<BTreeMap<String, String>>(family, kind, &settings(5));
            race::<BTreeMap<String, String>>(family, kind, &settings(100));
            race::<Vec<String>>(family, kind, &(0..30).map(text).collect());
        }
    });
}

fn race<T: DeserializeOwned + Debug>(family: &mut Family, kind: &str, config: &Value) {
    let json = serde_json::to_string_pretty(config).unwrap();
    let map = map();
    let expander = Expander::new().variables(&map);
    let ours = || {
        let mut parser = serde_json::Deserializer::from_str(black_box(&json));
        let config = T::deserialize(Expanding::new(&mut parser, &expander)).unwrap();
        parser.end().map(|()| config).unwrap()
    };
    let theirs = || {
        let mut value = serde_json::from_str(black_box(&json)).unwrap();
        expand_all(&mut value, &map);
        serde_json::from_value(value).unwrap()
    };
    let shown = |config: T| format!("{config:?}");
    family
        .member(&format!("{kind}, {} bytes: {config}", json.len()))
        .ours_with(ours, shown)
        .peer_with("shellexpand", theirs, shown)
        .race();
}

fn expand_all(value: &mut Value, map: &HashMap<String, String>) {
    match value {
        Value::String(text) => {
            let find = |name: &str| map.get(name);
            if let Cow::Owned(changed) =
                shellexpand::full_with_context_no_errors(text, || find("HOME"), find)
            {
                *text = changed;
            }
        }
        Value::Array(items) => items.iter_mut().for_each(|item| expand_all(item, map)),
        Value::Object(entries) => entries.values_mut().for_each(|entry| expand_all(entry, map)),
        _ => {}
    }
}
