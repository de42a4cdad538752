//! The limits that Linux sets on memory, read from its files. Other systems have none of them.

use std::fs::read_to_string;
use std::path::{Path, PathBuf};

/// Version 1 of control groups writes "no limit" as a number above this.
const UNLIMITED: u64 = 1 << 62;

/// What one version of control groups calls things.
struct Version {
    mount: &'static str,
    /// Past `memory.high` a process is not killed, but slowed almost to a halt.
    limits: &'static [&'static str],
    usage: &'static str,
    /// The keys in `memory.stat` of caches, which are given back on demand.
    caches: &'static [&'static str],
}

const V1: Version = Version {
    mount: "sys/fs/cgroup/memory",
    limits: &["memory.limit_in_bytes"],
    usage: "memory.usage_in_bytes",
    caches: &["total_active_file", "total_inactive_file"],
};

const V2: Version = Version {
    mount: "sys/fs/cgroup",
    limits: &["memory.max", "memory.high"],
    usage: "memory.current",
    caches: &["active_file", "inactive_file", "slab_reclaimable"],
};

/// A control group with a limit, which all the groups within it share.
pub(super) struct Cgroup {
    folder: PathBuf,
    version: &'static Version,
}

impl Cgroup {
    /// Our own group and those around it, as far as they have limits.
    pub(super) fn around_us(root: &Path) -> Vec<Cgroup> {
        let memberships = read_to_string(root.join("proc/self/cgroup")).unwrap_or_default();
        let mut groups = Vec::new();
        for line in memberships.lines() {
            let [_, controllers, path] = Vec::from_iter(line.splitn(3, ':'))[..] else { continue };
            let version = match controllers {
                "" => &V2,
                _ if controllers.split(',').any(|name| name == "memory") => &V1,
                _ => continue,
            };
            // A container may have its own group mounted as the top one, whatever the path says.
            let paths = Path::new(path.trim_start_matches('/')).ancestors();
            let folders = paths.map(|path| root.join(version.mount).join(path));
            groups.extend(folders.map(|folder| Cgroup { folder, version }));
        }
        groups.retain(|group| group.free().is_some());
        groups
    }

    /// `None` if it has no limit.
    pub(super) fn free(&self) -> Option<u64> {
        let read = |name: &str| read_to_string(self.folder.join(name)).unwrap_or_default();
        let number = |name: &str| read(name).trim().parse::<u64>().ok();
        let stat = read("memory.stat");
        let limits = self.version.limits.iter().filter_map(|name| number(name));
        // Version 1 also tells of the limits of groups that a container cannot see.
        let limits = limits.chain(number_after(&stat, "hierarchical_memory_limit"));
        let limit = limits.min().filter(|&limit| limit < UNLIMITED)?;
        let cached: u64 = self.version.caches.iter().flat_map(|key| number_after(&stat, key)).sum();
        Some(limit.saturating_sub(number(self.version.usage)?.saturating_sub(cached)))
    }
}

/// A limit on this process alone.
pub(super) struct Ulimit {
    pub(super) bytes: u64,
    status: PathBuf,
    /// The line of that file which gives what counts against it, in KiB.
    key: &'static str,
}

impl Ulimit {
    /// `ulimit -v`
    pub(super) fn address_space(root: &Path) -> Option<Ulimit> {
        Ulimit::read(root, "Max address space", "VmSize:")
    }

    /// `ulimit -d`, which leaves out addresses that are only reserved.
    pub(super) fn data(root: &Path) -> Option<Ulimit> {
        Ulimit::read(root, "Max data size", "VmData:")
    }

    fn read(root: &Path, name: &str, key: &'static str) -> Option<Ulimit> {
        let bytes = number_after(&read_to_string(root.join("proc/self/limits")).ok()?, name)?;
        Some(Ulimit { bytes, status: root.join("proc/self/status"), key })
    }

    pub(super) fn free(&self) -> Option<u64> {
        let used = number_after(&read_to_string(&self.status).ok()?, self.key)?;
        Some(self.bytes.saturating_sub(used << 10))
    }
}

/// The number that follows a key at the start of a line.
fn number_after(text: &str, key: &str) -> Option<u64> {
    let mut rests = text.lines().filter_map(|line| line.strip_prefix(key));
    rests.find(|rest| rest.starts_with([' ', '\t']))?.split_whitespace().next()?.parse().ok()
}

#[cfg(test)]
mod tests {
    use super::*;

    fn machine(files: &[(&str, &str)]) -> tempfile::TempDir {
        let root = tempfile::tempdir().unwrap();
        for (name, text) in files {
            let path = root.path().join(name);
            std::fs::create_dir_all(path.parent().unwrap()).unwrap();
            std::fs::write(path, text).unwrap();
        }
        root
    }

    fn free(files: &[(&str, &str)]) -> Option<u64> {
        let root = machine(files);
        Cgroup::around_us(root.path()).iter().filter_map(Cgroup::free).min()
    }

    const STEP: [(&str, &str); 4] = [
        ("proc/self/cgroup", "0::/job/step\n"),
        ("sys/fs/cgroup/job/step/memory.max", "max\n"),
        ("sys/fs/cgroup/job/step/memory.high", "max\n"),
        ("sys/fs/cgroup/job/step/memory.current", "100\n"),
    ];

    #[test]
    fn memory_high_is_a_limit() {
        assert_eq!(free(&STEP), None);
        let max = ("sys/fs/cgroup/job/step/memory.max", "900\n");
        let high = ("sys/fs/cgroup/job/step/memory.high", "500\n");
        assert_eq!(free(&[&STEP[..], &[max]].concat()), Some(800));
        assert_eq!(free(&[&STEP[..], &[max, high]].concat()), Some(400));
    }

    #[test]
    fn what_siblings_hold_counts_against_a_shared_limit_and_caches_do_not() {
        let job = [
            ("sys/fs/cgroup/job/memory.max", "1000\n"),
            ("sys/fs/cgroup/job/memory.current", "990\n"),
            (
                "sys/fs/cgroup/job/memory.stat",
                "anon 700\nfile 290\nshmem 200\ninactive_file 60\nactive_file 30\n",
            ),
        ];
        assert_eq!(free(&[&STEP[..], &job].concat()), Some(100));
    }

    #[test]
    fn version_1_is_read_on_a_host_and_in_a_container() {
        let membership = ("proc/self/cgroup", "5:cpu:/\n4:hugetlb,memory:/job/step\n0::/\n");
        let host = [
            membership,
            ("sys/fs/cgroup/memory/job/step/memory.limit_in_bytes", "9223372036854771712\n"),
            ("sys/fs/cgroup/memory/job/step/memory.usage_in_bytes", "100\n"),
            ("sys/fs/cgroup/memory/job/memory.limit_in_bytes", "1000\n"),
            ("sys/fs/cgroup/memory/job/memory.usage_in_bytes", "950\n"),
            ("sys/fs/cgroup/memory/job/memory.stat", "active_file 1\ntotal_active_file 20\n"),
        ];
        assert_eq!(free(&host[..3]), None);
        assert_eq!(free(&host), Some(70));
        let container = [
            membership,
            ("sys/fs/cgroup/memory/memory.usage_in_bytes", "100\n"),
            ("sys/fs/cgroup/memory/memory.stat", "hierarchical_memory_limit 600\n"),
        ];
        assert_eq!(free(&container), Some(500));
    }

    #[test]
    fn each_ulimit_is_held_to_its_own_count() {
        let limits =
            "Max data size    8192    unlimited  bytes\nMax address space  65536  99999  bytes\n";
        let status = "VmSize:\t      60 kB\nVmData:\t       2 kB\n";
        let root = machine(&[("proc/self/limits", limits), ("proc/self/status", status)]);
        assert_eq!(Ulimit::data(root.path()).unwrap().free(), Some(6 << 10));
        assert_eq!(Ulimit::address_space(root.path()).unwrap().free(), Some(4 << 10));
    }
}
