//! How much memory the process may still take.
//!
//! It is measured rather than counted, so that states which own heap memory are covered, and so is
//! whatever other programs take while the search runs.

mod linux;

use linux::{Cgroup, Ulimit};
use std::path::Path;
use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// A reading is trusted for this long, less whatever has been asked for since.
const SHELF_LIFE: Duration = Duration::from_millis(20);
/// Kept free for stacks, the allocator's reserves and writing the report.
const RESERVE: u64 = 64 << 20;
/// The addresses that a thread takes before it stores anything: glibc's arena, and a stack.
const THREAD_SPACE: u64 = 66 << 20;

pub(crate) struct Gauge {
    max_resident: Option<u64>,
    cgroups: Vec<Cgroup>,
    ulimits: Vec<Ulimit>,
    last: Mutex<Reading>,
}

struct Reading {
    system: Option<System>,
    taken: Instant,
    room: u64,
}

impl Gauge {
    pub(crate) fn new(max_resident: Option<u64>) -> Gauge {
        let last =
            Mutex::new(Reading { system: System::new().ok(), taken: Instant::now(), room: 0 });
        let root = Path::new("/");
        let ulimits = [Ulimit::address_space(root), Ulimit::data(root)].into_iter().flatten();
        Gauge { max_resident, cgroups: Cgroup::around_us(root), ulimits: ulimits.collect(), last }
    }

    pub(crate) fn has_room(&self, bytes: u64) -> bool {
        let mut last = self.last.lock().unwrap_or_else(PoisonError::into_inner);
        if bytes >= last.room || last.taken.elapsed() > SHELF_LIFE {
            // Where nothing can be measured, a limit that was asked for cannot be kept.
            let blind = if self.max_resident.is_some() { 0 } else { u64::MAX };
            last.room =
                last.system.as_mut().and_then(|system| self.measure(system)).unwrap_or(blind);
            last.taken = Instant::now();
        }
        let enough = bytes < last.room;
        last.room = last.room.saturating_sub(bytes);
        enough
    }

    fn measure(&self, system: &mut System) -> Option<u64> {
        let pid = Pid::from_u32(std::process::id());
        system.refresh_memory();
        let only_memory = ProcessRefreshKind::nothing().without_tasks().with_memory();
        system.refresh_processes_specifics(ProcessesToUpdate::Some(&[pid]), false, only_memory);
        let resident = system.process(pid)?.memory();
        let shared = self.cgroups.iter().filter_map(Cgroup::free);
        let own = self.ulimits.iter().filter_map(Ulimit::free);
        let free = shared.chain(own).fold(system.available_memory(), u64::min);
        let asked = self.max_resident.map_or(u64::MAX, |most| most.saturating_sub(resident));
        Some(less_reserve(free, resident).min(asked))
    }
}

/// The reserve goes by what this process could come to hold, and not by the size of the machine,
/// most of which may be others'.
fn less_reserve(free: u64, resident: u64) -> u64 {
    let share = free + resident;
    free.saturating_sub((share / 20).max(RESERVE.min(share / 4)))
}

/// The threads to use, of those wanted; 0 wants one for each core. Under `ulimit -v` they get a
/// quarter of the addresses, since a few dozen could otherwise take all.
pub(crate) fn affordable_threads(wanted: usize) -> usize {
    let Some(limit) = Ulimit::address_space(Path::new("/")) else { return wanted };
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let most = usize::try_from(limit.bytes / 4 / THREAD_SPACE).unwrap_or(usize::MAX);
    if wanted == 0 { cores() } else { wanted }.min(most.max(1))
}

/// The bytes that `list` must allocate, at worst, to take `more` items by [`grow`].
pub(crate) fn growth<T>(list: &Vec<T>, more: usize) -> usize {
    match list.len() + more > list.capacity() {
        true => grown(list.len() + more) * size_of::<T>(),
        false => more * size_of::<T>(),
    }
}

/// Makes room for `more` items, with little to spare.
pub(crate) fn grow<T>(list: &mut Vec<T>, more: usize) {
    if list.len() + more > list.capacity() {
        list.reserve_exact(grown(list.len() + more) - list.len());
    }
}

fn grown(length: usize) -> usize {
    length + length / 2
}

#[cfg(test)]
mod tests {
    use super::less_reserve;

    const MIB: u64 = 1 << 20;

    #[test]
    fn a_small_search_has_most_of_what_is_free_and_a_large_one_leaves_a_reserve() {
        for free in [40 * MIB, 750 * MIB, 24 * 1024 * MIB] {
            assert!(less_reserve(free, 10 * MIB) > free / 2);
        }
        assert_eq!(less_reserve(60 * MIB, 500 * MIB), 0);
        assert_eq!(less_reserve(750 * MIB, 15 * 1024 * MIB), 0);
    }
}
