//! Groups of flags that several commands share.

mod assignments;
mod length;
mod mechanism;
mod report;
mod times;

pub(crate) use mechanism::MechanismFlags;
pub(crate) use report::ReportFlags;
pub(crate) use times::TimeFlags;

use crate::files;
use crate::output::Result;
use assignments::table_of_assignments;
use burstcheck_checker::report::Instances;
use burstcheck_checker::trace::Subject;
use burstcheck_checker::{Check, Searcher};
use burstcheck_models::{Bounds, Bursts, Layout};
use burstcheck_prover::{Effort, Quantity, Question, QuestionError, standard_questions};
use burstcheck_spec::rules::Rule;
use burstcheck_spec::{ProtocolFile, Selection, UnknownName};
use length::LengthChoice;
use serde::Deserialize;
use std::str::FromStr;
use std::time::{Duration, Instant};

/// The newest format of project files, whose tables hold these flags. Every earlier one is read too.
pub(crate) const PROJECT_FORMAT: u32 = 2;

/// Which amendments apply.
#[derive(clap::Args, Clone, Debug, Default)]
pub(crate) struct AmendmentFlags {
    /// Use the rows as published, with no amendment
    #[arg(long)]
    pub(crate) published: bool,
    /// Leave one amendment out (repeatable); `burstcheck spec NAME --format table` lists them
    #[arg(long, value_name = "AMENDMENT")]
    pub(crate) without: Vec<String>,
    /// Apply an optional amendment too, or with --published any amendment (repeatable)
    #[arg(long, value_name = "AMENDMENT")]
    pub(crate) with: Vec<String>,
}

impl AmendmentFlags {
    pub(crate) fn any(&self) -> bool {
        self.published || !self.without.is_empty() || !self.with.is_empty()
    }

    pub(crate) fn selection(&self) -> Selection {
        let base = if self.published { Selection::published() } else { Selection::default() };
        let base = self.with.iter().fold(base, |selection, name| selection.with(name));
        self.without.iter().fold(base, |selection, name| selection.without(name))
    }

    /// Loads a built-in protocol or a file, and applies these flags to it.
    pub(crate) fn subject(&self, name: &str) -> Result<Subject> {
        let subject = Subject::new(files::protocol(name)?, self.selection());
        subject.protocol()?;
        Ok(subject)
    }

    /// The protocol of this name, or with none E-JIT+ and JumpStart.
    pub(crate) fn subjects(&self, name: Option<&str>) -> Result<Vec<Subject>> {
        name.map_or_else(|| self.builtins(), |name| Ok(vec![self.subject(name)?]))
    }

    /// The default protocols, each with or without those of the named amendments that it has.
    fn builtins(&self) -> Result<Vec<Subject>> {
        let files =
            ProtocolFile::default_names().map(files::protocol).collect::<Result<Vec<_>>>()?;
        let has = |file: &ProtocolFile, name: &String| {
            file.amendments().any(|amendment| amendment.name == *name)
        };
        let mut named = self.without.iter().chain(&self.with);
        if let Some(name) = named.find(|name| !files.iter().any(|file| has(file, name))) {
            let valid =
                files.iter().flat_map(ProtocolFile::amendments).map(|amendment| &amendment.name);
            return Err(UnknownName::new(
                "amendment",
                name,
                valid.collect::<std::collections::BTreeSet<_>>(),
            )
            .into());
        }
        let subject = |file: ProtocolFile| {
            let mut flags = self.clone();
            flags.without.retain(|name| has(&file, name));
            flags.with.retain(|name| has(&file, name));
            Subject::new(file, flags.selection())
        };
        Ok(files.into_iter().map(subject).collect())
    }
}

/// The size of an instance and its fault budgets. Any of these replaces the standard suite.
#[derive(clap::Args, Clone, Debug, Default, PartialEq, Deserialize)]
#[command(next_help_heading = "Instance")]
#[serde(default, deny_unknown_fields)]
pub(crate) struct InstanceFlags<T: Time = u32> {
    /// line, merge, fork or merge-fork; a list gives one instance of each [default: line]
    #[arg(long, value_delimiter = ',')]
    layout: Vec<Layout>,
    /// Switches on the longest route, not processors [default: 1]
    #[arg(long, visible_alias = "switches", value_name = "N")]
    #[serde(alias = "switches")]
    cores: Option<u32>,
    /// Bursts that the sources open [default: 1]
    #[arg(long, value_name = "N|forever")]
    bursts: Option<Bursts>,
    /// The most bursts in the network at once [default: all, or 2 if for ever]
    #[arg(long, value_name = "N")]
    in_flight: Option<u32>,
    /// Wavelengths on each link [default: 1]
    #[arg(long, value_name = "N")]
    wavelengths: Option<u32>,
    /// No switch can change a burst's wavelength
    #[arg(long)]
    no_converters: bool,
    /// Messages that may be lost [default: 0]
    #[arg(long, value_name = "N")]
    losses: Option<u32>,
    /// Error checks that may fail [default: 0]
    #[arg(long, value_name = "N")]
    errors: Option<u32>,
    /// Bursts that an upper layer may close early [default: 0]
    #[arg(long, value_name = "N")]
    closes: Option<u32>,
    /// Keep-alives that may be lost without excusing a cut [default: 0]
    #[arg(long, value_name = "N")]
    keepalive_losses: Option<u32>,
    /// Each switch processes one setup at a time
    #[arg(long)]
    queueing: bool,
    /// The offset on the longest route [default: cores * t-setup + t-oxc]
    #[arg(long, value_name = "TICKS")]
    offset: Option<T>,
}

/// Ticks for `check`, and also durations for `prove`.
pub(crate) trait Time:
    Copy + Default + PartialEq + FromStr<Err: Into<Failure>> + Send + Sync + 'static
{
}
impl Time for u32 {}
impl Time for Quantity {}

type Failure = Box<dyn std::error::Error + Send + Sync>;

/// Settings that apply to every instance, the standard suite's too.
#[derive(clap::Args, Clone, Debug, Default, Deserialize)]
#[command(next_help_heading = "Scheme and timing")]
#[serde(default, deny_unknown_fields)]
pub(crate) struct SettingFlags {
    /// jit, e-jit, jit+, e-jit+, horizon or jet; or an unsafe wording: jit+either, e-jit+end or
    /// e-jit+no-oxc [default: the protocol's]
    #[arg(long)]
    scheme: Option<Rule>,
    /// Try every admissible wavelength, not only the first
    #[arg(long)]
    any_pick: bool,
    /// The lengths of bursts: short, long, unannounced, every, or numbers of ticks [default:
    /// short,long,unannounced]
    #[arg(long, value_delimiter = ',')]
    lengths: Option<Vec<LengthChoice>>,
    /// Time to process a setup [default: 1]
    #[arg(long, value_name = "TICKS")]
    t_setup: Option<u32>,
    /// Time to configure a cross-connect [default: 1]
    #[arg(long, value_name = "TICKS")]
    t_oxc: Option<u32>,
    /// Propagation delay of a link [default: 1]
    #[arg(long, value_name = "TICKS")]
    t_link: Option<u32>,
    /// The most that a message may lag behind t-link [default: 0]
    #[arg(long, value_name = "TICKS")]
    jitter: Option<u32>,
    /// Set a parameter of the protocol (repeatable)
    #[arg(long, value_name = "NAME=TICKS", value_parser = assignment)]
    #[serde(deserialize_with = "table_of_assignments")]
    set: Vec<(String, u32)>,
}

impl SettingFlags {
    fn bounds(&self) -> Bounds {
        let mut bounds = Bounds::default();
        (bounds.scheme, bounds.any_pick) = (self.scheme, self.any_pick);
        if let Some(lengths) = &self.lengths {
            bounds.lengths.clear();
            lengths.iter().for_each(|length| length.add_to(&mut bounds));
        }
        bounds.t_setup = self.t_setup.unwrap_or(bounds.t_setup);
        bounds.t_oxc = self.t_oxc.unwrap_or(bounds.t_oxc);
        bounds.t_link = self.t_link.unwrap_or(bounds.t_link);
        bounds.jitter = self.jitter.unwrap_or(bounds.jitter);
        bounds.parameters = self.set.iter().cloned().collect();
        bounds
    }
}

impl InstanceFlags {
    /// The instances that these flags name, or the standard suite if none was given.
    pub(crate) fn or_suite(&self, settings: &SettingFlags) -> Instances {
        match self.any() {
            true => Instances::Listed(self.instances(settings)),
            false => Instances::Suite(settings.bounds()),
        }
    }

    pub(crate) fn any(&self) -> bool {
        *self != InstanceFlags::default()
    }

    pub(crate) fn single(&self, settings: &SettingFlags) -> Result<Bounds> {
        let [bounds] =
            self.instances(settings).try_into().map_err(|_| "this command takes one --layout")?;
        Ok(bounds)
    }

    fn instances(&self, settings: &SettingFlags) -> Vec<Bounds> {
        let mut bounds = settings.bounds();
        bounds.offset = self.offset;
        self.on(bounds)
    }
}

impl InstanceFlags<Quantity> {
    /// The instances that these flags name, or the standard ones if none was given.
    pub(crate) fn questions(&self, subject: &Subject, flags: &TimeFlags) -> Result<Vec<Question>> {
        let protocol = subject.protocol()?;
        let base = flags.base();
        let times = flags.times(self.offset);
        let ask = |bounds: &Bounds| Question::new(protocol.clone(), bounds, &times);
        let questions = match self.shapes(&base) {
            None => standard_questions(&protocol, &base, &times),
            Some(shapes) => shapes.iter().map(ask).collect(),
        };
        questions.map_err(|error| match error {
            QuestionError::Overflow => error.into(),
            _ => format!("{}: {error}", subject.file().origin()).into(),
        })
    }
}

impl<T: Time> InstanceFlags<T> {
    /// The instances that these flags name, without their offset, if any flag but that was given.
    fn shapes(&self, base: &Bounds) -> Option<Vec<Bounds>> {
        let is_given = *self != InstanceFlags { offset: self.offset, ..InstanceFlags::default() };
        is_given.then(|| self.on(base.clone()))
    }

    fn on(&self, mut bounds: Bounds) -> Vec<Bounds> {
        bounds.cores = self.cores.unwrap_or(bounds.cores);
        bounds.bursts = self.bursts.unwrap_or(bounds.bursts);
        bounds.wavelengths = self.wavelengths.unwrap_or(bounds.wavelengths);
        bounds.losses = self.losses.unwrap_or(bounds.losses);
        bounds.errors = self.errors.unwrap_or(bounds.errors);
        bounds.closes = self.closes.unwrap_or(bounds.closes);
        bounds.keepalive_losses = self.keepalive_losses.unwrap_or(bounds.keepalive_losses);
        bounds.in_flight = self.in_flight;
        bounds.no_converters = self.no_converters;
        bounds.queueing = self.queueing;
        let layouts =
            if self.layout.is_empty() { vec![bounds.layout] } else { self.layout.clone() };
        let on = |layout| {
            bounds.layout = layout;
            bounds.clone()
        };
        layouts.into_iter().map(on).collect()
    }
}

/// How to search, and when to give up.
#[derive(clap::Args, Clone, Debug)]
#[command(next_help_heading = "Search")]
pub(crate) struct SearchFlags {
    /// Check only this property, or `safety` or `liveness` (repeatable) [default: all]
    #[arg(long, value_name = "NAME", value_delimiter = ',')]
    pub(crate) property: Vec<String>,
    /// native; or stateright, which must then agree with ours on the counts and on safety
    #[arg(long, default_value_t)]
    checker: Searcher,
    /// Search every order of events, and store every state
    #[arg(long)]
    no_reduce: bool,
    /// [default: one for each core]
    #[arg(long, value_name = "N", value_parser = clap::value_parser!(u16).range(1..=256))]
    threads: Option<u16>,
    /// Give up on an instance that has more states than this
    #[arg(long, value_name = "N")]
    max_states: Option<u64>,
    /// Give up on an instance that needs more memory than this, such as 500M or 4G [default: what is free]
    #[arg(long, value_name = "SIZE", value_parser = size)]
    max_memory: Option<u64>,
    /// Give up on everything after this long
    #[arg(long, value_name = "SECONDS", value_parser = seconds)]
    max_seconds: Option<Duration>,
}

impl SearchFlags {
    /// As [`SearchFlags::start`], for a proof.
    pub(crate) fn start_proof(&self) -> Result<Effort> {
        if self.checker != Searcher::default() {
            return Err("only `check` takes --checker".into());
        }
        if self.no_reduce {
            return Err("`prove` does not take --no-reduce".into());
        }
        Ok(effort_of(&self.start()?))
    }

    /// A check with everything but its properties. Starts the clock, and lets Ctrl-C stop the
    /// search. A second Ctrl-C exits at once.
    pub(crate) fn start(&self) -> Result<Check> {
        let mut check = Check::default();
        (check.searcher, check.threads) = (self.checker, self.threads.map_or(0, usize::from));
        (check.limits.max_states, check.limits.max_memory) = (self.max_states, self.max_memory);
        check.limits.deadline =
            self.max_seconds.and_then(|limit| Instant::now().checked_add(limit));
        check.reduce = !self.no_reduce;
        check.shortest_witnesses = false;
        crate::interrupt::catch(&check.limits.interrupt)?;
        Ok(check)
    }
}

/// The same threads and limits, for a proof.
pub(crate) fn effort_of(check: &Check) -> Effort {
    let mut effort = Effort::default();
    effort.threads = check.threads;
    effort.limits = check.limits.clone();
    effort
}

fn assignment(text: &str) -> std::result::Result<(String, u32), &'static str> {
    let parsed = text
        .split_once('=')
        .and_then(|(name, value)| Some((name.trim().to_owned(), value.trim().parse().ok()?)));
    parsed.ok_or("expected a name and a whole number, such as KA_Hold=5")
}

fn size(text: &str) -> std::result::Result<u64, &'static str> {
    let upper = text.to_uppercase();
    let bare = upper.trim_end_matches("IB").trim_end_matches('B');
    let units = [('K', 10), ('M', 20), ('G', 30), ('T', 40)];
    let (number, shift) = units
        .iter()
        .find_map(|&(unit, shift)| Some((bare.strip_suffix(unit)?, shift)))
        .unwrap_or((bare, 0));
    let number =
        number.trim().parse::<f64>().ok().filter(|number| number.is_finite() && *number > 0.0);
    number
        .map(|number| (number * (1u64 << shift) as f64) as u64)
        .ok_or("expected a size such as 500M or 4G")
}

fn seconds(text: &str) -> std::result::Result<Duration, &'static str> {
    let number = text.trim_end_matches('s').parse().ok();
    number
        .and_then(|number| Duration::try_from_secs_f64(number).ok())
        .ok_or("expected a number of seconds")
}
