//! The results, as a Markdown table.

use crate::family::{Family, Targets};
use crate::race::{Entry, MemoryTarget, Outcome, Role};

/// At ten times the size, time and memory may grow by this much.
const MOST_GROWTH: f64 = 12.0;

const HEADER: &str = "\
| Workload | shword | Peer | Times as fast | Worst | Target | Time at 10× | Peak memory |
|---|--:|---|--:|--:|--:|--:|---|
";

/// `sizes` has shword alone, at the usual size and at ten times that.
pub(crate) fn render(families: &[Family], usual: &[Outcome], sizes: &[Vec<Outcome>; 2]) -> String {
    let mut table = HEADER.to_owned();
    for family in families {
        table += &format!("| {} |\n", family_cells(family).join(" | "));
    }
    for outcome in usual {
        let [smaller, larger] = sizes.each_ref().map(|outcomes| {
            outcomes.iter().find(|sized| sized.workload == outcome.workload)?.entries.first()
        });
        for ours in &outcome.entries {
            let Role::Ours(target) = ours.role else { continue };
            let row = Row { outcome, ours, sizes: smaller.zip(larger) };
            table += &format!("| {} |\n", row.cells(target).join(" | "));
        }
    }
    table
}

fn family_cells(family: &Family) -> [String; 8] {
    let Targets { mean, worst } = family.targets;
    let our_time = family.geometric_mean(|member| member.our_seconds);
    let peer_time = family.geometric_mean(|member| member.peer_seconds);
    [
        format!("{} ({})", family.name.replace('|', "\\|"), family.timings().len()),
        duration(our_time),
        format!("{} {}", family.peers().join(" or "), duration(peer_time)),
        judged_ratio(peer_time / our_time, mean),
        judged_ratio(family.worst_ratio(), worst),
        format!("{}, worst {}", ratio(mean), ratio(worst)),
        String::new(),
        String::new(),
    ]
}

struct Row<'a> {
    outcome: &'a Outcome,
    ours: &'a Entry,
    sizes: Option<(&'a Entry, &'a Entry)>,
}

impl Row<'_> {
    fn rival(&self) -> Option<&Entry> {
        let time = |entry: &Entry| median(entry).unwrap_or(f64::INFINITY);
        let rivals = self.outcome.entries.iter().filter(|entry| entry.role == Role::Rival);
        rivals.min_by(|a, b| time(a).total_cmp(&time(b)))
    }

    /// Our time and the rival's.
    fn times(&self) -> Option<(f64, f64)> {
        median_round(self.ours, self.rival()?)
    }

    fn ratio(&self) -> Option<f64> {
        self.times().map(|(ours, rival)| rival / ours)
    }

    fn cells(&self, target: f64) -> [String; 8] {
        let workload = self.outcome.workload.replace('|', "\\|");
        let growth = self.sizes.and_then(|(smaller, larger)| median_round(smaller, larger));
        let growth = growth.map(|(smaller, larger)| larger / smaller);
        let (our_time, rival_time) = self.times().unzip();
        let bystanders = self.outcome.entries.iter().filter(|it| it.role == Role::Bystander);
        let rival = self.rival().map(|rival| peer(rival, rival_time));
        let peers =
            rival.into_iter().chain(bystanders.map(|it| format!("({})", peer(it, median(it)))));
        [
            if self.ours.name == "shword" { workload } else { workload + ", " + self.ours.name },
            our_time.or(median(self.ours)).map_or(String::new(), duration),
            peers.collect::<Vec<_>>().join(" "),
            self.ratio().map_or(String::new(), |it| judged_ratio(it, target)),
            String::new(),
            ratio(target),
            growth.map_or(String::new(), |it| judged(ratio(it) + "×", it <= MOST_GROWTH)),
            self.memory().unwrap_or_default(),
        ]
    }

    fn memory(&self) -> Option<String> {
        let (ours, larger) = (self.ours.peak_bytes?, self.sizes?.1.peak_bytes?);
        let both = format!("{}, {} at 10×", megabytes(ours), megabytes(larger));
        let is_linear = larger as f64 <= ours as f64 * MOST_GROWTH;
        let (most, is_met) = match self.outcome.memory_target {
            None => return Some(judged(both, is_linear)),
            Some(MemoryTarget::Bytes(most)) => (most, ours.max(larger) < most),
            Some(MemoryTarget::TenthOfRival) => {
                let most = self.rival()?.peak_bytes? / 10;
                (most, ours <= most && is_linear)
            }
        };
        Some(judged(format!("{both} (target {})", megabytes(most)), is_met))
    }
}

fn median(entry: &Entry) -> Option<f64> {
    let mut seconds = entry.seconds.clone();
    seconds.sort_by(f64::total_cmp);
    seconds.get(seconds.len() / 2).copied()
}

/// The times of the two in the round whose ratio is the median.
fn median_round(first: &Entry, second: &Entry) -> Option<(f64, f64)> {
    let mut rounds: Vec<_> =
        first.seconds.iter().copied().zip(second.seconds.iter().copied()).collect();
    rounds.sort_by(|a, b| (a.0 / a.1).total_cmp(&(b.0 / b.1)));
    rounds.get(rounds.len() / 2).copied()
}

fn judged(figure: String, is_met: bool) -> String {
    if is_met { figure } else { format!("**{figure}, missed**") }
}

fn judged_ratio(measured: f64, target: f64) -> String {
    judged(ratio(measured), measured >= target)
}

/// Two significant digits, since a third would be noise.
pub(crate) fn ratio(value: f64) -> String {
    let step = 10_f64.powf(value.log10().floor() - 1.0);
    let rounded = (value / step).round() * step;
    let decimals = usize::from(rounded < 9.95) + usize::from(rounded < 0.995);
    format!("{rounded:.decimals$}")
}

fn peer(entry: &Entry, seconds: Option<f64>) -> String {
    format!("{} {}", entry.name, seconds.map_or("is missing".to_owned(), duration))
}

fn megabytes(bytes: u64) -> String {
    format!("{:.1} MB", bytes as f64 / 1e6)
}

pub(crate) fn duration(seconds: f64) -> String {
    let units = [(1.0, "s"), (1e-3, "ms"), (1e-6, "µs")];
    let (size, unit) = units.into_iter().find(|(size, _)| seconds >= *size).unwrap_or((1e-9, "ns"));
    let amount = seconds / size;
    let decimals = usize::from(amount < 100.0) + usize::from(amount < 10.0);
    format!("{amount:.decimals$} {unit}")
}
