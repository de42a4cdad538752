//! The folder of a sweep. A file gets its name only once it is whole and on the disk, so there is
//! nothing to repair after a kill or a full disk, and shards may share the folder with no lock.
//!
//! After an edit the sweep takes its folder over, and the records that were there stay.

use super::history::{History, Standing};
use super::manifest::{FORMAT, Manifest};
use super::message::{Result, Warn, cannot_read, shown};
use super::record::{JUNIT, Record, TRACES};
use serde::de::DeserializeOwned;
use std::collections::BTreeSet;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const MANIFEST: &str = "sweep.json";
const POINTS: &str = "points";
/// Within `POINTS`: the manifests that the folder had before, which its older records name.
const SWEEPS: &str = "sweeps";
/// It has a folder of results for each of those.
const EARLIER: &str = "earlier";

pub const JSON: &str = "results.json";
pub const CSV: &str = "results.csv";

pub struct Folder {
    pub path: PathBuf,
    pub(super) history: History,
    pub(super) warn: Warn,
}

impl Folder {
    /// Opens the folder of this sweep, makes it, or takes it over from the sweep before an edit.
    pub fn claim(path: &Path, manifest: &Manifest, warn: Warn) -> Result<Folder> {
        // Listed first, since another shard may write the manifest and then its points meanwhile.
        let stranger = list(path).into_iter().find(|file| could_be_ours(file));
        if !Folder::is_one(path) {
            if let Some(file) = stranger {
                let [path, file] = [path, &file].map(shown);
                return Err(format!(
                    "{path} is not a sweep's folder, and holds {file}; give a new --out"
                ));
            }
            let file = path.join(MANIFEST);
            let written = draft(&file, |to| Ok(serde_json::to_writer(to, manifest)?))
                .and_then(|draft| Ok(draft.persist_noclobber(&file)?));
            if let Some(error) = written.err().filter(|_| !file.exists()) {
                return Err(cannot_write(&file, &error));
            }
        }
        let old = Folder::manifest(path)?;
        if old.digest() != manifest.digest() {
            let why = old.difference(manifest).unwrap_or("it has an older format".into());
            let name = shown(path);
            if !old.is_continued_by(manifest) || home(path) != path {
                return Err(format!(
                    "{name} holds another sweep: {why}. Give a new --out, or remove the folder"
                ));
            }
            let kept = shown(&set_aside(path, &old)?);
            write_json(&path.join(MANIFEST), manifest)?;
            warn(&format!("{name} held an earlier sweep: {why}. That one is now in {kept}"));
        }
        Folder::open(path, manifest, warn)
    }

    /// Opens a folder to find in it the points of this sweep.
    pub(super) fn open(path: &Path, manifest: &Manifest, warn: Warn) -> Result<Folder> {
        let home = home(path);
        let files = list(&home.join(POINTS).join(SWEEPS)).into_iter().chain([home.join(MANIFEST)]);
        let others = files.map(|file| read_manifest(&file)).collect::<Result<Vec<_>>>()?;
        Ok(Folder { path: path.to_owned(), history: History::new(manifest, &others), warn })
    }

    /// Whether it held another sweep before this one.
    pub fn is_taken_over(&self) -> bool {
        self.history.has_others()
    }

    /// Frees a folder in which no point was ever stored, for a sweep with its mistake mended.
    pub(super) fn abandon_if_empty(&self) {
        if list(&self.path) == [self.path.join(MANIFEST)] {
            let _ = std::fs::remove_file(self.path.join(MANIFEST));
        }
    }

    pub(super) fn is_one(path: &Path) -> bool {
        path.join(MANIFEST).exists()
    }

    pub(super) fn manifest(path: &Path) -> Result<Manifest> {
        read_manifest(&path.join(MANIFEST))
    }

    /// The files of its points, whatever they have been renamed to.
    pub(super) fn records(&self) -> Vec<PathBuf> {
        let is_json = |file: &PathBuf| file.extension().is_some_and(|ending| ending == "json");
        list(&home(&self.path).join(POINTS)).into_iter().filter(is_json).collect()
    }

    /// The best record that stands for the point of this index, if there is one.
    pub(super) fn point(&self, index: usize) -> Result<Option<(Record, Standing)>> {
        let appearances = self.history.appearances(index);
        let files: BTreeSet<_> =
            appearances.flat_map(|(sweep, index)| self.files_of(sweep, index + 1)).collect();
        let mut found = Vec::new();
        for file in files.iter().filter(|file| file.exists()) {
            let Some(record) = self.record(file)? else { continue };
            let place = self.history.place(&record).filter(|(place, _)| *place == index);
            found.extend(place.map(|(_, standing)| (record, standing)));
        }
        Ok(found.into_iter().max_by_key(|(_, standing)| *standing))
    }

    /// A file that was damaged, as by a copy that stopped short, is as good as none.
    pub(super) fn record(&self, file: &Path) -> Result<Option<Record>> {
        match read::<Record>(file)? {
            Some(record) if !self.history.knows(&record) => {
                Err(format!("{} is a point of another sweep; remove it", shown(file)))
            }
            Some(record) => Ok(Some(record)),
            None => {
                (self.warn)(&format!("warning: {} is damaged, and is not used", shown(file)));
                Ok(None)
            }
        }
    }

    /// It never replaces a record of another sweep.
    pub(super) fn store(&self, record: &Record) -> Result<()> {
        let [plain, marked] = self.files_of(&record.sweep, record.point);
        let holder = if plain.exists() { read::<Record>(&plain)? } else { None };
        let is_taken = holder.is_some_and(|holder| holder.sweep != record.sweep);
        write_json(if is_taken || marked.exists() { &marked } else { &plain }, record)
    }

    /// Where a sweep keeps a point, and where it does if an earlier sweep has taken that name.
    fn files_of(&self, sweep: &str, number: usize) -> [PathBuf; 2] {
        let points = home(&self.path).join(POINTS);
        [format!("{number:06}.json"), format!("{number:06}-{}.json", short(sweep))]
            .map(|name| points.join(name))
    }

    pub(super) fn write_text(&self, name: impl AsRef<Path>, text: &str) -> Result<()> {
        self.write(name, |to| to.write_all(text.as_bytes()))
    }

    pub(super) fn write(
        &self,
        name: impl AsRef<Path>,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        write(&self.path.join(name), fill)
    }
}

/// The folder that has the points. That of an earlier sweep has none of its own.
fn home(path: &Path) -> PathBuf {
    let whole = path.canonicalize().unwrap_or_default();
    let around = whole.parent().filter(|parent| parent.ends_with(EARLIER)).and_then(Path::parent);
    let around = around.filter(|around| Folder::is_one(around) && !path.join(POINTS).exists());
    around.unwrap_or(path).to_owned()
}

/// Keeps a sweep's manifest and moves its results, so that they are never taken for its
/// successor's. Returns where they are. Several shards may do this at once.
fn set_aside(path: &Path, old: &Manifest) -> Result<PathBuf> {
    let digest = old.digest();
    let name = short(&digest);
    let place = path.join(EARLIER).join(name);
    write_json(&path.join(POINTS).join(SWEEPS).join(format!("{name}.json")), old)?;
    write_json(&place.join(MANIFEST), old)?;
    for result in [JSON, CSV, JUNIT, TRACES] {
        // Whatever stays is written anew, and `merge` makes it again from the points.
        let _ = std::fs::rename(path.join(result), place.join(result));
    }
    Ok(place)
}

fn short(digest: &str) -> &str {
    &digest[..12]
}

fn read_manifest(file: &Path) -> Result<Manifest> {
    let manifest = read(file)?.filter(|manifest: &Manifest| !manifest.points.is_empty());
    manifest.ok_or_else(|| format!("{} is damaged, or is not a sweep's", shown(file)))
}

fn write_json(file: &Path, value: &impl serde::Serialize) -> Result<()> {
    write(file, |to| Ok(serde_json::to_writer(to, value)?))
}

fn write(file: &Path, fill: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let written = draft(file, fill).and_then(|draft| Ok(draft.persist(file)?));
    written.map(drop).map_err(|error| cannot_write(file, &error))
}

/// What a folder holds, in order and without hidden files, which drafts are.
pub(super) fn list(path: &Path) -> Vec<PathBuf> {
    let entries = path.read_dir().into_iter().flatten().flatten();
    let visible = entries.filter(|entry| !entry.file_name().as_encoded_bytes().starts_with(b"."));
    let mut paths: Vec<_> = visible.map(|entry| entry.path()).collect();
    paths.sort();
    paths
}

/// Whether results might overwrite it.
fn could_be_ours(file: &Path) -> bool {
    let ending = file.extension().unwrap_or_default();
    ["csv", "json", "svg", "xml"].iter().any(|ours| ending == *ours) || file.ends_with(POINTS)
}

/// `None` if it is damaged.
fn read<T: DeserializeOwned>(file: &Path) -> Result<Option<T>> {
    let bytes = std::fs::read(file).map_err(|error| cannot_read(file, &error))?;
    let Ok(value) = serde_json::from_slice::<serde_json::Value>(&bytes) else { return Ok(None) };
    match value["format"].as_u64() {
        Some(newer) if newer > FORMAT.into() => Err(format!(
            "{} has format {newer}, and this burstcheck reads up to {FORMAT}",
            shown(file)
        )),
        _ => Ok(serde_json::from_value(value).ok()),
    }
}

fn draft(
    file: &Path,
    fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
) -> io::Result<NamedTempFile> {
    let folder = file.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder)?;
    // Opened by hand, since a temporary file would be hidden from the rest of the user's group.
    let draft = tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    let mut writer = BufWriter::new(draft.as_file());
    fill(&mut writer)?;
    writer.into_inner()?.sync_all()?;
    Ok(draft)
}

fn cannot_write(file: &Path, error: &io::Error) -> String {
    let advice = match error.kind() {
        ErrorKind::StorageFull | ErrorKind::QuotaExceeded | ErrorKind::FileTooLarge => {
            ". Finished points are kept: make room, and the same command resumes"
        }
        _ => "",
    };
    format!("cannot write {}: {error}{advice}", shown(file))
}
