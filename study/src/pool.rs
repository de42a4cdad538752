//! Independent pieces of work, on all cores.

use std::sync::atomic::{AtomicBool, AtomicUsize, Ordering::Relaxed};

/// Does `work` on each item, and gives the results in order. After an error no item is begun.
///
/// `work` is also told how many threads it may use itself. With no limit on `threads`, the last
/// items are given more, since their neighbours are about to fall idle.
pub fn in_parallel<T: Sync, R: Send, E: Send>(
    items: &[T],
    threads: Option<u32>,
    work: impl Fn(&T, u32) -> Result<R, E> + Sync,
) -> Result<Vec<R>, E> {
    let cores = || std::thread::available_parallelism().map_or(1, usize::from);
    let allowed = threads.map_or_else(cores, |threads| threads.max(1) as usize);
    let (next, failed) = (AtomicUsize::new(0), AtomicBool::new(false));
    let worker = || {
        let mut results = Vec::new();
        while !failed.load(Relaxed) {
            let index = next.fetch_add(1, Relaxed);
            let Some(item) = items.get(index) else { break };
            let sharing = if threads.is_some() { items.len() } else { items.len() - index };
            let result = work(item, (allowed / sharing).max(1) as u32);
            failed.fetch_or(result.is_err(), Relaxed);
            results.push((index, result));
        }
        results
    };
    let mut results = std::thread::scope(|scope| {
        // A thread that cannot be started leaves its share to the others.
        let others: Vec<_> = (1..allowed.min(items.len()))
            .flat_map(|_| std::thread::Builder::new().spawn_scoped(scope, worker))
            .collect();
        let mut results = worker();
        for other in others {
            results.extend(other.join().unwrap_or_else(|panic| std::panic::resume_unwind(panic)));
        }
        results
    });
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
