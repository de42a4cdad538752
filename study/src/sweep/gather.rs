//! Finding the points of one sweep in any number of folders.

use super::folder::{self, Folder};
use super::manifest::Manifest;
use super::message::{Result, Warn, shown, some_of};
use super::record::{Ending, Record};
use super::shard::Shard;
use burstcheck_network::counted;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

pub struct Gathered {
    pub manifest: Manifest,
    digest: String,
    warn: Warn,
    /// For each point. The records themselves may be too large to hold all at once.
    found: Vec<Option<Found>>,
    /// For each shard that repeats points, one such pair of files and how many there are.
    doubled: BTreeMap<Option<Shard>, ([PathBuf; 2], usize)>,
}

struct Found {
    file: PathBuf,
    shard: Option<Shard>,
    status: Ending,
    /// What two runs of a point must agree on.
    essence: [Value; 2],
}

impl Gathered {
    pub fn read(paths: &[PathBuf], warn: Warn) -> Result<Gathered> {
        let folders = folders(paths)?;
        let manifest = Folder::manifest(&folders[0])?;
        let found = manifest.points.iter().map(|_| None).collect();
        let mut gathered =
            Gathered { digest: manifest.digest(), warn, manifest, found, doubled: BTreeMap::new() };
        for path in &folders {
            if let Some(why) = gathered.manifest.difference(&Folder::manifest(path)?) {
                let (first, other) = (shown(&folders[0]), shown(path));
                return Err(format!("{first} holds another sweep than {other}: {why}"));
            }
            for file in Folder::records(path) {
                if let Some(record) = Folder::record(&file, &gathered.digest, warn)? {
                    gathered.add(file, &record)?;
                }
            }
        }
        Ok(gathered)
    }

    fn add(&mut self, file: PathBuf, record: &Record) -> Result<()> {
        let index = record.point.wrapping_sub(1);
        let slot = self
            .found
            .get_mut(index)
            .ok_or_else(|| format!("{} is damaged; remove it", shown(&file)))?;
        let essence = ["loss", "verdict"].map(|key| record.outcome.result[key].clone());
        let new = Found { file, shard: record.shard, status: record.outcome.status, essence };
        let Some(old) = slot else {
            *slot = Some(new);
            return Ok(());
        };
        let files = [old.file.clone(), new.file.clone()];
        self.doubled.entry(new.shard).or_insert((files, 0)).1 += 1;
        match [old.status, new.status].map(|status| status == Ending::Incomplete) {
            [true, false] => *old = new,
            [false, true] => {}
            _ if (old.status, &old.essence) == (new.status, &new.essence) => {}
            _ => {
                let point = self.manifest.describe(index);
                let [old, new] = [shown(&old.file), shown(&new.file)];
                return Err(format!(
                    "{point} was run twice with different results, in {old} and {new}; remove one"
                ));
            }
        }
        Ok(())
    }

    /// The indices of the points that no folder has.
    pub fn missing(&self) -> Vec<usize> {
        (0..self.found.len()).filter(|&index| self.found[index].is_none()).collect()
    }

    /// The shards that the missing points belong to, by the division that most points were run with.
    pub(super) fn missing_shards(&self) -> BTreeSet<Shard> {
        let mut uses = BTreeMap::<usize, usize>::new();
        for shard in self.found.iter().flatten().filter_map(|found| found.shard) {
            *uses.entry(shard.count).or_default() += 1;
        }
        let Some((count, _)) = uses.into_iter().max_by_key(|(_, uses)| *uses) else {
            return BTreeSet::new();
        };
        self.missing().into_iter().map(|index| Shard::of(index, count)).collect()
    }

    pub(super) fn doubled_shards(&self) -> Vec<Shard> {
        self.doubled.keys().flatten().copied().collect()
    }

    pub fn warn_of_gaps_and_doubles(&self) {
        for (shard, ([first, second], count)) in &self.doubled {
            (self.warn)(&format!(
                "duplicate: {} repeats {}, as in {} and {}; each counts once",
                shard.map_or("a run with no --shard".into(), |shard| format!("shard {shard}")),
                counted(*count, "point"),
                shown(first),
                shown(second)
            ));
        }
        let shards = self.missing_shards();
        if !shards.is_empty() {
            let noun = if shards.len() == 1 { "shard" } else { "shards" };
            (self.warn)(&format!("missing, whole or in part: {noun} {}", some_of(shards, 200)));
        }
        let missing = self.missing();
        if !missing.is_empty() {
            let numbers = some_of(missing.iter().map(|index| index + 1), 20);
            let all = counted(self.found.len(), "point");
            (self.warn)(&format!("missing {} of {all}: {numbers}", missing.len()));
        }
    }

    pub fn worst(&self) -> Ending {
        let ending =
            |found: &Option<Found>| found.as_ref().map_or(Ending::Incomplete, |found| found.status);
        self.found.iter().map(ending).max().unwrap_or(Ending::Incomplete)
    }

    /// Reads each point that was found, with its index.
    pub(super) fn records(&self) -> impl Iterator<Item = Result<(usize, Record)>> {
        self.found.iter().enumerate().filter_map(|(index, found)| {
            let file = &found.as_ref()?.file;
            let changed = || format!("{} changed while it was being read", shown(file));
            let record = Folder::record(file, &self.digest, self.warn);
            Some(record.and_then(|record| Ok((index, record.ok_or_else(changed)?))))
        })
    }
}

/// The sweeps' folders that are among `paths` or just inside them, each once.
fn folders(paths: &[PathBuf]) -> Result<Vec<PathBuf>> {
    let mut folders = Vec::new();
    let mut seen = BTreeSet::new();
    for path in paths {
        path.read_dir()
            .map_err(|error| format!("cannot read the folder {}: {error}", shown(path)))?;
        let near = [path.clone()].into_iter().chain(folder::list(path));
        let near: Vec<_> = near.filter(|path| Folder::is_one(path)).collect();
        if near.is_empty() {
            return Err(format!("{} holds no sweep: there is no sweep.json in it", shown(path)));
        }
        folders.extend(near.into_iter().filter(|path| seen.insert(path.canonicalize().ok())));
    }
    Ok(folders)
}
