//! Generates cases, runs them through the library and bash, and shrinks each disagreement.

mod generate;
mod invocations;
mod known;
mod recipes;
mod report;
mod scripts;
mod shrink;
mod signs;
mod smaller;
mod stand_ins;

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::process::ExitCode;
use std::time::{Instant, SystemTime};

use shword_cases::{Answer, Bash, Case, Outcome, Sandbox, Table};

use self::generate::Group;
use self::report::Report;
use self::shrink::Shrinker;

/// How many cases go to one bash process.
const BATCH: u64 = 1000;
/// How many disagreements shrink side by side.
const SHRINK_BATCH: usize = 24;

#[derive(clap::Args)]
pub(crate) struct Arguments {
    /// The same seed gives the same cases [default: a fresh one]
    #[arg(long, value_name = "N")]
    seed: Option<u64>,
    /// How many words to generate. The other kinds of case are slower, and there are fewer.
    #[arg(long, value_name = "N", default_value_t = 5000)]
    cases: u64,
    /// Compare only this [default: all, unless another option is about words]
    #[arg(long, value_enum)]
    only: Option<Suite>,
    /// Generate only this kind of word.
    #[arg(long, value_name = "NAME")]
    group: Option<Group>,
    /// Give every generated case this installed locale.
    #[arg(long, value_name = "NAME")]
    locale: Option<String>,
    /// Take the cases from a table, whose answers are ignored, and generate none.
    #[arg(long, value_name = "FILE", conflicts_with_all = ["seed", "cases", "group", "locale"])]
    table: Option<PathBuf>,
    /// Also print the disagreements that docs/differences.md explains.
    #[arg(long)]
    known: bool,
    /// Stop shrinking once there are this many distinct disagreements to print.
    #[arg(long, value_name = "N", default_value_t = 20)]
    show: usize,
}

/// What is compared with bash.
#[derive(Clone, Copy, PartialEq, Eq, clap::ValueEnum)]
enum Suite {
    /// What generated words expand to.
    Words,
    /// Which generated and installed scripts parse, beside `bash -n`.
    Scripts,
    /// The variables after a generated file, beside `source`.
    Recipes,
    /// The commands that an inspection lists, beside those that bash starts.
    Invocations,
}

impl Arguments {
    fn includes(&self, suite: Suite) -> bool {
        let is_about_words = self.table.is_some() || self.group.is_some() || self.locale.is_some();
        self.only.or(is_about_words.then_some(Suite::Words)).is_none_or(|only| only == suite)
    }
}

/// A case to which bash and the library give different answers.
#[derive(Clone)]
struct Disagreement {
    case: Case,
    bash: Answer,
    ours: Answer,
}

#[derive(Clone)]
enum Verdict {
    Agreed,
    /// One side has no answer, for this reason.
    Void(&'static str),
    Disagreed(Box<Disagreement>),
}

/// Runs cases on both sides.
struct Judge {
    bash: Bash,
    sandbox: Sandbox,
}

impl Judge {
    fn compare(&mut self, cases: Vec<Case>) -> crate::Result<Vec<Verdict>> {
        let ours: Result<Vec<_>, _> = cases.iter().map(|it| self.sandbox.library(it)).collect();
        let ours = ours?;
        let answered = cases.iter().zip(&ours).filter(|(_, it)| void_reason(it).is_none());
        let answered: Vec<_> = answered.map(|(case, _)| case).collect();
        let mut answers = self.bash.run(&mut self.sandbox, &answered)?.into_iter();
        let judge = |(case, ours): (Case, Answer)| {
            if let Some(reason) = void_reason(&ours) {
                return Verdict::Void(reason);
            }
            let bash = answers.next().expect("bash answers every case");
            match void_reason(&bash) {
                Some(reason) if ours.outcome != Outcome::Panic => Verdict::Void(reason),
                _ if bash == ours => Verdict::Agreed,
                _ => Verdict::Disagreed(Box::new(Disagreement { case, bash, ours })),
            }
        };
        Ok(cases.into_iter().zip(ours).map(judge).collect())
    }
}

fn void_reason(answer: &Answer) -> Option<&'static str> {
    if let Outcome::Void(reason) = answer.outcome { Some(reason) } else { None }
}

pub(crate) fn run(arguments: &Arguments) -> crate::Result {
    let Ok(bash) = Bash::find().inspect_err(|reason| println!("skipped: {reason}")) else {
        return Ok(ExitCode::SUCCESS);
    };
    let now = SystemTime::UNIX_EPOCH.elapsed()?;
    let seed = arguments.seed.unwrap_or(now.subsec_nanos().into());
    let mut disagreements = 0;
    if arguments.includes(Suite::Scripts) {
        disagreements += scripts::compare(&bash, seed, arguments.cases / 5, arguments.show)?;
    }
    if arguments.includes(Suite::Recipes) {
        disagreements += recipes::compare(&bash, seed, arguments.cases / 10, arguments.show)?;
    }
    if arguments.includes(Suite::Invocations) {
        disagreements += invocations::compare(&bash, seed, arguments.cases / 20, arguments.show)?;
    }
    if arguments.includes(Suite::Words) {
        disagreements += compare_words(bash, seed, arguments)?;
    }
    Ok(ExitCode::from(u8::from(disagreements > 0)))
}

/// Prints the disagreements that are not known, and counts them.
fn compare_words(bash: Bash, seed: u64, arguments: &Arguments) -> crate::Result<usize> {
    let mut judge = Judge { bash, sandbox: Sandbox::new()? };
    let started = Instant::now();
    let mut voids = BTreeMap::new();
    let mut found = Vec::new();
    let table = arguments.table.clone().map(Table::open).transpose()?;
    let count = table.as_ref().map_or(arguments.cases, |table| table.rows.len() as u64);
    for first in (0..count).step_by(BATCH as usize) {
        let cases = (first..count.min(first + BATCH)).map(|number| match &table {
            Some(table) => table.rows[number as usize].1.case.clone(),
            None => {
                let case = generate::case(seed, number, arguments.group);
                Case { locale: arguments.locale.clone().unwrap_or(case.locale), ..case }
            }
        });
        for verdict in quietly(|| judge.compare(cases.collect()))? {
            match verdict {
                Verdict::Agreed => {}
                Verdict::Void(reason) => *voids.entry(reason).or_insert(0) += 1,
                Verdict::Disagreed(disagreement) => found.push(*disagreement),
            }
        }
    }
    let (total, seconds) = (found.len(), started.elapsed().as_secs_f64());

    found.sort_by_key(|it| (it.ours.outcome != Outcome::Panic, it.case.text.len()));
    let mut report = Report::new(total);
    let mut shrinker = Shrinker::new(judge);
    for batch in found.chunks(SHRINK_BATCH) {
        if report.distinct() >= arguments.show.max(1) {
            break;
        }
        quietly(|| shrinker.shrink(batch))?.into_iter().for_each(|it| report.add(it));
    }
    if arguments.known {
        report.print_known();
    }
    report.print_disagreements(arguments.show);
    let source = table.map_or(format!("seed {seed}"), |table| table.path.display().to_string());
    println!("{source}: {count} cases in {seconds:.1} s, {total} disagree");
    voids.iter().for_each(|(reason, count)| println!("{count:7} not compared: {reason}"));
    report.print_counts();
    Ok(report.distinct())
}

/// Runs `work` without printing panics: those of the library are caught, and shown as answers.
fn quietly<T>(work: impl FnOnce() -> T) -> T {
    let hook = std::panic::take_hook();
    std::panic::set_hook(Box::new(|panic| {
        if panic
            .location()
            .is_some_and(|at| ["xtask", "tests"].iter().any(|it| at.file().starts_with(it)))
        {
            eprintln!("{panic}");
        }
    }));
    let result = work();
    std::panic::set_hook(hook);
    result
}
