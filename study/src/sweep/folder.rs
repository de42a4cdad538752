//! The folder of a sweep. A file gets its name only once it is whole and on the disk, so there is
//! nothing to repair after a kill or a full disk, and shards may share the folder with no lock.

use super::manifest::{FORMAT, Manifest};
use super::message::{Result, Warn, cannot_read, shown};
use super::record::Record;
use serde::de::DeserializeOwned;
use std::io::{self, BufWriter, ErrorKind, Write};
use std::path::{Path, PathBuf};
use tempfile::NamedTempFile;

const MANIFEST: &str = "sweep.json";
const POINTS: &str = "points";

pub struct Folder {
    pub path: PathBuf,
    /// That of the manifest.
    pub(super) digest: String,
    pub(super) warn: Warn,
}

impl Folder {
    /// Opens the folder of this sweep, or makes it.
    pub fn claim(path: &Path, manifest: &Manifest, warn: Warn) -> Result<Folder> {
        let folder = Folder { path: path.to_owned(), digest: manifest.digest(), warn };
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
        match Folder::manifest(path)?.difference(manifest) {
            None => Ok(folder),
            Some(why) => Err(format!(
                "{} holds another sweep: {why}. Give a new --out, or remove the folder",
                shown(path)
            )),
        }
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
        let file = path.join(MANIFEST);
        let manifest = read(&file)?.filter(|manifest: &Manifest| !manifest.points.is_empty());
        manifest.ok_or_else(|| format!("{} is damaged, or is not a sweep's", shown(&file)))
    }

    /// The files of its points, whatever they have been renamed to.
    pub(super) fn records(path: &Path) -> Vec<PathBuf> {
        let is_json = |file: &PathBuf| file.extension().is_some_and(|ending| ending == "json");
        list(&path.join(POINTS)).into_iter().filter(is_json).collect()
    }

    /// The stored point of this index, if there is one.
    pub(super) fn point(&self, index: usize) -> Result<Option<Record>> {
        let file = self.path.join(name(index));
        let record =
            if file.exists() { Folder::record(&file, &self.digest, self.warn)? } else { None };
        Ok(record.filter(|record| record.point == index + 1))
    }

    /// A file that was damaged, as by a copy that stopped short, is as good as none.
    pub(super) fn record(file: &Path, digest: &str, warn: Warn) -> Result<Option<Record>> {
        match read::<Record>(file)? {
            Some(record) if record.sweep != digest => {
                Err(format!("{} is a point of another sweep; remove it", shown(file)))
            }
            Some(record) => Ok(Some(record)),
            None => {
                warn(&format!("warning: {} is damaged, and is not used", shown(file)));
                Ok(None)
            }
        }
    }

    pub(super) fn store(&self, record: &Record) -> Result<()> {
        self.write(name(record.point - 1), |to| Ok(serde_json::to_writer(to, record)?))
    }

    pub(super) fn write_text(&self, name: impl AsRef<Path>, text: &str) -> Result<()> {
        self.write(name, |to| to.write_all(text.as_bytes()))
    }

    pub(super) fn write(
        &self,
        name: impl AsRef<Path>,
        fill: impl FnOnce(&mut dyn Write) -> io::Result<()>,
    ) -> Result<()> {
        let file = self.path.join(name);
        let written = draft(&file, fill).and_then(|draft| Ok(draft.persist(&file)?));
        written.map(drop).map_err(|error| cannot_write(&file, &error))
    }
}

fn name(index: usize) -> PathBuf {
    Path::new(POINTS).join(format!("{:06}.json", index + 1))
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
