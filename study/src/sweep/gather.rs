//! Finding the points of one sweep in any number of folders.

use super::folder::{self, Folder};
use super::history::Standing;
use super::manifest::Manifest;
use super::message::{Result, Warn, shown, some_of};
use super::record::{Ending, Record};
use super::shard::Shard;
use burstcheck_network::counted;
use serde_json::Value;
use std::collections::{BTreeMap, BTreeSet};
use std::path::PathBuf;

/// What two runs of a point must agree on. Real numbers are not among it, since machines round
/// them differently.
const ESSENCE: [&str; 4] = ["verdict", "offered", "lost", "simulated"];

pub struct Gathered {
    pub manifest: Manifest,
    folders: Vec<Folder>,
    warn: Warn,
    /// For each point. The records themselves may be too large to hold all at once.
    found: Vec<Option<Found>>,
    /// For each shard that repeats points, one such pair of files and how many there are.
    doubled: BTreeMap<Option<Shard>, ([PathBuf; 2], usize)>,
}

struct Found {
    /// Its index among the folders.
    folder: usize,
    file: PathBuf,
    shard: Option<Shard>,
    status: Ending,
    standing: Standing,
    essence: [Value; ESSENCE.len()],
}

impl Gathered {
    pub fn read(paths: &[PathBuf], warn: Warn) -> Result<Gathered> {
        let paths = folders(paths)?;
        let manifest = common_manifest(&paths)?;
        let found = manifest.points.iter().map(|_| None).collect();
        let mut gathered =
            Gathered { manifest, folders: Vec::new(), warn, found, doubled: BTreeMap::new() };
        for path in &paths {
            let folder = Folder::open(path, &gathered.manifest, warn)?;
            for file in folder.records() {
                let Some(record) = folder.record(&file)? else { continue };
                let Some((index, standing)) = folder.history.place(&record) else { continue };
                let found = Found {
                    folder: gathered.folders.len(),
                    file,
                    shard: record.shard,
                    status: record.outcome.status,
                    standing,
                    essence: ESSENCE.map(|key| record.outcome.result[key].clone()),
                };
                gathered.add(index, found)?;
            }
            gathered.folders.push(folder);
        }
        Ok(gathered)
    }

    fn add(&mut self, index: usize, new: Found) -> Result<()> {
        let Some(old) = &mut self.found[index] else {
            self.found[index] = Some(new);
            return Ok(());
        };
        let is_second_try = old.folder == new.folder && old.standing != new.standing;
        if !is_second_try {
            let files = [old.file.clone(), new.file.clone()];
            self.doubled.entry(new.shard).or_insert((files, 0)).1 += 1;
        }
        let are_peers = old.standing.is_same_build == new.standing.is_same_build
            && old.standing.is_complete == new.standing.is_complete;
        let agree = old.status == new.status && old.essence == new.essence;
        if are_peers && !is_second_try && !agree {
            let point = self.manifest.describe(index);
            let [old, new] = [shown(&old.file), shown(&new.file)];
            return Err(format!(
                "{point} was run twice with different results, in {old} and {new}; remove one"
            ));
        }
        if new.standing > old.standing {
            *old = new;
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
        let found = || self.found.iter().flatten();
        // Once the sweep has shards of its own, those of an earlier one say nothing of what is missing.
        let has_own = found().any(|found| found.standing.is_same_sweep);
        let telling = found().filter(|found| found.standing.is_same_sweep == has_own);
        for shard in telling.filter_map(|found| found.shard) {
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
            let Found { folder, file, .. } = found.as_ref()?;
            let changed = || format!("{} changed while it was being read", shown(file));
            let record = self.folders[*folder].record(file);
            let record = record.and_then(|record| record.ok_or_else(changed));
            Some(record.map(|record| (index, record.renumbered(index + 1))))
        })
    }
}

/// The sweep that all these folders hold, in the newest format that any has it in.
fn common_manifest(paths: &[PathBuf]) -> Result<Manifest> {
    let mut newest = &paths[0];
    let mut common = Folder::manifest(newest)?;
    for path in &paths[1..] {
        let manifest = Folder::manifest(path)?;
        let is_newer = manifest.format > common.format;
        let difference =
            if is_newer { common.difference(&manifest) } else { manifest.difference(&common) };
        if let Some(why) = difference {
            let [old, new] = if is_newer { [newest, path] } else { [path, newest] };
            return Err(format!("{} holds another sweep than {}: {why}", shown(old), shown(new)));
        }
        if is_newer {
            newest = path;
            common = manifest;
        }
    }
    Ok(common)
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
