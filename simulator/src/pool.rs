//! Independent pieces of work, on all cores.

use rayon::ThreadPoolBuilder;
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
    let next = AtomicUsize::new(0);
    let failed = AtomicBool::new(false);
    // Items are begun in order, so the error that is returned is the same on any number of threads.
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
    let size = allowed.min(items.len());
    // Threads are refused when there is no memory for their stacks, and this one then does it all.
    let mut results = match (size > 1).then(|| ThreadPoolBuilder::new().num_threads(size).build()) {
        Some(Ok(pool)) => pool.broadcast(|_| worker()).into_iter().flatten().collect(),
        _ => worker(),
    };
    results.sort_by_key(|(index, _)| *index);
    results.into_iter().map(|(_, result)| result).collect()
}
