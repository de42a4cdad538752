//! How far a long analysis has come.

/// What is being worked out.
#[doc(hidden)]
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Progress {
    /// The item of this index, among that many, in a stage that has these words.
    Item(&'static str, usize, usize),
    /// This round of a fixed point, counted from 1.
    Round(usize),
}

pub(crate) type Tell<'a> = &'a dyn Fn(Progress);

/// The items of a list, telling of about every thousandth part of it as it is reached.
pub(crate) fn told<'a, T>(
    stage: &'static str,
    items: &'a [T],
    tell: Tell<'a>,
) -> impl Iterator<Item = &'a T> {
    let stride = items.len().div_ceil(1000).max(1);
    items.chunks(stride).enumerate().flat_map(move |(number, chunk)| {
        tell(Progress::Item(stage, number * stride, items.len()));
        chunk
    })
}
