//! How much memory the process may still take.
//!
//! It is measured rather than counted, so that states which own heap memory are covered, and so is
//! whatever other programs take while the search runs.

use std::sync::{Mutex, PoisonError};
use std::time::{Duration, Instant};
use sysinfo::{Pid, ProcessRefreshKind, ProcessesToUpdate, System};

/// A reading is trusted for this long, less whatever has been asked for since.
const SHELF_LIFE: Duration = Duration::from_millis(20);
/// Kept free for stacks, the allocator's reserves and writing the report.
const RESERVE: u64 = 64 << 20;

pub(crate) struct Gauge {
    max_resident: Option<u64>,
    max_address_space: Option<u64>,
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
        Gauge { max_resident, max_address_space: address_space_limit(), last }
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
        let process = system.process(pid)?;
        let less_reserve = |free: u64, total: u64| free.saturating_sub(RESERVE.max(total / 20));
        let machine = less_reserve(system.available_memory(), system.total_memory());
        // A container's page cache is given back on demand, so only its resident set counts.
        let containers = [process.cgroup_limits(), system.cgroup_limits()].into_iter().flatten();
        let containers = containers.map(|group| {
            less_reserve(group.total_memory.saturating_sub(group.rss), group.total_memory)
        });
        let asked = self.max_resident.map(|most| most.saturating_sub(process.memory()));
        let address_space = self
            .max_address_space
            .map(|most| less_reserve(most.saturating_sub(process.virtual_memory()), most));
        Some(containers.chain(asked).chain(address_space).fold(machine, u64::min))
    }
}

/// The lower of `ulimit -v` and `ulimit -d`, on Linux.
fn address_space_limit() -> Option<u64> {
    let limits = std::fs::read_to_string("/proc/self/limits").ok()?;
    let soft_limit = |line: &str| {
        let rest = line.strip_prefix("Max address space").or(line.strip_prefix("Max data size"))?;
        rest.split_whitespace().next()?.parse().ok()
    };
    limits.lines().filter_map(soft_limit).min()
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
