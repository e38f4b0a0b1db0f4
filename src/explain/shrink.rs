//! Minimal subsets, by black-box tests.

use owlingo_base::error::Result;

/// Checking each member of a larger set takes too long, for a result that nobody reads.
pub(super) const LARGE: usize = 1000;
/// How many parts of a [`LARGE`] set are tried in vain before it is left as it is.
const PARTS: usize = 32;

/// A subset from which no single item can be dropped, given that all the items suffice. Later items go first.
///
/// It drops halves, then quarters and so on (Zeller and Hildebrandt's delta debugging), which for a small result
/// takes as few tests as QuickXplain, on ever smaller sets. Unlike that, it also serves a test that is not
/// monotonic: then single items are tried until none goes.
pub(super) fn shrink<T: Clone>(
    items: Vec<T>,
    is_monotonic: bool,
    suffices: impl FnMut(&[T]) -> Result<bool>,
) -> Result<Vec<T>> {
    drop_parts(items, is_monotonic, usize::MAX, suffices)
}

/// As [`shrink`], for items that were picked for their relevance. A result that is not [`LARGE`] is minimal.
pub(super) fn tighten<T: Clone>(
    items: Vec<T>,
    is_monotonic: bool,
    suffices: impl FnMut(&[T]) -> Result<bool>,
) -> Result<Vec<T>> {
    drop_parts(items, is_monotonic, PARTS, suffices)
}

fn drop_parts<T: Clone>(
    mut items: Vec<T>,
    is_monotonic: bool,
    patience: usize,
    mut suffices: impl FnMut(&[T]) -> Result<bool>,
) -> Result<Vec<T>> {
    let mut size = items.len();
    while size > 0 {
        let (before, mut end) = (items.len(), items.len());
        while end > 0 {
            let start = end.saturating_sub(size);
            let rest = [&items[..start], &items[end..]].concat();
            if suffices(&rest)? {
                items = rest;
            }
            end = start;
        }
        size = match size {
            _ if items.len() == before && before > LARGE && before / size >= patience => 0,
            1 => usize::from(!is_monotonic && items.len() < before),
            _ => size.min(items.len()).div_ceil(2),
        };
    }
    Ok(items)
}
